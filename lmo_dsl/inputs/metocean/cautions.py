"""Signs that a record was misread, or cannot bear the weight of a plan."""

from __future__ import annotations

import calendar
from collections.abc import Mapping

import numpy as np

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.metocean.result import VariableSummary
from lmo_dsl.inputs.metocean.table import Job, named, setting
from lmo_dsl.inputs.record import Record
from lmo_dsl.language.units import HOUR

TRUSTED_YEARS = 5
HOURS_A_YEAR = 8760
TIDAL_STEP = 2  # hours; a stream's speed peaks every 6.2 h
LARGE_GAPS = 0.05
SEASON = 90 * 24  # hours; a shorter record may be one long storm
# With no stated unit: a mean that is rare at sea, one that no sea has, and the likely unit.
_DOUBTFUL_MEANS = {"wind": (12, 14, "kn"), "hs": (4.5, 5.5, "ft"), "current": (2, 4, "kn")}


def add_cautions(record: Record, variables: Mapping[str, VariableSummary], job: Job) -> None:
    for name, variable in variables.items():
        _check_assumed_unit(name, variable, record, job)
        _check_step(name, variable, record, job)
        _check_zeros(name, variable, record, job)
    _check_length(record, job)


def _check_assumed_unit(name: str, variable: VariableSummary, record: Record, job: Job) -> None:
    guessed = [origin for origin in variable.origins if origin.unit_is_assumed]
    if not guessed or name not in _DOUBTFUL_MEANS:
        return
    rare, unheard_of, likely = _DOUBTFUL_MEANS[name]
    source = named(origin.file for origin in guessed)
    doubt = (
        f"`{guessed[0].columns[0]}` has no unit, and its mean of {variable.mean:.3g} is very high "
        f"for {variable.unit}; state the unit, as in {setting(f'units.{name}', likely)}"
    )
    if variable.mean > unheard_of and record.hours - variable.unknown_hours > SEASON:
        raise InputError(f"{source}: {doubt}")
    if variable.mean > rare:
        job.warn(source, doubt)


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
