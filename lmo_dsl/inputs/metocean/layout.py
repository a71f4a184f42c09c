"""Find the headings, the row of units and the first row of data among a file's first rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from lmo_dsl.inputs.metocean.conventions import MISSING_WORDS
from lmo_dsl.inputs.metocean.headings import Heading, read_heading, time_role, weather_meaning
from lmo_dsl.inputs.metocean.spellings import is_unit
from lmo_dsl.inputs.metocean.table import Job

Rows = Sequence[Sequence[str]]

HEAD_ROWS = 600  # the headings must be within these
MAX_COLUMNS = 2000
_ROWS_UNDER_HEADINGS = 4  # units, types and rules that may stand between headings and data
_ENOUGH_DATA = 40  # after so many rows of data together, no headings are still to come
_DATUM = re.compile(
    r"['=\"]*[-+−]?[.,]?\d[\d\s.,:/TZE+'’\"-]*(?i:[ap]m|utc|gmt)?"  # numbers and numeric dates
    r"|(?=.{6,40}$).*\d[:.]\d\d(:\d\d)?\s*(?i:[ap]m|utc|gmt|z)?"  # anything with a time of day
    r"|\d{1,2}[\s./-]*[^\W\d]{3,9}[\s.,/-]*\d{2,4}|[^\W\d]{3,9}\.? \d{1,2},? \d{4}"  # 1-Jan-20
    r"|[-+]?\d+([.,]\d+)? ?[A-Za-z/]{1,5}"  # 1.5 m
)


@dataclass(frozen=True)
class Layout:
    headings: tuple[Heading, ...]
    heading_row: int
    data_row: int
    score: tuple[int, ...]  # the higher, the surer we are that these are the headings


def is_data(row: Sequence[str]) -> bool:
    if not row or row[0].startswith("#"):
        return False
    cells = [cell for cell in row if cell.lower() not in MISSING_WORDS]
    numbers = sum(len(cell) <= 40 and bool(_DATUM.fullmatch(cell)) for cell in cells)
    return len(row) > 1 and numbers > 0 and 3 * numbers >= len(cells) and not _is_named(cells)


def _is_named(cells: Sequence[str]) -> bool:
    """Whether the row names the time, as headings do, even if the rest of them are numbers."""
    return cells[0].lower() in ("time", "date", "datetime", "timestamp")


def find_layout(rows: Rows, job: Job) -> Layout | None:
    """The likeliest layout. Data with no headings gets its columns' numbers for them."""
    data = _mark_data(rows)
    layouts = [
        layout
        for place in range(len(data))
        if not data[place] and (layout := _layout_at(rows, data, place, job))
    ]
    if any(data):
        first = data.index(True)
        numbers = tuple(read_heading(str(n + 1)) for n in range(len(rows[first])))
        layouts.append(Layout(numbers, first, first, (0, 0, 0, len(numbers))))
    return max(layouts, key=lambda layout: layout.score, default=None)


def _mark_data(rows: Rows) -> list[bool]:
    data: list[bool] = []
    for row in rows:
        data.append(len(row) <= MAX_COLUMNS and is_data(row))
        if data[-_ENOUGH_DATA:].count(True) == _ENOUGH_DATA:
            break
    return data


def _layout_at(rows: Rows, data: Sequence[bool], place: int, job: Job) -> Layout | None:
    names = rows[place]
    first = next((n for n in range(place + 1, len(data)) if data[n]), None)
    if first is None or not 2 <= len(names) <= MAX_COLUMNS or max(map(len, names)) > 200:
        return None
    between = [row for row in rows[place + 1 : first] if any(row)]
    if sum(not row[0].startswith("#") for row in between) > _ROWS_UNDER_HEADINGS:
        return None
    units = next((row for row in between if _is_units(row)), [])
    headings = tuple(map(read_heading, names, _under(names, units)))
    stated = {name.casefold() for names in job.settings.columns.values() for name in names}
    weather = sum(
        bool(weather_meaning(heading, job.declared)) or heading.name.casefold() in stated
        for heading in headings
    )
    timed = any(map(time_role, headings))
    fits = abs(len(names) - len(rows[first])) <= 1
    if not (fits or weather and timed):
        return None
    return Layout(headings, place, first, (bool(weather) + timed, fits, weather, len(names)))


def _is_units(row: Sequence[str]) -> bool:
    cells = [cell.strip("#[]() ") for cell in row]
    units = sum(is_unit(cell) for cell in cells if cell != "-")
    return units > 0 and (units > 1 or len(cells) <= 4 or not all(cells))


def _under(names: Sequence[str], units: Sequence[str]) -> list[str]:
    """The unit under each name. With spaces between columns, a blank under the time is lost."""
    lost = len(names) - len(units)
    timed = [time_role(read_heading(name)) is not None for name in names]
    if units and lost > 0 and all(timed[:lost]) and is_unit(units[0].strip("#[]() ")):
        first_is_time = time_role(read_heading(units[0])) and units[0] not in ("m", "M")
        if not first_is_time:
            return [*[""] * lost, *(unit.lstrip("#") for unit in units)]
    return [*(unit.lstrip("#") for unit in units), *[""] * max(lost, 0)]
