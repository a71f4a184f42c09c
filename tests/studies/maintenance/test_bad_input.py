import pytest

from lmo_dsl import InputError, NoFeasiblePlan, RuleError

FAULT = [{"id": "fault", "rate": "1 /yr"}]
TWO = [{"id": "d1"}, {"id": "d2"}]


def mode(**fields):
    return {"failure_modes": [{"id": "fault", **fields}]}


def event(**fields):
    return {**mode(), "farm_parts": TWO, "failure_events": [{"mode": "fault", **fields}]}


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (mode(), r"project.yaml:\d+: failure_modes: `fault`: give its `rate`"),
        (mode(rate="1 /yr", weibull_scale="1 yr", weibull_shape=2), "not both"),
        (mode(weibull_scale="1 yr"), "needs both"),
        (mode(weibull_scale="1 yr", weibull_shape=0), "from 0.1 to 100"),
        (mode(rate="1 /yr", lead_time="-1 h"), "negative"),
        (mode(rate="1e9 /yr"), "check the unit of its rate"),
        (mode(rate="1 /yr", operation="mnd"), "did you mean `mend`"),
        (mode(rate="1 /yr", only=["d11"]), "did you mean `d1`"),
        ({**mode(any_part=False), "farm_parts": [{"produces": False}]}, "no part of the kind"),
        (event(mode="falt", part="d1", after="1 h"), "did you mean `fault`"),
        (event(after="1 h"), "name its `part`"),
        (event(part="x", after="1 h"), "they are d1, d2"),
        (event(part="d1"), "either its `date` or"),
        (event(part="d1", date="01/02/2027"), "date: "),
        ({"inspections": [{"months": [13]}]}, "from 1 to 12"),
        ({"inspections": [{"period": "0 yr"}]}, "a day or more"),
        ({"failure_modes": FAULT, "vessels_at_hand": [{"boat": "x", "number": 1}]}, "no row"),
        ({"failure_modes": FAULT, "job_parts": [{}]}, "only the plan sets this"),
        ({"failure_modes": FAULT, "farm_parts": [{"id": "a", "downstream": "b"}]}, "`b` is not"),
        ({"failure_modes": FAULT, "farm_parts": [{"id": "a", "serves": ["b"]}]}, "`b` is not"),
        (
            {"failure_modes": FAULT, "farm_parts": [{"id": "a", "downstream": "b"}, {"id": "b"}]},
            'leads from it to "shore"',
        ),
        ({"failure_modes": FAULT, "hs": [1] * 4000}, "none for 198 days of the year"),
        ({"failure_modes": FAULT, "lifetimes": 0}, "from 1 to 10,000"),
    ],
)
def test_bad_input_names_its_cause(plan, inputs, message):
    with pytest.raises(InputError, match=message):
        plan(**inputs)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lead_time: h = 0 h", "lead_time: number = 0", "reads `lead_time` as a"),
        (
            "input job_parts: list of Part = []",
            "input job_parts: list of Deep = []",
            "list of Part",
        ),
    ],
)
def test_rules_that_break_the_contract(plan, old, new, message):
    def changed(text):
        return text.replace(old, new) + "record Deep { depth: m }"

    with pytest.raises(RuleError, match=message):
        plan(rules=changed, failure_modes=FAULT)


def test_a_repair_without_a_window_is_reported_as_that(plan):
    with pytest.raises(NoFeasiblePlan) as refusal:
        plan(hs=([1] * 6 + [3] * 6) * 730, failure_modes=FAULT)
    assert "the record has no window for the repair of `fault` on d1" in str(refusal.value)
    assert "needs a window of 7 h, but the longest within its limits is 6 h" in str(refusal.value)


def test_a_run_that_finds_no_window_in_its_own_years_is_counted_and_reported(plan, events):
    """Only the last of six years has calm days, so a short life may never meet one."""
    hs = [3] * (24 * (5 * 365 + 1)) + [1] * 8760
    found = plan(hs=hs, lifetimes=20, top={"lifetime": "1000 h"}, **events(("d1", 0)))
    [job] = found.maintenance.jobs
    assert 0 < job.unfinished < job.runs == 1
    assert found.maintenance.spread["downtime"].p90 == 1000
    assert any("found no window" in each for each in found.warnings)


def test_too_few_vessels_for_any_fleet(plan):
    with pytest.raises(NoFeasiblePlan, match="more vessels than `vessels_at_hand` allows"):
        plan(failure_modes=FAULT, vessels_at_hand=[{"boat": "workboat", "number": 0}])


def test_a_part_that_no_boat_suits(plan):
    with pytest.raises(NoFeasiblePlan, match="repair of `fault` on deep, nothing on offer"):
        plan(failure_modes=FAULT, farm_parts=[{"id": "d1"}, {"id": "deep", "depth": "101 m"}])


def test_a_failure_that_stops_nothing_is_pointed_out(plan):
    found = plan(failure_modes=FAULT, farm_parts=[{"id": "d1"}, {"id": "buoy", "produces": False}])
    assert any("no device is linked to buoy" in each for each in found.warnings)


def test_maintenance_is_never_left_out_in_silence(plan):
    def with_installation(text):
        return text + "operation build { flow { activity weld at port takes 1 h } }"

    found = plan(rules=with_installation, top={"lifetime": None}, failure_modes=FAULT)
    assert found.maintenance is None
    assert "(`failure_modes`, `mend`, `look`): there is no `lifetime`" in found.warnings[-1]
    assert "calls for `mend`, `look`" in plan(rules=with_installation).warnings[-1]
    assert "calls for `look`." in plan(failure_modes=FAULT).warnings[-1]
    with pytest.raises(InputError, match="there is no `lifetime`"):
        plan(top={"lifetime": None}, failure_modes=FAULT)
