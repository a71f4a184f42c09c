"""One item stands for its like only where the flow cannot tell them apart."""

import pytest

import lmo_dsl

RULES = """
record Box { mass: t, odd = id == "b", late = odd }
input boxes: list of Box
function special(box: Box): boolean = box.late
operation lay {
  items boxes from quay
  let chosen = item.id in ["b"]
  flow {
    move take: quay -> site
    activity work at site takes if TEST then 10 h else 1 h
    condition more on quay.empty { false -> take  true -> home }
    activity home at sea takes 0 h
  }
  cost hire = 1 EUR/h * time.total
}
"""
BOXES = "inputs: {boxes: [{id: a, mass: 1 t}, {id: c, mass: 1 t}, {id: b, mass: 1 t}]}"


@pytest.mark.parametrize(
    "test",
    [
        'item.id == "b"',
        "item.late",
        "special(item)",
        "chosen",
        "item == last(items)",
        "item in [last(items)]",
        "distinct(site).count == 3",
        "quay.empty",
    ],
)
def test_only_the_last_takes_long(farm, test):
    rules = RULES.replace("TEST", test)
    assert lmo_dsl.plan(farm(rules, BOXES)).cost["total"] == pytest.approx(12)
