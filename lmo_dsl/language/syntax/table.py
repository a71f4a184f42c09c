"""The parse table that lark makes of the grammar.

Making it takes longer than all the rest of loading, so it is kept in grammars/lmo.json. After a
change to the grammar, `python -m lmo_dsl.language.syntax.table` writes that file again; until
then the table is made at each start.
"""

from __future__ import annotations

import json
import re
import zlib
from importlib.resources import files
from pathlib import Path
from typing import Any

STARTS = ("file", "conditions")

_FOLDER = files("lmo_dsl.grammars")


def grammar_text() -> str:
    return _FOLDER.joinpath("lmo.lark").read_text("utf-8")


def kept_table() -> dict[str, Any]:
    table: dict[str, Any] = json.loads(_FOLDER.joinpath("lmo.json").read_text("utf-8"))
    return table


def load_table() -> dict[str, Any]:
    table, grammar = kept_table(), grammar_text()
    return table if table["checksum"] == zlib.crc32(grammar.encode()) else make_table(grammar)


def make_table(grammar: str) -> dict[str, Any]:
    """Plain data, in an order that depends only on the grammar."""
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark = Lark(grammar, parser="lalr", start=list(STARTS), keep_all_tokens=True)
    made = lark.parse_interactive("", STARTS[0]).parser_state.parse_conf.parse_table
    rules = {rule: number for number, rule in enumerate(lark.rules)}
    order = [made.start_states[start] for start in STARTS]
    lookaheads: dict[str, int] = {}
    states = []
    for state in order:
        shifts, reductions = {}, dict[int, list[str]]()
        for symbol, (action, argument) in sorted(made.states[state].items()):
            if action is not Shift:
                reductions.setdefault(rules[argument], []).append(symbol)
                continue
            order += [] if argument in order else [argument]
            shifts[str(symbol)] = order.index(argument)
        reduced = [
            [rule, lookaheads.setdefault(" ".join(symbols), len(lookaheads))]
            for rule, symbols in reductions.items()
        ]
        states.append([shifts, reduced])
    terminals = sorted(  # as lark's lexer tries them
        (each for each in lark.terminals if each.name not in lark.ignore_tokens),
        key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value), t.name),
    )
    return {
        "checksum": zlib.crc32(grammar.encode()),
        "ends": [order.index(made.end_states[start]) for start in STARTS],
        "terminals": [[t.name, _lead(t.pattern), t.pattern.to_regexp()] for t in terminals],
        "rules": [_rule(rule) for rule in rules],
        "lookaheads": list(lookaheads),
        "states": states,
    }


def _lead(pattern: Any) -> str | None:
    """The word or character with which a keyword or a mark begins."""
    word = re.match(r"[a-z]+", pattern.value)
    return word[0] if word else pattern.value[0] if pattern.type == "str" else None


def _rule(rule: Any) -> list[Any]:
    """What it stands for, its length, the node that it makes, and whether one child suffices."""
    origin = str(rule.origin.name)
    node = None if origin.startswith("_") else str(rule.alias or origin)
    return [origin, len(rule.expansion), node, bool(rule.options.expand1 and not rule.alias)]


def _write() -> None:
    def written(value: Any) -> str:
        rows = (json.dumps(row, separators=(",", ":")) for row in value)
        return "[\n" + ",\n".join(rows) + "\n]"

    entries = (
        f'"{key}": {written(value) if isinstance(value, list) else value}'
        for key, value in make_table(grammar_text()).items()
    )
    text = "{\n" + ",\n".join(entries) + "\n}\n"
    Path(str(_FOLDER)).joinpath("lmo.json").write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    _write()
