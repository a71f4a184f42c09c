"""Item tables whose cells are all valid, and which would still give a wrong plan."""

import pytest

PROJECT = "site: 58.6, -3.1\ninputs: {anchors: anchors.csv}"
REFUSED = {
    "id,mass [t]\n,kg\na,9000\n": "`mass [t]` has the unit `kg` under it",
    "id,mass [t],soil\na,1,sand\nb,2.5,sand\n\n,3.5,\n": ".csv:5: this row holds only the sums",
    'mass [t],"position (lon, lat)"\n1,"-3.1, 58.6"\n': "not `lon, lat`",
    "mass [t],latitude,longitude (deg W)\n1,58.6,3.1\n": "not `deg W`",
    "mass [t],latitude (South),longitude\n1,58.6,3.1\n": "not `South`",
    'mass [t],position\n1,"58,3"\n': "write `58, 3`",
}


@pytest.mark.parametrize("table", REFUSED)
def test_refused(farm, table):
    farm.write("anchors.csv", table)
    assert REFUSED[table] in farm.refusal(PROJECT)


@pytest.mark.parametrize("table", ["mass [t]\n1\n2\n3\n", "id,mass [t]\n,Te\na,1\nb,2\n,4\n"])
def test_ordinary_last_rows_and_repeated_units_pass(farm, table):
    farm.write("anchors.csv", table)
    assert len(farm.load(PROJECT).inputs["anchors"]) == 3


def test_an_item_far_from_the_site_warns(farm):
    farm.write("anchors.csv", "id,mass [t],latitude,longitude\na,1,58.6,-3.2\nb,1,58.6,3.1\n")
    (warning,) = farm.load(PROJECT).warnings
    # 6.2 degrees of 111.2 km, times cos 58.6
    assert "anchors.csv:3: `b` of `anchors` is at 58.6°N 3.1°E, 359 km from the site" in warning
