"""Limits on how many units of some catalog rows can be at work at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lmo_dsl.inputs.values import Row
from lmo_dsl.language.types import COUNT
from lmo_dsl.resolver.combination import Combination
from lmo_dsl.resolver.resolution import Resolution
from lmo_dsl.resolver.scope import Scope
from lmo_dsl.resolver.values import Indices
from lmo_dsl.studies.maintenance.contract import RECORDS, entries


@dataclass(frozen=True, eq=False)
class Pool:
    name: str
    rows: frozenset[Row | None]
    size: int

    def taken_by(self, combination: Combination) -> int:
        roles = combination.variant.roles
        hired = combination.hired.items()
        return sum(roles[role].count for role, row in hired if row.row in self.rows)


def pools(scope: Scope) -> list[Pool]:
    found = []
    for entry in entries(scope, "vessels_at_hand"):
        rows = frozenset(each.row for each in entry.need("rows", RECORDS))
        if not rows:
            raise entry.error("it matches no row of the catalog")
        found.append(Pool(entry.id, rows, round(entry.need("number", COUNT))))
    return found


def within(limits: Sequence[Pool], resolution: Resolution) -> Indices:
    """The combinations, as a `Search` numbers them, that need no more than there is."""
    fits = [np.ones(shape.group.size, bool) for shape in resolution.shapes]
    for pool in limits:
        for shape, fit in zip(resolution.shapes, fits, strict=True):
            taken = np.zeros(len(fit), int)
            for name, role in shape.variant.roles.items():
                inside = np.array([each.row in pool.rows for each in shape.variant.rows[name]])
                taken += role.count * inside[shape.group.rows[name]]
            fit &= taken <= pool.size
    return np.flatnonzero(np.concatenate(fits))
