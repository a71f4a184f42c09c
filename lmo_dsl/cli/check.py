"""`lmo check`"""

from __future__ import annotations

import os
import sys
from typing import Annotated

import typer

from lmo_dsl.cli.output import OutputOption, PlainFormat, PlainFormatOption, emit, emit_json


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATH]...",
            help="Rule files, projects, folders of them, or `library`. By default, this folder.",
        ),
    ] = None,
    deny_warnings: Annotated[
        bool, typer.Option("--deny-warnings", help="Exit with status 1 on warnings too.")
    ] = False,
    form: PlainFormatOption = PlainFormat.text,
    output: OutputOption = None,
) -> None:
    """Find the errors and likely mistakes in rule files and projects."""
    from lmo_dsl.authoring.check import check
    from lmo_dsl.reports.diagnostics import check_report

    result = check(*paths or ())
    if form is PlainFormat.json:
        emit_json(result.to_dict(), output)
    else:
        colour = output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        emit(check_report(result, colour), output)
    if result.errors or (deny_warnings and result.warnings):
        raise typer.Exit(1)
