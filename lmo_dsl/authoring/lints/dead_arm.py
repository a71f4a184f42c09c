"""An arm of a `condition`, an `if` or a `piecewise` that is never taken."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lmo_dsl.authoring.lints.reasoning.logic import (
    MOST_ATOMS,
    impossible,
    negated,
)
from lmo_dsl.authoring.lints.subject import (
    Finding,
    OperationPart,
    Part,
    Subject,
    Verdict,
    unanimous,
)
from lmo_dsl.language import expressions as ir
from lmo_dsl.language.flow import Arm, Condition


def find(subject: Subject) -> Iterator[Finding]:
    yield from unanimous(
        (arm.span, partial(_of_condition, part, node, arm))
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


def _of_condition(part: OperationPart, node: Condition, arm: Arm) -> Finding | None:
    if arm in part.reach.live_arms:
        return None
    if not arm.values:
        return Finding(arm.span, "the other arms leave no value for this `else`", "remove it")
    is_empty = arm.span.text.replace(" ", "").endswith("{}") and arm.span.text.count("{") == 1
    if is_empty or part.holds_argument(node.subject):
        return None
    return Finding(
        arm.span,
        f"`{node.subject.span.brief}` is never `{arm.label}` here",
        "correct the condition, or leave the arm empty: `{}`",
    )


def _of_cases(part: Part, cases: ir.Cases) -> Iterator[Verdict]:
    for place, (condition, _) in enumerate(cases.arms[:MOST_ATOMS]):
        yield condition.span, partial(_of_case, part, cases, place)
    if len(cases.arms) == 1 and cases.default:  # after several arms, `else` may be a safeguard
        yield cases.span, partial(_of_else, part, cases)


def _of_case(part: Part, cases: ir.Cases, place: int) -> Finding | None:
    conditions = [condition for condition, _ in cases.arms[: place + 1]]
    *earlier, holds = map(part.formulas.of, conditions)
    if not impossible(holds, *map(negated, earlier)):
        return None
    if part.holds_argument(*conditions):
        return None
    why = "it is never true" if impossible(holds) else "earlier arms take all its cases"
    help = "correct the condition, or reorder the arms: the first that holds is taken"
    return Finding(conditions[-1].span, f"this arm is never taken: {why}", help)


def _of_else(part: Part, cases: ir.Cases) -> Finding | None:
    condition = cases.arms[0][0]
    always = impossible(negated(part.formulas.of(condition)))
    if not always or part.holds_argument(condition):
        return None
    return Finding(condition.span, "this is always true, so `else` is never taken", "correct it")
