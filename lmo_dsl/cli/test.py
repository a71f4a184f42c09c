"""`lmo test`"""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from lmo_dsl.cli.output import FORMAT_OPTION, OutputOption, emit, emit_json, format_for, warn


class Format(StrEnum):
    text = "text"
    json = "json"
    junit = "junit"


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PATH",
            help="Rule files, projects, folders, or `library`. By default, this folder.",
        ),
    ] = None,
    match: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Only tests with this in their name, operation or file."),
    ] = None,
    coverage: Annotated[
        bool, typer.Option("--coverage", help="List what no passing test reaches.")
    ] = False,
    form: Annotated[Format | None, FORMAT_OPTION] = None,
    output: OutputOption = None,
) -> None:
    """Run the tests that are written in rule files."""
    from lmo_dsl.authoring.testing import run_tests
    from lmo_dsl.reports.rule_tests import junit_report, text_report

    form = format_for(form, output, Format.text)
    result = run_tests(*paths or (), match=match)
    warn(result.warnings)
    if form is Format.json:
        emit_json(result.to_dict(), output)
    else:
        emit(
            junit_report(result) if form is Format.junit else text_report(result, coverage), output
        )
    if result.failed:
        raise typer.Exit(1)
