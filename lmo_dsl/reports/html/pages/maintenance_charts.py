"""The charts of the years in service."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

from markupsafe import Markup

from lmo_dsl.reports.html.charts import axes
from lmo_dsl.reports.html.charts.bars import Bar, Row, bar_chart, extent, stacked
from lmo_dsl.reports.html.charts.plot import Plot
from lmo_dsl.reports.html.wording import counted, day, heading, money, number, percent
from lmo_dsl.studies.maintenance.results import CAUSES, Maintenance, Spread

MOST_DEVICES = 20
_CAUSES = dict(zip(CAUSES, ("pale", "waiting", "series-4", "main"), strict=True))
_RANGE = {"stroke range": "P10 to P90"}


def costs_by_year(found: Maintenance, currency: str | None) -> Markup:
    spreads = {each.year: each.spread["cost"] for each in found.by_year}
    up = axes.money_axis([v for each in spreads.values() for v in _figures(each)], currency)
    plot = Plot(axes.category_axis([*map(str, spreads)]), up, "Cost of maintenance by year")
    for n, (year, spread) in enumerate(spreads.items()):
        plot.column(n, 0, spread.mean, "pale", f"{year}: {money(spread.mean, currency)}")
        plot.whisker(n, spread.p10, spread.p90)
    return plot.drawn({"pale": "Mean", **_RANGE})


def availability_by_year(found: Maintenance) -> Markup:
    spreads = {each.year: each.spread["availability"] for each in found.by_year}
    shares = [value for each in spreads.values() for value in _figures(each)]
    least = min(0.99, *shares)
    up = axes.number_axis([least, 1], "Availability, %", unit=0.01, zero=False)
    plot = Plot(axes.category_axis([*map(str, spreads)]), up, "Availability by year")
    for n, (year, spread) in enumerate(spreads.items()):
        plot.whisker(n, spread.p10, spread.p90)
        plot.dot(n, spread.mean, hint=f"{year}: {percent(spread.mean, 2)}")
    return plot.drawn({"dot main": "Mean", **_RANGE})


def _figures(spread: Spread) -> tuple[float, float, float]:
    return spread.mean, spread.p10, spread.p90


def costs_by_operation(found: Maintenance, currency: str | None) -> Markup:
    rows = [
        Row(
            heading(each.title),
            [Bar(0, each.cost, "pale", f"{each.runs:,.1f} runs in a lifetime")],
            money(each.cost),
            (each.spread["cost"].p10, each.spread["cost"].p90),
        )
        for each in sorted(found.by_operation, key=lambda each: -each.cost)
    ]
    return bar_chart(rows, axes.money_axis(extent(rows), currency), {"pale": "Mean", **_RANGE})


def downtime_by_device(found: Maintenance) -> Markup:
    devices = list(found.by_device)
    if len(devices) > MOST_DEVICES:
        devices = sorted(devices, key=lambda each: each.availability)[:MOST_DEVICES]
    rows = [
        Row(each.device, _causes(each.downtime), percent(each.availability, 2)) for each in devices
    ]
    key = {kind: heading(cause) for cause, kind in _CAUSES.items()}
    return bar_chart(rows, axes.duration_axis(extent(rows), "Downtime in a lifetime"), key)


def _causes(hours: Mapping[str, float]) -> list[Bar]:
    return stacked(
        (hours[cause], kind, f"{heading(cause)}: {number(hours[cause])} h")
        for cause, kind in _CAUSES.items()
    )


def calendar(found: Maintenance) -> Markup:
    """Each run from its call to its end. One that never ends reaches the end of the life."""
    titles = {each.name: heading(each.title) for each in found.by_operation}
    kinds = {each.name: "main" if each.kind == "repair" else "series-2" for each in found.jobs}
    first, last = axes.on_calendar(found.start), axes.on_calendar(found.end)
    bars: dict[str, list[Bar]] = defaultdict(list)
    for entry in found.calendar:
        start = axes.on_calendar(entry.called)
        end = axes.on_calendar(entry.end) if entry.end else math.inf
        hint = f"{entry.job}, {entry.part or 'all parts'}: {day(entry.called)}"
        few = len(found.calendar) <= 1000
        seen = max(end, start + (last - first) / 500)
        bars[entry.operation].append(Bar(start, seen, kinds[entry.job], hint * few))
    rows = [Row(titles[e], bars[e], counted(len(bars[e]), "run")) for e in titles if e in bars]
    used = {bar.kind for row in rows for bar in row.bars}
    key = {k: v for k, v in {"main": "Repair", "series-2": "Inspection"}.items() if k in used}
    return bar_chart(rows, axes.date_axis(found.start, found.end), key)
