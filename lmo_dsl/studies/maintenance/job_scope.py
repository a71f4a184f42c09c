"""The inputs of one job, and a note of what the rules read of its part.

Parts that agree in all that was read have the same job, so a farm of like devices is planned once.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lmo_dsl.inputs.position import Position
from lmo_dsl.language.expressions import Kind
from lmo_dsl.language.types import ListType, RecordType
from lmo_dsl.resolver.evaluator import Evaluator
from lmo_dsl.resolver.scope import Scope
from lmo_dsl.resolver.terms import Unknown
from lmo_dsl.resolver.values import Instance, Value
from lmo_dsl.studies.maintenance.contract import Entry, broken
from lmo_dsl.studies.maintenance.farm import Part

JOB_INPUTS = {"failure_modes": "job_failure", "inspections": "job_inspection"}
PARTS_INPUT = "job_parts"

_NEAR = 1.5  # the largest ratio between the figures of two parts that may share a fleet

Route = tuple[str | int, ...]  # fields and list positions, from the part


class JobScope(Scope):
    def __init__(self, parent: Scope, source: Entry, parts: Sequence[Part]) -> None:
        # Copies, as a record keeps the fields that it works out, and these may depend on the job.
        self.parts = {_copy(part.entry.instance): part for part in parts}
        given = {
            PARTS_INPUT: tuple(self.parts),
            JOB_INPUTS[source.listed_in]: _copy(source.instance),
        }
        super().__init__(parent.project, _declared(parent, given))
        self.defaults_used = parent.defaults_used
        self._parent = parent
        self._routes: dict[Instance, Route] = {next(iter(self.parts)): ()}
        self._read: dict[Route, Any] = {}
        self._deriving = False

    def field(self, instance: Instance, name: str, reader: Evaluator | None = None) -> Value:
        if self._deriving or instance not in self._routes:
            return super().field(instance, name, reader)
        self._deriving = True
        try:
            value = super().field(instance, name, reader)
        finally:
            self._deriving = False
        self._note((*self._routes[instance], name), value)
        return value

    def is_like(self, part: Part) -> bool:
        return all(self._at(part, route) == read for route, read in self._read.items())

    def is_near(self, part: Part) -> bool:
        return all(_near(self._at(part, route), read) for route, read in self._read.items())

    def _note(self, route: Route, value: Value) -> None:
        self._read[route] = _outline(value)
        if isinstance(value, Instance):
            self._routes.setdefault(value, route)
        for place, element in enumerate(value if isinstance(value, tuple) else ()):
            self._note((*route, place), element)

    def _at(self, part: Part, route: Route) -> Any:
        """Routes are noted outermost first, so a part of another build fails before this can."""
        value: Any = part.entry.instance
        for step in route:
            value = value[step] if isinstance(step, int) else self._parent.field(value, step)
        return _outline(value)


def _copy(instance: Instance) -> Instance:
    return replace(instance, fields=dict(instance.fields))


def _declared(scope: Scope, given: Mapping[str, Any]) -> dict[tuple[Kind, str], Value]:
    values: dict[tuple[Kind, str], Value] = {}
    for name, value in given.items():
        slot = scope.rules.inputs.get(name)
        if slot is not None:
            listed = isinstance(value, tuple)
            record = RecordType(value[0].record if listed else value.record)
            if slot.type != (ListType(record) if listed else record):
                wanted = "list of" if listed else "optional"
                raise broken(f"`{name}` must be declared `{wanted} {record.name}`", slot.span)
            values[Kind.INPUT, name] = value
    return values


def _outline(value: Value) -> Any:
    if isinstance(value, tuple):
        return tuple, len(value)
    return type(value) if isinstance(value, Instance | Unknown) else value


def _near(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float) and one * other > 0:
        return max(one / other, other / one) <= _NEAR
    return bool(one == other) or (isinstance(one, Position) and isinstance(other, Position))
