"""`lmo check`: every error and warning in rule files and projects."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from lmo_dsl.authoring.lints import lint
from lmo_dsl.authoring.rule_sets import Target, find_targets
from lmo_dsl.language.diagnostics import Diagnostic

if TYPE_CHECKING:
    from pandas import DataFrame

CHECK_FORMAT = 1
_COLUMNS = ("code", "severity", "message", "file", "line", "column", "help")


@dataclass(frozen=True)
class Check:
    diagnostics: tuple[Diagnostic, ...]
    files: int  # how many rule files and projects were checked

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        return tuple(each for each in self.diagnostics if each.severity == "error")

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(each for each in self.diagnostics if each.severity == "warning")

    def to_dict(self) -> dict[str, object]:
        return {"format": CHECK_FORMAT, "diagnostics": [d.to_dict() for d in self.diagnostics]}

    def tables(self) -> dict[str, DataFrame]:
        import pandas as pd

        rows = [each.to_dict() for each in self.diagnostics]
        return {"diagnostics": pd.DataFrame(rows, columns=list(_COLUMNS))}


def check(*paths: Path | str) -> Check:
    """Check rule files, projects, folders of them, or "library". The default is this folder."""
    found: list[Diagnostic] = []
    files: set[Path] = set()
    for target in find_targets(paths or [Path()]):
        if not isinstance(target, Target):
            raise target.error
        found += [*target.analysis.diagnostics, *lint(target.analysis, target.asked)]
        files |= target.asked
    return Check(tuple(found), len(files))
