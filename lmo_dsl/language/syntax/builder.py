"""Builds the syntax tree during parsing, so that no recursion is needed."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from lmo_dsl.language.bounds import MAX_DEPTH
from lmo_dsl.language.diagnostics import Source, Span
from lmo_dsl.language.syntax import terms, tree

# Keywords and punctuation only lend their extent to a node. These tokens are its children.
_WORDS = frozenset(
    re.findall(
        r"\w+",
        "NAME PATH FIELD TYPE INTEGER COMPARE PLUS MINUS TIMES POWER NOT OTHERWISE SHARED",
    )
)
_QUANTITY = re.compile(r"([0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)\s*(.*)")
_ESCAPE = re.compile(r'\\(["\\])')


class TooDeep(Exception):
    def __init__(self, span: Span) -> None:
        self.span = span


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
    **dict.fromkeys(("margin", "named_type", "default_case", "number"), _optional),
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

# What the parser's stack holds for a token or a rule: its value, start, end and depth.
Built = tuple[Any, int, int, int]
_NO_PART = object()


class Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.finished: list[terms.Node] = []  # declarations, which survive a syntax error

    def token(self, kind: str, start: int, end: int) -> Built:
        part: Any = None if kind == "UNLIMITED" else _NO_PART
        if kind in _WORDS:
            part = terms.Name(Span(self.source, start, end), self.source.text[start:end])
        elif kind == "QUANTITY":
            match = _QUANTITY.fullmatch(self.source.text, start, end)
            assert match is not None
            return terms.Number(Span(self.source, start, end), match[1], match[2]), start, end, 1
        elif kind == "STRING":
            text = _ESCAPE.sub(r"\1", self.source.text[start + 1 : end - 1])
            part = terms.Text(Span(self.source, start, end), text)
        return part, start, end, 0

    def node(self, rule: str, children: list[Built]) -> Built:
        parts: list[Any] = []
        start, end, depth = -1, -1, 0
        for part, first, last, below in children:
            if part is not _NO_PART:
                parts.append(part)
            if below > depth:
                depth = below
            if first >= 0:
                start, end = first if start < 0 else start, last
        make = _MAKERS[rule]
        if make is _sequence:
            return tuple(parts), start, end, depth
        if make is _optional:
            self.finished += parts if rule == "top" else ()
            return parts[0] if parts else None, start, end, depth
        span = Span(self.source, start, end)
        if depth >= MAX_DEPTH:
            raise TooDeep(span)
        return make(span, *parts), start, end, depth + 1
