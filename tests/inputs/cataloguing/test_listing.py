import pytest

from lmo_dsl.inputs.cataloguing.listing import list_catalog

BOATS = """\
id,name,kind,draft [ft],crane [t],dp,soils
a,Anna,tug,10,,yes,sand
b,=Big Bertha,crane_barge,20,400,no,sand|soft_clay
c,Carl,crane_barge,15,90,,
"""


@pytest.fixture
def listed(farm, lmo):
    farm.write("boats.csv", BOATS)
    return lambda *options: lmo("catalog", "list", *options, "--project", farm.rules)


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        (["--where", "draft <= 4.572 m"], "ac"),
        (["--where", "draft<15 ft"], "a"),
        (["--where", "Kind = Crane Barge", "--where", "crane > 100 t"], "b"),
        (["--where", "id in a, c"], "ac"),
        (["--where", "dp != yes"], "b"),
        (["--where", "name ~ bertha"], "b"),
        (["--where", "soils == soft_clay"], "b"),
        (["--sort", "crane"], "cba"),
        (["--sort", "-draft"], "bca"),
    ],
)
def test_filters_and_order(listed, options, ids):
    rows = listed("boats", *options, "--format", "json").json["rows"]
    assert "".join(row["id"] for row in rows) == ids


def test_text_shows_units_and_tells_of_blanks(listed):
    outcome = listed("boats", "--where", "crane < 100 t", "--columns", "draft,dp")
    assert [line.split() for line in outcome.out.splitlines()] == [
        ["id", "draft", "dp"],
        ["m"],
        ["c", "4.572", "-"],
    ]
    assert "left out as `crane` is blank: 1 more" in outcome.err
    assert listed().out.splitlines()[1].split() == ["boats", "3", "0"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["boat"], "did you mean `boats`?"),
        (["boats", "gone.csv"], "no such file"),
        (["boats", "--where", "drat < 3 m"], "did you mean `draft`?"),
        (["boats", "--where", "draft < 3"], "needs a unit"),
        (["boats", "--where", "kind < tug"], "not a number"),
        (["boats", "--where", "name == a or name == b"], "write one condition"),
        (["--sort", "draft"], "name a catalog"),
    ],
)
def test_wrong_options(listed, options, message):
    outcome = listed(*options)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize("name", ["copy.csv", "copy.xlsx"])
def test_a_saved_list_loads_again(farm, listed, name):
    assert listed("boats", "-o", farm.folder / name).status == 0
    copy = list_catalog("boats", farm.folder / name, project=farm.rules)
    assert copy.rows == list_catalog("boats", project=farm.rules).rows
    assert list(copy.tables()["rows"]["draft [m]"]) == [3.048, 6.096, 4.572]
    assert listed("boats", farm.folder / name, "-o", farm.folder / name).status == 2


def test_a_project_shows_its_own_changes(farm):
    farm.load("catalogs: {boats: {remove: small}}")
    assert list(list_catalog("boats", project=farm.folder).tables()["rows"]["id"]) == ["big"]
