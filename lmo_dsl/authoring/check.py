"""`lmo check`: every error and warning in rule files and projects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lmo_dsl.authoring import lints
from lmo_dsl.authoring.input_faults import INVALID_INPUT, input_errors
from lmo_dsl.authoring.rule_sets import Target, find_targets
from lmo_dsl.language.diagnostics import Diagnostic
from lmo_dsl.language.sources import real
from lmo_dsl.language.syntax.tree import File
from lmo_dsl.results import BaseResult

if TYPE_CHECKING:
    from pandas import DataFrame

CHECK_FORMAT = 1
_COLUMNS = ("code", "severity", "message", "file", "line", "column", "help")


@dataclass(frozen=True, repr=False)
class Check(BaseResult):
    """The result of `lmo_dsl.check`; see docs/checking.md."""

    diagnostics: tuple[Diagnostic, ...]  # by file, in the order of the text
    files_checked: int  # rule files and projects

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        return tuple(each for each in self.diagnostics if each.severity == "error")

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(each for each in self.diagnostics if each.severity == "warning")

    def exit_status(self, *, deny_warnings: bool = False) -> int:
        """1 for findings in the rules; otherwise 2 for a project, table or record at fault."""
        if self.errors:
            return 2 if all(each.code == INVALID_INPUT for each in self.errors) else 1
        return int(deny_warnings and bool(self.warnings))

    def to_dict(self) -> dict[str, Any]:
        return {"format": CHECK_FORMAT, "diagnostics": [d.to_dict() for d in self.diagnostics]}

    def tables(self) -> dict[str, DataFrame]:
        import pandas as pd

        rows = [each.to_dict() for each in self.diagnostics]
        return {"diagnostics": pd.DataFrame(rows, columns=list(_COLUMNS))}


def check(*paths: str | os.PathLike[str]) -> Check:
    """Check rule files, projects, folders of them, or "library". The default is this folder."""
    found = find_targets([each if isinstance(each, str) else Path(each) for each in paths or ["."]])
    targets = [each for each in found if isinstance(each, Target)]
    unread = [each for each in found if not isinstance(each, Target)]
    diagnostics = [fault for each in unread for fault in input_errors(each.error, each.path)]
    diagnostics += [error for target in targets for error in target.analysis.diagnostics]
    diagnostics += _findings(targets)
    files = {real(each.path) for each in unread} | {real(t.project) for t in targets if t.project}
    return Check(_in_order(diagnostics), len(files.union(*(each.asked for each in targets))))


def _findings(targets: Sequence[Target]) -> list[Diagnostic]:
    """A file may stand in several rule sets. Its comments are judged against them all."""
    found: list[Diagnostic] = []
    files: dict[str, File] = {}
    unused: dict[str, set[int]] = {}  # by file, where every rule set finds something unused
    for target in targets:
        own = lints.judged_files(target.analysis, target.asked)
        warnings = lints.raw_warnings(target.analysis, own, target.borrowed)
        if target.project and target.analysis.rules:
            from lmo_dsl.authoring.project_checks import check_project

            found += check_project(target.project, target.analysis.rules, target.asked)
        found += warnings
        for file in own:
            name = file.source.name
            files[name] = file
            places = {each.span.start for each in warnings if each.span.source is file.source}
            unused[name] = unused.get(name, places) & places
    found = [
        each
        for each in found
        if each.code not in lints.UNUSED or each.span.start in unused[each.span.source.name]
    ]
    borrowed = frozenset[Path]().union(*(target.borrowed for target in targets))
    return lints.allowed(found, files.values(), borrowed)


def _in_order(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    """Each once, though several rule sets may have shown it."""
    by_file: dict[str, dict[tuple[bool, int, str, str], Diagnostic]] = {}
    for each in diagnostics:
        key = each.code == "too-many-errors", each.span.start, each.code, each.message
        by_file.setdefault(each.span.source.name, {}).setdefault(key, each)
    return tuple(own[key] for own in by_file.values() for key in sorted(own, key=lambda k: k[:2]))
