"""Operations that wait for each other for some inputs. For all inputs, it is an error."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.reasoning.logic import (
    all_of,
    satisfiable,
    variables,
)
from lmo_dsl.authoring.lints.subject import Finding, OperationPart, Subject
from lmo_dsl.language.expressions import Kind
from lmo_dsl.language.operations import After

_MOST_STEPS = 2_000


def find(subject: Subject) -> Iterator[Finding]:
    parts, found = subject.all_operations, set()
    for part in subject.operations:
        for after in part.operation.after:
            if after.when and after.span.source in subject.sources and after.span not in found:
                circle = _circle(parts, part.operation.name, after)
                found |= {each.span for each in circle}
                names = [part.operation.name, *(each.operation for each in circle)]
                if circle:
                    yield Finding(
                        after.span,
                        f"for some inputs, operations wait for each other: {' after '.join(names)}",
                        "give the `after`s conditions that exclude each other",
                    )


def _circle(parts: dict[str, OperationPart], start: str, first: After) -> list[After]:
    """One whose conditions can certainly all hold at once."""
    waiting = [([first], parts[start].formulas.of(first.when))]
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        trail, holds = waiting.pop()
        part = parts[trail[-1].operation]
        holds = all_of([holds, part.formulas.of(part.operation.when)])
        if part.operation.name == start:
            read = variables(holds)
            inputs_alone = all(each.free and each.kinds == {Kind.INPUT} for each in read)
            if (len(read) < 2 or inputs_alone) and satisfiable(holds):
                return trail
        elif all(each.operation != part.operation.name for each in trail[:-1]):
            waiting += [
                ([*trail, after], all_of([holds, part.formulas.of(after.when)]))
                for after in part.operation.after
            ]
    return []
