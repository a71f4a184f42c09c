import pandas as pd
import pytest


@pytest.fixture
def record():
    """An hourly DataFrame from lists or constants, in the units of the headings."""
    headings = {"hs": "hs [m]", "tp": "tp [s]", "wind": "wind [m/s]"}
    headings |= {"visibility": "visibility [m]", "cloud_water": "cloud_water [g/kg]"}

    def make(start="2021-01-01", hours=None, **columns):
        times = pd.date_range(start, periods=hours or len(columns["hs"]), freq="h", name="time")
        return pd.DataFrame({headings[name]: each for name, each in columns.items()}, index=times)

    return make
