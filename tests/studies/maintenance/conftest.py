import json

import numpy as np
import pandas as pd
import pytest

import lmo_dsl

# A rule set that owes nothing to the library. A repair is 2 h to mobilise, 1 h out, the repair
# time and 1 h back, at 100 EUR/h. So a part is down for 3 h and the repair time.
RULES = """
record Boat { rate: EUR/h  max_hs: m  reach: m = 100 m }
catalog boats: Boat from "boats.csv"

record Part {
  produces: boolean = true
  upstream: optional text
  downstream: optional text
  serves: list of text = []
  serves_one_of: list of text = []
  mean_power: optional kW
  depth: m = 10 m
}
record FailureMode {
  operation: text = "mend"
  only: list of text = []
  rate: optional 1/yr
  weibull_scale: optional yr
  weibull_shape: optional number
  stops: boolean = true
  repair_time: h = 7 h
  lead_time: h = 0 h
  spare: EUR = 0 EUR
  any_part: boolean = true
  parts = [part for part in farm_parts where any_part or part.produces]
}
record FailureEvent { mode: text  part: optional text  after: optional h  date: optional text }
record Inspection {
  operation: text = "look"
  period: yr = 1 yr
  shutdown: boolean = true
  months: list of count = numbers(12)
}
record Limit { boat: text  number: count  rows = [each for each in boats where each.id == boat] }

input farm_parts: list of Part
input failure_modes: list of FailureMode = []
input failure_events: list of FailureEvent = []
input inspections: list of Inspection = []
input vessels_at_hand: list of Limit = []
input energy_price: optional EUR/MWh
input job_parts: list of Part = []
input job_failure: optional FailureMode

operation mend {
  phase maintenance
  role boat: boats
  require reaches: max(job_parts.depth) <= boat.reach
  flow {
    activity mobilise at port takes 2 h as mobilisation
    activity out at sea takes 1 h
    activity repair at site takes job_failure.repair_time within { hs <= boat.max_hs }
    activity back at sea takes 1 h
  }
  cost hire = boat.rate * time.total
  cost spare = job_failure.spare
}

operation look {
  phase maintenance
  items job_parts from site
  role boat: boats
  flow {
    activity out at sea takes 1 h
    move next: site -> done
    activity check at site takes 2 h within { hs <= boat.max_hs }
    condition more on site.empty { false -> next  true -> back }
    activity back at sea takes 1 h
  }
  cost hire = boat.rate * time.total
}
"""
BOATS = "id,rate [EUR/h],max_hs [m]\nworkboat,100,2\n"
CALM_YEAR = [1.0] * 8760


@pytest.fixture
def write(tmp_path):
    """Writes a project that enters service on 1 January 2027, and gives its folder."""

    def project(*, rules=lambda text: text, boats=BOATS, top=None, lifetimes=2, **inputs):
        (tmp_path / "rules.lmo").write_text(rules(RULES))
        (tmp_path / "boats.csv").write_text(boats)
        inputs.setdefault("farm_parts", [{"id": "d1"}])
        stated = {"rules": "rules.lmo", "start": "2027-01-01", "lifetime": "1000 h"}
        stated |= {"options": {"lifetimes": lifetimes}, "inputs": inputs}
        stated |= {"metocean": {"synthetic": {"years": 1, "mean_hs": "0.1 m"}}, **(top or {})}
        (tmp_path / "project.yaml").write_text(json.dumps(stated, indent=1))
        return tmp_path

    return project


@pytest.fixture
def plan(write):
    """Plans such a project. `hs` is an hourly record from `first`, in which NaN is a gap."""

    def run(*, hs=CALM_YEAR, first="2001-01-01", exhaustive=False, **project):
        times = pd.date_range(first, periods=len(hs), freq="h")
        record = pd.DataFrame({"time": times, "hs [m]": np.array(hs, float)}).dropna()
        folder = write(**project | {"top": {"metocean": None, **project.get("top", {})}})
        return lmo_dsl.plan(folder, metocean=record, exhaustive=exhaustive)

    return run


@pytest.fixture
def events():
    """The inputs for failures of the mode `fault`, each given as a part and an hour."""

    def inputs(*failures, **mode):
        listed = [{"mode": "fault", "part": part, "after": f"{hour} h"} for part, hour in failures]
        return {"failure_modes": [{"id": "fault", **mode}], "failure_events": listed}

    return inputs
