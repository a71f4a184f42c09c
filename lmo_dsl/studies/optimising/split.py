"""Shares the items among fleets and ports at the least cost, given what each would charge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lmo_dsl.errors import InputError
from lmo_dsl.resolver.arrays import Floats

MOST_STATES = 20_000

Port = str | None
# For each port, the cost of taking the work from `i` items done to `j`, at [i, j].
Steps = Mapping[Port, Floats]
# The ports in use that still matter, and whether there are enough of them.
_State = tuple[frozenset[Port], bool]


def by_count(costs: Floats) -> Floats:
    """The steps of a fleet whose cost depends only on how many items it takes."""
    padded = np.concatenate([np.full(len(costs) - 1, np.inf), costs])
    return sliding_window_view(padded, len(costs))[::-1]


def cheapest_split(
    fleets: Sequence[Steps], items: int, fees: Mapping[Port, float], min_ports: int
) -> tuple[float, list[tuple[int, Port, int, int]]] | None:
    """The cost, and for each fleet that is hired its number, port, `i` and `j`."""

    def joined(state: _State, port: Port) -> tuple[_State, float]:
        ports, enough = state
        fee = 0.0 if port in ports else fees[port]
        ports = ports | {port} - {None}
        enough = enough or len(ports) >= min_ports
        return (frozenset(each for each in ports if fees[each] or not enough), enough), fee

    nothing = np.append(0.0, np.full(items, np.inf))
    layers: list[dict[_State, Floats]] = [{(frozenset(), min_ports <= 0): nothing}]
    routes: list[dict[_State, list[tuple[_State, Port, float]]]] = []
    for number, steps in enumerate(fleets):
        layer, route = (
            {state: costs.copy() for state, costs in layers[-1].items()},
            defaultdict(list),
        )
        wanted = slice(items if number == len(fleets) - 1 else 0, None)
        for state, costs in layers[-1].items():
            reached = np.flatnonzero(costs[:items] < np.inf)
            for port, step in steps.items() if len(reached) else ():
                after, fee = joined(state, port)
                found = (costs[reached, None] + step[reached, wanted]).min(axis=0) + fee
                if after not in layer:
                    layer[after] = np.full(items + 1, np.inf)
                np.minimum(layer[after][wanted], found, out=layer[after][wanted])
                route[after].append((state, port, fee))
            if len(layer) > MOST_STATES:
                raise InputError(
                    "there are too many sets of ports to try; offer fewer ports or hires"
                )
        layers.append(layer)
        routes.append(route)
    ends = {state: costs[items] for state, costs in layers[-1].items() if state[1]}
    if min(ends.values(), default=np.inf) == np.inf:
        return None
    state = min(ends, key=ends.__getitem__)
    total, done, hired = float(ends[state]), items, []
    for number in reversed(range(len(fleets))):
        before, cost = layers[number], layers[number + 1][state][done]
        if state in before and before[state][done] == cost:
            continue
        for earlier, port, fee in routes[number][state]:
            costs = before[earlier] + fleets[number][port][:, done] + fee
            if costs.min() == cost:
                hired.append((number, port, int(costs.argmin()), done))
                state, done = earlier, int(costs.argmin())
                break
    return total, hired[::-1]
