"""Reads the lists and fields that maintenance asks of a rule set. See docs/maintenance.md.

The top-level names are listed in language/read_by_name.py, for the lints.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from lmo_dsl.errors import InputError, RuleError
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.expressions import Kind
from lmo_dsl.language.types import TEXT, ListType, RecordType, Type, describe, quantity
from lmo_dsl.resolver.failures import failure
from lmo_dsl.resolver.scope import Scope
from lmo_dsl.resolver.terms import Unknown
from lmo_dsl.resolver.values import Instance

TIME = quantity("h")
TEXTS = ListType(TEXT)
RECORDS = ListType(RecordType("record"))  # stands for a list of any record


@dataclass(frozen=True)
class Entry:
    """One record of such a list."""

    scope: Scope
    instance: Instance
    listed_in: str

    @property
    def id(self) -> str:
        return self.instance.id

    def get(self, name: str, expected: Type, otherwise: Any = None) -> Any:
        """`otherwise` stands for a field that is unknown, or that the record does not declare."""
        slot = self.scope.rules.records[self.instance.record].fields.get(name)
        if slot is None:
            return otherwise
        check_type(name, slot.type, expected, slot.span)
        value = self.scope.field(self.instance, name)
        return otherwise if isinstance(value, Unknown) else value

    def need(self, name: str, expected: Type) -> Any:
        value = self.get(name, expected)
        if value is None:
            raise self.error(f"its `{name}` must be given")
        return value

    def error(self, message: str) -> InputError:
        row = self.instance.row
        place = row.place if row is not None and row.place else self.scope.project.path
        return InputError(f"{place}: {self.listed_in}: `{self.id}`: {message}")


def entries(scope: Scope, name: str) -> list[Entry]:
    """The records of an `input` or a `let`; none if the rules do not declare it."""
    rules = scope.rules
    if name in rules.inputs:
        check_type(name, rules.inputs[name].type, RECORDS, rules.inputs[name].span)
        value = scope.lookup(Kind.INPUT, name)
    elif name in rules.constants:
        check_type(name, rules.constants[name].value.type, RECORDS, rules.constants[name].span)
        value = scope.lookup(Kind.CONSTANT, name)
    else:
        return []
    if isinstance(value, Unknown):
        raise InputError(f"{scope.project.path}: `{name}` is unknown, because {value.reason}")
    return [Entry(scope, each, name) for each in cast(Sequence[Instance], value)]


def figure(scope: Scope, name: str, expected: Type) -> float | None:
    """An input that the rules need not declare, nor the project give."""
    slot = scope.rules.inputs.get(name)
    if slot is None:
        return None
    check_type(name, slot.type, expected, slot.span)
    value = scope.lookup(Kind.INPUT, name)
    return None if isinstance(value, Unknown) else cast(float, value)


def check_type(name: str, declared: Type, expected: Type, span: Span) -> None:
    lists_records = isinstance(declared, ListType) and isinstance(declared.element, RecordType)
    if declared != expected and not (expected is RECORDS and lists_records):
        wanted = "a list of records" if expected is RECORDS else describe(expected)
        raise broken(f"maintenance reads `{name}` as {wanted}, not {describe(declared)}", span)


def broken(message: str, span: Span) -> RuleError:
    return failure("maintenance-contract", message, span, "see docs/maintenance.md#your-own-rules")
