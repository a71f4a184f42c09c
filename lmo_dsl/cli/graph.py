"""`lmo graph`"""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lmo_dsl.cli import project_options as common
from lmo_dsl.cli.output import OutputOption, emit, emit_json
from lmo_dsl.errors import InputError


class Format(StrEnum):
    svg = "svg"
    dot = "dot"
    mermaid = "mermaid"
    json = "json"


_SUFFIXES = {
    **{f".{form}": form for form in Format},
    **{".gv": Format.dot, ".mmd": Format.mermaid, "": Format.svg},
}


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATH]...",
            help="Rule files, a project, a folder, or `library`. By default, this folder.",
        ),
    ] = None,
    operation: Annotated[
        str | None, typer.Option(metavar="NAME", help="Needed where there are several.")
    ] = None,
    show_path: Annotated[
        bool,
        typer.Option("--show-path", help="Plan the project, and mark the path of its winner."),
    ] = False,
    changes: common.SetOption = None,
    metocean: common.MetoceanOption = None,
    start: common.StartOption = None,
    percentile: common.PercentileOption = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="By default, that of the file's name, or svg.")
    ] = None,
    output: OutputOption = None,
) -> None:
    """Draw the flowchart of an operation."""
    from lmo_dsl.reports.graphs.graph import graph

    form = form or _format_of(output)
    keywords = common.project_keywords(changes, metocean, start, percentile)
    chart = graph(*paths or (), operation=operation, show_path=show_path, **keywords)
    if form is Format.json:
        emit_json(chart.to_dict(), output)
    else:
        emit(getattr(chart, f"to_{form}")(), output)


def _format_of(output: Path | None) -> Format:
    suffix = output.suffix.lower() if output else ""
    if suffix not in _SUFFIXES:
        raise InputError(f"{output}: name a .svg, .dot, .mmd or .json file, or give `--format`")
    return _SUFFIXES[suffix]
