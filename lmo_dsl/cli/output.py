"""Where results go: standard output or a file. Warnings and progress go to standard error."""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lmo_dsl.errors import InputError
from lmo_dsl.files import write_atomically

if TYPE_CHECKING:
    from rich.console import RenderableType

PASTED_WIDTH = 100


class PlainFormat(StrEnum):
    text = "text"
    json = "json"


PlainFormatOption = Annotated[PlainFormat, typer.Option("--format", help="The form of the result.")]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write the result to this file.")
]


def emit(content: str | bytes, output: Path | None) -> None:
    if output is not None:
        write_atomically(output, content)
    elif isinstance(content, str):
        encoding = sys.stdout.encoding or "utf-8"
        sys.stdout.write(content.encode(encoding, "replace").decode(encoding))
    elif sys.stdout.isatty():
        raise InputError("this format is not text; name a file with `-o FILE`")
    else:
        sys.stdout.buffer.write(content)


def emit_json(data: object, output: Path | None) -> None:
    emit(json.dumps(data, indent=2, allow_nan=False) + "\n", output)


def emit_rich(renderable: RenderableType, output: Path | None) -> None:
    """Markup is off, so that users' text stays text. Style with `rich.text.Text`."""
    from rich.console import Console

    on_screen = output is None and sys.stdout.isatty()
    page = io.StringIO()
    Console(
        file=page,
        force_terminal=on_screen,
        width=Console().width if on_screen else PASTED_WIDTH,
        markup=False,
        emoji=False,
        highlight=False,
    ).print(renderable)
    emit("".join(f"{line.rstrip()}\n" for line in page.getvalue().splitlines()), output)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
