"""What the rules say of access: the classes of repair, the port, fog and power density."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache
from typing import Any, cast

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.project import Project
from lmo_dsl.language.expressions import Kind
from lmo_dsl.language.loader import check_limits, load_rules
from lmo_dsl.language.sources import bundled_library
from lmo_dsl.language.units import YEAR
from lmo_dsl.resolver.evaluator import Evaluator
from lmo_dsl.resolver.scope import Scope
from lmo_dsl.resolver.terms import Operand, Unknown, as_operand, term
from lmo_dsl.resolver.values import Instance, Value
from lmo_dsl.studies.access.jobs import Job, conditions_of

_NO_FOG = ("clear_by_visibility", "clear_by_cloud_water")


class Library:
    """The project's rules; and the bundled ones, for what they do not declare."""

    def __init__(self, project: Project | None) -> None:
        self.scope = Scope(project or _bundled())

    def conditions(self, limits: Iterable[str]) -> Iterator[Operand]:
        for text in limits:
            limit = self.scope.evaluate(check_limits(text, self.scope.rules))
            yield from _conditions(limit, f"--limit '{text}'")

    def no_fog(self) -> tuple[tuple[Operand, ...], ...]:
        limits = ((name, self._declaring(name).lookup(Kind.CONSTANT, name)) for name in _NO_FOG)
        return tuple(_conditions(each, f"`{name}`") for name, each in limits)

    def formula(self, function: str, *variables: str) -> Operand:
        weather = (term("weather", payload=name) for name in variables)
        return as_operand(_call(self._declaring(function), function, *weather))

    def classes(self, distance: float | None) -> tuple[Job, ...]:
        scope = self._declaring("interventions")
        rows = cast("tuple[Instance, ...]", scope.lookup(Kind.INPUT, "interventions"))
        jobs = tuple(_class(scope, row, distance) for row in rows)
        if not any(job.failures_per_year for job in jobs):
            raise InputError(f"{scope.project.path}: `interventions` has no class that ever fails")
        return jobs

    def port(self) -> tuple[str, float] | None:
        """The pinned base, or else the nearest terminal by sea, and its distance."""
        scope, project = self.scope, self.scope.project
        if "terminals" not in project.catalogs or "distance_to_site" not in scope.rules.functions:
            return None
        pinned = project.roles.get("base")
        rows = [row for row in scope.catalog("terminals") if pinned in (None, row.id)]
        best, shortest = None, math.inf
        for at_least, row in sorted(((self._at_least(r), r) for r in rows), key=lambda p: p[0]):
            if at_least >= shortest:
                break
            distance = _call(scope, "distance_to_site", row)
            if not isinstance(distance, Unknown) and distance < shortest:
                best, shortest = row.id, distance
        return None if best is None else (best, shortest)

    def _at_least(self, terminal: Instance) -> float:
        """No way by sea is shorter than the straight line."""
        stated, site = self.scope.field(terminal, "distance"), self.scope.project.site
        if isinstance(stated, float):
            return stated
        position = self.scope.field(terminal, "position")
        return position.distance_to(site) if site and isinstance(position, Position) else math.inf

    def _declaring(self, name: str) -> Scope:
        rules = self.scope.rules
        declared = name in rules.inputs or name in rules.constants or name in rules.functions
        return self.scope if declared else Scope(_bundled())


@cache
def _bundled() -> Project:
    path = bundled_library() / "assessment" / "interventions.lmo"
    return Project("", path, load_rules([path]), datetime.min)


def _call(scope: Scope, name: str, *arguments: Value) -> Any:
    function = scope.rules.functions[name]
    given = dict(zip(function.parameters, arguments, strict=True))
    return Evaluator(scope).evaluate(function.body, given)


def _conditions(limits: Any, place: str) -> tuple[Operand, ...]:
    if isinstance(limits, Unknown):
        raise InputError(f"{place} is unknown, because {limits.reason}")
    return tuple(conditions_of(as_operand(limits)))


def _class(scope: Scope, row: Instance, distance: float | None) -> Job:
    place = f"{scope.project.path}: the intervention `{row.id}`"
    rate, work, speed = (
        cast(float, scope.field(row, name)) for name in ("failure_rate", "repair_time", "speed")
    )
    if work <= 0 or speed <= 0 or rate < 0:
        raise InputError(
            f"{place} needs a repair time and a speed above zero, and no negative rate"
        )
    conditions = _conditions(scope.field(row, "workable"), place)
    trip = 2 * (distance or 0) / speed
    return Job(row.id, conditions, work, trip, failures_per_year=round(rate * YEAR, 12))
