"""Stand a route off the headlands. A taut line grazes them, and no vessel does."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from lmo_dsl.inputs.position import EARTH_RADIUS, Position
from lmo_dsl.inputs.sea_routes.chart import is_clear

_OFFING = 3 * 1852.0  # metres
_CLOSING_SLOPE = 0.1  # the offing shrinks to nothing at each end, as the vessel closes the land
_METRES_A_DEGREE = math.radians(EARTH_RADIUS)


def stand_off(taut: Sequence[Position]) -> list[Position]:
    """Move each turn to seaward, but never past the middle of a channel."""
    sailed = [0.0, *accumulate(a.distance_to(b) for a, b in pairwise(taut))]
    turns = {i: _outward(*taut[i - 1 : i + 2]) for i in range(1, len(taut) - 1)}
    route = list(taut)
    for index, outward in turns.items():
        offing = min(_OFFING, _CLOSING_SLOPE * min(sailed[index], sailed[-1] - sailed[index]))
        for share in (1, 0.5, 0.25):
            moved = _shifted(taut[index], outward * offing * share)
            beyond = _shifted(taut[index], outward * offing * share * 2)
            sights = ((taut[index], beyond), (route[index - 1], moved), (moved, route[index + 1]))
            if all(is_clear(*sight) for sight in sights):
                route[index] = moved
                break
    # A turn that now bends the other way has become a needless zigzag.
    kept = route[:1]
    for index, outward in turns.items():
        before, here, after = kept[-1], route[index], route[index + 1]
        is_reversed = (_outward(before, here, after) * outward.conjugate()).real < 0
        if not (is_reversed and is_clear(before, after)):
            kept.append(here)
    return [*kept, route[-1]]


def _outward(before: Position, here: Position, after: Position) -> complex:
    """The direction, as east + i north, that halves the outside of a turn."""
    return cmath.rect(1, cmath.phase(-_heading(here, before) - _heading(here, after)))


def _heading(start: Position, end: Position) -> complex:
    north, end_north = math.radians(start.latitude), math.radians(end.latitude)
    east = math.radians(end.longitude - start.longitude)
    northing = math.cos(north) * math.sin(end_north)
    northing -= math.sin(north) * math.cos(end_north) * math.cos(east)
    return cmath.rect(1, math.atan2(northing, math.sin(east) * math.cos(end_north)))


def _shifted(place: Position, metres: complex) -> Position:
    degrees = metres / _METRES_A_DEGREE
    longitude = place.longitude + degrees.real / math.cos(math.radians(place.latitude))
    return Position(place.latitude + degrees.imag, (longitude + 180) % 360 - 180)
