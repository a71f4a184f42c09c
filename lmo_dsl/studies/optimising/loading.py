"""The dynamic programme: every way worth knowing for one fleet to do 1, 2, … items."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lmo_dsl.resolver.values import Indices
from lmo_dsl.studies.optimising.profiles import MEASURES, Profile, Seconds, work_of
from lmo_dsl.studies.optimising.trips import Steps, Trips

MOST_WAYS = 50_000  # for one number of items; beyond it the longest are dropped, and the proof too


@dataclass(frozen=True, eq=False)
class Ways:
    """Sequences of trips, each with its `latest` start and earliest `finish`, as in a profile."""

    measures: Seconds  # a row for each kind
    kind: Indices
    latest: Seconds
    finish: Seconds
    load: Indices  # of the last trip
    before: Indices  # the way that led to it, among those with that many fewer items

    @staticmethod
    def of(profile: Profile) -> Ways:
        zeros = np.zeros(len(profile.latest), np.intp)
        return Ways(profile.measures[None], zeros, profile.latest, profile.finish, zeros, zeros)

    @property
    def start(self) -> Seconds:
        """The start that makes each as short as it can be, and ends it soonest."""
        start: Seconds = np.minimum(self.latest, self.finish - work_of(self.measures)[self.kind])
        return start

    def take(self, kept: Indices) -> Ways:
        parts = self.latest, self.finish, self.load, self.before
        return Ways(self.measures, self.kind[kept], *(part[kept] for part in parts))


class Loading:
    """A way is dropped only for one with the same measures that starts as late and ends as soon."""

    def __init__(
        self, trips: Trips, profile: Callable[[Steps], Profile], horizon: int, max_trips: int | None
    ) -> None:
        self._only, self._first, self._middle, self._last = (
            [profile(steps) for steps in each]
            for each in (trips.only, trips.first, trips.middle, trips.last)
        )
        self._ends_alike = trips.only == trips.first and trips.last == trips.middle
        self._horizon, self._max_trips = horizon, max_trips
        self._trail: dict[int, tuple[NDArray[np.int32], NDArray[np.int32]]] = {}
        self.complete = True

    def ways(self, items: int) -> Iterator[tuple[int, Ways]]:
        """The finished ways to do each number of items."""
        nothing = Profile(
            np.zeros(len(MEASURES), np.int64), np.array([self._horizon]), np.array([0])
        )
        unfinished = {0: Ways.of(nothing)}
        for count in range(1, items + 1):
            going_on = self._extended(unfinished, count, self._first, self._middle)
            done = going_on
            if not self._ends_alike:
                done = self._extended(unfinished, count, self._only, self._last)
            if going_on is not None:
                unfinished[count] = going_on
                self._trail[count] = (
                    going_on.load.astype(np.int32),
                    going_on.before.astype(np.int32),
                )
            unfinished.pop(count - len(self._first), None)
            if done is not None:
                yield count, done

    def sizes(self, count: int, load: int, before: int) -> tuple[int, ...]:
        """The loads of a finished way, from its `load` and `before`."""
        sizes = [load]
        while count := count - sizes[-1]:
            loads, befores = self._trail[count]
            sizes.append(int(loads[before]))
            before = int(befores[before])
        return tuple(reversed(sizes))

    def _extended(
        self,
        unfinished: dict[int, Ways],
        count: int,
        firsts: Sequence[Profile],
        others: Sequence[Profile],
    ) -> Ways | None:
        # Small last loads come first, and win ties: a plan then fills its early trips.
        parts = [
            _followed(
                unfinished[count - load], (firsts if load == count else others)[load - 1], load
            )
            for load in range(1, len(firsts) + 1)
            if count - load in unfinished
        ]
        if not parts:
            return None
        ways = _joined(parts)
        allowed = ways.finish <= self._horizon
        if self._max_trips is not None:
            allowed &= ways.measures[ways.kind, 0] <= self._max_trips
        kept = _unbeaten(ways, np.flatnonzero(allowed), self._horizon)
        if len(kept) > MOST_WAYS:
            self.complete = False
            length = (ways.finish - ways.start)[kept]
            best = [np.argsort(key)[: MOST_WAYS // 2] for key in (length, ways.finish[kept])]
            kept = kept[np.union1d(*best)]
        return _without_unused_kinds(ways.take(kept)) if len(kept) else None


def _followed(ways: Ways, trip: Profile, load: int) -> Ways:
    """Each way, with each of the trip's pairs that one of its starts leads to."""
    work = work_of(ways.measures)[ways.kind]
    first = np.searchsorted(trip.latest, ways.finish)
    last = np.searchsorted(trip.latest, np.maximum(ways.finish, ways.latest + work))
    counts = np.minimum(last + 1, len(trip.latest)) - first
    before = np.repeat(np.arange(len(counts)), counts)
    pair = np.arange(len(before)) + (first - (np.cumsum(counts) - counts))[before]
    return Ways(
        ways.measures + trip.measures,
        ways.kind[before],
        np.minimum(ways.latest[before], trip.latest[pair] - work[before]),
        np.maximum(ways.finish[before] + trip.work, trip.finish[pair]),
        np.full(len(before), load),
        before,
    )


def _joined(parts: Sequence[Ways]) -> Ways:
    numbers: dict[tuple[int, ...], int] = {}
    kinds = []
    for part in parts:
        rows = map(tuple, part.measures.tolist())
        kinds.append(np.array([numbers.setdefault(row, len(numbers)) for row in rows])[part.kind])
    names = "latest", "finish", "load", "before"
    arrays = (np.concatenate([getattr(part, name) for part in parts]) for name in names)
    return Ways(np.array(list(numbers), np.int64), np.concatenate(kinds), *arrays)


def _unbeaten(ways: Ways, among: Indices, horizon: int) -> Indices:
    # Each kind is moved into a span of its own, so that one running minimum serves them all.
    shift = ways.kind[among] * (horizon + 1)
    rank = shift - ways.latest[among]
    order = np.argsort(rank, kind="stable")
    rank, finish = rank[order], (ways.finish[among] - shift)[order]
    sooner = np.ones(len(order), bool)
    sooner[1:] = finish[1:] < np.minimum.accumulate(finish)[:-1]
    order, rank = order[sooner], rank[sooner]
    soonest_of_its_start = np.ones(len(order), bool)
    soonest_of_its_start[:-1] = rank[:-1] != rank[1:]
    kept: Indices = among[order[soonest_of_its_start]]
    return kept


def _without_unused_kinds(ways: Ways) -> Ways:
    used = np.bincount(ways.kind, minlength=len(ways.measures)) > 0
    parts = ways.latest, ways.finish, ways.load, ways.before
    return Ways(ways.measures[used], (np.cumsum(used) - 1)[ways.kind], *parts)
