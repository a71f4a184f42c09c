"""What may be typed at a place: what the checker would rather see than a made-up name there."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lmo_dsl.authoring.server.insight import Insight
from lmo_dsl.authoring.server.mending import FILLER, expected_after, mended
from lmo_dsl.authoring.symbols import Symbol, flattened, outline
from lmo_dsl.language.checks.functions import BUILT_IN
from lmo_dsl.language.checks.type_names import PLAIN
from lmo_dsl.language.diagnostics import Source
from lmo_dsl.language.syntax.parser import parse
from lmo_dsl.language.syntax.tree import File, Include, Piece, statements_in
from lmo_dsl.language.units import UNIT_SYMBOLS

PROBE = "cursor_"

_CODE = re.compile(r'(?:"(?:[^"\\\n]|\\.)*"|[^"#])*')
_BEFORE_UNIT = re.compile(r"(?<![\w.])\d[\d._]* +(?:\w*/)*$")
_KEYWORDS_WITHOUT_MARK = ("NOT", "OTHERWISE", "SHARED", "UNLIMITED")
_CALLABLE = ("function", "table", "record")
_LOCAL = ("parameter", "generator", "foreach", "role", "choice", "let", "limits", "field")


@dataclass(frozen=True)
class Completion:
    label: str
    kind: str  # a symbol's keyword; or `keyword`, `unit`, `function` or `name`
    symbol: Symbol | None = None


def completions(files: Sequence[File], own: File, offset: int) -> list[Completion]:
    """The likeliest come first. `files` is the rule set that holds `own`."""
    text = own.source.text
    line = text[text.rfind("\n", 0, offset) + 1 : offset]
    start = offset - len(re.split(r"\W", line)[-1])
    if not _CODE.fullmatch(line) or text[start:offset][:1].isdigit():
        return []
    before, after = text[:start], re.sub(r"^\w*", "", text[offset:])
    probed, terminals = _probe(before, PROBE, after)
    found: list[Completion] = []
    if _BEFORE_UNIT.search(before[-40:]):
        found = [Completion(symbol, "unit") for symbol in UNIT_SYMBOLS]
    elif "TYPE" in terminals:
        found = _types(files)
    else:
        others = [file for file in files if file is not own]
        found = _names(probed, others)
        if not found and "FIELD" in terminals:
            found = _names(_probe(before, f"{PROBE}: {FILLER}", after)[0], others)
    if not before.endswith("."):
        words = (name for name in terminals if name[0] == "_" or name in _KEYWORDS_WITHOUT_MARK)
        keywords = sorted(name.replace("_", " ").strip().lower() for name in words)
        found += [Completion(word, "keyword") for word in keywords]
    return list({each.label: each for each in reversed(found)}.values())[::-1]


def _probe(before: str, probe: str, after: str) -> tuple[File, set[str]]:
    """The file with the probe in it, and what the grammar expects there."""
    text, cursor = before + probe + after, len(before)
    file = parse(Source("", text))[0]
    pieces = [node.span for node in file.declarations]
    pieces += [a for a in file.unparsed if not any(b.start <= a.start < b.end for b in pieces)]
    # Mending starts a declaration early, since a stray word may belong to the one before.
    start = max((each.start for each in pieces if each.start < cursor), default=0)
    end = min((each.start for each in pieces if each.start > cursor), default=len(text))
    part, cursor = mended(text[start:end], cursor - start)
    whole = parse(Source("", f"{text[:start]}{part}\n{text[end:]}"))[0]
    return whole, expected_after(part[:cursor])


def _types(files: Sequence[File]) -> list[Completion]:
    declared = [each for file in files for each in outline(file)]
    return [
        *(Completion(s.name, s.keyword, s) for s in declared if s.keyword in ("enum", "record")),
        *(Completion(word, "keyword") for word in PLAIN),
        *(Completion(symbol, "unit") for symbol in UNIT_SYMBOLS),
    ]


def _names(probed: File, others: Sequence[File]) -> list[Completion]:
    if PROBE not in probed.source.text:
        return []
    files = [_with_all_arguments(probed, others), *others]  # so that it is checked first
    expected = Insight(files, until=PROBE).expected
    if expected is None:
        return []
    name, code, choices = expected
    symbols = _Symbols(files, files[0])
    written = name.text.removesuffix(PROBE)  # such as `risk.`, of `result.risk.weather`
    if code == "unknown-name":
        choices = [*choices, *symbols.callable, *BUILT_IN]
    fitting = [choice for choice in choices if choice.startswith(written)]
    found = symbols.completions(fitting, written, code.removeprefix("unknown-"))
    return sorted(found, key=lambda each: each.kind not in _LOCAL)


def _with_all_arguments(probed: File, others: Sequence[File]) -> File:
    """The checker does not look at the arguments of an `include` that has too few."""
    text = probed.source.text
    pieces = {each.name: each.node for file in (*others, probed) for each in outline(file)}
    for node in statements_in(probed.declarations):
        if isinstance(node, Include) and node.arguments and PROBE in node.span.text:
            piece, end = pieces.get(node.name.text), node.arguments[-1].span.end
            if isinstance(piece, Piece):
                padding = f", {FILLER}" * (len(piece.parameters) - len(node.arguments))
                return parse(Source("", text[:end] + padding + text[end:]))[0]
    return probed


class _Symbols:
    def __init__(self, files: Sequence[File], probed: File) -> None:
        tops = [each for file in files for each in outline(file)]
        self.callable = [each.name for each in tops if each.keyword in _CALLABLE]
        cursor = probed.source.text.index(PROBE)
        self._tops, self._all = tops, list(flattened(tops))
        self._around = [
            each
            for each in tops
            if each.file is probed and each.node.span.start <= cursor <= each.node.span.end
        ]

    def completions(self, choices: Sequence[str], written: str, what: str) -> Iterator[Completion]:
        """Of the symbols with one name, the nearest is meant; of fields, those of the record."""
        names = set(choices)
        owners = [each for each in self._all if each.keyword in ("record", "enum")]
        owner = [each for each in owners if names >= {child.name for child in each.children}]
        owner.sort(key=lambda each: len(each.children))
        members = [child for each in owner for child in each.children]
        if what == "field":
            known = [child for each in owner[-1:] for child in each.children]
        elif what == "word":
            known = []
        else:
            values = [each for each in members if each.keyword == "value"]
            known = [*values, *self._tops, *flattened(self._around)]
        by_name = {each.name: each for each in known if _can_be(each, what)}
        for choice in choices:
            symbol = by_name.get(choice)
            kind = symbol.keyword if symbol else "function" if choice in BUILT_IN else "name"
            if not choice.endswith((PROBE, FILLER)):
                yield Completion(choice.removeprefix(written), kind, symbol)


def _can_be(symbol: Symbol, what: str) -> bool:
    """Whether a name that the checker wants as `what` can stand for this symbol."""
    if what in ("name", "value"):
        return symbol.keyword in (*_LOCAL, *_CALLABLE, "value", "input", "catalog", "variable")
    return what in ("node", "rule", "function") or symbol.keyword == what
