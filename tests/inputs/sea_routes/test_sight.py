"""The line-of-sight test, on a world of one-degree cells."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lmo_dsl import _kernel
from lmo_dsl.errors import InputError


def world(*islands):
    """Each island is the cell north-east of a latitude and longitude."""
    sea = np.ones((180, 360), bool)
    for latitude, longitude in islands:
        sea[latitude + 90, longitude + 180] = False
    return np.packbits(sea, axis=1, bitorder="little")


def test_the_line_is_a_great_circle():
    # From 45 N, 45 W to 45 N, 45 E it rises to atan(sqrt(2)), which is 54.7 N.
    assert _kernel.stays_at_sea(world((45, 0), (53, 0), (55, 0)), 45, -45, 45, 45)
    assert not _kernel.stays_at_sea(world((54, 0)), 45, -45, 45, 45)


def test_it_crosses_the_date_line_the_short_way():
    assert _kernel.stays_at_sea(world((0, 0)), 0.5, 178, 0.5, -178)
    assert not _kernel.stays_at_sea(world((0, -180)), 0.5, 178, 0.5, -178)


def test_it_does_not_slip_between_islands_that_touch_at_a_corner():
    assert not _kernel.stays_at_sea(world((0, -1), (-1, 0)), -0.1, -0.1, 0.1, 0.1)
    assert _kernel.stays_at_sea(world((0, -1)), -0.1, -0.1, 0.1, 0.1)


LATITUDES = st.floats(-90, 90) | st.sampled_from([-90, 90, 90.1, math.nan, math.inf])
LONGITUDES = st.floats(-360, 360) | st.sampled_from([-180, 0, 180, 1e300, math.nan])


@given(st.tuples(LATITUDES, LONGITUDES), st.tuples(LATITUDES, LONGITUDES))
def test_with_no_land_any_two_places_on_the_earth_are_in_sight(start, end):
    real = all(abs(north) <= 90 and abs(east) <= 360 for north, east in (start, end))
    assert _kernel.stays_at_sea(world(), *start, *end) == real


@pytest.mark.parametrize("shape", [(0, 0), (180, 44), (4, 0)])
def test_a_chart_of_the_wrong_shape_is_refused(shape):
    with pytest.raises(InputError, match="twice as wide"):
        _kernel.stays_at_sea(np.ones(shape, np.uint8), 0, 0, 1, 1)
