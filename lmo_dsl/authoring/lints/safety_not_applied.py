"""A safety factor that changes nothing."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lmo_dsl.authoring.lints.subject import Finding, Part, Subject, unanimous
from lmo_dsl.language import expressions as ir


def find(subject: Subject) -> Iterator[Finding]:
    for name, factor in subject.rules.safety.items():
        if factor.span not in subject.used and not subject.only_defines:
            yield Finding(
                factor.span,
                f"no rule applies the safety factor `{name}`",
                f"write `demand <= capacity with safety {name}`, or remove it",
            )
    yield from unanimous(
        (comparison.span, partial(_on_zero, part, comparison))
        for part in subject.parts
        for comparison in part.each(ir.Comparison)
        if comparison.safety
    )


def _on_zero(part: Part, comparison: ir.Comparison) -> Finding | None:
    growing = comparison.left if comparison.operator[0] == "<" else comparison.right
    if part.names.number(growing) != 0:
        return None
    return Finding(
        comparison.span,
        f"the safety factor `{comparison.safety}` multiplies `{growing.span.brief}`, which is zero",
        "put the demand alone on the smaller side, as in `draft <= depth with safety …`",
    )
