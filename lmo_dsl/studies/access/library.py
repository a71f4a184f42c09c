"""What the rules say of access: the classes of repair, the port, fog and power density."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Any

from lmo_dsl.errors import InputError, did_you_mean
from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.project import Project
from lmo_dsl.language.expressions import Kind
from lmo_dsl.language.loader import check_limits, load_rules
from lmo_dsl.language.sources import bundled_library
from lmo_dsl.language.types import LIMITS, TEXT, quantity
from lmo_dsl.language.units import YEAR
from lmo_dsl.resolver.evaluator import Evaluator
from lmo_dsl.resolver.scope import Scope
from lmo_dsl.resolver.terms import Operand, Unknown, as_operand, term
from lmo_dsl.resolver.values import Instance, Value
from lmo_dsl.studies.access.jobs import Job, conditions_of
from lmo_dsl.studies.maintenance.contract import TIME, Entry, entries
from lmo_dsl.studies.maintenance.failures import FailureMode, failure_modes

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

    def repairs(self, distance: float | None) -> tuple[tuple[Job, ...], list[str]]:
        """The project's own classes, its failure modes, or the default classes; and a note."""
        scope = self._declaring("interventions")
        classes = {each.id: _class(each, distance) for each in entries(scope, "interventions")}
        if not any(job.failures_per_year for job in classes.values()):
            raise InputError(f"{scope.project.path}: `interventions` has no class that ever fails")
        if "interventions" in self.scope.project.inputs:
            return tuple(classes.values()), []
        modes = failure_modes(self.scope)
        usable = all(mode.entry.get("intervention", TEXT) for mode in modes)
        if usable and any(mode.rate and mode.parts and mode.repair_time for mode in modes):
            note = (
                "Each failure mode has the limits and speed of its class of repair, not those of "
                "the vessel that a plan would hire. Failures are those of the whole farm."
            )
            return tuple(_of_mode(mode, classes) for mode in modes), [note]
        why = ", since the failure modes lack a rate or an `intervention`" if modes else ""
        return tuple(classes.values()), [f"The classes of repair are those of the rules{why}."]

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


def _class(entry: Entry, distance: float | None) -> Job:
    rate = entry.need("failure_rate", quantity("1/yr"))
    work, speed = entry.need("repair_time", TIME), entry.need("speed", quantity("kn"))
    if work <= 0 or speed <= 0 or rate < 0:
        raise entry.error("it needs a repair time and a speed above zero, and no negative rate")
    conditions = _conditions(entry.need("workable", LIMITS), entry.id)
    trip = 2 * (distance or 0) / speed
    return Job(entry.id, conditions, work, trip, None, _yearly(rate), work)


def _of_mode(mode: FailureMode, classes: Mapping[str, Job]) -> Job:
    name, repair = mode.entry.need("intervention", TEXT), mode.repair_time or 0
    if name not in classes:
        hint = did_you_mean(name, classes) or f"they are {', '.join(classes)}"
        raise mode.entry.error(f"its `intervention`, `{name}`, is no class of repair; {hint}")
    work = mode.entry.get("site_time", TIME, repair)
    if work < 0:
        raise mode.entry.error("its `site_time` is negative")
    failures = _yearly(mode.rate * len(mode.parts))
    return replace(
        classes[name], name=mode.name, work=work, failures_per_year=failures, downtime=repair
    )


def _yearly(rate: float) -> float:
    return round(rate * YEAR, 12)  # as the user wrote it
