"""The cheapest set of offers for each deadline, and a floor under the cost of any other."""

from __future__ import annotations

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lmo_dsl.resolver.arrays import Floats
from lmo_dsl.resolver.steps import Undetermined
from lmo_dsl.resolver.values import Indices
from lmo_dsl.studies.optimising.hire import Hire
from lmo_dsl.studies.optimising.offers import Offer
from lmo_dsl.studies.optimising.split import Port, by_count, cheapest_split
from lmo_dsl.studies.optimising.stretch import Stretch

NOISE = 1e-9  # of a cost
CURVE_STEPS = 100
_ROUNDS, _ROUNDS_ON_CURVE = 200, 5


@dataclass(frozen=True, eq=False)
class Deal:
    """Money is in the currency of the rules."""

    offers: tuple[tuple[Offer, int], ...]  # each with the first of its items
    cost: float
    floor: float  # under the cost of any deal that meets the deadline that was asked

    @property
    def finish(self) -> int:
        return max(offer.finish for offer, _ in self.offers)

    @property
    def meets_floor(self) -> bool:
        return self.cost <= self.floor + NOISE * abs(self.floor)


class Market:
    def __init__(
        self, offers: Sequence[Offer], stretch: Stretch, items: int, hires: int, min_ports: int
    ) -> None:
        self._offers, self._stretch = offers, stretch
        self._items, self._hires, self._min_ports = items, hires, min_ports
        self._fees = {o.candidate.port: math.fsum(o.candidate.fees.values()) for o in offers}
        self._finish = np.array([offer.finish for offer in offers], np.int64)
        self._least = np.array([offer.least for offer in offers])
        self._costs = self._least.copy()  # each is put right once it is first chosen
        self._exact = [offer.exact for offer in offers]
        self._count = np.array([offer.count for offer in offers], np.intp)
        self._first = np.array([offer.first or 0 for offer in offers], np.intp)
        places: dict[str | None, dict[Port, list[int]]] = {}
        for number, offer in enumerate(offers):
            by_port = places.setdefault(offer.candidate.fleet, {})
            by_port.setdefault(offer.candidate.port, []).append(number)
        self._fleets = [
            {port: np.array(numbers) for port, numbers in by_port.items()}
            for by_port in places.values()
        ]

    def best(self, deadline: int, rounds: int = _ROUNDS) -> Deal | None:
        """Offers are chosen on their least cost, and chosen again if they prove to cost more."""
        found = self._choose(self._least, deadline)
        floor, best = found[0] if found else math.inf, None
        while found is not None and (rounds > 0 or best is None):
            rounds -= 1
            chosen = found[1]
            ports = {self._offers[number].candidate.port for number, _ in chosen}
            cost = math.fsum(
                [self._cost(*each) for each in chosen] + [self._fees[p] for p in ports]
            )
            if cost < (best.cost if best else math.inf):
                best = Deal(tuple((self._offers[n], first) for n, first in chosen), cost, floor)
            if best and best.cost <= found[0] + NOISE * abs(found[0]):
                break
            found = self._choose(self._costs, deadline)
        return best

    def earliest(self) -> int | None:
        finishes = np.unique(self._finish).tolist()
        at = bisect.bisect(finishes, False, key=lambda end: bool(self._choose(self._least, end)))
        return finishes[at] if at < len(finishes) else None

    def curve(self, deadline: int, horizon: int) -> list[Deal]:
        """Each costs less than all that end sooner. The best for `deadline` is among them."""
        earliest, deals = self.earliest() or 0, list[Deal]()
        deal = self.best(deadline)
        while deal is not None and (not deals or deal.cost <= deals[0].cost + NOISE * deal.cost):
            deals.append(deal)  # of equal costs, the soonest is wanted
            deal = self.best(deal.finish - 1, _ROUNDS_ON_CURVE)
        end, step = horizon, (horizon - earliest) // CURVE_STEPS
        while end >= earliest and (deal := self.best(end, _ROUNDS_ON_CURVE)):
            deals.append(deal)
            end = min(deal.finish - 1, max(end - step, earliest))
        curve: list[Deal] = []
        for deal in sorted(deals, key=lambda each: (each.finish, each.cost)):
            if not curve or deal.cost < curve[-1].cost - NOISE * abs(deal.cost):
                curve.append(deal)
        return curve

    def floor(self, deadline: int) -> float:
        found = self._choose(self._least, deadline)
        return found[0] if found else math.inf

    def _cost(self, number: int, first: int) -> float:
        if not self._exact[number]:
            self._exact[number] = True
            try:
                self._costs[number] = Hire(self._offers[number], first, self._stretch).cost["total"]
            except Undetermined:
                self._costs[number] = math.inf
        return float(self._costs[number])

    def _choose(self, costs: Floats, deadline: int) -> tuple[float, list[tuple[int, int]]] | None:
        costs = np.where(self._finish <= deadline, costs, np.inf)
        fleets = [
            {
                port: self._steps(numbers, costs[numbers])
                for port, numbers in by_port.items()
                if costs[numbers].min() < np.inf
            }
            for by_port in self._fleets
        ]
        hired = [steps for steps in fleets for _ in range(self._hires)]
        split = cheapest_split(hired, self._items, self._fees, self._min_ports)
        if split is None:
            return None
        chosen = []
        for fleet, port, first, end in split[1]:
            numbers = self._fleets[fleet // self._hires][port]
            numbers = numbers[self._count[numbers] == end - first]
            fitting = [n for n in numbers.tolist() if self._offers[n].first in (None, first)]
            chosen.append((min(fitting, key=lambda n: (costs[n], self._finish[n])), first))
        return split[0], chosen

    def _steps(self, numbers: Indices, costs: Floats) -> Floats:
        size, first, count = self._items + 1, self._first[numbers], self._count[numbers]
        if self._offers[numbers[0]].first is None:
            least = np.full(size, np.inf)
            np.minimum.at(least, count, costs)
            return by_count(least)
        steps = np.full((size, size), np.inf)
        np.minimum.at(steps, (first, first + count), costs)
        return steps
