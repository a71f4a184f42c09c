"""A plain scheduler that tries every time on a grid, and random problems to give it.

It shares nothing with the kernel but the wording of docs/weather-model.md.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from functools import cache

import numpy as np
from hypothesis import strategies as st

from lmo_dsl.weather.schedule import NO_LIMITS, UNLIMITED, KernelPath
from lmo_dsl.weather.timeline import Timeline
from lmo_dsl.weather.windows import Windows


@dataclass(frozen=True)
class Activity:
    duration: int
    window: int | None = None  # None: the duration
    limits: int = NO_LIMITS
    at_port: bool = False
    standby: int = 0
    standby_limits: int = NO_LIMITS
    immediate: bool = False

    @property
    def needs(self):
        return self.duration if self.window is None else self.window


@dataclass(frozen=True)
class Problem:
    """All times are in ticks of `tick` seconds."""

    activities: tuple[Activity, ...]
    windows: tuple[tuple[tuple[int, int], ...], ...]
    segments: tuple[tuple[int, int], ...]
    tick: int = 3600
    origin: datetime = datetime(2001, 1, 31, 12)

    def in_seconds(self, intervals):
        return Windows(*(np.array(intervals, np.int64).reshape(-1, 2).T * self.tick))

    @property
    def timeline(self):
        return Timeline(self.origin, self.in_seconds(self.segments))

    @property
    def path(self):
        def column(name, dtype=np.int64):
            return np.array([getattr(activity, name) for activity in self.activities], dtype)

        standby = column("standby")
        return KernelPath(
            duration=column("duration") * self.tick,
            window=column("needs") * self.tick,
            limits=column("limits", np.int32),
            at_port=column("at_port", bool),
            standby=np.where(standby == UNLIMITED, UNLIMITED, standby * self.tick),
            standby_limits=column("standby_limits", np.int32),
            immediate=column("immediate", bool),
            windows=tuple(self.in_seconds(intervals) for intervals in self.windows),
        )

    def segment_end(self, start):
        return next((end for first, end in self.segments if first <= start < end), None)

    def on_site(self, index):
        return index > 0 and not any(a.at_port for a in self.activities[index - 1 : index + 1])


@dataclass(frozen=True)
class Expected:
    finish: int
    waiting_port: int
    waiting_site: int
    activity_starts: tuple[int, ...]


def scheduler(problem):
    """A function from a start to its earliest schedule in ticks, or None."""

    def holds(limits, first, stop, end):
        if limits == NO_LIMITS or first == stop:
            return True
        return stop <= end and any(a <= first and stop <= b for a, b in problem.windows[limits])

    def may_wait(index, ready, start, end):
        activity = problem.activities[index]
        if index > 0 and activity.immediate:
            return start == ready
        if not problem.on_site(index):
            return True
        short_enough = activity.standby == UNLIMITED or start - ready <= activity.standby
        return short_enough and holds(activity.standby_limits, ready, start, end)

    @cache
    def search(index, ready, end):
        """The first valid schedule in dictionary order, which is the earliest."""
        if index == len(problem.activities):
            return ()
        activity = problem.activities[index]
        for start in range(ready, end - activity.duration + 1):
            workable = holds(activity.limits, start, start + activity.needs, end)
            if workable and may_wait(index, ready, start, end):
                rest = search(index + 1, start + activity.duration, end)
                if rest is not None:
                    return (start, *rest)
        return None

    def earliest(start):
        end = problem.segment_end(start)
        starts = None if end is None else search(0, start, end)
        if starts is None:
            return None
        ready, waits = start, {False: 0, True: 0}
        for index, begun in enumerate(starts):
            waits[problem.on_site(index)] += begun - ready
            ready = begun + problem.activities[index].duration
        return Expected(ready, waits[False], waits[True], starts)

    return earliest


def kaplan_meier(observations, percentile):
    """The textbook product over (value, finished) pairs, in exact fractions."""
    surviving = Fraction(1)
    for time in sorted({value for value, finished in observations if finished}):
        at_risk = sum(value >= time for value, _ in observations)
        surviving *= 1 - Fraction(observations.count((time, True)), at_risk)
        if 1 - surviving >= Fraction(percentile) / 100 - Fraction(1, 10**9):
            return time
    return None


def intervals(longest, widest_gap, least, most):
    """Sorted intervals, some of which touch."""

    def lay_out(pairs):
        found, end = [], 0
        for gap, length in pairs:
            found.append((end + gap, end := end + gap + length))
        return tuple(found)

    pair = st.tuples(st.integers(0, widest_gap), st.integers(1, longest))
    return st.lists(pair, min_size=least, max_size=most).map(lay_out)


@st.composite
def activities(draw, longest=5):
    duration = draw(st.integers(0, longest))
    return Activity(
        duration=duration,
        window=max(duration + draw(st.sampled_from([0, 0, 0, 0, 1, 4, -1])), 0),
        limits=draw(st.sampled_from([0, 1, 2, NO_LIMITS])),
        at_port=draw(st.sampled_from([False, False, False, True])),
        standby=draw(st.sampled_from([2, 0, 1, 5, UNLIMITED, UNLIMITED])),
        standby_limits=draw(st.sampled_from([NO_LIMITS, NO_LIMITS, 0, 1, 2])),
        immediate=draw(st.sampled_from([False] * 5 + [True])),
    )


def problems(ticks=(1, 900, 1200, 1800, 3600)):
    return st.builds(
        Problem,
        activities=st.lists(activities(), max_size=8).map(tuple),
        windows=st.tuples(intervals(25, 3, 6, 12), intervals(9, 6, 10, 20), intervals(12, 9, 0, 9)),
        segments=intervals(30, 4, 0, 4) | intervals(120, 4, 1, 2) | st.just(((0, 110),)),
        tick=st.sampled_from(ticks),
    )


@st.composite
def repeating_problems(draw):
    """A block several times over, between other activities. One copy may differ in one way."""
    some = st.lists(activities(longest=2), max_size=2)
    first = replace(draw(activities(longest=2)), at_port=True, immediate=False)
    path = [*draw(some), *[first, *draw(some)] * draw(st.integers(5, 13)), *draw(some)]
    odd = draw(st.integers(0, len(path) - 1))
    name = draw(st.sampled_from(list(vars(first))))
    path[odd] = replace(path[odd], **{name: getattr(draw(activities()), name)})
    return replace(draw(problems(ticks=(1200, 3600))), activities=tuple(path))
