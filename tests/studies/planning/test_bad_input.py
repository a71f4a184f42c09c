"""Each fault names its place and cause, has the right status, and leaves no output."""

import pytest

RULES = """\
record Boat { speed: kn, draft: m }
catalog boats: Boat from "boats.csv"
input depth: m = 5 m
input delay: h = 0 h
safety keel = 20 %
operation visit {
  role boat: boats
  require afloat: boat.draft <= depth with safety keel
  flow {
    activity sail at sea takes 10 nmi / boat.speed + delay within { hs <= 2 m }
  }
  cost hire = 10 EUR/h * time.total
}
"""
BOATS = "id,speed [kn],draft [m]\nsmall,10,2\nlarge,20,4\n"
CALM = [1] * 2000

FAULTS = {
    "syntax": ({"rules": RULES.replace("takes", "")}, 1, ["rules.lmo:10"]),
    "units": ({"rules": RULES.replace("2 m }", "2 m/s }")}, 1, ["unit-mismatch", "rules.lmo:10"]),
    "misspelt key": ({"project": "inputs: {dept: 5 m}"}, 2, ["project.yaml:3", "`depth`?"]),
    "wrong unit": ({"project": "inputs: {depth: 5 t}"}, 2, ["project.yaml:3", "inputs.depth"]),
    "no file": ({"project": "metocean: gone.csv", "hs": None}, 2, ["gone.csv", "no such file"]),
    "no record": ({"hs": None}, 2, ["rules.lmo:10", "names no record"]),
    "no variable": (
        {"rules": RULES.replace("hs <= 2 m", "current <= 1 m/s")},
        2,
        ["rules.lmo:10", "`current`", "assume"],
    ),
    "division": (
        {"boats": BOATS.replace("20,4", "0,4")},
        1,
        ["division-by-zero", "rules.lmo:10", "large"],
    ),
    "division in a cost": (
        {"rules": RULES.replace("* time.total", "* 1 h * time.total / time.waiting_port")},
        1,
        ["division-by-zero", "rules.lmo:12"],
    ),
    "list by the run's time": (
        {"rules": RULES.replace("time.total", "sum(if time.total > 1 d then [1 h] else [2 h])")},
        1,
        ["not-known-yet", "rules.lmo:12"],
    ),
    "negative": ({"project": "inputs: {delay: -45 min}"}, 1, ["negative-duration", "-0.25 h"]),
    "infeasible": (
        {"project": "inputs: {depth: 2 m}"},
        1,
        ["small: afloat needs 2 m + 20 % = 2.4 m, but depth is 2 m", "rules.lmo:8"],
    ),
    "no window": ({"hs": [3] * 2000}, 1, ["`sail`", "the longest within its limits is 0 h"]),
    "month not in the record": ({"start": "2027-07-01"}, 1, ["July", "no hour in that month"]),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault(farm, lmo, fault):
    changes, status, phrases = FAULTS[fault]
    folder = farm(**{"rules": RULES, "boats": BOATS, "hs": CALM, **changes})
    outcome = lmo("plan", folder, "-o", folder / "plan.txt")
    assert outcome.status == status, outcome.err
    assert [phrase for phrase in phrases if phrase not in outcome.err] == [], outcome.err
    assert not outcome.out and not (folder / "plan.txt").exists()


def test_a_fault_in_a_rejected_row_does_not_matter(farm, lmo):
    folder = farm(RULES, boats=BOATS + "wreck,0,9\n", hs=CALM)
    assert lmo("plan", folder, "--format", "json").json["operations"][0]["roles"] == {
        "boat": "large"
    }


def test_an_unknown_figure_is_not_a_zero(farm, lmo):
    rules = RULES.replace("speed: kn", "speed: optional kn")
    outcome = lmo("plan", farm(rules, boats=BOATS.replace("20,4", ",4"), hs=CALM))
    assert "boat: small" in outcome.out
    assert "`speed` of large is not given" in outcome.err


@pytest.mark.parametrize(
    "options, phrase",
    [
        (["--at", "1990-01-01"], "outside the record"),
        (["--at", "soon"], "--at"),
        (["--operation", "vist"], "did you mean `visit`?"),
        (["--percentile", "150"], "percentile"),
        (["--set", "depth"], "NAME=VALUE"),
    ],
)
def test_bad_options(farm, lmo, options, phrase):
    outcome = lmo("trace", farm(RULES, boats=BOATS, hs=CALM), *options)
    assert outcome.status == 2 and phrase in outcome.err


def test_the_rule_that_stops_the_suitable_method_comes_first(farm, lmo):
    rules = """
    enum Method { hammer, drill }
    record Tool { reach: m }
    catalog tools: Tool from "tools.csv"
    operation pile {
      choice method: Method
      role tool: tools
      require progress: (if method == drill then 0.99 m/h else 2 m/h) >= 1 m/h
      require deep: 100 m <= tool.reach
      flow { activity work at port takes 1 h }
      cost hire = 1 EUR
    }
    """
    message = lmo("plan", farm(rules, hs=[1] * 48, tools="id,reach [m]\nshort,50\n")).err
    stops, earlier = message.split("Other fleets or methods fell earlier:")
    assert "the last fell to `deep`." in stops
    assert "progress needs" in earlier
