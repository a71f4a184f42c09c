"""Read a record from a CSV file with the columns `time`, `hs [m]` and so on."""

from __future__ import annotations

import io
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lmo_dsl.errors import InputError
from lmo_dsl.files import MEGABYTE, read_text
from lmo_dsl.inputs.metocean.hourly import to_hourly
from lmo_dsl.inputs.metocean.settings import MetoceanSettings
from lmo_dsl.inputs.metocean.spellings import read_unit
from lmo_dsl.inputs.metocean.variables import Variable
from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.record import Record


@dataclass(frozen=True)
class Weather:
    record: Record


def read_record(
    settings: MetoceanSettings,
    site: Position | None,
    variables: Mapping[str, Variable],
    frame: pd.DataFrame | None,
) -> Weather:
    if frame is None:
        if not settings.files:
            raise InputError("metocean: give `files` or `synthetic`")
        frame = pd.concat(
            pd.read_csv(io.StringIO(read_text(file, 500 * MEGABYTE))) for file in settings.files
        )
    seconds = pd.to_datetime(frame["time"]).to_numpy().astype("datetime64[s]").astype(np.int64)
    hours = int(seconds[-1] - seconds[0]) // 3600 + 1
    values = {}
    for column in frame.columns:
        name, _, unit = column.rstrip("]").partition(" [")
        if name in variables:
            samples = frame[column].to_numpy(float) * (read_unit(unit).factor if unit else 1)
            valid = ~np.isnan(samples)
            values[name] = to_hourly(
                (seconds - seconds[0])[valid],
                samples[valid],
                hours,
                settings.max_gap,
                variables[name].low_is_bad,
            ).values
    start = np.datetime64(int(seconds[0]), "s").item()
    return Weather(Record(start, hours, values, ", ".join(f.name for f in settings.files)))
