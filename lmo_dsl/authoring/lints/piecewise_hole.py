"""A `piecewise` without `else` that has no value somewhere between its arms."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise, product

from lmo_dsl.authoring.lints.reasoning.logic import (
    MOST_ATOMS,
    Formula,
    Value,
    Variable,
    any_of,
    given,
    samples,
    size,
    thresholds,
    variables,
)
from lmo_dsl.authoring.lints.subject import Finding, Part, Subject
from lmo_dsl.language import expressions as ir
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.types import ListType, QuantityType
from lmo_dsl.language.units import format_quantity

_MOST_CELLS = 2_000


def find(subject: Subject) -> Iterator[Finding]:
    for part in subject.parts:
        for cases in part.each(ir.Cases):
            if cases.default is None and (hole := _hole(part, cases)):
                yield Finding(
                    Span(cases.span.source, cases.span.start, cases.span.start + len("piecewise")),
                    f"no arm holds when {hole}, so the value is unknown there",
                    "make the arms meet, as in `x < 5 m` and `5 m <= x`, or add `else`",
                )


def _hole(part: Part, cases: ir.Cases) -> str:
    covered = any_of(part.formulas.of(condition) for condition, _ in cases.arms)
    read = variables(covered)
    if size(covered) > MOST_ATOMS or (len(read) > 1 and not all(each.free for each in read)):
        return ""
    grid = {each: samples(each, covered) for each in read}
    if math.prod(map(len, grid.values())) > _MOST_CELLS:
        return ""
    for variable in read:
        others = [each for each in read if each is not variable]
        for values in product(*(grid[each] for each in others)):
            line = given(covered, dict(zip(others, values, strict=True)))
            if gap := _gap(variable, line):
                fixed = [
                    f"{_name(o)} is {_shown(o, v)}" for o, v in zip(others, values, strict=True)
                ]
                return " and ".join([f"{_name(variable)} is {gap}", *fixed])
    return ""


def _gap(variable: Variable, line: Formula) -> str:
    """Beyond the outermost arms lies the end of the valid range, which is no hole."""
    if isinstance(line, bool) or variable.values:
        return ""
    points = samples(variable, line)
    held = [place for place, point in enumerate(points) if given(line, {variable: point})]
    for below, above in pairwise(held):
        if above > below + 1:
            first, last = float(points[below + 1]), float(points[above - 1])
            marks = thresholds(variable, line)
            low = first if variable.whole else max(mark for mark in marks if mark <= first)
            high = last if variable.whole else min(mark for mark in marks if mark >= last)
            if variable.is_difference:
                return "equal to what it is compared with"
            ends = _shown(variable, low), _shown(variable, high)
            return f"exactly {ends[0]}" if low == high else f"between {ends[0]} and {ends[1]}"
    return ""


def _name(variable: Variable) -> str:
    is_list = isinstance(variable.expression.type, ListType)
    return f"`{variable.expression.span.brief}{'.count' * is_list}`"


def _shown(variable: Variable, value: Value) -> str:
    type_ = variable.expression.type
    if not isinstance(value, float):
        return f"`{str(value).lower() if isinstance(value, bool) else value}`"
    return (
        format_quantity(value, type_.display_unit)
        if isinstance(type_, QuantityType)
        else f"{value:g}"
    )
