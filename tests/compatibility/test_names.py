"""A program written against any release keeps working: names may be added, but never removed."""

import ast
import json
import re
from pathlib import Path

import pandas as pd

import lmo_dsl
from tests.compatibility import listing


def test_the_interface_keeps_every_name(samples):
    assert listing.broken(listing.read("interface.txt"), listing.interface(samples)) == []


def test_the_library_keeps_every_name():
    assert listing.broken(listing.read("library.txt"), listing.library()) == []


def test_a_removal_or_a_new_demand_breaks_the_promise_and_an_addition_does_not():
    promised = {"f()": ["a", "b"], "f() requires": ["a"]}
    assert listing.broken(promised, {"f()": ["a", "b", "c"], "f() requires": []}) == []
    assert listing.broken(promised, {"f()": ["a", "c"], "f() requires": ["a", "c"]}) == [
        "f(): b is gone",
        "f() requires: c is new",
    ]


def test_all_results_have_the_same_face(samples):
    for name, result in samples.items():
        assert getattr(lmo_dsl, type(result).__name__) is type(result)
        data = result.to_dict()
        assert data["format"] == 1, name
        assert json.loads(json.dumps(data, allow_nan=False)) == data, name
        assert all(isinstance(t.index, pd.RangeIndex) for t in result.tables().values()), name
        assert len(repr(result)) < 1000, name


def test_type_checkers_see_the_names_that_programs_get():
    tree = ast.parse(Path(lmo_dsl.__file__).read_text("utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    starred = {}
    exec("from lmo_dsl import *", starred)
    del starred["__builtins__"]
    assert {name.name for node in imports for name in node.names} == set(starred)
    assert all(value.__doc__ for value in starred.values())


def test_the_manual_names_all_that_is_public_and_its_examples_run(root, tmp_path, monkeypatch):
    page = (root / "docs" / "python.md").read_text("utf-8")
    assert [name for name in lmo_dsl.__all__ if not re.search(rf"`{name}\b", page)] == []
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    assert list(names["points"].status) == ["ok", "ok"]
    assert names["problem"].startswith("--set water_dept")
    assert (tmp_path / "plan.html").read_text("utf-8").lower().startswith("<!doctype html>")
