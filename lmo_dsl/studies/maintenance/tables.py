"""The maintenance figures as rows for a plan's tidy tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from lmo_dsl.studies.maintenance.results import Maintenance, Spread

Cells = dict[str, Any]


def maintenance_rows(found: Maintenance) -> dict[str, Iterable[Cells]]:
    return {
        "maintenance": ({"figure": name, **asdict(each)} for name, each in found.spread.items()),
        "maintenance_costs": (
            {"kind": name, "cost": cost} for name, cost in found.cost.items() if name != "total"
        ),
        "maintenance_devices": (
            {"device": each.device, **_spread(each.spread)}
            | {cause: hours for cause, hours in each.downtime.items() if cause != "total"}
            for each in found.by_device
        ),
        "maintenance_years": (
            {"year": each.year, **_spread(each.spread), "discounted": each.discounted}
            for each in found.by_year
        ),
        "maintenance_operations": (
            {"operation": each.name, "runs": each.runs, **_spread(each.spread)}
            for each in found.by_operation
        ),
        "maintenance_jobs": (
            {"job": each.name, "kind": each.kind, "operation": each.operation}
            | {"parts": ", ".join(each.parts), "fleet": each.fleet}
            | {"choices": _pairs(each.choices), "roles": _pairs(each.roles), "runs": each.runs}
            | _hours({**asdict(each.hours), "queue": each.queue} if each.hours else {})
            | {"cost": each.cost, "downtime": each.downtime}
            for each in found.jobs
        ),
        "maintenance_calendar": (
            {name: value for name, value in vars(each).items() if name != "hours"}
            | _hours(each.hours)
            for each in found.calendar
        ),
    }


def _spread(spreads: Mapping[str, Spread]) -> Cells:
    return {
        name if figure == "mean" else f"{name}_{figure}": value
        for name, spread in spreads.items()
        for figure, value in asdict(spread).items()
    }


def _hours(hours: Mapping[str, Any]) -> Cells:
    return {f"hours_{name}": value for name, value in hours.items()}


def _pairs(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name}: {value}" for name, value in values.items())
