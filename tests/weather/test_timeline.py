from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lmo_dsl.errors import InputError
from lmo_dsl.weather.statistics import month_statistics
from lmo_dsl.weather.timeline import Timeline
from lmo_dsl.weather.windows import HOUR, Windows
from tests.weather.exhaustive import Problem, intervals

ORIGINS = st.datetimes(datetime(1940, 1, 1), datetime(2100, 1, 1)).map(
    lambda moment: moment.replace(second=0, microsecond=0)
)


@settings(max_examples=40)
@given(ORIGINS, intervals(15_000, 4000, 0, 4))
def test_every_whole_hour_of_a_segment_is_a_start_in_its_month(origin, segments):
    problem = Problem((), (), segments, tick=HOUR // 3, origin=origin)
    timeline = problem.timeline
    hours = [tick // 3 for first, end in segments for tick in range(first, end) if tick % 3 == 0]
    assert timeline.starts.tolist() == [hour * HOUR for hour in hours]
    expected = {month: [] for month in range(1, 13)}
    for hour in hours:
        expected[(origin + timedelta(hours=hour)).month].append(hour * HOUR)
    for month in month_statistics(problem.path, timeline, []):
        assert timeline.starts_in(month.month).tolist() == expected[month.month]
        assert month.starts == len(expected[month.month])


def test_times_convert_both_ways():
    timeline = Timeline(datetime(2000, 2, 28), Windows([0], [HOUR]))
    assert timeline.seconds(datetime(2000, 3, 1, 0, 0, 5)) == 48 * HOUR + 5
    assert timeline.moment(48 * HOUR + 5) == datetime(2000, 3, 1, 0, 0, 5)


def test_a_malformed_timeline_is_refused():
    with pytest.raises(InputError, match="time zone"):
        Timeline(datetime(2000, 1, 1, tzinfo=UTC), Windows([0], [1]))
    with pytest.raises(InputError, match="before its origin"):
        Timeline(datetime(2000, 1, 1), Windows([-1], [1]))
    with pytest.raises(InputError, match="from 1 to 12"):
        Timeline(datetime(2000, 1, 1), Windows([0], [1])).starts_in(0)
