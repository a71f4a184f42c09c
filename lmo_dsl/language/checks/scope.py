"""Where an expression stands, and the ways to check one there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from lmo_dsl.language.bounds import MAX_DEPTH
from lmo_dsl.language.checks.definitions import Definition
from lmo_dsl.language.checks.findings import BROKEN, Abandoned, Findings, broken, sound
from lmo_dsl.language.checks.mismatches import check_literal, mismatch
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.expressions import Expression, Kind, Literal
from lmo_dsl.language.flow import Flow
from lmo_dsl.language.syntax import terms
from lmo_dsl.language.syntax.terms import Term
from lmo_dsl.language.types import Type

if TYPE_CHECKING:
    from lmo_dsl.language.checks.operation_names import OperationNames
    from lmo_dsl.language.checks.program import Program


@dataclass(frozen=True)
class Local:
    """A function's parameter, or the name in a comprehension or `for each`."""

    kind: Kind
    name: str
    type: Type
    span: Span


@dataclass(eq=False)
class Scope:
    program: Program
    names: Mapping[str, Local | Definition] = field(default_factory=dict)  # or a piece's argument
    record: str | None = None
    operation: OperationNames | None = None
    fleet: str | None = None
    weather: bool = False  # inside `limits` braces
    tested: Flow | None = None

    @property
    def findings(self) -> Findings:
        return self.program.findings

    def with_local(self, name: terms.Name, type_: Type, node: str | None = None) -> Scope:
        local = Local(Kind.EACH if node else Kind.LOCAL, node or name.text, type_, name.span)
        names = {**self.names, name.text: local}
        return Scope(
            self.program, names, self.record, self.operation, self.fleet, self.weather, self.tested
        )

    def check(self, term: Term, hint: Type | None = None) -> Expression:
        """The hint gives enum values, `[]` and `unknown` their type. It is not enforced."""
        program = self.program
        if program.depth > MAX_DEPTH:
            return program.facts.too_deep(broken(term.span))
        program.depth += 1
        try:
            return program.handlers[type(term)](self, term, hint)
        except Abandoned:
            return broken(term.span)
        finally:
            program.depth -= 1

    def expect(self, term: Term, type_: Type, subject: str) -> Expression:
        """`subject` names what must have this type, for the message."""
        checked = self.check(term, type_)
        if checked.type is BROKEN or type_ is BROKEN:
            return broken(term.span)
        if checked.type is not type_ and checked.type != type_:
            mismatch(self.findings, term, checked.type, type_, subject)
            return broken(term.span)
        if type(checked) is Literal:
            check_literal(self.findings, term, checked, type_)
        return checked

    def optional(self, term: Term | None, type_: Type, subject: str) -> Expression | None:
        return None if term is None else self.expect(term, type_, subject)

    def alike(self, written: Sequence[Term], hint: Type | None = None) -> list[Expression]:
        """Terms that must share one type. Those that tell it best are checked first."""
        order = sorted(range(len(written)), key=lambda place: self.vagueness(written[place]))
        checked: dict[int, Expression] = {}
        guide = hint
        for place in order:
            checked[place] = self.check(written[place], guide)
            if guide is None or (guide is BROKEN and checked[place].type is not BROKEN):
                guide = checked[place].type
        intact = [place for place in order if checked[place].type is not BROKEN]
        if not intact:
            raise Abandoned
        model = next((place for place in intact if checked[place].type == guide), intact[0])
        for place in intact:
            found, wanted = checked[place].type, checked[model].type
            if found is not wanted and found != wanted:
                subject = f"`{written[model].span.brief}`"
                raise mismatch(self.findings, written[place], found, wanted, subject, peer=True)
        sound(*checked.values())
        return [checked[place] for place in range(len(written))]

    def vagueness(self, term: Term) -> int:
        """How much a term needs its neighbours to tell its type."""
        if isinstance(term, terms.Name):
            if term.text in self.program.enums_with:
                return 3 if self.declares(term.text) else 4
            return 5 if term.text == "unknown" else 0
        if isinstance(term, terms.Number):
            return 1 if term.unit else 2
        if isinstance(term, terms.Group):
            return self.vagueness(term.inner)
        if isinstance(term, terms.Brackets):
            return min(map(self.vagueness, term.elements), default=5)
        if isinstance(term, terms.Conditional | terms.Piecewise):
            last = [term.default] if isinstance(term, terms.Conditional) else []
            return min(map(self.vagueness, [*(case.value for case in term.cases), *last]))
        return 0

    def declares(self, name: str) -> bool:
        return self.declares_nearby(name) or name in self.program.values

    def declares_nearby(self, name: str) -> bool:
        return (
            name in self.names
            or (self.record is not None and name in self.program.fields[self.record])
            or (self.operation is not None and name in self.operation.values)
        )
