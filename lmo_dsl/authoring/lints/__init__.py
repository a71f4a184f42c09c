"""Warnings about rules that are well formed but probably not what was meant.

Each lint is a module with `find(subject)`, and has a page under its name.
"""

from __future__ import annotations

import importlib
from collections.abc import Collection, Iterable
from pathlib import Path

from lmo_dsl.authoring.lints.subject import Subject
from lmo_dsl.authoring.lints.suppression import suppress
from lmo_dsl.language.diagnostics import Diagnostic, Span
from lmo_dsl.language.loader import Analysis, room_to_recurse
from lmo_dsl.language.syntax.tree import File

LINTS = (
    "unreachable-node",
    "endless-path",
    "idle-loop",
    "dead-arm",
    "items-left",
    "empty-place",
    "item-before-move",
    "unused-declaration",
    "contradictory-limits",
    "implausible-limit",
    "missing-limits",
    "safety-wrong-side",
    "safety-not-applied",
    "constant-rule",
    "unconstrained-role",
    "unchecked-vessel",
    "cyclic-after",
    "piecewise-hole",
)
PROJECT_LINTS = ("impossible-rule", "no-window")
UNUSED = ("unused-declaration", "safety-not-applied")  # which another rule set may disprove


def lint(analysis: Analysis, asked: Collection[Path] | None = None) -> tuple[Diagnostic, ...]:
    """The warnings that no comment suppresses. There are none while the rules have errors.

    They are for the `asked` files; by default, all but library files that were not named.
    """
    files = judged_files(analysis, asked)
    paths = {file.source.path for file in files if file.source.path}
    borrowed = paths - analysis.named if asked is None else set()
    return tuple(allowed(raw_warnings(analysis, files, borrowed), files, borrowed))


def allowed(
    found: Iterable[Diagnostic], files: Iterable[File], borrowed: Collection[Path]
) -> list[Diagnostic]:
    """After suppression. A comment for a project's lint may be needed by another project."""
    sure = [name for name in LINTS if name not in UNUSED]
    judged = {file: sure if file.source.path in borrowed else LINTS for file in files}
    return suppress(found, judged, (*LINTS, *PROJECT_LINTS))


def judged_files(analysis: Analysis, asked: Collection[Path] | None) -> list[File]:
    if analysis.rules is None:
        return []
    if asked is not None:
        return [file for file in analysis.trees if file.source.path in asked]
    named = analysis.named
    return [file for file in analysis.trees if not file.source.bundled or file.source.path in named]


def raw_warnings(
    analysis: Analysis, files: Collection[File], borrowed: Collection[Path]
) -> list[Diagnostic]:
    """Before suppression. A piece is judged wherever it is included, but reported once.

    A `borrowed` file came in by `use`, and may hold things for its other users.
    """
    if not files:
        return []
    found: dict[tuple[str, Span, str], Diagnostic] = {}
    with room_to_recurse():
        subject = Subject(analysis, {file.source for file in files})
        for name in LINTS:
            module = importlib.import_module(f"{__name__}.{name.replace('-', '_')}")
            for span, message, help in module.find(subject):
                unsure = name in UNUSED and span.source.path in borrowed
                if span.source in subject.sources and not unsure:
                    warning = Diagnostic(name, message, span, help, severity="warning")
                    found.setdefault((name, span, help), warning)
    return list(found.values())
