"""What `sweep` and `compare` say of a farm in service. One failure stops it for 10 h in 1000."""

import pytest

import lmo_dsl
from tests.reports.html.reading import cards, read

POWERED = [{"id": "d1", "mean_power": "2000 kW"}]
TWO_BOATS = "id,rate [EUR/h],max_hs [m]\nworkboat,100,2\nship,300,2\n"


@pytest.fixture
def farm(write, events):
    inputs = {"farm_parts": POWERED, "energy_price": "50 EUR/MWh", **events(("d1", 100))}
    return write(boats=TWO_BOATS, **inputs)


def test_a_sweep_gives_availability_and_says_what_an_empty_bar_hides(farm, lmo):
    vary = {"failure_modes.lead_time": "0 h, 30 h"}
    result = lmo_dsl.sweep(farm, vary=vary)
    table = result.tables()["points"]
    assert list(table["availability"]) == pytest.approx([0.99, 0.96])
    assert list(table["lost_energy"]) == pytest.approx([20, 80])
    assert list(table["lost_revenue"]) == pytest.approx([1000, 4000])
    assert "as it is, but changes availability, lost_energy, lost_revenue" in result.warnings[0]
    assert read(lmo_dsl.to_html(result)).rows[-1][-2:] == ["96.00", "1,100"]
    text = lmo("sweep", farm, "--vary", "failure_modes.lead_time=30 h").out
    assert text.split()[-2:] == ["96.00", "1,100"]


def test_a_comparison_shows_the_fleets_and_downtime_of_maintenance(farm, lmo):
    changes = "--set", "roles.boat=ship", "--set", "failure_modes.lead_time=30 h"
    lmo("plan", farm, *changes, "-o", farm / "slow.json")
    result = lmo_dsl.compare(farm, farm / "slow.json")
    found = {each.name: each.values for each in (*result.choices, *result.hours, *result.costs)}
    assert [each.availability for each in result.scenarios] == pytest.approx([0.99, 0.96])
    assert found["fault.mend.boat"] == ("workboat", "ship")
    assert found["maintenance.downtime.logistics"] == (2, 32)
    assert found["fault.mend.total"] == found["maintenance.hire"] == pytest.approx((1100, 3300))
    assert found["lost revenue, not in the total"] == pytest.approx((1000, 4000))
    assert "Availability 96.00 %" in read(lmo_dsl.to_html(result)).text
    assert "99.00 %" in lmo("compare", farm, farm / "slow.json").out


def test_totals_of_different_phases_draw_a_warning():
    costs = {"installation": 4, "total": 4}, {"installation": 4, "maintenance": 1, "total": 5}
    plans = [{"format": 1, "cost": each, "operations": []} for each in costs]
    assert "plan (2) has installation, maintenance" in lmo_dsl.compare(*plans).warnings[0]


def test_a_failure_too_rare_to_be_drawn_is_not_a_silent_zero(plan):
    rates = {"rare": "1e-9 /yr", "never": "0 /yr", "common": "200 /yr"}
    found = plan(failure_modes=[{"id": name, "rate": rate} for name, rate in rates.items()])
    assert [each.split(":")[0] for each in found.warnings if "as zero" in each] == ["rare"]


def test_a_sweep_says_which_bars_may_be_chance_and_which_points_have_warnings(write):
    """Some 11 failures at 1,100 EUR, give or take 3, against 11 EUR for a spare of 1 EUR."""
    farm = write(failure_modes=[{"id": "fault", "rate": "100 /yr"}], lifetimes=10)
    vary = {"failure_modes.spare": "1 EUR", "failure_modes.rate": "1e-9 /yr"}
    noisy, *_, own = lmo_dsl.sweep(farm, vary=vary, one_at_a_time=True).warnings
    assert noisy.startswith("`failure_modes.spare` moves the cost by less than the sampling error")
    assert own.startswith("point 3: fault: none of the 10 lifetimes")


def test_a_farm_that_never_fails_costs_nothing_though_its_repairs_are_costed(plan):
    page = read(lmo_dsl.to_html(plan(failure_modes=[{"rate": "0 /yr"}])))
    assert cards(page) == ["0 EUR", "100.0 %"]
