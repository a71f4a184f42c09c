"""`lmo schema`"""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lmo_dsl.cli.output import (
    FORMAT_OPTION,
    OutputOption,
    emit_json,
    format_for,
)


class Format(StrEnum):
    json = "json"


def command(
    project: Annotated[
        Path | None,
        typer.Argument(
            metavar="PROJECT", help="A project or a rule file. By default, the library."
        ),
    ] = None,
    form: Annotated[Format | None, FORMAT_OPTION] = None,
    output: OutputOption = None,
) -> None:
    """Write the JSON Schema of project files for a rule set, for editors."""
    from lmo_dsl.inputs.schema import project_schema

    format_for(form, output, Format.json)
    emit_json(project_schema(project), output)
