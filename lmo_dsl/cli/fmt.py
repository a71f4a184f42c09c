"""`lmo fmt`"""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from lmo_dsl.cli.output import (
    OutputOption,
    PlainFormat,
    PlainFormatOption,
    emit,
    emit_json,
    format_for,
)
from lmo_dsl.errors import RuleError


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PATH", help="Rule files, projects or folders. By default, this folder."
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit with 1 if a file would change.")
    ] = False,
    diff: Annotated[bool, typer.Option("--diff", help="As --check, and show the changes.")] = False,
    form: PlainFormatOption = None,
    output: OutputOption = None,
) -> None:
    """Give rule files the one standard layout."""
    from lmo_dsl.authoring.formatter.files import fmt

    form = format_for(form, output, PlainFormat.text)
    dry = check or diff
    result = fmt(*paths or (), check=dry)
    changed = [each for each in result.files if each.changed]
    verb = "would be reformatted" if dry else "reformatted"
    if form is PlainFormat.json:
        emit_json(result.to_dict(), output)
    else:
        emit("".join(each.diff if diff else f"{each.file}: {verb}\n" for each in changed), output)
        unchanged = len(result.files) - len(changed)
        print(f"{len(changed)} {verb}, {unchanged} already in the layout", file=sys.stderr)
    if result.diagnostics:
        raise RuleError(result.diagnostics)
    if dry and changed:
        raise typer.Exit(1)
