"""Results as self-contained HTML pages. See docs/reports.md."""

from __future__ import annotations

import importlib

# By the name of a result's class: its module in `pages`, imported only when it is needed.
_PAGES = {
    "Access": "access",
    "Comparison": "compare",
    "Optimum": "optimise",
    "Plan": "plan",
    "SiteRanking": "access",
    "Sweep": "sweep",
}


def to_html(result: object) -> str:
    """The page of what `plan`, `access`, `optimise`, `sweep` or `compare` returned."""
    name = _PAGES.get(type(result).__name__)
    if name is None:
        raise TypeError(f"there is no page for a {type(result).__name__}")
    page: str = importlib.import_module(f"{__name__}.pages.{name}").page(result)
    return page
