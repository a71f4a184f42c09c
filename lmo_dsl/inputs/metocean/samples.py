"""A column's valid samples, in base units, with a count of what was left out and why."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.metocean import conventions
from lmo_dsl.inputs.metocean.columns import Column
from lmo_dsl.inputs.metocean.headings import flagged_name, key_of
from lmo_dsl.inputs.metocean.numbers import Numbers, read_numbers
from lmo_dsl.inputs.metocean.spellings import is_unit, read_unit
from lmo_dsl.inputs.metocean.table import Job, Table, listed, setting
from lmo_dsl.inputs.metocean.variables import Variable
from lmo_dsl.language.units import LENGTH, NUMBER, SPEED, TIME, Unit

Floats = NDArray[np.float64]

_TOO_MANY_FAULTS = 0.2  # of a column's values: then the column is wrong, not its samples
_A_FEW = 3
_NEAR = 0.15  # real values within this share of a code show that it may be real too
_FREQUENCY = Variable("tp", TIME**-1, "Hz", 1 / 40, 10)
_UNIT_WORDS = {
    SPEED: r"(?:0\.1 )?(?:c?m ?/ ?s(?:ec)?|c?m s-1|km/h|kph|mph|knots?|kts?|kn)",
    LENGTH: r"(?:met(?:er|re)s|feet|ft|cm|km|nmi|(?<![\d.] )m(?! ?/| s-1))",
}
_SUBJECTS = {
    "hs": "waves?|hs",
    "wind": "winds?",
    "current": "currents?",
    "visibility": "visibility",
}


@dataclass(frozen=True, eq=False)
class Values:
    values: Floats  # one for each row; NaN where it was left out
    unit: str  # as the file or the user wrote it
    unit_is_assumed: bool
    dropped: Counter[str]


def read_values(table: Table, column: Column, variable: Variable, job: Job) -> Values:
    numbers = read_numbers(table.cells[column.place], table.decimal)
    values = numbers.values.copy()
    dropped: Counter[str] = Counter()

    def leave_out(rows: NDArray[np.bool_], reason: str) -> None:
        dropped[reason] += int(rows.sum())
        values[rows] = np.nan

    text = table.headings[column.place].text
    dropped["blank"] = int((np.isnan(values) & ~numbers.unreadable).sum())
    _check_faults(table, column, numbers.unreadable, "not numbers", "", job)
    leave_out(numbers.unreadable, "unreadable")
    leave_out(_is_missing_code(values, variable, job), "coded as missing")
    leave_out(_is_flagged(table, column, job) & ~np.isnan(values), "flagged")
    if np.isnan(values).all():
        return Values(values, "", False, +dropped)

    unit, assumed = _unit(table, column, numbers, variable, values, job)
    if unit.dimension == _FREQUENCY.dimension and variable.name == "tp":
        variable = _FREQUENCY
    elif column.meaning.role.endswith(("_u", "_v")) and variable.name != column.meaning.role:
        variable = replace(variable, lowest=-variable.highest)
    values *= unit.factor
    impossible = (values < variable.lowest) | (values > variable.highest) | np.isinf(values)
    # Models write a period of zero where the sea is calm or frozen.
    leave_out(impossible & (values == 0), "zero")
    impossible &= ~np.isnan(values)
    advice = f"; if `{text}` is in another unit, give {setting(f'units.{variable.name}', 'UNIT')}"
    _check_faults(table, column, impossible, f"impossible in {unit.symbol}", advice, job, values)
    leave_out(impossible, "impossible")
    return Values(1 / values if variable is _FREQUENCY else values, unit.symbol, assumed, +dropped)


def _check_faults(
    table: Table,
    column: Column,
    faults: NDArray[np.bool_],
    fault: str,
    advice: str,
    job: Job,
    values: Floats | None = None,
) -> None:
    count = int(faults.sum())
    if not count:
        return
    cells, row = table.cells[column.place], int(np.argmax(faults))
    total = int(cells.notna().sum() if values is None else (~np.isnan(values)).sum())
    finding = (
        f"{count:,} of the {total:,} values of `{table.headings[column.place].text}` are {fault}, "
        f"such as `{str(cells.iloc[row])[:40]}`"
    )
    # One value again and again is a code for "missing"; many different ones are a misreading.
    varied = cells[faults].nunique() > _A_FEW or count == total
    if count > _TOO_MANY_FAULTS * total and varied:
        raise InputError(f"{table.place(row)}: {finding}{advice}")
    job.warn(table.place(row), f"{finding}; they count as unknown")


def _is_missing_code(values: Floats, variable: Variable, job: Job) -> NDArray[np.bool_]:
    """99 is a code among waves of 2 m, but weather among winds of 95 km/h."""
    codes = [*conventions.MISSING_CODES, *(-code for code in conventions.MISSING_CODES)]
    if variable.name == "hs":
        codes += conventions.MISSING_HS_CODES
    if variable.name == "visibility":
        codes.remove(9999)  # weather reports write this for 10 km or more
    size = np.abs(values)
    missing = (size > 1e15) & np.isfinite(size)  # fill values
    for code in job.settings.missing:
        missing |= np.isclose(values, code, rtol=1e-6, atol=0)
    large = np.flatnonzero(size >= min(map(abs, codes)) * (1 - _NEAR))
    suspects = values[large]
    matches = {code: np.abs(suspects - code) < 1e-6 * abs(code) for code in codes}
    ordinary = suspects[~np.any(list(matches.values()), axis=0)]
    for code, match in matches.items():
        if match.any() and match.sum() > (np.abs(ordinary - code) < _NEAR * abs(code)).sum():
            missing[large[match]] = True
    return missing


def _is_flagged(table: Table, column: Column, job: Job) -> NDArray[np.bool_]:
    stated = job.settings.bad_flags
    bad = {flag.lower() for flag in (conventions.BAD_FLAGS if stated is None else stated)}
    own = table.headings[column.place].key
    flagged = np.zeros(len(table.cells), np.bool_)
    for place, heading in enumerate(table.headings):
        subject = flagged_name(heading)
        family = subject == "wave" and column.meaning.role in ("hs", "tp")
        if subject not in ("", own, key_of(column.meaning.role)) and not family:
            continue
        codes, flags = pd.factorize(table.cells[place])
        spelt = [str(flag).strip().lower().removesuffix(".0") for flag in flags]
        flagged |= np.array([*(flag in bad for flag in spelt), False])[codes]
        kept = sorted(set(spelt) - bad)
        if stated is None and len(kept) > 1 and not set(kept) <= {"1", "2"}:
            job.warn(
                table.name,
                f"samples whose `{heading.text}` is {listed(kept)} were kept; if some of these "
                f"mark bad data, list all that do with {setting('bad_flags', kept[-1])}",
            )
    return flagged


def _unit(
    table: Table, column: Column, numbers: Numbers, variable: Variable, values: Floats, job: Job
) -> tuple[Unit, bool]:
    """The column's unit, and whether it had to be assumed."""
    text = table.headings[column.place].text
    how = setting(f"units.{variable.name}", variable.unit)
    beside = _units_beside(table, column) | numbers.units
    if len({read_unit(unit).factor if is_unit(unit) else unit for unit in beside}) > 1:
        raise InputError(f"{table.name}: `{text}` mixes the units {listed(sorted(beside))}")
    written = min(beside, default=column.meaning.unit)
    if stated := job.settings.units.get(variable.name):
        if is_unit(written) and read_unit(written).factor != read_unit(stated).factor:
            job.warn(table.name, f"`{text}` is read in {stated} as set, though it says {written}")
        written = stated
    written = written or table.provider.units.get(variable.name, "")
    written = written or _unit_in_preamble(table, column, variable, job)
    if not written:
        return _assumed_unit(table, column, variable, values, job), True
    if not is_unit(written):
        raise InputError(
            f"{table.name}: `{written}` of `{text}` is not a known unit; state the unit, as in "
            f"{how}, or choose another column with {setting(f'columns.{variable.name}', 'NAME')}"
        )
    unit = read_unit(written)
    is_frequency = variable.name == "tp" and unit.dimension == _FREQUENCY.dimension
    if unit.dimension != variable.dimension and not is_frequency:
        raise InputError(
            f"{table.name}: `{text}` is in {written}, which is {unit.dimension}, but "
            f"`{variable.name}` is {variable.dimension}; state the unit, as in {how}"
        )
    return unit, False


def _units_beside(table: Table, column: Column) -> set[str]:
    """The units in a column such as `wind_unit`."""
    key = table.headings[column.place].key
    names = {f"{name}{word}" for name in (key, column.meaning.role) for word in ("unit", "units")}
    return {
        str(unit).strip()
        for place, heading in enumerate(table.headings)
        if heading.key in names
        for unit in table.cells[place].dropna().unique()
    }


def _unit_in_preamble(table: Table, column: Column, variable: Variable, job: Job) -> str:
    """From a line such as `# WSPD: mean wind speed (knots)`."""
    if variable.dimension not in _UNIT_WORDS or not table.preamble:
        return ""
    heading = table.headings[column.place]
    unit = rf"(?<![\w/.])({_UNIT_WORDS[variable.dimension]})(?![\w/])"
    for subject in (re.escape(heading.name), _SUBJECTS.get(variable.name, variable.name)):
        if found := re.search(rf"(?i)(?<!\w)(?:{subject})(?!\w)[^\n;]*?{unit}", table.preamble):
            job.assume(
                table.name, f"`{heading.text}` is in {found[1]}, by the text above the table"
            )
            return found[1]
    for word in re.findall(r"(?i)\b(knots|kts|km/h|mph|feet|cm/s)\b", table.preamble):
        if read_unit(word).dimension == variable.dimension:
            raise InputError(
                f"{table.name}: `{heading.text}` has no unit, and the text above the table speaks "
                f"of {word}; state it, as in {setting(f'units.{variable.name}', word)}"
            )
    return ""


def _assumed_unit(
    table: Table, column: Column, variable: Variable, values: Floats, job: Job
) -> Unit:
    text = table.headings[column.place].text
    if variable.name == "visibility" and np.nanmax(values) < 200:
        raise InputError(
            f"{table.name}: `{text}` has no unit, and may be in km or miles; "
            f"state it, as in {setting('units.visibility', 'km')}"
        )
    if column.meaning.role == "peak_frequency":
        variable = _FREQUENCY
    if variable.dimension != NUMBER or variable.unit:
        job.assume(table.name, f"`{text}` has no unit and is taken as {variable.unit}")
    return Unit(variable.unit, 1.0, variable.dimension)
