"""Builds the syntax tree during parsing, so that no recursion is needed."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lark import Token

from lmo_dsl.language.bounds import MAX_DEPTH
from lmo_dsl.language.diagnostics import Source, Span
from lmo_dsl.language.syntax import terms, tree

# Keywords and punctuation only lend their extent to a node. These tokens are its children.
_WORDS = frozenset(
    re.findall(
        r"\w+",
        "NAME PATH FIELD TYPE INTEGER QUANTITY COMPARE PLUS MINUS TIMES POWER NOT OTHERWISE SHARED",
    )
)
_QUANTITY = re.compile(r"([0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)\s*(.*)")


class TooDeep(Exception):
    def __init__(self, span: Span) -> None:
        self.span = span


def _number(span: Span, token: terms.Name) -> terms.Number:
    match = _QUANTITY.fullmatch(token.text)
    assert match is not None
    return terms.Number(span, match[1], match[2])


def _comparison(span: Span, *parts: Any) -> terms.Compare:
    return terms.Compare(span, parts[:-1:2], parts[1:-1:2], parts[-1])


def _sequence(span: Span, *parts: Any) -> tuple[Any, ...]:
    return parts


def _optional(span: Span, part: Any = None) -> Any:
    return part


def _clause(keyword: str) -> Callable[..., tree.Clause]:
    return lambda span, value=None: tree.Clause(span, keyword, value)


# For each rule of the grammar, what makes its node from its span and its children.
_MAKERS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("file", "names", "fields", "parameters", "members", "paths"), _sequence),
    **dict.fromkeys(("piece_body", "changes", "statements", "clauses", "arms"), _sequence),
    **dict.fromkeys(("steps", "expressions", "arguments", "generators", "cases"), _sequence),
    **dict.fromkeys(("top", "title", "when", "where", "within", "default"), _optional),
    **dict.fromkeys(("annotation", "how_many", "alias", "own_standby", "subject"), _optional),
    **dict.fromkeys(("margin", "named_type", "default_case"), _optional),
    "use": tree.Use,
    "replace": tree.Replace,
    "remove": tree.Remove,
    "amendment": tree.Amend,
    "enum": tree.Enum,
    "record": tree.Record,
    "field": tree.Field,
    "derived_field": lambda span, name, value: tree.Field(span, name, None, value),
    "catalog": tree.Catalog,
    "input": tree.Input,
    "safety": tree.Safety,
    "variable": tree.Variable,
    "table": tree.Table,
    "row": lambda span, *cells: terms.Row(span, cells),
    "cell": terms.Labelled,
    "function": tree.Function,
    "parameter": tree.Parameter,
    "operation": tree.Operation,
    "piece": tree.Piece,
    "let": tree.Let,
    "limits": tree.Limits,
    "list_type": lambda span, inner: terms.WrappedType(span, "list of", inner),
    "optional_type": lambda span, inner: terms.WrappedType(span, "optional", inner),
    "phase": tree.Phase,
    "items": tree.Items,
    "after": tree.After,
    "choice": tree.Choice,
    "role": tree.Role,
    "sharing": lambda span, word=None: word is not None,
    "fleet": tree.Fleet,
    "require": partial(tree.Rule, keyword="require"),
    "capacity": partial(tree.Rule, keyword="capacity"),
    "contingency": tree.Contingency,
    "alpha": tree.Alpha,
    "flow": tree.Flow,
    "cost": tree.Cost,
    "result": tree.Result,
    "warn": tree.Warn,
    "standby": tree.Standby,
    "include": tree.Include,
    "activity": tree.Activity,
    "window_clause": _clause("window"),
    "blocks_clause": _clause("in blocks of"),
    "within_clause": _clause("within"),
    "immediately_clause": _clause("immediately"),
    "as_clause": _clause("as"),
    "move": tree.Move,
    "condition": tree.Condition,
    "jump_arm": tree.Arm,
    "block_arm": lambda span, labels, statements: tree.Arm(span, labels, None, statements),
    "for_each": tree.ForEach,
    "goto": tree.Goto,
    "test": tree.Test,
    "given": tree.Given,
    "pick": tree.Pick,
    "expect": tree.Expect,
    "expect_path": tree.ExpectPath,
    "expect_rejection": tree.ExpectRejection,
    "conditions": terms.Braces,
    "conditional": lambda span, *parts: terms.Conditional(span, parts[:-1], parts[-1]),
    "branch": terms.Case,
    "disjunction": lambda span, *operands: terms.Junction(span, "or", operands),
    "conjunction": lambda span, *operands: terms.Junction(span, "and", operands),
    "comparison": _comparison,
    "membership": terms.Membership,
    "unary": terms.Unary,
    "binary": terms.Binary,
    "number": _number,
    "attribute": terms.Attribute,
    "call": terms.Call,
    "named_argument": terms.Labelled,
    "group": terms.Group,
    "list": terms.Brackets,
    "braces": terms.Braces,
    "comprehension": terms.Comprehension,
    "bare_comprehension": partial(terms.Comprehension, bare=True),
    "generator": terms.Generator,
    "piecewise": terms.Piecewise,
    "case": terms.Case,
}

# What the parser's stack holds for a rule: its value, start, end and depth.
Built = tuple[Any, int, int, int]


@dataclass
class Builder:
    """Lark calls the attribute named after each rule that it has matched."""

    source: Source
    finished: list[terms.Node] = field(default_factory=list)  # survives a syntax error

    def __getattr__(self, rule: str) -> Callable[[list[Token | Built]], Built]:
        if rule not in _MAKERS:
            raise AttributeError(rule)
        return self._top if rule == "top" else partial(self._build, _MAKERS[rule])

    def _top(self, children: list[Token | Built]) -> Built:
        built = self._build(_optional, children)
        self.finished.append(built[0])
        return built

    def _build(self, make: Callable[..., Any], children: list[Any]) -> Built:
        source = self.source
        parts: list[Any] = []
        start, end, depth = -1, -1, 0
        for child in children:
            if type(child) is tuple:
                part, first, last, below = child
                parts.append(part)
                if below > depth:
                    depth = below
                if first < 0:
                    continue
            else:
                first, last, kind = child.start_pos, child.end_pos, child.type
                if kind in _WORDS:
                    parts.append(terms.Name(Span(source, first, last), child.value))
                elif kind == "STRING":
                    text = re.sub(r'\\(["\\])', r"\1", child.value[1:-1])
                    parts.append(terms.Text(Span(source, first, last), text))
                elif kind == "UNLIMITED":
                    parts.append(None)
            if start < 0:
                start = first
            end = last
        if make is _sequence:
            return tuple(parts), start, end, depth
        if make is _optional:
            return parts[0] if parts else None, start, end, depth
        span = Span(source, start, end)
        if depth >= MAX_DEPTH:
            raise TooDeep(span)
        return make(span, *parts), start, end, depth + 1
