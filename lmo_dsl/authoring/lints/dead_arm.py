"""An arm of a `condition`, an `if` or a `piecewise` that is never taken."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.reasoning.logic import (
    MOST_ATOMS,
    Formula,
    all_of,
    impossible,
    negated,
    size,
)
from lmo_dsl.authoring.lints.subject import Finding, Part, Subject, unanimous
from lmo_dsl.language import expressions as ir
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.expressions import Expression
from lmo_dsl.language.flow import Arm, Condition
from lmo_dsl.language.walk import walk


def find(subject: Subject) -> Iterator[Finding]:
    yield from unanimous(
        (arm.span, None if arm in part.reach.live_arms else _of_condition(node, arm))
        for part in subject.operations
        for node in part.nodes.values()
        if isinstance(node, Condition) and node.name in part.reach.reached
        if not (node.dynamic and part.rehearsal.empty_move)  # which would be the cause
        for arm in node.arms
    )
    yield from unanimous(
        verdict
        for part in subject.parts
        for cases in part.each(ir.Cases)
        for verdict in _of_cases(part, cases)
    )


def _of_condition(node: Condition, arm: Arm) -> Finding | None:
    if not arm.values:
        return Finding(arm.span, "the other arms leave no value for this `else`", "remove it")
    is_empty = arm.span.text.replace(" ", "").endswith("{}") and arm.span.text.count("{") == 1
    if is_empty or not _written_in(node.subject, node.span, arm.span):
        return None
    return Finding(
        arm.span,
        f"`{node.subject.span.brief}` is never `{arm.label}` here",
        "correct the condition, or leave the arm empty: `{}`",
    )


def _written_in(expression: Expression, first: Span, last: Span) -> bool:
    """False if it holds an argument of a piece, which another `include` could give otherwise."""
    return all(
        part.span.source is first.source and first.start <= part.span.start <= last.end
        for part in walk(expression)
    )


def _of_cases(part: Part, cases: ir.Cases) -> Iterator[tuple[Span, Finding | None]]:
    left: Formula = True
    for condition, _ in cases.arms:
        if size(left) > MOST_ATOMS or not _written_in(condition, cases.span, cases.span):
            return
        holds, finding = part.formulas.of(condition), None
        if impossible(holds, left):
            why = "it is never true" if impossible(holds) else "earlier arms take all its cases"
            help = "correct the condition, or reorder the arms: the first that holds is taken"
            finding = Finding(condition.span, f"this arm is never taken: {why}", help)
        yield condition.span, finding
        left = all_of([left, negated(holds)])
    if len(cases.arms) == 1 and cases.default:  # after several arms, `else` may be a safeguard
        condition = cases.arms[0][0]
        finding = Finding(
            condition.span, "this is always true, so `else` is never taken", "correct it"
        )
        yield cases.span, finding if impossible(left) else None
