import re

import pytest

from lmo_dsl import InputError, NoFeasiblePlan

ATLANTIC, NORTH_SEA, MEDITERRANEAN = "41.45, -8.95", "57.2, -1.0", "42.9, 3.4"
BRITTANY = "data/hindcasts/south-brittany-1994-1999.csv"


def by_name(plan):
    return {operation["name"]: operation for operation in plan["operations"]}


def assert_in_validation(root, plan):
    """The page shows the plan of today's rules, in thousands."""
    page = (root / "docs/validation.md").read_text(encoding="utf-8")
    for cost in [plan["cost"], *(each["cost"] for each in plan["operations"][:-1])]:
        assert re.search(rf"\| \**{cost['total'] / 1000:,.0f}\** \|", page)


@pytest.fixture
def farm(tmp_path):
    def write(kind, mass, site=NORTH_SEA, more=""):
        (tmp_path / "project.yaml").write_text(
            f"start: 2027-06-01\nsite: {site}\n"
            "metocean: {synthetic: {years: 4, mean_hs: 1.1 m, peak_current: 2 m/s}}\n"
            f"inputs:\n  devices: [{{count: 2, kind: {kind}, mass: {mass}}}]\n{more}"
        )
        return tmp_path

    return write


def test_rm3_follows_the_order_of_the_paper(install, root):
    plan = install(root / "examples/rm3")
    moorings, cable, device, _ = plan["operations"]
    assert [each["name"] for each in (moorings, cable, device)] == [
        "install_moorings",
        "install_export_cables",
        "install_devices",
    ]
    assert moorings["end"] == cable["start"]
    assert cable["end"] == device["start"]
    # Table 7: 48 h to prepare, 3 h for each anchor and 1 h to seafasten.
    assert moorings["hours_by_category"]["port"] == 58
    assert cable["hours_by_category"]["port"] == pytest.approx(6680 / 450, abs=1e-3)
    assert any("Indicative" in each for each in plan["assumptions"])
    assert_in_validation(root, plan)


def test_fair_head_is_drilled_and_piped_from_belfast(install, root):
    plan = install(root / "examples/fair-head")
    operations = by_name(plan)
    piles, export, array = (
        operations[f"install_{name}"] for name in ("foundations", "export_cables", "array_cables")
    )
    assert (piles["roles"]["base"], piles["choices"]["piling"]) == ("belfast", "drilling")
    assert piles["hours_by_category"]["site"] > 11 * 10 / 0.25
    assert array["cost"]["consumables"] == pytest.approx(5000 / 0.4 * 445)
    assert export["start"] == array["start"]
    assert_in_validation(root, plan)


@pytest.mark.parametrize("example", ["rm3", "fair-head"])
def test_the_examples_plan_on_a_record_with_no_current(install, root, shared, example):
    plan = install(root / "examples" / example, metocean=shared / BRITTANY)
    assert any("no `current`" in each for each in plan["assumptions"])
    assert_in_validation(root, plan)


@pytest.mark.parametrize(
    ("kind", "mass", "site", "held_by", "fleets"),
    [
        ("floating_wave", "300 t", ATLANTIC, "moorings", "one_ahts|.*tug.*"),
        ("fixed_wave", "400 t", MEDITERRANEAN, "foundations", ".*crane.*|jack_up_ship"),
        ("floating_tidal", "600 t", NORTH_SEA, "moorings", "one_ahts|.*tug.*"),
        ("fixed_tidal", "150 t", ATLANTIC, "foundations", ".*crane.*|jack_up_ship"),
        ("floating_wind", "6000 t", MEDITERRANEAN, "moorings", "one_ahts|.*tug.*"),
        ("fixed_wind", "1200 t", NORTH_SEA, "foundations", "jack_up_ship|towed_crane"),
    ],
)
def test_kind_number_mass_and_site_give_a_first_plan(
    install, farm, kind, mass, site, held_by, fleets
):
    plan = install(farm(kind, mass, site))
    names = list(by_name(plan))
    assert (names[0], names[-2:]) == (f"install_{held_by}", ["install_devices", "commission"])
    assert re.fullmatch(fleets, by_name(plan)["install_devices"]["fleet"])
    assert "Default: water_depth = 40 m" in plan["assumptions"]


def test_a_strict_plan_names_what_is_not_stated(install, farm):
    project = farm("fixed_tidal", "150 t", more="  cables: []\n  water_depth: 30 m\n")
    with pytest.raises(InputError, match="seabed = medium_dense_sand") as refusal:
        install(project, strict=True)
    assert "Device.width" in str(refusal.value)
    assert "Device.depth" not in str(refusal.value)  # it is the stated `water_depth`


@pytest.mark.parametrize(
    ("mass", "more", "message"),
    [
        ("4000 t", "  foundations: []\n", "crane_lift needs 4,000 t + 10 % = 4,400 t, but main."),
        ("150 t", "  water_depth: 1000 m\n", "tool_depth needs 1,000 m + 10 % = 1,100 m, but"),
        (
            "150 t",
            "  seabed: hard_rock\nchoices: {piling: hammering}\n",
            "pile_progress(hammering, hard_rock) is 0 m/h",
        ),
    ],
)
def test_an_impossible_farm_is_told_the_rule_and_the_shortfall(install, farm, mass, more, message):
    with pytest.raises(NoFeasiblePlan, match=re.escape(message)):
        install(farm("fixed_tidal", mass, more="  cables: []\n" + more))


def test_a_closed_season_is_waited_out_in_port(install, farm):
    project = farm("fixed_tidal", "150 t", more="  cables: []\n")
    plan = install(project, set={"piling_closed_months": [5, 6, 7, 8]})
    piles = plan["operations"][0]
    # A start in June is at least July and August from the first open day; 103 h are port work.
    assert piles["hours"]["waiting_port"] > 62 * 24 - 103
    assert piles["hours"]["waiting_site"] < 100
    assert any("closed season" in each for each in plan["warnings"])
