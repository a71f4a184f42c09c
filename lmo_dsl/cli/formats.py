"""The result of any study as text, JSON, a page, a workbook or CSV."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol, TypeVar

import typer

from lmo_dsl.cli.output import emit, emit_json, emit_rich
from lmo_dsl.errors import InputError, import_extra

if TYPE_CHECKING:
    from pandas import DataFrame
    from rich.console import RenderableType


class Format(StrEnum):
    text = "text"
    json = "json"
    html = "html"
    xlsx = "xlsx"
    csv = "csv"


FormatOption = Annotated[
    Format | None, typer.Option("--format", help="By default, that of the file's name, or text.")
]


class Study(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def tables(self) -> Mapping[str, DataFrame]: ...


S = TypeVar("S", bound=Study)


def format_for(form: Format | None, output: Path | None) -> Format:
    """Call this first, so that what cannot be written is refused before the work is done."""
    suffixes = {f".{each}": each for each in Format} | {".htm": Format.html}
    form = form or suffixes.get(output.suffix.lower() if output else "", Format.text)
    if form is Format.xlsx:
        import_extra("openpyxl", "xlsx", "Writing a workbook")
        if output is None and sys.stdout.isatty():
            raise InputError("a workbook is not text; name a file with `-o FILE`")
    check_folder(output)
    return form


def check_folder(output: Path | None) -> None:
    if output is not None and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"{output}: cannot be written: name a file in a folder that exists")


def emit_study(
    result: S, form: Format, output: Path | None, text: Callable[[S], RenderableType]
) -> None:
    if form is Format.text:
        emit_rich(text(result), output)
    elif form is Format.json:
        emit_json(result.to_dict(), output)
    elif form is Format.html:
        from lmo_dsl.reports.html import to_html

        page = to_html(result)  # it says that it is UTF-8, whatever the encoding of a pipe
        emit(page if output is None and sys.stdout.isatty() else page.encode(), output)
    else:
        from lmo_dsl.reports.spreadsheets import to_csv, to_xlsx

        emit((to_xlsx if form is Format.xlsx else to_csv)(result.tables()), output)
