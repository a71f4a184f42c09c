"""How a record was read: the result of `read_weather` and `lmo weather`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from lmo_dsl.inputs.metocean.hourly import true_runs
from lmo_dsl.inputs.metocean.series import Origin
from lmo_dsl.inputs.record import Record


@dataclass(frozen=True)
class VariableSummary:
    """The figures are over the valid samples as read, in base units, with wind at 10 m."""

    unit: str
    valid: int
    mean: float
    min: float
    max: float
    step_hours: float  # the median time between samples
    dropped: Mapping[str, int]  # samples left out, by reason
    repeated: int  # valid samples whose time had come before
    interpolated_hours: int
    reduced_hours: int  # that took the least favourable of several samples
    unknown_hours: int
    origins: tuple[Origin, ...]


@dataclass(frozen=True)
class Gap:
    variable: str
    start: datetime  # the first unknown hour
    hours: int


@dataclass(frozen=True, eq=False)
class Weather:
    first: datetime  # the time of the first valid sample, in UTC
    last: datetime
    variables: Mapping[str, VariableSummary]
    record: Record
    unread: tuple[str, ...] = ()  # the headings of the columns that were not used

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self.record.assumptions

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.record.warnings

    @property
    def gaps(self) -> tuple[Gap, ...]:
        return tuple(
            Gap(name, self.record.start + timedelta(hours=start), end - start)
            for name in self.variables
            for start, end in true_runs(np.isnan(self.record.variables[name])).tolist()
        )

    @property
    def hourly(self) -> pd.DataFrame:
        """The record as the planner sees it. NaN is unknown."""
        times = pd.date_range(self.record.start, periods=self.record.hours, freq="h", name="time")
        return pd.DataFrame(dict(self.record.variables), index=times)

    @property
    def monthly(self) -> pd.DataFrame:
        """The mean of the known hours in each calendar month, 1 to 12."""
        hourly = self.hourly[list(self.variables)].astype(np.float64)
        means = hourly.groupby(pd.DatetimeIndex(hourly.index).month).mean()
        return means.reindex(pd.RangeIndex(1, 13, name="month"))

    @property
    def summary(self) -> pd.DataFrame:
        """One row for each variable."""
        rows = {
            name: asdict(variable) | {"dropped": sum(variable.dropped.values())}
            for name, variable in self.variables.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").drop(columns="origins")

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "description": self.record.description,
            "synthetic": self.record.synthetic,
            "first": self.first.isoformat(),
            "last": self.last.isoformat(),
            "hours": self.record.hours,
            "variables": {name: _plain(variable) for name, variable in self.variables.items()},
            "gaps": [asdict(gap) | {"start": gap.start.isoformat()} for gap in self.gaps],
            "months": [
                {"month": month} | {k: None if np.isnan(mean) else mean for k, mean in row.items()}
                for month, row in self.monthly.to_dict("index").items()
            ],
            "unread": list(self.unread),
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }


def _plain(variable: VariableSummary) -> dict[str, Any]:
    origins = [asdict(origin) | {"columns": list(origin.columns)} for origin in variable.origins]
    return asdict(variable) | {"origins": origins}
