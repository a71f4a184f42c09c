from math import acos, cos, radians, sin

import pytest

import lmo_dsl
from lmo_dsl.inputs.loading import load_catalog


def test_the_library_passes_its_own_tests_which_reach_all_of_it():
    run = lmo_dsl.run_tests("library")
    assert [test for test in run.tests if not test.passed] == []
    assert all(each["total"] for each in run.coverage.values())
    assert [point for each in run.coverage.values() for point in each["missed"]] == []


def test_every_catalog_row_says_where_it_comes_from(library):
    for name in library.catalogs:
        for row in load_catalog(library, name):
            assert row.source, (name, row.id)
            assert row.indicative or "estimate" not in row.source.lower(), (name, row.id)


def test_every_kind_of_vessel_comes_in_several_sizes(library):
    kinds = [row.fields["kind"] for row in load_catalog(library, "vessels")]
    assert all(kinds.count(kind) >= 2 for kind in library.enums["VesselKind"].type.values)


@pytest.mark.parametrize(
    "site",
    [
        *[
            (71.3, 26),
            (64.5, 9),
            (61.5, -2),
            (57.5, -9),
            (53, -11),
            (48.5, -6),
            (45, -3),
            (39, -10),
        ],
        *[(36.5, -8), (55, 3), (52.5, 3), (38.5, 3), (42, 8), (38, 11), (43, 15), (35.5, 22)],
    ],
)
def test_a_site_off_europe_has_several_ports_within_the_default_reach(library, site):
    def miles(row):
        a, b = radians(site[0]), radians(row.fields["latitude"])
        apart = radians(site[1] - row.fields["longitude"])
        return 3440 * acos(sin(a) * sin(b) + cos(a) * cos(b) * cos(apart))

    assert sum(miles(row) <= 300 for row in load_catalog(library, "terminals")) >= 2
