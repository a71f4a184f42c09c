"""A limit far outside what work at sea allows, or one that asks for bad weather."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.reasoning.formulas import MIRRORED
from lmo_dsl.authoring.lints.subject import Finding, Part, Subject
from lmo_dsl.language import expressions as ir
from lmo_dsl.language.expressions import Expression, Kind
from lmo_dsl.language.types import QuantityType
from lmo_dsl.language.units import format_quantity
from lmo_dsl.language.weather import CALENDAR

# In base units. Model estimates, well wide of the limits in the library and its catalogs.
_PLAUSIBLE = {
    "hs": (0.1, 10.0),
    "tp": (1.0, 30.0),
    "wind": (1.0, 40.0),
    "current": (0.05, 6.0),
    "visibility": (10.0, 50_000.0),
}
_GOOD_SIDE = {"hs": "<", "wind": "<", "current": "<", "cloud_water": "<", "visibility": ">"}


def find(subject: Subject) -> Iterator[Finding]:
    for part in subject.parts:
        for comparison in part.each(ir.Comparison):
            if (bound := _bound(comparison)) and (finding := _out_of_range(part, *bound)):
                yield finding
        for limits in part.each(ir.LimitsBlock):
            yield from _backwards(limits)


def _bound(condition: Expression) -> tuple[ir.Reference, str, Expression] | None:
    """As in `hs <= 2 m`, whichever way round it is written."""
    if isinstance(condition, ir.Comparison):
        left, test, right = condition.left, condition.operator, condition.right
        for one, way, other in (left, test, right), (right, MIRRORED[test], left):
            if isinstance(one, ir.Reference) and one.kind is Kind.WEATHER:
                return one, way, other
    return None


def _out_of_range(
    part: Part, weather: ir.Reference, test: str, bound: Expression
) -> Finding | None:
    name, value = weather.name, part.names.number(bound, defaults=True)
    if value is None or not isinstance(weather.type, QuantityType):
        return None
    low, high = _PLAUSIBLE.get(name) or CALENDAR.get(name) or (value, value)
    if low <= value <= high + (name in CALENDAR and test == "<"):
        return None
    shown, least, most = (format_quantity(x, weather.type.display_unit) for x in (value, low, high))
    return Finding(
        bound.span,
        f"{shown} is not a plausible limit for `{name}`",
        f"check the number and its unit: limits lie between {least} and {most}",
    )


def _backwards(limits: ir.LimitsBlock) -> Iterator[Finding]:
    bounds = [(each, bound) for each in limits.conditions if (bound := _bound(each))]
    for condition, (weather, test, _) in bounds:
        good = _GOOD_SIDE.get(weather.name)
        sides = {way[0] for _, (other, way, _) in bounds if other.name == weather.name}
        if good and test[0] == MIRRORED[good] and good not in sides:
            bad = "high" if good == "<" else "low"
            yield Finding(
                condition.span,
                f"this allows work only when `{weather.name}` is {bad}",
                f"limits say when work may go on: did you mean `{weather.name} {good}= …`?",
            )
