"""Mutates rules, and holds that every text gives a rule set or diagnostics.

test_fuzz.py drives it with hypothesis. Run as a program, it takes atheris and libFuzzer's options.
"""

import re
import sys
from functools import cache

from lmo_dsl.authoring import lints
from lmo_dsl.authoring.pages import page, page_names
from lmo_dsl.language.loader import analyse, analyse_text
from lmo_dsl.language.sources import bundled_library, rule_files

TOKEN = re.compile(r'"[^"\n]*"|\d[\d_.]*(?: ?[a-zA-Z%][\w/]*)?|\w+|[<>=!]=|->|\S')
ODD = ["unknown", "[]", "{}", "()", "0", "1e308", "-1", "0 m", "item", "deck", "é", "\0", '"', "\n"]


@cache
def library():
    files = rule_files(bundled_library())
    return [(path, path.read_text("utf-8")) for path in files if path.parent.name != "tests"]


@cache
def examples():
    return [
        text for name in page_names() for text in re.findall(r"```lmo\n(.*?)```", page(name), re.S)
    ]


def mutated(text, edits):
    """An edit is three numbers: what to do, to which token, and with which other."""
    text = re.sub(r"(?m)^\s*#.*\n", "", text)
    for kind, first, second in edits:
        tokens = list(TOKEN.finditer(text))
        if not tokens:
            break
        token = tokens[first % len(tokens)]
        # One that follows the same token is likely to parse, and so to reach the checker.
        before = tokens[first % len(tokens) - 1][0]
        alike = [
            each[0] for last, each in zip(tokens, tokens[1:], strict=False) if last[0] == before
        ]
        start, end = text.rfind("\n", 0, token.start()) + 1, text.find("\n", token.end()) + 1
        lines = text.splitlines(keepends=True)
        start, end, new = [
            (*token.span(), ""),
            (*token.span(), tokens[second % len(tokens)][0]),
            (*token.span(), ODD[second % len(ODD)]),
            (*token.span(), (alike or ODD)[second % len(alike or ODD)]),
            (start, end or len(text), ""),
            (start, start, lines[second % len(lines)]),
        ][kind % 6]
        text = text[:start] + new + text[end:]
    return text


def examine(analysis, asked=None):
    assert (analysis.rules is None) == bool(analysis.diagnostics)
    for each in (*analysis.diagnostics, *lints.lint(analysis, asked)):
        assert each.code in known_codes() and each.message and each.help, each
        assert 0 <= each.span.start <= each.span.end <= len(each.span.source.text), each
        assert "broken" not in each.message or "broken" in each.span.source.text, each
        assert each.code in str(each)


@cache
def known_codes():
    return frozenset(page_names())


def examine_library(number, edits):
    path, text = library()[number % len(library())]
    examine(analyse(["library"], overlays={path: mutated(text, edits)}), {path})


def examine_alone(number, edits):
    """Small texts, and so many more of them: a file without its library, or a page's examples."""
    texts = [*examples(), *(text for _, text in library())]
    examine(analyse_text(mutated(texts[number % len(texts)], edits)))


def examine_bytes(data):
    kind, number, rest = data[:1], int.from_bytes(data[1:3]), data[3:]
    edits = [(a, b * 256 + c, d) for a, b, c, d in zip(*[iter(rest[:24])] * 4, strict=False)]
    if kind == b"L" and number % 8 == 0:  # seldom, since it checks the whole library
        examine_library(number // 8, edits[:2])
    elif kind < b"\x20":
        examine(analyse_text(rest.decode("utf-8", "replace")))
    else:
        examine_alone(number, edits)


if __name__ == "__main__":
    import atheris

    examine_library(0, [])  # imports every lint
    atheris.instrument_all()
    atheris.Setup(sys.argv, examine_bytes)
    atheris.Fuzz()
