"""A role that any row of its catalog may fill."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.subject import Finding, OperationPart, Subject


def find(subject: Subject) -> Iterator[Finding]:
    for part in subject.operations:
        for role in part.operation.roles:
            if not part.read_by_rules.of(role) and not (
                role.shared and _elsewhere(subject, part, role.name)
            ):
                yield Finding(
                    role.span,
                    f"no rule of `{part.operation.name}` constrains `{role.name}`, "
                    f"so any row of `{role.catalog}` will do",
                    "add a `where` or a `require` that says what it must be able to do",
                )


def _elsewhere(subject: Subject, part: OperationPart, name: str) -> bool:
    """Whether another operation constrains the row that they share."""
    return any(
        role.shared and role.name == name and other.read_by_rules.of(role)
        for other in subject.all_operations.values()
        if other.operation.phase == part.operation.phase
        for role in other.operation.roles
    )
