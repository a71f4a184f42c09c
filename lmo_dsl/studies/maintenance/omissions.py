"""Says which maintenance a plan leaves out. A project with no lifetime needs nothing else here."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from lmo_dsl.inputs.project import Project
from lmo_dsl.language.operations import Operation
from lmo_dsl.language.sources import bundled_library

_STATED = ("failure_modes", "failure_events", "inspections", "vessels_at_hand")


@dataclass(frozen=True)
class Notes:
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


def omitted(project: Project, phases: Collection[str], planned: Collection[str]) -> Notes:
    """`phases` are those asked for, and `planned` the operations that some job has."""
    operations = project.rules.operations.values()
    idle = [each for each in operations if each.phase == "maintenance" and each.name not in planned]
    own = [each.name for each in idle if not _is_bundled(each)]
    stated = [name for name in _STATED if project.inputs.get(name)]
    asked = "maintenance" in phases
    if project.lifetime is None:
        if asked and (own or stated):
            unused = _listed([*stated, *own])
            return Notes((f"Maintenance is not planned ({unused}): there is no `lifetime`.",))
        if len(idle) > len(own) and (asked or "decommissioning" in phases):
            return Notes((), ("With no `lifetime`, there is no maintenance or decommissioning.",))
    elif asked and own:
        missing = f"no entry of `failure_modes` or `inspections` calls for {_listed(own)}"
        return Notes((f"Some maintenance is not planned: {missing}.",))
    elif asked and idle and not planned:
        return Notes(
            ("Maintenance is not planned: there are no `failure_modes` or `inspections`.",)
        )
    return Notes()


def _is_bundled(operation: Operation) -> bool:
    path = operation.span.source.path
    return path is not None and path.is_relative_to(bundled_library())


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)
