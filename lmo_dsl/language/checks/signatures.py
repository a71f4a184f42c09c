"""Enters each top-level name with its stated type. Bodies are checked when they are needed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from lmo_dsl.language.checks.built_in_names import SHARE
from lmo_dsl.language.checks.definitions import Definition
from lmo_dsl.language.checks.findings import BROKEN
from lmo_dsl.language.checks.scope import Scope
from lmo_dsl.language.checks.tables import check_cells
from lmo_dsl.language.checks.terms import limits_block
from lmo_dsl.language.checks.type_names import is_optional, read_type, restricted, slot_type
from lmo_dsl.language.expressions import Expression, Kind
from lmo_dsl.language.syntax import tree
from lmo_dsl.language.syntax.terms import Name
from lmo_dsl.language.types import LIMITS, EnumType, ListType, QuantityType, RecordType, Type
from lmo_dsl.language.weather import WEATHER

if TYPE_CHECKING:
    from lmo_dsl.language.checks.program import Program

N = TypeVar("N", bound=tree.Named | Name)


def declare(program: Program) -> None:
    for enum in program.all(tree.Enum):
        _enum(program, enum)
    for node in program.declarations.values():
        name = node.name.text
        if isinstance(node, tree.Record):
            _record(program, node)
        elif isinstance(node, tree.Safety):
            program.safety[name] = Definition.of(program.scope, node.name, SHARE, node.value)
        elif isinstance(node, tree.Function):
            _function(program, node)
        elif isinstance(node, tree.Table):
            _table(program, node)
        elif isinstance(node, tree.Piece):
            program.parameters[name] = _parameters(program, node)
        elif value := _value(program, node):
            program.values[name] = value


def let(scope: Scope, node: tree.Let | tree.Limits) -> Definition:
    program = scope.program
    if isinstance(node, tree.Limits):
        braces, name = node.value, node.name
        return Definition(program, name, LIMITS, lambda: limits_block(scope, braces, name.text))
    declared = read_type(program, node.type) if node.type else None
    return Definition.of(scope, node.name, declared, node.value)


def _value(program: Program, node: tree.Named) -> tuple[Kind, Definition] | None:
    if isinstance(node, tree.Let | tree.Limits):
        return Kind.CONSTANT, let(program.scope, node)
    if isinstance(node, tree.Input):
        type_ = slot_type(program, node.type)
        return Kind.INPUT, Definition.of(program.scope, node.name, type_, node.default)
    if isinstance(node, tree.Catalog):
        row = restricted(program, node.type, (RecordType,), "a catalog", "a record")
        rows = BROKEN if row is BROKEN else ListType(row)
        return Kind.CATALOG, Definition(program, node.name, rows, None)
    if isinstance(node, tree.Variable):
        if node.name.text in WEATHER:
            message = f"`{node.name.text}` is a built-in weather variable"
            program.findings.error("duplicate-name", message, node.name.span, "remove this line")
        type_ = restricted(program, node.type, (QuantityType,), "a weather variable", "a unit")
        return Kind.WEATHER, Definition(program, node.name, type_, None)
    return None


def _unique(program: Program, nodes: Iterable[N]) -> list[N]:
    first: dict[str, tuple[Name, N]] = {}
    for node in nodes:
        name = node.name if isinstance(node, tree.Named) else node
        assert isinstance(name, Name)
        if first.setdefault(name.text, (name, node))[1] is not node:
            program.findings.duplicate(name, first[name.text][0].span)
    return [node for _, node in first.values()]


def _enum(program: Program, node: tree.Enum) -> None:
    values = _unique(program, node.values)
    type_ = EnumType(node.name.text, tuple(value.text for value in values))
    program.enums[type_.name] = type_
    for value in values:
        program.enums_with.setdefault(value.text, []).append(type_)
        program.enum_values[type_.name, value.text] = value


def _record(program: Program, node: tree.Record) -> None:
    name = node.name.text
    scope = replace(program.scope, record=name)
    fields, required = program.fields.setdefault(name, {}), []
    for field in _unique(program, node.fields):
        if field.name.text == "id":
            message = "every record already has `id: text`"
            program.findings.error("duplicate-name", message, field.name.span, "remove this field")
            continue
        type_ = slot_type(program, field.type) if field.type else None
        fields[field.name.text] = Definition.of(scope, field.name, type_, field.default)
        if field.default is None and not is_optional(field.type):
            required.append(field.name.text)
    program.required_fields[name] = required


def _parameters(program: Program, node: tree.Function | tree.Piece) -> list[tuple[Name, Type]]:
    if len(_unique(program, node.parameters)) < len(node.parameters):
        program.findings.suspects.update(node.span.text.split())
    return [(each.name, read_type(program, each.type)) for each in node.parameters]


def _function(program: Program, node: tree.Function) -> None:
    scope, parameters = program.scope, _parameters(program, node)
    for name, type_ in parameters:
        scope = scope.with_local(name, type_)
    body = Definition.of(scope, node.name, read_type(program, node.type), node.body)
    program.signatures[node.name.text] = [(name.text, type_) for name, type_ in parameters], body


def _table(program: Program, node: tree.Table) -> None:
    keys = [restricted(program, key, (EnumType,), "a table's key", "an enum") for key in node.keys]
    type_ = read_type(program, node.type)

    def cells() -> Expression:
        return check_cells(program.scope, node, keys, type_)

    parameters = [(name.text, key) for name, key in zip(node.keys, keys, strict=True)]
    program.signatures[node.name.text] = parameters, Definition(program, node.name, type_, cells)
