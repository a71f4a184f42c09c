"""Reading sixty hourly years, against a bare `pandas.read_csv` with date parsing."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import best_times, hardware, verdict

from lmo_dsl.inputs.metocean import MetoceanSettings, load_record

YEARS = 60
# Each form: how it is written, and what pandas must be told to read it.
FORMS = {
    "ISO dates": ({"date_format": "%Y-%m-%d %H:%M"}, {}),
    "ISO dates with a zone": ({"date_format": "%Y-%m-%dT%H:%M:%SZ"}, {}),
    "day first, semicolons, decimal commas": (
        {"date_format": "%d/%m/%Y %H:%M", "sep": ";", "decimal": ","},
        {"dayfirst": True, "sep": ";", "decimal": ","},
    ),
}


def sixty_years() -> pd.DataFrame:
    record = load_record(MetoceanSettings.of({"synthetic": {"years": YEARS}}), None)
    times = pd.date_range("1960-01-01", periods=record.hours, freq="h", name="time")
    headings = {"hs": "hs [m]", "tp": "tp [s]", "wind": "wind [m/s]"}
    return pd.DataFrame(dict(record.variables), index=times).rename(columns=headings)


def time_over_pandas(path: Path, hints: dict[str, object], written: pd.DataFrame) -> float:
    settings = MetoceanSettings(files=path)
    if not np.array_equal(load_record(settings, None).variables["hs"], written["hs [m]"]):
        sys.exit("the record that was read differs from the one that was written")
    jobs = {
        "lmo": lambda: load_record(settings, None),
        "pandas": lambda: pd.read_csv(path, parse_dates=["time"], **hints),
    }
    times = best_times(jobs, rounds=5)
    print(", ".join(f"{name} {seconds:.2f} s" for name, seconds in times.items()))
    return times["lmo"] / times["pandas"]


def main() -> int:
    written, met = sixty_years(), []
    print(f"{hardware()}, pandas {pd.__version__}\n{len(written):,} rows")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "hindcast.csv"
        for form, (style, hints) in FORMS.items():
            written.to_csv(path, **style)
            met.append(verdict(form, time_over_pandas(path, hints, written), at_most=2))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
