"""Work at sea or on site that goes on in any weather."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.subject import Finding, Subject


def find(subject: Subject) -> Iterator[Finding]:
    for part in subject.operations:
        for activity in part.activities:
            unlimited = part.formulas.of(activity.limits) is True
            if (
                activity.location != "port"
                and unlimited
                and part.names.number(activity.duration) != 0
            ):
                yield Finding(
                    activity.span,
                    f"`{activity.name}` is at {activity.location} but has no limits, "
                    "so it goes on in any weather",
                    "add `within LIMITS`",
                )
