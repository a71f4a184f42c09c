"""The result of any study as text, JSON, a page, a workbook or CSV."""

from __future__ import annotations

import sys
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from lmo_dsl.cli.output import FORMAT_OPTION, emit, emit_json, emit_rich
from lmo_dsl.results import BaseResult

if TYPE_CHECKING:
    from rich.console import RenderableType


class Format(StrEnum):
    text = "text"
    json = "json"
    html = "html"
    xlsx = "xlsx"
    csv = "csv"


FormatOption = Annotated[Format | None, FORMAT_OPTION]

S = TypeVar("S", bound=BaseResult)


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
