"""`lmo check`"""

from __future__ import annotations

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lmo_dsl.cli.output import FORMAT_OPTION, OutputOption, emit, emit_json, format_for
from lmo_dsl.errors import InputError


class Format(StrEnum):
    text = "text"
    json = "json"
    sarif = "sarif"


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PATH",
            help="Rule files, projects, folders of them, or `library`. By default, this folder.",
        ),
    ] = None,
    deny_warnings: Annotated[
        bool, typer.Option("--deny-warnings", help="Exit with status 1 on warnings too.")
    ] = False,
    explain: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show the page of an error or a lint.")
    ] = None,
    form: Annotated[Format | None, FORMAT_OPTION] = None,
    output: OutputOption = None,
) -> None:
    """Find the errors and likely mistakes in rule files and projects."""
    form = format_for(form, output, Format.text)
    if explain is not None:
        if paths or form is Format.sarif:
            raise InputError("--explain shows a page; it takes no path and gives no SARIF")
        _explain(explain, form, output)
        return
    from lmo_dsl.authoring.check import check

    result = check(*paths or ())
    if form is Format.json:
        emit_json(result.to_dict(), output)
    elif form is Format.sarif:
        from lmo_dsl.reports.sarif import sarif

        emit_json(sarif(result), output)
    else:
        from lmo_dsl.reports.diagnostics import check_report

        colour = output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        emit(check_report(result, colour), output)
    raise typer.Exit(result.exit_status(deny_warnings=deny_warnings))


def _explain(code: str, form: Format, output: Path | None) -> None:
    from lmo_dsl.authoring.pages import page

    if form is Format.json:
        emit_json({"format": 1, "code": code, "page": page(code)}, output)
    else:
        emit(page(code), output)
