"""Small plans whose figures can be worked out on paper."""

from datetime import datetime

import pytest

import lmo_dsl

YEAR = 8760
# Each day is calm until noon and rough after it.
TIDY_DAYS = ([1] * 12 + [3] * 12) * 365

ONE_LIFT = """
input work: h = 4 h
operation lift {
  flow { activity hoist at site takes work within { hs <= 2 m } }
  cost hire = 100 EUR/h * time.total
}
"""


def january(plan):
    return plan.operations[0].months[0]


def test_percentiles_of_a_daily_pattern(farm):
    # Starts at 0 to 8 h do not wait; those at 9 to 23 h wait 15 down to 1 h.
    plan = lmo_dsl.plan(farm(ONE_LIFT, hs=TIDY_DAYS))
    assert january(plan).waiting == {"p10": 0, "p25": 0, "p50": 3, "p75": 9, "p90": 13}
    assert january(plan).starts == 31 * 24
    assert plan.cost["total"] == pytest.approx(700)
    assert plan.operations[0].cost_percentiles["p75"] == pytest.approx(1300)
    assert plan.operations[0].end == datetime(2027, 1, 1, 7)


def test_another_percentile(farm):
    plan = lmo_dsl.plan(farm(ONE_LIFT, hs=TIDY_DAYS), percentile=90)
    assert plan.cost["total"] == pytest.approx(1700)


def test_contingency_lengthens_the_window_but_not_the_work(farm):
    # A 6 h window: 7 starts do not wait, so the 12th shortest wait is 5 h.
    plan = lmo_dsl.plan(farm(ONE_LIFT, "options: {contingency: 50 %}", hs=TIDY_DAYS))
    assert (plan.operations[0].hours.net, plan.operations[0].hours.total) == (4, 9)
    assert any("50 % longer" in text for text in plan.assumptions)


def test_alpha_factor_tightens_the_limit(farm):
    folder = farm(ONE_LIFT, hs=([1.6] * 12 + [1.7] * 12) * 365)
    assert lmo_dsl.plan(folder).operations[0].hours.total == 4
    assert lmo_dsl.plan(folder, set={"options.alpha.hs": 0.8}).operations[0].hours.total == 7


def test_blocks_each_find_a_window(farm):
    rules = ONE_LIFT.replace("takes work", "takes 25 h in blocks of 10 h").replace(
        "flow", "standby unlimited flow"
    )
    trace = lmo_dsl.trace(farm(rules, hs=TIDY_DAYS), at="2001-01-01 00:00")
    assert [(each.start.day, each.hours) for each in trace.activities] == [(1, 10), (2, 10), (3, 5)]


def test_whole_voyage_limits_hold_the_passage_too(farm):
    rules = ONE_LIFT.replace("flow {", "flow { activity sail at sea takes 2 h")
    folder = farm(rules, hs=TIDY_DAYS)
    at = "2001-01-01 20:00"
    assert lmo_dsl.trace(folder, at=at).hours.total == 8
    assert lmo_dsl.trace(folder, at=at, set={"options.whole_voyage_limits": True}).hours.total == 10


def test_gaps_leave_runs_unfinished(farm):
    hs = [1] * YEAR
    hs[100:200] = [None] * 100
    month = january(lmo_dsl.plan(farm(ONE_LIFT, hs=hs)))
    assert (month.starts, month.unfinished) == (744 - 100, 3)


def test_listed_windows(farm):
    rules = "limits calm { hs <= 2 m }" + ONE_LIFT.replace("{ hs <= 2 m }", "calm")
    # The first two touch, but the work must fit within one.
    plan = lmo_dsl.plan(farm(rules, "windows: {calm: [[0 h, 3 h], [3 h, 6 h], [47 h, 60 h]]}"))
    assert plan.operations[0].hours.waiting_port == 47


def job(name, hours, after=""):
    return f"""operation {name} {{ {after}
      flow {{ activity work at site takes {hours} h }}
      cost hire = 10 EUR/h * time.total }}"""


def test_independent_operations_run_side_by_side(farm):
    rules = job("last", 1, "after long, short") + job("long", 10) + job("short", 4)
    plan = lmo_dsl.plan(farm(rules, hs=[1] * YEAR))
    hours = {each.name: (each.start.hour, each.end.hour) for each in plan.operations}
    assert hours == {"long": (0, 10), "short": (0, 4), "last": (10, 11)}
    assert plan.phases[0].campaign.end["p90"] == datetime(2027, 1, 1, 11)
    assert plan.phases[0].campaign.cost["p50"] == pytest.approx(150)


def test_an_operation_that_does_not_run_passes_its_order_on(farm):
    skipped = job("middle", 5, "after first").replace("middle", "middle when false")
    plan = lmo_dsl.plan(farm(job("first", 2) + skipped + job("last", 1, "after middle")))
    assert [(each.name, each.start.hour) for each in plan.operations] == [("first", 0), ("last", 2)]


def test_the_project_can_change_the_order(farm):
    folder = farm(job("a", 2) + job("b", 3), "operations: {a: {after: [b]}}")
    assert [(e.name, e.start.hour) for e in lmo_dsl.plan(folder).operations] == [("b", 0), ("a", 3)]


TWO_JOBS = """
record Port { first: EUR, second: EUR, depth: m }
catalog ports: Port from "ports.csv"
input draft: m = 1 m
operation a {
  role base: ports shared
  flow { activity work at site takes 1 h }
  cost dues = base.first
}
operation b {
  role base: ports shared
  require afloat: draft <= base.depth
  flow { activity work at site takes 1 h }
  cost dues = base.second
}
"""
PORTS = "id,first [EUR],second [EUR],depth [m]\nnorth,1,10,9\nmiddle,4,4,5\nsouth,10,2,9\n"


def test_the_cheapest_whole_decides_the_shared_port(farm):
    folder = farm(TWO_JOBS, ports=PORTS)
    plan = lmo_dsl.plan(folder)
    assert (plan.phases[0].shared, plan.cost["total"]) == ({"base": "middle"}, 8)
    assert [each.cost for each in plan.phases[0].alternatives] == [11, 12]
    assert lmo_dsl.plan(folder, set={"draft": "6 m"}).phases[0].shared == {"base": "north"}
    assert lmo_dsl.plan(folder, set={"options.share_roles": False}).cost["total"] == 3
    assert lmo_dsl.plan(folder, set={"roles.base": "south"}).cost["total"] == 12


def test_explain_prices_another_shared_port_for_the_whole_phase(farm):
    found = lmo_dsl.explain(farm(TWO_JOBS, ports=PORTS), row="north")
    assert "costs 3 EUR more than with middle" in found.row_in_plan[0]
    assert [each.row.extra_cost for each in found.operations] == [-3, 6]


def test_cost_by_year_and_discounting(farm):
    folder = farm(job("a", 48), "options: {discount_rate: 10 %}", start="2027-12-31 12:00")
    years = lmo_dsl.plan(folder).cost_by_year
    assert [(each.year, each.cost) for each in years] == [(2027, 120), (2028, 360)]
    assert years[1].discounted == pytest.approx(360 / 1.1 ** (30 / 8766))


@pytest.mark.parametrize(
    "start, wait",
    [
        ("2027-05-01", 123 * 24),
        ("2027-08-30", 48),
        ("2027-04-30 22:00", 123 * 24 + 2),
        ("2027-04-30 20:00", 0),
    ],
)
def test_a_closed_season_is_waited_out_from_the_very_date(farm, start, wait):
    rules = ONE_LIFT.replace("hs <= 2 m", "hs <= 2 m, not month in [5, 6, 7, 8]")
    plan = lmo_dsl.plan(farm(rules, hs=[1] * YEAR, start=start))
    closed = plan.phases[0].closed_season
    assert plan.operations[0].hours.total == wait + 4
    assert (closed.hours, closed.cost) == (wait, pytest.approx(100 * wait))
    assert plan.operations[0].cost_percentiles["p50"] == pytest.approx(plan.cost["total"])


def test_a_far_closed_season_changes_nothing(farm):
    plan = lmo_dsl.plan(farm(ONE_LIFT.replace("hs <= 2 m", "hs <= 2 m, month != 6"), hs=TIDY_DAYS))
    assert (plan.cost["total"], plan.phases[0].closed_season.cost) == (pytest.approx(700), 0)


def test_another_currency(farm):
    plan = lmo_dsl.plan(farm(job("a", 10), "currency: USD\nexchange_rates: {EUR: 1.25 USD}"))
    assert (plan.currency, plan.cost["total"]) == ("USD", pytest.approx(125))
    assert plan.operations[0].cost["hire"] == pytest.approx(125)


def test_defaults_are_listed_and_strict_refuses_them(farm):
    folder = farm(ONE_LIFT, hs=TIDY_DAYS)
    assert "Default: work = 4 h" in lmo_dsl.plan(folder).assumptions
    with pytest.raises(lmo_dsl.InputError, match="work = 4 h"):
        lmo_dsl.plan(folder, strict=True)
    assert lmo_dsl.plan(folder, strict=True, set={"work": "2 h"}).inputs["inputs.work"] == "2 h"


def test_tables_and_a_data_frame_as_the_record(farm):
    import pandas as pd

    times = pd.date_range("2001-01-01", periods=YEAR, freq="h")
    frame = pd.DataFrame({"time": times, "hs [m]": TIDY_DAYS})
    tables = lmo_dsl.plan(farm(ONE_LIFT), metocean=frame).tables()
    assert tables["costs"].to_dict("records") == [
        {"operation": "lift", "kind": "hire", "cost": pytest.approx(700)}
    ]
    assert list(tables["months"]["waiting_p50"][:3]) == [3, 3, 3]


@pytest.mark.parametrize("command", ["plan", "trace", "explain"])
def test_synthetic_weather_is_declared(farm, lmo, command):
    folder = farm(ONE_LIFT, "metocean: {synthetic: {years: 2}}")
    assert "weather is synthetic" in lmo(command, folder).out
    assert lmo(command, folder, "--format", "json").json["synthetic"] is True
