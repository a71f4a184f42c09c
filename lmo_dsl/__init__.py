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
    from lmo_dsl.authoring.flowcharts.draft import import_flowchart as import_flowchart
    from lmo_dsl.authoring.formatter.files import fmt as fmt
    from lmo_dsl.authoring.init import init as init
    from lmo_dsl.authoring.reference.entries import reference as reference
    from lmo_dsl.authoring.testing import run_tests as run_tests
    from lmo_dsl.inputs.cataloguing import cluster_catalog as cluster_catalog
    from lmo_dsl.inputs.cataloguing import import_catalogs as import_catalogs
    from lmo_dsl.inputs.cataloguing import list_catalog as list_catalog
    from lmo_dsl.inputs.cataloguing import list_catalogs as list_catalogs
    from lmo_dsl.inputs.metocean import read_weather as read_weather
    from lmo_dsl.inputs.schema import project_schema as project_schema
    from lmo_dsl.reports.graphs.graph import graph as graph
    from lmo_dsl.reports.html import to_html as to_html
    from lmo_dsl.studies.access import Access as Access
    from lmo_dsl.studies.access import SiteRanking as SiteRanking
    from lmo_dsl.studies.access import access as access
    from lmo_dsl.studies.access import rank_sites as rank_sites
    from lmo_dsl.studies.compare import Comparison as Comparison
    from lmo_dsl.studies.compare import compare as compare
    from lmo_dsl.studies.explain import explain as explain
    from lmo_dsl.studies.optimise import optimise as optimise
    from lmo_dsl.studies.optimising.results import Optimum as Optimum
    from lmo_dsl.studies.plan import plan as plan
    from lmo_dsl.studies.planning.results import Plan as Plan
    from lmo_dsl.studies.sweep import sweep as sweep
    from lmo_dsl.studies.sweeping.results import Sweep as Sweep
    from lmo_dsl.studies.trace import Trace as Trace
    from lmo_dsl.studies.trace import trace as trace

__version__ = "1.0.0"

_HOMES = {
    "Access": "studies.access",
    "Check": "authoring.check",
    "Comparison": "studies.compare",
    "Optimum": "studies.optimising.results",
    "Plan": "studies.planning.results",
    "SiteRanking": "studies.access",
    "Sweep": "studies.sweeping.results",
    "Trace": "studies.trace",
    "access": "studies.access",
    "check": "authoring.check",
    "cluster_catalog": "inputs.cataloguing",
    "compare": "studies.compare",
    "explain": "studies.explain",
    "fmt": "authoring.formatter.files",
    "graph": "reports.graphs.graph",
    "import_catalogs": "inputs.cataloguing",
    "import_flowchart": "authoring.flowcharts.draft",
    "init": "authoring.init",
    "list_catalog": "inputs.cataloguing",
    "list_catalogs": "inputs.cataloguing",
    "optimise": "studies.optimise",
    "plan": "studies.plan",
    "project_schema": "inputs.schema",
    "rank_sites": "studies.access",
    "read_weather": "inputs.metocean",
    "reference": "authoring.reference.entries",
    "run_tests": "authoring.testing",
    "sweep": "studies.sweep",
    "to_html": "reports.html",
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
