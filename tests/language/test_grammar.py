import logging
import re

import pytest
from lark import Lark, Token, UnexpectedInput

from lmo_dsl.language.diagnostics import Source
from lmo_dsl.language.loader import analyse_text
from lmo_dsl.language.syntax import table
from lmo_dsl.language.syntax.automaton import automaton
from lmo_dsl.language.syntax.builder import Builder
from lmo_dsl.language.syntax.parser import parse


@pytest.fixture(scope="module")
def lark_and_its_log():
    records = []
    handler, logger = logging.Handler(), logging.getLogger("lark")
    handler.emit, level = records.append, logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        options = {"parser": "lalr", "start": list(table.STARTS), "keep_all_tokens": True}
        parser = Lark(table.grammar_text(), debug=True, **options)
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
    return parser, [record.getMessage() for record in records]


def test_the_grammar_has_no_conflicts(lark_and_its_log):
    """Lark raises on a reduce/reduce conflict, but only logs a shift/reduce one."""
    assert [line for line in lark_and_its_log[1] if "conflict" in line.lower()] == []


def test_the_kept_table_is_that_of_the_grammar():
    hint = "run `python -m lmo_dsl.language.syntax.table`"
    assert table.kept_table() == table.make_table(table.grammar_text()), hint


def test_a_changed_grammar_never_meets_the_old_table(monkeypatch):
    monkeypatch.setattr(table, "grammar_text", lambda: "changed")
    monkeypatch.setattr(table, "make_table", lambda grammar: f"the table of {grammar}")
    assert table.load_table() == "the table of changed"


class Recorder(Builder):
    def token(self, kind, start, end):
        self.tokens.append((kind, start, end))
        return super().token(kind, start, end)


def test_lark_itself_reads_the_same_tokens(lark_and_its_log, root):
    for file in sorted((root / "operations").rglob("*.lmo"))[::4]:
        recorder = Recorder(Source(file.name, file.read_text("utf-8")))
        recorder.tokens = []
        automaton().run(recorder, 0, "file")
        tree = lark_and_its_log[0].parse(recorder.source.text, start="file")
        tokens = tree.scan_values(lambda value: isinstance(value, Token))
        assert recorder.tokens == [(t.type, t.start_pos, t.end_pos) for t in tokens], file


def test_lark_itself_stops_at_the_same_place(lark_and_its_log, root):
    text = re.sub(r"#.*", "", (root / "operations/shared/deck.lmo").read_text("utf-8"))
    for word in list(re.finditer(r"\w+|\S", text))[:150]:
        cut = text[: word.start()] + text[word.end() :] + "?"
        with pytest.raises(UnexpectedInput) as stop:
            lark_and_its_log[0].parse(cut, start="file")
        assert parse(Source("cut", cut))[1][0].span.start == stop.value.pos_in_stream


@pytest.mark.parametrize("page", ["language.md", "checking.md"])
def test_every_example_in_the_manual_checks(page, root):
    examples = re.findall(r"```lmo\n(.*?)```", (root / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        assert [str(each) for each in analyse_text(example).diagnostics] == []
