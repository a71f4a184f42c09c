import pytest

RECORD = """\
Date,Waves,Wind,Sea temperature
01/02/2020 00:00,1.0,10,8
01/02/2020 03:00,4.0,20,8
01/02/2020 04:00,99.0,30,8
01/02/2020 12:00,1.0,20,8
"""
OPTIONS = ("--date-order", "dmy", "--column", "hs=Waves", "--unit", "wind=kn")
PROJECT = """\
name: Test
rules: [rules.lmo]
start: 2027-05-01
site: {latitude: 58, longitude: -1.5}
metocean: %s
"""


@pytest.fixture
def record(tmp_path):
    (tmp_path / "buoy.csv").write_text(RECORD)
    return tmp_path / "buoy.csv"


@pytest.fixture
def project(tmp_path):
    def write(metocean):
        (tmp_path / "rules.lmo").write_text("variable sea_temperature: degC\n")
        (tmp_path / "project.yaml").write_text(PROJECT % metocean)
        return tmp_path

    return write


def test_json(lmo, record):
    result = lmo("weather", record, *OPTIONS, "--format", "json").json
    assert (result["first"], result["last"]) == ("2020-02-01T00:00:00", "2020-02-01T12:00:00")
    hs, wind = result["variables"].values()
    assert [hs[key] for key in ("unit", "valid", "mean", "max")] == ["m", 3, 2, 4]
    assert (wind["unit"], wind["mean"]) == ("m/s", pytest.approx(20 * 1852 / 3600))
    assert result["gaps"][0] == {"variable": "hs", "start": "2020-02-01T04:00:00", "hours": 8}
    assert [month["hs"] for month in result["months"][:2]] == [None, 2.2]


def test_text(lmo, record):
    outcome = lmo("weather", record, *OPTIONS, "--wind-height", "100m")
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    for line in (
        "2020-02-01 00:00 to 2020-02-01 12:00 UTC: 13 hours",
        "hs Waves m (assumed) buoy.csv",
        "wind Wind kn at 100 m buoy.csv",
        "hs (m) 3 6 h 1.00 2.00 4.00 0 1 coded as missing",
        "hs 3 h 2 h 0 h 8 h",
        "2020-02-01 04:00 hs 8 h",
        "Sea temperature",
    ):
        assert line in lines
    assert any(line.startswith("Feb 2.20") for line in lines)
    assert (outcome.status, "warning: The record is short" in outcome.err) == (0, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--date-order dmy"),
        (("--unit", "kn"), "write it as NAME=UNIT"),
        (("--site", "here"), "is not a position"),
        (("--missing", "none"), "`missing"),
        (("nowhere.csv", *OPTIONS), "nowhere.csv: no such file"),
    ],
)
def test_bad_input_writes_nothing(lmo, record, options, message):
    report = record.with_name("report.txt")
    outcome = lmo("weather", record, *options, "-o", report)
    assert (outcome.status, outcome.out, report.exists()) == (2, "", False)
    assert message in outcome.err


def test_a_projects_record_with_its_settings_and_variables(lmo, record, project):
    folder = project("{files: buoy.csv, date_order: dmy, columns: {hs: Waves}, ignore: tp}")
    result = lmo("weather", folder, "--unit", "wind=km/h", "--format", "json").json
    means = {name: variable["mean"] for name, variable in result["variables"].items()}
    assert means == pytest.approx({"hs": 2, "wind": 20 / 3.6, "sea_temperature": 8})
    assert "The record has no `tp`; limits on it are ignored." in result["assumptions"]


def test_a_synthetic_record_says_so(lmo, project):
    folder = project("{synthetic: {years: 1}}")
    assert lmo("weather", folder, "--format", "json").json["synthetic"] is True
    assert "The weather is synthetic" in lmo("weather", folder).out
