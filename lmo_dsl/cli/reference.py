"""`lmo reference`"""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from lmo_dsl.cli.output import FORMAT_OPTION, OutputOption, emit, emit_json, format_for


class Format(StrEnum):
    markdown = "markdown"
    json = "json"


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PATH",
            help="Rule files, a project, a folder, or `library`. By default, this folder.",
        ),
    ] = None,
    form: Annotated[Format | None, FORMAT_OPTION] = None,
    output: OutputOption = None,
) -> None:
    """Write a reference of what the rules declare, with their descriptions and sources."""
    from lmo_dsl.authoring.reference.entries import reference

    form = format_for(form, output, Format.markdown)
    result = reference(*paths or ())
    if form is Format.json:
        emit_json(result.to_dict(), output)
    else:
        emit(result.to_markdown(), output)
