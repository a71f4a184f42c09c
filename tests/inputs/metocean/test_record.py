"""Resampling, gaps, joining files, and the fallbacks for variables that a record lacks."""

from datetime import datetime

import pytest

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.metocean import MetoceanSettings, load_record
from lmo_dsl.language.units import NUMBER


def day(heading, samples):
    return f"time,{heading}\n" + "".join(f"2020-01-13 {at},{v}\n" for at, v in samples)


def test_coarse_samples_are_interpolated(read, hours):
    weather = read(day("hs [m]", [("00:00", 1), ("03:00", 4)]))
    assert hours(weather, "hs") == [1, 2, 3, 4]
    assert weather.variables["hs"].interpolated_hours == 2


def test_samples_off_the_hour_are_interpolated(read, hours):
    weather = read(day("hs [m]", [("00:50", 1), ("01:50", 7), ("02:50", 1)]))
    assert weather.tables()["hourly"].time[0] == datetime(2020, 1, 13, 1)
    assert hours(weather, "hs") == [2, 6]


def test_the_least_favourable_of_an_hour_counts(read, hours):
    samples = [("00:00", "1,900"), ("00:20", "3,300"), ("00:40", "2,600"), ("01:00", "1,800")]
    weather = read(day("hs [m],visibility [m]", samples))
    assert (hours(weather, "hs"), hours(weather, "visibility")) == ([3, 1], [300, 800])


def test_more_than_six_hours_leave_a_gap(read, hours):
    text = day("hs [m]", [("00:00", 1), ("06:00", 1), ("13:00", 8)])
    weather = read(text)
    assert hours(weather, "hs") == [1] * 7 + [None] * 6 + [8]
    assert [(gap.start.hour, gap.hours) for gap in weather.gaps] == [(7, 6)]
    assert hours(read(text, max_gap="7 h"), "hs")[6:] == [1, 2, 3, 4, 5, 6, 7, 8]


def test_unsorted_and_repeated_stamps(read, hours):
    weather = read(day("hs [m]", [("02:00", 3), ("00:00", 1), ("01:00", 2), ("00:00", 1.5)]))
    assert hours(weather, "hs") == [1.5, 2, 3]
    assert (weather.variables["hs"].valid, weather.variables["hs"].repeated) == (4, 1)
    assert "different values for the same time" in weather.warnings[0]


def test_files_join_in_time_and_by_variable(read, hours):
    weather = read(
        day("hs [cm]", [("02:00", 300)]),
        day("hs [m]", [("00:00", 1), ("01:00", 2)]),
        day("u10", [("01:00", 3), ("02:00", -6)]),
        day("v10", [("01:00", 4), ("02:00", 8)]),
    )
    assert (hours(weather, "hs"), hours(weather, "wind")) == ([1, 2, 3], [None, 5, 10])


def test_files_of_different_places_do_not_join(read):
    here, there = (day("hs [m]", [(f"{h:02}:00", hs) for h in range(24)]) for hs in (1, 2))
    with pytest.raises(InputError, match="different places"):
        read(here, there)


def test_fallbacks_serve_only_what_the_record_lacks(write):
    settings = MetoceanSettings(
        files=write(day("hs [m],tp [s]", [("00:00", "1,8")])),
        assume={"current": "2 kn", "hs": "3 m"},
        ignore=["visibility", "tp"],
    )
    record = load_record(settings, None)
    assert (record.assumed, record.ignored) == ({"current"}, {"visibility"})
    assert [record.variables[n][0] for n in ("hs", "current")] == pytest.approx([1, 1.02889], 1e-5)
    assert record.assumptions[-2:] == (
        "The record has no `current`; a constant 2 kn is assumed.",
        "The record has no `visibility`; limits on it are ignored.",
    )


def test_other_files_keep_the_fallbacks_but_not_the_old_files_units(write):
    old = MetoceanSettings(files="a.csv", units={"hs": "ft"}, assume={"tp": "8 s"}, ignore="wind")
    files = [write(day("hs", [("00:00", 1)]))]
    record = load_record(old.with_files(files), None)
    assert (record.variables["hs"][0], record.assumed, record.ignored) == (1, {"tp"}, {"wind"})
    kept = load_record(old.with_files(files, keep=["units"]), None)
    assert kept.variables["hs"][0] == pytest.approx(0.3048)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"assume": {"current": "2 m"}}, "a length, but a speed is needed"),
        ({"assume": {"current": "-1 m/s"}}, "not a possible value"),
        ({"assume": {"curent": "1 m/s"}}, "did you mean `current`"),
        ({"ignore": "visibilty"}, "did you mean `visibility`"),
        ({"assume": {"tp": "8 s"}, "ignore": "tp"}, "both assumed and ignored"),
    ],
)
def test_bad_fallbacks(read, options, message):
    with pytest.raises(InputError, match=message):
        read(day("hs", [("00:00", 1)]), **options)


def test_a_variable_that_the_rules_declare(write):
    settings = MetoceanSettings(files=write(day("Ice cover (%)", [("00:00", 40)])))
    record = load_record(settings, None, {"ice_cover": NUMBER})
    assert record.variables["ice_cover"][0] == pytest.approx(0.4)
