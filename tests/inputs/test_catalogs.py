"""A project's changes to catalogs, and the bundled catalogs."""

import subprocess
import sys
from collections import Counter

import pytest

from lmo_dsl.inputs.loading import ProjectFile, load_catalog
from lmo_dsl.inputs.position import Position

CLUSTERED = "id,percentile,kind,draft [m]\n" + "".join(
    f"tug_1,{level},tug,{draft}\n" for level, draft in [(25, 2), (50, 3), (75, 4)]
)


def drafts(project):
    return {row.id: row.fields["draft"] for row in project.catalogs["boats"]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ours.csv", {"ours": 7}),
        ("[{id: a, kind: tug, draft: 1 m}]", {"a": 1}),
        ("{add: ours.csv}", {"small": 2.5, "big": 4, "ours": 7}),
        ("{add: {kind: tug, draft: 1 m}}", {"small": 2.5, "big": 4, "boats-3": 1}),
        ("{change: {big: {draft: 5 m}}}", {"small": 2.5, "big": 5}),
        ("{remove: small}", {"big": 4}),
        ("{keep: [small]}", {"small": 2.5}),
        ("{remove: big, add: {id: big, kind: tug, draft: 1 m}}", {"small": 2.5, "big": 1}),
        ("classes.csv", {"tug_1": 3}),
        ("{file: classes.csv, percentile: p25}", {"tug_1": 2}),
        ("{add: classes.csv, percentile: 75}", {"small": 2.5, "big": 4, "tug_1": 4}),
    ],
)
def test_changes(farm, text, expected):
    farm.write("ours.csv", "id,kind,draft [m]\nours,tug,7\n")
    farm.write("classes.csv", CLUSTERED)
    assert drafts(farm.load(f"catalogs:\n  boats: {text}")) == expected


def test_fill_touches_only_blanks_and_says_so(farm):
    project = farm.load("catalogs: {boats: {fill: {crane: 5 t}}}")
    rows = project.catalogs["boats"]
    assert [(row.fields["crane"], row.indicative) for row in rows] == [(5e3, True), (4e5, False)]
    assert project.assumptions == (
        "`crane` is taken as 5 t in the 1 of 2 `boats` that leave it blank.",
    )


def test_a_change_can_make_a_figure_unknown(farm):
    project = farm.load("catalogs: {boats: {change: {big: {crane: null}}}}")
    assert "crane" not in project.catalogs["boats"][1].fields


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("boat: a.csv", ":4: catalogs.boat: unknown key; did you mean `boats`?"),
        ("boats: {remove: bigg}", "there is no row `bigg`; did you mean `big`?"),
        ("boats: {chnage: {}}", "did you mean `change`?"),
        ("boats: {change: {big: {drat: 1 m}}}", "project.yaml:4: drat: unknown key; did you mean"),
        ("boats: {change: {big: {draft: 1}}}", "project.yaml:4: draft: `1` needs a unit"),
        ("boats: {fill: {crain: 1 t}}", "did you mean `crane`?"),
        ("boats: {add: {id: big, kind: tug, draft: 1 m}}", "given twice, first at boats.csv:3"),
        ("boats: {percentile: 25}", "has no `percentile` column"),
        ("boats: {file: classes.csv, percentile: 90}", "has only 25, 50, 75"),
    ],
)
def test_wrong_changes(farm, text, message):
    farm.write("classes.csv", CLUSTERED)
    assert message in farm.refusal(f"catalogs:\n  {text}")


def test_csv_catalogs_load_without_heavy_packages(farm):
    farm.load("metocean: a.csv")
    code = (
        "import sys; from lmo_dsl.inputs.loading import load_project; load_project(sys.argv[1]);"
        "print({'pandas', 'openpyxl', 'scipy'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", code, farm.folder], capture_output=True, text=True)
    assert ran.stdout == "set()\n", ran.stderr


@pytest.fixture(scope="module")
def library():
    return ProjectFile.for_rules(None)


def test_bundled_catalogs_load_cleanly_and_credit_every_row(library, root):
    context = library.catalogs()
    assert context.findings.warnings == []
    assert {file.name for file in context.findings.files} == {
        file.name for file in (root / "catalogs").glob("*.csv")
    }
    for rows in context.catalogs.values():
        assert rows and all(row.source for row in rows)
        assert all(row.indicative for row in rows if "estimate" in row.source.lower())


def test_every_kind_of_vessel_comes_in_several_sizes(library):
    sizes = Counter(row.fields["kind"] for row in load_catalog(library.rules, "vessels"))
    assert all(sizes[kind] >= 2 for kind in library.rules.enums["VesselKind"].type.values), sizes


SITES = {
    "Shetland": (60.8, -0.5),
    "Lofoten": (68.0, 13.0),
    "Finnmark": (71.2, 24.0),
    "Faroes": (62.0, -7.5),
    "Iceland": (63.7, -22.5),
    "Dogger Bank": (54.8, 2.0),
    "Mayo": (54.3, -10.3),
    "Biscay": (44.5, -2.0),
    "Algarve": (36.8, -8.5),
    "Canaries": (28.0, -15.3),
    "Madeira": (32.6, -16.9),
    "Azores": (38.5, -28.3),
    "Gulf of Lion": (42.8, 4.0),
    "Sardinia": (40.5, 8.0),
    "Pantelleria": (36.8, 11.9),
    "Adriatic": (43.5, 15.0),
    "Crete": (35.0, 23.5),
    "Cyprus": (34.5, 32.5),
}


def test_a_site_on_any_european_coast_has_a_terminal_in_reach(library):
    rows = load_catalog(library.rules, "terminals")
    ports = [Position(row.fields["latitude"], row.fields["longitude"]) for row in rows]
    nearest = {name: min(map(Position(*at).distance_to, ports)) for name, at in SITES.items()}
    assert [name for name, metres in nearest.items() if metres > 300 * 1852] == []
