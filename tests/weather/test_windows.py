import pickle
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lmo_dsl.errors import InputError
from lmo_dsl.weather.windows import HOUR, Windows
from tests.weather.exhaustive import intervals


def listed(windows):
    return list(zip(windows.starts.tolist(), windows.ends.tolist(), strict=True))


def windows_of(pairs):
    return Windows([start for start, _ in pairs], [end for _, end in pairs])


@given(st.lists(st.tuples(st.booleans(), st.integers(1, 20))))
def test_a_mask_gives_one_window_for_each_run(spells):
    mask = [workable for workable, hours in spells for _ in range(hours)]
    runs = [list(run) for true, run in groupby(range(len(mask)), mask.__getitem__) if true]
    assert listed(Windows.from_mask(mask)) == [(r[0] * HOUR, (r[-1] + 1) * HOUR) for r in runs]


@pytest.mark.parametrize("hours", [0, 1, 63, 64, 65, 128, 1001])
def test_a_mask_that_changes_every_hour_may_have_any_length(hours):
    found = Windows.from_mask(np.arange(hours, 0, -1) % 2 == 1)
    assert found.ends.tolist() == sorted(range(hours * HOUR, 0, -2 * HOUR))
    assert (found.ends - found.starts == HOUR).all()


def test_a_mask_need_not_be_contiguous():
    mask = np.array([1, 0, 1, 0, 0, 1, 1, 0], bool)[::2]
    assert listed(Windows.from_mask(mask)) == [(0, 2 * HOUR), (3 * HOUR, 4 * HOUR)]


@given(intervals(9, 4, 0, 8), intervals(9, 4, 0, 8))
def test_an_intersection_is_every_overlap_of_a_pair(first, second):
    overlaps = [(max(a, c), min(b, d)) for a, b in first for c, d in second]
    expected = sorted((start, end) for start, end in overlaps if start < end)
    found = windows_of(first).intersect(windows_of(second))
    assert listed(found) == expected and len(found) == len(expected)


def test_windows_are_values():
    starts = np.array([0, 6])
    windows = Windows(starts, [6, 12])
    starts[0] = 3
    assert listed(windows) == [(0, 6), (6, 12)]
    assert len({windows, pickle.loads(pickle.dumps(windows)), Windows([0], [12])}) == 2
    with pytest.raises(ValueError, match="WRITEABLE"):
        windows.starts.setflags(write=True)


@pytest.mark.parametrize(
    ("starts", "ends", "message"),
    [
        ([0, 5], [6, 9], "window 2 starts before window 1 ends"),
        ([3], [3], "window 1 must end after it starts"),
        ([0, 1], [1], "2 starts but 1 ends"),
        ([0.5], [1], "must hold int64"),
        ([0], [2**62], "millions of years"),
        ([-(2**63)], [0], "millions of years"),
        (0, 1, "one dimension"),
    ],
)
def test_malformed_windows_are_refused(starts, ends, message):
    with pytest.raises(InputError, match=message):
        Windows(starts, ends)


def test_a_mask_of_numbers_is_refused_since_nan_would_count_as_workable():
    with pytest.raises(InputError, match="must hold bool"):
        Windows.from_mask([1.0, np.nan])
