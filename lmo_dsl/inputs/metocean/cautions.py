"""Signs that a record was misread, or cannot bear the weight of a plan."""

from __future__ import annotations

import calendar
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta

import numpy as np

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.metocean.hourly import true_runs
from lmo_dsl.inputs.metocean.result import VariableSummary
from lmo_dsl.inputs.metocean.series import Series
from lmo_dsl.inputs.metocean.table import Job, listed, named, setting
from lmo_dsl.inputs.record import Record
from lmo_dsl.language.units import DAY, HOUR

TRUSTED_YEARS = 5
HOURS_A_YEAR = 8760
TIDAL_STEP = 2  # hours; a stream's speed peaks every 6.2 h
LARGE_GAPS = 0.05
STORMY_SPELL = 21  # days; a shorter record may be one long storm
DEAD_CALM = 12  # hours of no wind at all that suggest a broken anemometer
# With no stated unit: a mean that is rare at sea, one that no sea has, and the likely unit.
_DOUBTFUL_MEANS = {"wind": (12, 14, "kn"), "hs": (4.5, 5.5, "ft"), "current": (2, 4, "kn")}
_BENEFIT_OF_A_UNIT = 1.3  # a stated unit is doubted only this far beyond that, as wind may be aloft
STUCK = {"hs": 96, "wind": 48}  # hours of one value that suggest a stuck sensor or a filled gap
_APART = 1.2  # a repeated top value this far above all others is likely a code
_VARIED = 20  # different values that tell real weather from a made-up table
_LOOKS_LIKE = {
    "hs": r"(?i)(?<![a-z])h(s|m0)|wave.*(height|ht)",
    "wind": r"(?i)wi?nd(?!.*(wave|sea))|^ws|^speed",
    "current": r"(?i)curr",
}
_OTHER = re.compile(r"(?i)dir|gust|max|swell|flag|qc|^(uv|[uv])\d|component")


def add_cautions(record: Record, variables: Mapping[str, VariableSummary], job: Job) -> None:
    for name, variable in variables.items():
        _check_step(name, variable, record, job)
        _check_zeros(name, variable, record, job)
        if name in STUCK:
            _check_repeats(name, record, job)
    _check_length(record, job)


def check_units(found: Sequence[Series], job: Job) -> None:
    """Knots and feet give themselves away by a mean that no sea has in SI units."""
    for name in _DOUBTFUL_MEANS:
        parts = [each for each in found if each.role == name]
        if bare := [each for each in parts if each.origin.unit_is_assumed]:
            _check_assumed_unit(name, bare, job)
        if stated := [each for each in parts if not each.origin.unit_is_assumed]:
            _check_stated_unit(name, stated, job)


def _check_assumed_unit(name: str, parts: Sequence[Series], job: Job) -> None:
    rare, unheard_of, likely = _DOUBTFUL_MEANS[name]
    source, columns = named(part.origin.file for part in parts), parts[0].origin.columns
    mean, unit = _mean(parts), job.variables[name].unit
    bare = f"`{columns[0]}` has no unit"
    if name == "wind" and len(columns) == 1 and _may_be_beaufort(parts):
        raise InputError(
            f"{source}: {bare} and holds only whole numbers up to 12, as Beaufort forces do; "
            f"if it is a speed, state the unit, as in {setting('units.wind', unit)}"
        )
    if mean > rare:
        doubt = (
            f"{bare}, and its mean of {mean:.3g} is very high for {unit}; state the unit, as in "
            f"{setting(f'units.{name}', likely)}"
        )
        if mean > unheard_of and _is_long(parts):
            raise InputError(f"{source}: {doubt}")
        job.warn(source, doubt)
    elif name != "hs" and len(columns) == 1:
        # Components come from models, which write m/s. Plain speeds are as often in knots.
        job.warn(
            source,
            f"{bare} and is taken as {unit}; in knots it would be half as strong, and its values "
            f"cannot tell which. State the unit, as in {setting(f'units.{name}', unit)}",
        )


def _check_stated_unit(name: str, parts: Sequence[Series], job: Job) -> None:
    mean, origin = _mean(parts), parts[0].origin
    if mean > _DOUBTFUL_MEANS[name][1] * _BENEFIT_OF_A_UNIT and _is_long(parts):
        job.warn(
            named(part.origin.file for part in parts),
            f"`{origin.columns[0]}` has a mean of {mean:.3g} {job.variables[name].unit}, which no "
            f"sea keeps up; if it is not in {origin.unit}, give {setting(f'units.{name}', 'UNIT')}",
        )


def _mean(parts: Sequence[Series]) -> float:
    return float(sum(part.values.sum() for part in parts) / sum(len(p.values) for p in parts))


def _is_long(parts: Sequence[Series]) -> bool:
    days = np.unique(np.concatenate([part.seconds // int(DAY) for part in parts]))
    return len(days) > STORMY_SPELL


def _may_be_beaufort(parts: Sequence[Series]) -> bool:
    forces = all(part.values.max() <= 12 and not (part.values % 1).any() for part in parts)
    return forces and float(np.ptp(parts[0].values)) > 3 and _is_long(parts)


def check_unread_columns(unread: Sequence[str], variables: Collection[str], job: Job) -> None:
    """Point to columns that look like a variable which the record otherwise lacks."""
    for name, pattern in _LOOKS_LIKE.items():
        alike = [text for text in unread if re.search(pattern, text) and not _OTHER.search(text)]
        if alike and name not in variables and name not in job.settings.columns:
            job.warn(
                "",
                f"No `{name}` was read. If it is in {listed(f'`{text}`' for text in alike)}, "
                f"name its column with {setting(f'columns.{name}', 'NAME')}",
            )


def _check_step(name: str, variable: VariableSummary, record: Record, job: Job) -> None:
    step, unknown = variable.step_hours, variable.unknown_hours / record.hours
    if step * HOUR > job.settings.max_gap:
        job.warn(
            "",
            f"Samples of `{name}` are {step:g} h apart, so the hours between them are unknown; "
            f"to interpolate, give {setting('max_gap', f'{step:g} h')}",
        )
    elif unknown > LARGE_GAPS:
        job.warn("", f"Gaps leave `{name}` unknown for {unknown:.0%} of the record's hours")
    if name == "current" and step > TIDAL_STEP and variable.max > 0:
        job.warn(
            "",
            f"Samples of `current` are {step:g} h apart, too coarse to show the tide: slack water "
            "and peak flow are both missed",
        )


def _check_zeros(name: str, variable: VariableSummary, record: Record, job: Job) -> None:
    if variable.max == variable.min == 0:
        job.warn("", f"All values of `{name}` are zero, so the column may only hold its place")
    elif name == "hs" and (zeros := int((record.variables[name] == 0).sum())):
        job.warn(
            "",
            f"`hs` is exactly zero for {zeros:,} h, which count as flat calm; if zero means "
            f"missing or ice, give {setting('missing', '0')}",
        )
    elif name == "wind":
        calms = true_runs(record.variables[name] == 0)
        if (longest := int(np.diff(calms).max(initial=0))) >= DEAD_CALM:
            job.warn(
                "",
                f"`wind` is exactly zero for {longest:,} h on end, as from a broken anemometer; "
                f"if zero means missing, give {setting('missing', '0')}",
            )


def _check_repeats(name: str, record: Record, job: Job) -> None:
    """A code for "missing" or a stuck sensor can give values that are possible in themselves."""
    values, unit = record.variables[name], job.variables[name].unit
    known = values[~np.isnan(values)]
    if len(np.unique(known[:: 1 + len(known) // 5000])) < _VARIED:
        return
    top = known.max()
    spells = true_runs((values[1:] == values[:-1]) & (values[1:] > 0))
    lengths = np.diff(spells).ravel() + 1
    advice = f"if that means missing, give the file's own figure as {setting('missing', 'VALUE')}"
    if (count := int((known == top).sum())) > 2 and top > _APART * known[known < top].max():
        job.warn(
            "",
            f"`{name}` is exactly {top:.4g} {unit} for {count:,} h, far above all its other "
            f"values; {advice}",
        )
    elif lengths.max(initial=0) >= STUCK[name]:
        first = int(spells[lengths.argmax(), 0])
        job.warn(
            "",
            f"`{name}` stays at {values[first]:.4g} {unit} for {lengths.max():,} h from "
            f"{record.start + timedelta(hours=first):%Y-%m-%d}, as from a stuck sensor or a "
            "filled gap; those hours count as weather unless you remove them",
        )


def _check_length(record: Record, job: Job) -> None:
    main = [name for name in ("hs", "wind") if name in record.variables] or list(record.variables)
    known = np.flatnonzero(np.all([~np.isnan(record.variables[name]) for name in main], axis=0))
    if not len(known):
        job.warn("", f"There is no hour in which {' and '.join(main)} are known together")
        return
    years = len(known) / HOURS_A_YEAR
    if years < TRUSTED_YEARS - 0.05:
        length = f"{years:.1f} years" if years >= 1 else f"{len(known) / 24:.3g} days"
        job.warn(
            "",
            f"The record is short: {length} of known weather. Waiting times vary much from year "
            f"to year, and need at least {TRUSTED_YEARS} years to be trusted",
        )
    days = np.datetime64(record.start, "h") + known[:: min(24, len(known))]
    months = set((days.astype("datetime64[M]").astype(int) % 12 + 1).tolist())
    if 1 < len(months) < 12:
        lacking = (calendar.month_abbr[month] for month in range(1, 13) if month not in months)
        job.warn("", f"The record has no weather for {', '.join(lacking)}")
