"""One job's figures for every pair of two limits, or of a limit and the window's length."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.metocean.spellings import read_quantity
from lmo_dsl.inputs.metocean.variables import BUILT_IN
from lmo_dsl.language.units import HOUR, TIME
from lmo_dsl.resolver.terms import term
from lmo_dsl.studies.access.jobs import Job, known_hours, openings, threshold
from lmo_dsl.studies.access.results import Grid
from lmo_dsl.weather.climate import RecordedClimate

Axes = Mapping[str, tuple[float, ...]]  # in base units

AXES = ("hs", "tp", "wind", "current", "window")
MOST_VALUES = 100
_RANGE = re.compile(r"(.+?)\.\.(.+):\s*(\d+)\s*")


def read_axes(written: Mapping[str, str | Iterable[str]]) -> Axes:
    if len(written) != 2:
        raise InputError("grid: give two axes, as in --grid 'hs=1..3 m:5' --grid 'wind=10, 15 m/s'")
    axes = {}
    for name, values in written.items():
        if name not in AXES:
            raise InputError(f"grid: `{name}` is no axis; they are {', '.join(AXES)}")
        try:
            axes[name] = _values(name, values)
        except ValueError as error:
            raise InputError(
                f"grid: {name}: {error}. An axis is a list, or FROM..TO:COUNT as in `1..3 m:5`"
            ) from None
    return axes


def grid_of(job: Job, axes: Axes, climate: RecordedClimate) -> Grid:
    """An axis takes the place of the job's plain upper limit on its variable."""
    ignored = sorted(axes.keys() & climate.record.ignored)
    if ignored:
        raise InputError(f"grid: the record has no `{ignored[0]}` whose limit could vary")
    plain = ((each, threshold(each) or ("", "")) for each in job.conditions)
    kept = (each for each, (name, sign, *_) in plain if name not in axes or sign[0] == ">")
    job = replace(job, conditions=tuple(kept))
    cells = [
        _varied(job, dict(zip(axes, values, strict=True)))
        for values in itertools.product(*axes.values())
    ]
    known, width = known_hours(cells[0], climate), len(list(axes.values())[1])
    found = (openings(cell, climate, known) for cell in cells)
    figures = [(each.accessibility, each.mean_wait) for each in found]
    rows = [figures[first : first + width] for first in range(0, len(figures), width)]
    return Grid(
        {n: tuple(v / HOUR for v in each) if n == "window" else each for n, each in axes.items()},
        tuple(tuple(share for share, _ in row) for row in rows),
        tuple(tuple(wait for _, wait in row) for row in rows),
    )


def _varied(job: Job, values: dict[str, float]) -> Job:
    job = replace(job, work=values.pop("window", job.work))
    return job.within(term("<=", term("weather", payload=n), v) for n, v in values.items())


def _values(name: str, written: str | Iterable[str]) -> tuple[float, ...]:
    """The last unit holds for the numbers that have none."""
    span = _RANGE.fullmatch(written) if isinstance(written, str) else None
    parts = written.split(",") if isinstance(written, str) else written
    texts = [str(part).strip() for part in (span.group(1, 2) if span else parts)]
    count = int(span[3]) if span else len(texts)
    if not (2 if span else 1) <= count <= MOST_VALUES:
        raise ValueError(f"give from 2 to {MOST_VALUES} values")
    unit = texts[-1].lstrip("0123456789. ")
    dimension = TIME if name == "window" else BUILT_IN[name].dimension
    values = [
        read_quantity(f"{text} {unit}" if re.fullmatch(r"[\d.]+", text) else text, dimension)
        for text in texts
    ]
    if span:
        values = np.linspace(values[0], values[1], count).round(9).tolist()
    if min(values) <= 0:
        raise ValueError("the values must be above zero")
    if not all(a < b for a, b in itertools.pairwise(values)):
        raise ValueError("the values must rise, and a decimal mark must be a point")
    return tuple(values)
