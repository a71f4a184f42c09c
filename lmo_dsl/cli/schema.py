"""`lmo schema`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from lmo_dsl.cli.output import OutputOption, PlainFormat, PlainFormatOption, emit_json


def command(
    path: Annotated[
        Path | None, typer.Argument(help="A project or a rule file. The default is the library.")
    ] = None,
    form: PlainFormatOption = PlainFormat.json,
    output: OutputOption = None,
) -> None:
    """Write the JSON Schema of project files for a rule set, for editors."""
    from lmo_dsl.inputs.schema import project_schema

    emit_json(project_schema(path), output)
