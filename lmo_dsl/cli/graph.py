"""`lmo graph`"""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from lmo_dsl.cli import project_options as common
from lmo_dsl.cli.output import FORMAT_OPTION, OutputOption, emit, emit_json, format_for


class Format(StrEnum):
    svg = "svg"
    dot = "dot"
    mermaid = "mermaid"
    json = "json"


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PATH",
            help="Rule files, a project, a folder, or `library`. By default, this folder.",
        ),
    ] = None,
    operation: Annotated[
        str | None, typer.Option(metavar="NAME", help="The operation, if there are several.")
    ] = None,
    show_path: Annotated[
        bool,
        typer.Option("--show-path", help="Plan the project, and mark the path of its winner."),
    ] = False,
    changes: common.SetOption = None,
    metocean: common.MetoceanOption = None,
    start: common.StartOption = None,
    percentile: common.PercentileOption = None,
    form: Annotated[Format | None, FORMAT_OPTION] = None,
    output: OutputOption = None,
) -> None:
    """Draw the flowchart of an operation."""
    from lmo_dsl.reports.graphs.graph import graph

    form = format_for(form, output, Format.svg)
    keywords = common.project_keywords(changes, metocean, start, percentile)
    chart = graph(*paths or (), operation=operation, show_path=show_path, **keywords)
    if form is Format.json:
        emit_json(chart.to_dict(), output)
    else:
        emit(getattr(chart, f"to_{form}")(), output)
