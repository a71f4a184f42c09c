"""What users stored with format 1 still opens, and means the same. Never edit format1/."""

import json
import shutil

import pytest
from pytest import approx

import lmo_dsl
from tests.compatibility.listing import FARM, STORED

# Mobilise; load three piles; two round trips of 20 nmi at 10 kn; rig three piles; hoist 70 t at
# 40 t/h; drive 40 m of sand at 20 m/h and 15 m of clay at 7.5 m/h; clean once.
PILING = 4 + 3 + 8 + 1.5 + 1.75 + 4 + 1
SURVEY = 3 * 0.5 + 5 + 3
REMOVAL = 3 * 2
# The boat costs 200 EUR/h and the survey hires two; the port takes 500 EUR a trip. 1 EUR = 0.8 GBP.
COSTS = [0.8 * (200 * PILING + 2 * 500), 0.8 * 2 * 200 * SURVEY, 0.8 * 1000]


def test_every_form_of_the_language_keeps_its_meaning():
    run = lmo_dsl.run_tests(FARM / "project.yaml")
    assert [test.failures for test in run.tests] == [(), (), ()]
    assert lmo_dsl.check(FARM).errors == ()


def test_a_project_with_every_key_plans_as_by_hand(lmo):
    plan = lmo("plan", FARM, "--format", "json").json
    piling, survey, _ = operations = plan["operations"]
    assert [each["hours"]["total"] for each in operations] == [PILING, SURVEY, REMOVAL]
    assert [each["cost"]["total"] for each in operations] == approx(COSTS)
    assert (plan["currency"], plan["cost"]["total"]) == ("GBP", approx(8360))
    assert (piling["fleet"], piling["trips"]) == ("single", 2)
    assert piling["roles"] == {"base": "near", "boat": "small"}
    assert (piling["start"], survey["end"]) == ("2027-05-01T06:00:00", "2027-05-02T14:45:00")


def test_listed_windows_plan_as_by_hand():
    """The first hoist is ready at 8.5 h and may start at 12 h. The boat stands by for 2 h."""
    piling = lmo_dsl.plan(FARM / "windows.yaml").operations[0]
    assert (piling.hours.net, piling.hours.waiting_port, piling.hours.waiting_site) == (
        PILING,
        1.5,
        2,
    )
    assert piling.cost == approx({"charter": 250 * 26.75, "port": 1000, "total": 7687.5})


def test_the_record_is_read_as_the_project_says(samples):
    """10 kn at 40 m, with a shear exponent of 0.5, are 5 kn at 10 m."""
    weather = samples["read_weather"]
    assert weather.first.isoformat() == "2020-05-01T00:00:00"
    assert (weather.variables["hs"].valid, weather.variables["hs"].mean) == (15, approx(0.5))
    assert weather.variables["wind"].mean == approx(5 * 1852 / 3600)


def test_catalogs_are_read_and_changed_as_the_project_says():
    def rows(name, *columns):
        found = lmo_dsl.list_catalog(name, project=FARM).rows
        return [tuple(row[column] for column in ("id", *columns)) for row in found]

    assert rows("boats", "name", "day_rate", "bollard_pull", "methods", "crewed") == [
        ("small", "Small, but sound", 4800, 5, "hammer | drill", True),
        ("large", "unnamed", 24000, 5, "hammer", False),
        ("hired", "unnamed", 9000 * 0.75 / 0.8, 5, None, True),
    ]
    assert rows("tugs", "name", "bollard_pull", "methods") == [("puller", "=Puller", 30, "none")]
    assert rows("classes", "day_rate") == [("tug_1", 4000)]


def test_an_import_mapping_still_converts(samples):
    boats = samples["import_catalogs"].catalogs["boats"].rows
    assert [(row["kind"], row["draft"], row["day_rate"]) for row in boats] == [
        ("tug", 3.048, 4000),
        ("workboat", 1.524, 2500),
    ]


def test_a_project_that_states_all_of_the_library_plans(samples):
    """Only figures that the project itself fixes: those of the library may improve."""
    operations = {each.name: each for each in samples["plan in service"].operations}
    commission, paint = operations["commission"], operations["paint_buoys"]
    assert (commission.hours.total, commission.cost["total"]) == (240, approx(20_000 + 500))
    assert (paint.hours.total, paint.cost["total"]) == (2 * 6 / 2, approx(2 * 6 * 25))
    assert paint.start == commission.end
    assert operations["install_devices"].roles["base"] == "home"


def test_a_saved_plan_compares_with_todays():
    same = lmo_dsl.compare(STORED / "plan.json", FARM)
    assert [each.cost for each in same.scenarios] == approx([8360, 8360])
    assert (same.choices, same.dates, same.hours, same.costs) == ((), (), (), ())

    saved = json.loads((STORED / "plan.json").read_text("utf-8"))
    dearer = lmo_dsl.plan(FARM, set={"catalogs.boats.change.small.day_rate": "6000 EUR/d"})
    changes = [each.changes[1] for each in lmo_dsl.compare(saved, dearer).costs]
    assert max(changes) == approx(0.8 * 50 * (PILING + 2 * SURVEY))


@pytest.fixture
def resume(tmp_path, monkeypatch):
    """As a later version would. The journal holds the first two of three points."""
    monkeypatch.setattr("lmo_dsl.studies.sweeping.journal.__version__", "99.0")
    journal = shutil.copy(STORED / "sweep.journal", tmp_path)
    vary = {"safety.cargo": "10 %, 20 %, 30 %"}
    return lambda **more: lmo_dsl.sweep(FARM, vary=vary, journal=journal, workers=1, **more)


def test_a_journal_resumes_and_says_which_version_planned_its_points(resume):
    """With a factor of 30 %, two piles weigh 52 t, so a third trip takes 4 h and a port fee."""
    for resumed in (2, 3):
        sweep = resume()
        assert sweep.resumed == resumed
        costs = [point.cost["total"] for point in sweep.points]
        assert costs == approx([8360, 8360, 8360 + 0.8 * (4 * 200 + 500)])
        assert sweep.warnings[0].startswith("2 of the points were planned by lmo-dsl 1.0.0")


def test_a_journal_of_an_earlier_version_still_refuses_other_options(resume):
    with pytest.raises(lmo_dsl.InputError, match="have changed: the options"):
        resume(set={"water_depth": "36 m"})
