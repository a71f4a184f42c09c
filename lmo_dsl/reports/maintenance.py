"""The part of `lmo plan` that tells of the years in service."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rich.console import RenderableType

from lmo_dsl.reports.terminal import NOT_REACHED, day, facts, hours, money, pairs, section, table
from lmo_dsl.studies.maintenance.results import CAUSES, JobPlan, Maintenance, ServiceYear, Spread

YEAR_HEADINGS = ("Maintenance", "P10", "P90", "Availability, %")

_MOST_DEVICES = 12
_MOST_PARTS = 3

Show = Callable[[float], str]


def percent(share: float | None) -> str:
    return NOT_REACHED if share is None else f"{share * 100:.2f}"


def maintenance_facts(found: Maintenance, currency: str | None) -> Iterator[tuple[str, str]]:
    cost = found.spread["cost"]
    yield "Maintenance", f"{day(found.start)} to {day(found.end)}, {money(cost.mean, currency)}"
    yield "  cost", f"P10 {money(cost.p10)}, P50 {money(cost.p50)}, P90 {money(cost.p90)}"
    if found.availability is not None:
        mean, _, low, _, high = _cells(found.spread["availability"], percent)
        yield "  availability", f"{mean} %, P10 {low} %, P90 {high} %"


def year_cells(year: ServiceYear | None) -> tuple[str, ...]:
    if year is None:
        return ("",) * len(YEAR_HEADINGS)
    cost = year.spread["cost"]
    return money(cost.mean), money(cost.p10), money(cost.p90), percent(year.availability)


def maintenance_section(found: Maintenance, currency: str | None) -> RenderableType:
    unit = f", {currency}" if currency else ""
    costs = [
        f"{name} {money(cost)}" for name, cost in found.cost.items() if name != "total" and cost
    ]
    total = money(found.cost["total"], currency)
    parts: list[RenderableType] = [
        table(("In a lifetime", "Mean", "Error", "P10", "P50", "P90"), _figures(found, unit)),
        "",
        facts(
            [
                ("Cost", f"{total} = {' + '.join(costs)}" if costs else total),
                ("Error", f"The standard error of the mean of {found.lifetimes:,} lifetimes"),
            ]
        ),
        "",
        table(
            ("Operation", "Runs", "Downtime, h", f"Cost{unit}", "Error", "P10", "P90"),
            (
                (each.title, _count(each.runs), money(each.downtime), *_cells(cost, money)[:3])
                + (money(cost.p90),)
                for each in found.by_operation
                for cost in [each.spread["cost"]]
            ),
        ),
        "",
        table(("Job", "Hired", "Queue, h", "Work, h", "Waiting, h"), _jobs(found.jobs), left=2),
    ]
    if len(found.by_device) > 1:
        parts += ["", _devices(found)]
    return section("Maintenance", *parts)


def _figures(found: Maintenance, unit: str) -> Iterator[tuple[str, ...]]:
    lines: list[tuple[str, str, Show]] = [
        ("availability", "Availability, %", percent),
        ("cost", f"Cost{unit}", money),
        ("downtime", "Downtime, device h", money),
        *((cause, f"  {cause}", money) for cause in CAUSES),
        ("lost_energy", "Lost energy, MWh", money),
        ("lost_revenue", f"Lost revenue{unit}", money),
    ]
    for name, label, show in lines:
        if name in found.spread:
            yield label, *_cells(found.spread[name], show)


def _cells(spread: Spread, show: Show) -> tuple[str, ...]:
    figures = spread.mean, spread.error, spread.p10, spread.p50, spread.p90
    return tuple(NOT_REACHED if each is None else show(each) for each in figures)


def _count(runs: float) -> str:
    return f"{runs:,.1f}" if runs >= 1 else f"{runs:.2f}"


def _jobs(jobs: tuple[JobPlan, ...]) -> Iterator[tuple[str, ...]]:
    for job in jobs:
        label = f"{job.name}.{job.operation}"
        if sum((each.name, each.operation) == (job.name, job.operation) for each in jobs) > 1:
            more = len(job.parts) - _MOST_PARTS
            label += f" ({', '.join(job.parts[:_MOST_PARTS])}{f' and {more} more' * (more > 0)})"
        counts = job.role_counts
        hired = {
            role: f"{counts[role]} x " * (counts[role] > 1) + row for role, row in job.roles.items()
        }
        net, waiting = (
            (job.hours.net, job.hours.total - job.hours.net) if job.hours else (None, None)
        )
        yield label, pairs(hired), hours(job.queue), hours(net), hours(waiting)


def _devices(found: Maintenance) -> RenderableType:
    devices, heading = list(found.by_device), "Device"
    if len(devices) > _MOST_DEVICES:
        heading = f"Worst {_MOST_DEVICES} of {len(devices)}"
        devices = sorted(devices, key=lambda each: each.availability)[:_MOST_DEVICES]
    rows = (
        (each.device, percent(each.availability), *(money(each.downtime[e]) for e in CAUSES))
        for each in devices
    )
    causes = (f"{cause.capitalize()}, h" for cause in CAUSES)
    return table((heading, "Availability, %", *causes), rows)
