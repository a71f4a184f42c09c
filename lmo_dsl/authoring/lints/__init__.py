"""Warnings about rules that are well formed but probably not what was meant."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from lmo_dsl.language.diagnostics import Diagnostic
from lmo_dsl.language.loader import Analysis


def lint(analysis: Analysis, asked: Collection[Path] | None = None) -> tuple[Diagnostic, ...]:
    """The warnings that no comment suppresses. There are none while the rules have errors.

    They are for the `asked` files; by default, all but library files that were not named.
    """
    return ()
