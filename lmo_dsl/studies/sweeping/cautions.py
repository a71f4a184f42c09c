"""The warnings of a sweep: where its chart could mislead, and what its plans warn of."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lmo_dsl.studies.sweeping.results import SAMPLING_ERROR, Bar, Point, Tornado

_MOST_WARNINGS = 5  # of those that only some points have
_MOST_NUMBERS = 8


def of_the_chart(chart: Tornado | None, points: Sequence[Point]) -> Iterator[str]:
    for bar in chart.bars if chart else ():
        if bar.low.cost == bar.high.cost:
            yield from _hidden(bar, [points[e.point - 1] for e in bar.steps if e.cost is not None])
        else:
            yield from _noisy(bar, points[bar.low.point - 1], points[bar.high.point - 1])


def _hidden(bar: Bar, planned: Sequence[Point]) -> Iterator[str]:
    """An empty bar must not pass for an input that does not matter."""
    figures = [{"cost_discounted": e.cost["discounted"], **(e.maintenance or {})} for e in planned]
    if moved := [name for name in figures[0] if len({each.get(name) for each in figures}) > 1]:
        yield (
            f"`{bar.name}` leaves the total cost as it is, but changes {', '.join(moved)}, "
            "which the CSV, xlsx and JSON hold"
        )


def _noisy(bar: Bar, low: Point, high: Point) -> Iterator[str]:
    """Nor must the luck of the draw pass for an effect."""
    error = max((each.maintenance or {}).get(SAMPLING_ERROR) or 0 for each in (low, high))
    drawn = low.cost.get("maintenance") != high.cost.get("maintenance")
    if drawn and high.cost["total"] - low.cost["total"] < error:
        yield (
            f"`{bar.name}` moves the cost by less than the sampling error of maintenance, "
            f"{error:,.0f}, so chance may play a part; raise `options.lifetimes`"
        )


def of_the_points(points: Sequence[Point]) -> Iterator[str]:
    """Those of every plan in full, and then the first few of the rest."""
    planned = [point for point in points if point.cost]
    having = defaultdict(list)
    for point in planned:
        for text in dict.fromkeys(point.warnings):
            having[text].append(point.point)
    own = {text: numbers for text, numbers in having.items() if len(numbers) < len(planned)}
    yield from (text for text in having if text not in own)
    for text, numbers in list(own.items())[:_MOST_WARNINGS]:
        listed = ", ".join(map(str, numbers[:_MOST_NUMBERS]))
        more = f" and {len(numbers) - _MOST_NUMBERS:,} more" * (len(numbers) > _MOST_NUMBERS)
        yield f"point{'s' * (len(numbers) > 1)} {listed}{more}: {text}"
    if len(own) > _MOST_WARNINGS:
        yield f"the CSV, xlsx and JSON hold {len(own) - _MOST_WARNINGS:,} more of single points"
