"""Runs the checker to overhear what it knows: each term's type, and the names that it expects."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial

from lmo_dsl.language.checks.assembly import assemble
from lmo_dsl.language.checks.findings import BROKEN, Abandoned, Findings
from lmo_dsl.language.checks.program import Program
from lmo_dsl.language.checks.scope import Scope
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.expressions import Expression
from lmo_dsl.language.syntax.terms import Call, Labelled, Name, Term
from lmo_dsl.language.syntax.tree import File
from lmo_dsl.language.types import Type

_OF_NAMES = ("hired", "duration", "times")  # whose argument is no expression


class _Reached(Exception):
    """The name that was waited for has come up."""


class Insight(Findings):
    """It holds whatever could be worked out, even if the rules have errors.

    It stops at an undeclared name that ends in `until`.
    """

    def __init__(self, files: Sequence[File], until: str | None = None) -> None:
        super().__init__()
        self.types: dict[Span, Type] = {}
        self.expected: tuple[Name, str, list[str]] | None = None  # that name, its error, choices
        self._until = until
        self._seen: set[Span] = set()
        with suppress(_Reached, RecursionError):  # the second only near the bound on depth
            program = Program(files, self)
            program.handlers = {
                kind: partial(self._overhear, check) for kind, check in program.handlers.items()
            }
            assemble(program, lambda written: None)

    def unknown(
        self, code: str, message: str, name: Name, choices: Iterable[str], help: str = ""
    ) -> Abandoned:
        if self._until and name.text.endswith(self._until):
            self.expected = name, code, list(choices)
            raise _Reached
        return Abandoned()

    def _overhear(
        self, check: Callable[..., Expression], scope: Scope, term: Term, hint: Type | None
    ) -> Expression:
        self._seen.add(term.span)
        try:
            checked = check(scope, term, hint)
        except Abandoned:
            # A call that is still being typed lacks arguments, so those it has were passed over.
            if isinstance(term, Call) and term.name.text not in (*_OF_NAMES, *scope.program.fields):
                for argument in term.arguments:
                    if not isinstance(argument, Labelled) and argument.span not in self._seen:
                        scope.check(argument)
            raise
        if checked.type is not BROKEN:
            self.types.setdefault(term.span, checked.type)
        return checked
