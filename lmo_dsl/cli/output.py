"""Where results go: standard output or a file. Warnings and progress go to standard error."""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from lmo_dsl.errors import InputError, import_extra
from lmo_dsl.files import write_atomically

if TYPE_CHECKING:
    from rich.console import RenderableType

PASTED_WIDTH = 100


class PlainFormat(StrEnum):
    text = "text"
    json = "json"


FORMAT_OPTION = typer.Option(
    "--format", help="By default, what the file of -o ends in, or else the first of these."
)
PlainFormatOption = Annotated[PlainFormat | None, FORMAT_OPTION]
OutputOption = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write the result to this file."),
]

F = TypeVar("F", bound=StrEnum)

# Endings that are not the name of their format.
_ENDINGS = {"htm": "html", "gv": "dot", "mmd": "mermaid", "xml": "junit", "md": "markdown"}
_NEVER_TEXT = ("html", "xlsx", "csv", "parquet", "svg", "sarif", "junit", "pdf", "png")
_EXTRAS = {"xlsx": "openpyxl", "parquet": "pyarrow"}


def format_for(form: F | None, output: Path | None, default: F) -> F:
    """Call this first, so that what cannot be written is refused before the work is done."""
    form = form or _format_of(output, default)
    if form in _EXTRAS:
        import_extra(_EXTRAS[form], form.value, f"Writing {form}")
        if output is None and sys.stdout.isatty():
            raise InputError(f"{form} is not text; name a file with `-o FILE`")
    if output is not None and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"{output}: cannot be written: name a file in a folder that exists")
    return form


def _format_of(output: Path | None, default: F) -> F:
    offered = {each.value: each for each in type(default)}
    ending = output.suffix[1:].lower() if output else ""
    name = _ENDINGS.get(ending, ending)
    if name in _NEVER_TEXT and name not in offered:
        raise InputError(
            f"{output}: this command writes {', '.join(offered)}; "
            "name another file, or give `--format`"
        )
    return offered.get(name, default)


def emit(content: str | bytes, output: Path | None) -> None:
    if output is not None:
        write_atomically(output, content)
        return
    try:
        if isinstance(content, str):
            encoding = sys.stdout.encoding or "utf-8"
            sys.stdout.write(content.encode(encoding, "replace").decode(encoding))
        else:
            sys.stdout.buffer.write(content)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"the result cannot be written: {error.strerror}") from None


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
