"""A flow that can end with items on deck, or still at their starting place."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.subject import Finding, Subject


def find(subject: Subject) -> Iterator[Finding]:
    for part in subject.operations:
        if mishap := part.rehearsal.left_over:
            place = "on `deck`" if mishap.place == "deck" else f"at `{mishap.place}`"
            yield Finding(
                part.operation.flow.span,
                f"{mishap.circumstances}, the flow ends with an item still {place}",
                f"`move` each item on, and loop back until `{mishap.place}.empty`",
            )
