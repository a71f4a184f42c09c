"""Plan marine operations for wave, tidal and offshore wind farms.

The names in `__all__` are the whole public interface; the modules beneath are not part of it.
Each is imported on first use, so that a command loads only what it needs.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from lmo_dsl.errors import InputError, LmoError, NoFeasiblePlan, RuleError

if TYPE_CHECKING:
    from lmo_dsl.authoring.check import Check as Check
    from lmo_dsl.authoring.check import check as check
    from lmo_dsl.authoring.testing import run_tests as run_tests
    from lmo_dsl.inputs.metocean import read_weather as read_weather
    from lmo_dsl.reports.graphs.graph import graph as graph
    from lmo_dsl.studies.explain import explain as explain
    from lmo_dsl.studies.plan import plan as plan
    from lmo_dsl.studies.planning.results import Plan as Plan
    from lmo_dsl.studies.trace import Trace as Trace
    from lmo_dsl.studies.trace import trace as trace

__version__ = "1.0.0"

_HOMES = {
    "Check": "authoring.check",
    "Plan": "studies.planning.results",
    "Trace": "studies.trace",
    "check": "authoring.check",
    "explain": "studies.explain",
    "graph": "reports.graphs.graph",
    "plan": "studies.plan",
    "read_weather": "inputs.metocean",
    "run_tests": "authoring.testing",
    "trace": "studies.trace",
}

__all__ = ["InputError", "LmoError", "NoFeasiblePlan", "RuleError"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
