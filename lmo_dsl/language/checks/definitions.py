"""A named expression, checked when it is first needed. That is how cycles come to light."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from lmo_dsl.language.checks.findings import BROKEN, Abandoned, broken
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.expressions import Expression
from lmo_dsl.language.syntax.terms import Name, Term
from lmo_dsl.language.types import Type

if TYPE_CHECKING:
    from lmo_dsl.language.checks.program import Program
    from lmo_dsl.language.checks.scope import Scope


class Definition:
    def __init__(
        self,
        program: Program,
        name: Name,
        declared: Type | None,
        work: Callable[[], Expression] | None,
    ) -> None:
        self.program = program
        self.name = name
        self.declared = declared
        self.work = work
        self.in_progress = False
        self._value: Expression | None = None

    @staticmethod
    def of(scope: Scope, name: Name, declared: Type | None, term: Term | None) -> Definition:
        if term is None:
            return Definition(scope.program, name, declared, None)
        if declared is None:
            return Definition(scope.program, name, None, lambda: scope.check(term))
        return Definition(
            scope.program, name, declared, lambda: scope.expect(term, declared, f"`{name.text}`")
        )

    def value(self, use: Span | None = None) -> Expression:
        if self._value is not None:
            return self._value
        if self.work is None:
            return broken(self.name.span)
        if self.in_progress:
            return self._cycle(use or self.name.span)
        self.in_progress = True
        self.program.pending.append(self)
        try:
            self._value = self.program.facts.bounded(self.work())
        except Abandoned:
            self._value = broken(self.name.span)
        self.program.pending.pop()
        self.in_progress = False
        return self._value

    def optional_value(self) -> Expression | None:
        return self.value() if self.work else None

    def read(self, use: Span) -> tuple[Type, Expression]:
        """Its type and its expression, for the name that stands at `use`."""
        self.program.findings.uses.append((use, self.name.span))
        value = self.value(use)
        type_ = self.declared or value.type
        if type_ is BROKEN:
            raise Abandoned
        return type_, value

    def _cycle(self, use: Span) -> Expression:
        pending = self.program.pending
        names = [each.name.text for each in pending[pending.index(self) :]]
        self.program.findings.error(
            "cycle",
            f"`{self.name.text}` depends on itself",
            use,
            f"break the circle: {' -> '.join([*names, self.name.text])}",
        )
        return broken(use)
