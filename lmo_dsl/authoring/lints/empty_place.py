"""A `move` that can find nothing to take."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.subject import Finding, Subject


def find(subject: Subject) -> Iterator[Finding]:
    for part in subject.operations:
        if mishap := part.rehearsal.empty_move:
            yield Finding(
                part.nodes[mishap.node].span,
                f"{mishap.circumstances}, `{mishap.node}` finds nothing in `{mishap.place}`",
                f"test `{mishap.place}.empty` before this move",
            )
