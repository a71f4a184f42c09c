import json

import jsonschema
import pytest
from ruamel.yaml import YAML

import lmo_dsl


def test_an_operation_of_its_own_passes_every_tool(lmo, tmp_path):
    folder = tmp_path / "new" / "reef"
    assert "lmo test" in lmo("init", folder, "--template", "operation").out
    assert lmo("check", folder, "--deny-warnings").status == 0
    assert lmo("fmt", folder, "--check").status == 0
    assert lmo("test", folder, "--format", "json").json["passed"] == 2
    [operation] = lmo("plan", folder, "--format", "json").json["operations"]
    # Twelve blocks at 0.5 h and 1 h each, four to a load, with passages of 2 h.
    assert (operation["trips"], operation["hours"]["net"]) == (3, 12 * 1.5 + 6 * 2)


@pytest.mark.parametrize("template", ["library", "operation"])
def test_the_project_names_a_schema_that_it_fits(tmp_path, template):
    lmo_dsl.init(tmp_path, template=template)
    text = (tmp_path / "project.yaml").read_text()
    schema = json.loads((tmp_path / text.splitlines()[0].partition("$schema=")[2]).read_text())
    project = json.loads(json.dumps(YAML(typ="safe").load(text), default=str))
    validator = jsonschema.Draft202012Validator(schema)
    assert list(validator.iter_errors(project)) == []
    assert not validator.is_valid({**project, "inputs": {"misspelt": 1}})


@pytest.mark.parametrize("name", ["boats.csv", "project.yaml", "project.yml"])
def test_nothing_is_written_beside_a_file_in_the_way(lmo, tmp_path, name):
    (tmp_path / name).write_text("mine")
    outcome = lmo("init", tmp_path, "--template", "operation")
    assert outcome.status == 2 and name in outcome.err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_a_file_is_no_folder(lmo, tmp_path):
    (tmp_path / "file").write_text("")
    outcome = lmo("init", tmp_path / "file", "--template", "operation")
    assert outcome.status == 2 and "cannot be written" in outcome.err
