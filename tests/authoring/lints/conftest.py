import pytest

from lmo_dsl.authoring.lints import lint
from lmo_dsl.language.loader import analyse_text

MODEL = """
# lmo: allow-file unused-declaration, safety-not-applied
enum Method { lift, skid, float }
record Load { mass: t, towed: boolean }
record Boat { draft: m, max_hs: m, cargo: t, clearance = draft + 1 m }
catalog boats: Boat from "boats.csv"
input loads: list of Load
input method: Method
input depth: m
input lifts: count
input rush: boolean
safety keel = 20 %
"""


@pytest.fixture
def warnings():
    """The messages of one lint about a text, which follows the model unless it stands `alone`."""

    def run(code, text, alone=False):
        analysis = analyse_text(text if alone else MODEL + text)
        assert [str(each) for each in analysis.diagnostics] == []
        return [each.message for each in lint(analysis) if each.code == code]

    return run
