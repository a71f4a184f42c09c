"""A file as rows of text, before anything is known about its header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from lmo_dsl.errors import InputError
from lmo_dsl.files import MEGABYTE, decode, detect_encoding, read_bytes

LARGEST_FILE = 50 * MEGABYTE
MOST_LINES = 101_000
MOST_CELLS = 5_000_000
HEADER_WITHIN = 50  # rows

_INVISIBLE = str.maketrans({"\xa0": " ", "\u200b": None, "\ufeff": None, "\x1a": None})
# A spreadsheet would run these as formulas, so writers guard them with an apostrophe.
_GUARDED = re.compile(r"'(?='*\s*[-=+@])")
_FORCED_TEXT = re.compile(r'="([^"]*)"')

Line = tuple[int, Sequence[str]]


class Exact(str):
    """The text of a cell that a workbook holds as a number, so that its point is a decimal one."""


@dataclass(frozen=True)
class Grid:
    name: str  # as messages show it
    lines: Sequence[Line]  # those that are not blank, each with its number
    delimiter: str = ""  # none in a workbook
    sheet: str = ""
    warnings: tuple[str, ...] = ()


def read_grids(path: Path, score: Callable[[Sequence[str]], int]) -> list[Grid]:
    """One grid for each sheet. Text is cut at the delimiter that gives the best-scoring header."""
    content = read_bytes(path, LARGEST_FILE)
    if content.startswith(b"PK"):
        if content[2:4] in (b"\x03\x04", b"\x05\x06"):
            from lmo_dsl.inputs.tables.workbook import read_workbook

            return read_workbook(content, str(path))
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or a locked workbook; save it as .xlsx or CSV")
    text, warnings = decode_with_warning(content, path)
    return [grid_from_text(text, str(path), score, warnings)]


def decode_with_warning(content: bytes, path: Path) -> tuple[str, tuple[str, ...]]:
    """Bytes do not show their code page, so the user is given a word to check."""
    encoding = detect_encoding(content)
    text = decode(content, str(path), encoding)
    if encoding == "cp1252" and (word := re.search(r"\w*[^\x00-\x7f°²³€£\xa0]\w*", text)):
        doubt = f"if `{word[0]}` is wrong, save it as UTF-8"
        return text, (f"{path}: this is not UTF-8 and was read as Windows-1252; {doubt}",)
    return text, ()


def grid_from_text(
    text: str, name: str, score: Callable[[Sequence[str]], int], warnings: tuple[str, ...] = ()
) -> Grid:
    def best_header(delimiter: str) -> int:
        head = islice(io.StringIO(text[:MEGABYTE]), 4 * HEADER_WITHIN)
        rows = (next(csv.reader([line[:100_000]], delimiter=delimiter), []) for line in head)
        return max(map(score, rows), default=0)

    delimiter = max(",;\t|", key=best_header)
    if text.count(delimiter) > MOST_CELLS:
        raise InputError(f"{name}: the table is over the limit of {MOST_CELLS:,} cells")
    return Grid(name, _cut(text, delimiter, name), delimiter, warnings=warnings)


def _cut(text: str, delimiter: str, name: str) -> list[Line]:
    # Spaces after a closing quote are harmless, but the strict reader refuses them.
    text = re.sub(rf'(?m)(?<=[^"])" +(?={re.escape(delimiter)}|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines: list[Line] = []
    number = 1
    try:
        for row in reader:
            cells = [_unguarded(tidy(cell)) for cell in row]
            if any(cells):
                lines.append((number, cells))
            number = reader.line_num + 1
            if len(lines) > MOST_LINES:
                raise InputError(f"{name}: the table is over the limit of 100,000 rows")
    except csv.Error as error:
        raise InputError(
            f"{name}:{number}: this row cannot be read ({error}); check its quotation marks"
        ) from None
    return lines


def tidy(cell: str) -> str:
    return (cell if cell.isascii() and "\x1a" not in cell else cell.translate(_INVISIBLE)).strip()


def _unguarded(cell: str) -> str:
    if _GUARDED.match(cell):
        return cell[1:].strip()
    forced = _FORCED_TEXT.fullmatch(cell)
    return forced[1] if forced else cell
