"""Drawn failures against closed forms, and against a count made hour by hour."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest

YEAR = 8766
HOUR = timedelta(hours=1)


def agrees(spread, expected):
    return abs(spread.mean - expected) < 3 * spread.error < 0.02 * expected


def test_constant_rates_match_the_closed_forms(plan):
    """Each mode alternates between a mean life and a fixed outage, whatever the other does."""
    modes = [
        {"id": "often", "rate": "12 /yr", "repair_time": "20 h"},
        {"id": "seldom", "rate": "2 /yr", "lead_time": "200 h", "spare": "3000 EUR"},
    ]
    parts = [{"count": 5}]
    found = plan(top={"lifetime": "10 yr"}, lifetimes=100, farm_parts=parts, failure_modes=modes)
    lives, outages, costs = np.array([YEAR / 12, YEAR / 2]), np.array([23, 210]), [2400, 4100]
    spread = found.maintenance.spread
    assert agrees(spread["availability"], np.prod(lives / (lives + outages)))
    assert agrees(spread["cost"], (5 * 10 * YEAR / (lives + outages)) @ costs)
    assert spread["weather"].p90 == spread["queue"].p90 == 0


def test_a_weibull_life_matches_the_renewal_formula(plan):
    """The count tends to t / m + (variance / m2 - 1) / 2, for cycles of mean m."""
    mode = {"weibull_scale": "0.5 yr", "weibull_shape": 3}
    top, parts = {"lifetime": "10 yr"}, [{"count": 4}]
    found = plan(top=top, lifetimes=100, farm_parts=parts, failure_modes=[mode])
    mean, square = (YEAR / 2) * math.gamma(4 / 3), (YEAR / 2) ** 2 * math.gamma(5 / 3)
    cycle = mean + 10
    count = (10 * YEAR + 10) / cycle + ((square - mean**2) / cycle**2 - 1) / 2
    assert agrees(found.maintenance.spread["cost"], 4 * count * 1100)


def test_the_spread_is_that_of_a_poisson_count(plan):
    """With a mean of 4, P(N <= n) is .09, .24, .43, .63, .79, .89 and .95 for n from 1 to 7."""
    top, mode = {"lifetime": "1 yr"}, {"rate": "4 /yr", "repair_time": "0 h"}
    cost = plan(top=top, lifetimes=1500, failure_modes=[mode]).maintenance.spread["cost"]
    assert cost.p50 == pytest.approx(4 * 400)
    assert round(cost.p10 / 400) in (1, 2) and round(cost.p90 / 400) in (6, 7)
    assert cost.error == pytest.approx(400 * math.sqrt(4 / 1500), rel=0.06)


def test_modes_that_a_rule_makes_without_ids_fail_independently(plan):
    """Each keeps the device down for a third of the time."""

    def made(text):
        mode = "FailureMode(rate: 1 / 20 h)"
        return text.replace("FailureMode = []", f"FailureMode = [{mode}, {mode}]")

    found = plan(rules=made, top={"lifetime": "2 yr"}, lifetimes=20)
    assert agrees(found.maintenance.spread["availability"], (2 / 3) ** 2)


def test_a_seed_gives_its_own_numbers_every_time(plan):
    def cost(seed):
        top = {"lifetime": "5 yr", "options": {"seed": seed, "lifetimes": 10}}
        return plan(top=top, failure_modes=[{"rate": "9 /yr"}]).cost["total"]

    assert cost(0) == cost(0) != cost(1)


@pytest.mark.parametrize("seed", range(2))
def test_a_crowded_farm_matches_a_count_hour_by_hour(plan, events, seed):
    """A ring of four devices, two boats and rough spells, with a scheduler that tries each hour."""
    random = np.random.default_rng(seed)
    hs = np.repeat(random.choice([1, 3], 876, p=[0.7, 0.3]), 10)
    nodes = ["shore", "d0", "d1", "d2", "d3", "shore"]
    parts = [{"id": name} for name in nodes[1:5]] + [
        {"id": f"c{n}", "produces": False, "upstream": nodes[n], "downstream": nodes[n + 1]}
        for n in range(5)
    ]
    hours = np.sort(random.choice(990, 90, replace=False)).tolist()
    failures = [(parts[random.integers(9)]["id"], hour) for hour in hours]
    boats = [{"boat": "workboat", "number": 2}]
    found = plan(hs=hs, farm_parts=parts, vessels_at_hand=boats, **events(*failures))

    free, cost, down = [0, 0], 0, {part["id"]: np.zeros(1000, bool) for part in parts}
    for part, hour in failures:
        begin = max(hour, min(free))
        repair = next(t for t in range(begin + 3, 8760) if hs[t : t + 7].max() < 2)
        free[free.index(min(free))] = repair + 8
        down[part][hour : repair + 7] = True
        cost += 100 * (repair + 8 - begin) * (begin < 1000)
    broken = np.array([down[f"c{n}"] for n in range(5)])
    cut_off = [broken[: n + 1].any(axis=0) & broken[n + 1 :].any(axis=0) for n in range(4)]
    expected = [int((down[f"d{n}"] | cut_off[n]).sum()) for n in range(4)]
    assert [each.downtime["total"] for each in found.maintenance.by_device] == pytest.approx(
        expected
    )
    assert found.cost["total"] == pytest.approx(cost)
    assert min(found.maintenance.downtime.values()) > 0
    assert sum(each.downtime for each in found.maintenance.calendar) == pytest.approx(sum(expected))


def record(years, rough):
    hours = (datetime(2001 + years, 1, 1) - datetime(2001, 1, 1)) // HOUR
    return [3 if rough(datetime(2001, 1, 1) + hour * HOUR) else 1 for hour in range(hours)]


def test_seasons_stay_aligned_through_a_long_life(plan):
    """Only the first of March is calm, in a record that begins in July and has no leap day."""
    hs = record(2, lambda moment: (moment.month, moment.day) != (3, 1))[181 * 24 :]
    dates = [{"mode": "fault", "date": f"{year}-02-20"} for year in range(2027, 2057)]
    found = plan(
        hs=hs,
        first="2001-07-01",
        top={"lifetime": "30 yr"},
        failure_modes=[{"id": "fault"}],
        failure_events=dates,
    )
    ends = [datetime(year, 3, 1, 8) for year in range(2027, 2057)]
    assert [each.end for each in found.maintenance.calendar] == ends


def test_lifetimes_draw_on_every_year_alike(plan, events):
    """One year in three begins with two rough days, which hold a repair up for 45 h."""
    hs = record(3, lambda moment: datetime(2002, 1, 1) <= moment < datetime(2002, 1, 3))
    for life in ("1 yr", "6 yr"):
        found = plan(hs=hs, top={"lifetime": life}, lifetimes=200, **events(("d1", 0)))
        weather = found.maintenance.spread["weather"]
        assert (weather.p50, weather.p90) == (0, 45)
        assert weather.mean == pytest.approx(15, abs=3 * weather.error)


def test_a_gap_takes_the_weather_of_another_year(plan, events):
    hs = np.array(record(2, lambda moment: moment.month == 1 and moment.day < 3), float)
    hs[24:500] = np.nan
    found = plan(hs=hs, lifetimes=10, **events(("d1", 0)))
    assert found.maintenance.downtime["weather"] == 45
