"""The outlines of the land in a grid of cells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

_Corner = tuple[int, int]  # column, row
# For each side of a cell: the step to its neighbour, and the side's ends with land on their left.
_SIDES = (
    ((0, -1), (0, 0), (1, 0)),
    ((1, 0), (1, 0), (1, 1)),
    ((0, 1), (1, 1), (0, 1)),
    ((-1, 0), (0, 1), (0, 0)),
)


def outlines(land: NDArray[np.bool_]) -> Iterator[NDArray[np.float64]]:
    """Closed loops of (column, row), smoothed so that the cells' steps do not show."""
    onward = _shores(land)
    while onward:
        loop = [next(iter(onward))]
        while loop[-1] in onward:
            ways = onward[loop[-1]]
            following = ways.pop()
            if not ways:
                del onward[loop[-1]]
            loop.append(following)
        corners = np.array(loop, float)
        middles = (corners[:-1] + corners[1:]) / 2
        if len(middles) > 8:  # an islet would shrink to nothing
            middles = (np.roll(middles, 1, 0) + 2 * middles + np.roll(middles, -1, 0)) / 4
        ahead, behind = np.roll(middles, -1, 0) - middles, middles - np.roll(middles, 1, 0)
        yield middles[(ahead != behind).any(axis=1)]


def _shores(land: NDArray[np.bool_]) -> dict[_Corner, list[_Corner]]:
    padded, (rows, columns) = np.pad(land, 1), land.shape
    onward = defaultdict(list)
    for (east, north), start, end in _SIDES:
        neighbour = padded[1 + north : 1 + north + rows, 1 + east : 1 + east + columns]
        for row, column in np.argwhere(land & ~neighbour).tolist():
            onward[column + start[0], row + start[1]].append((column + end[0], row + end[1]))
    return dict(onward)
