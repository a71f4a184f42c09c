"""Runs lark's LALR table over a text, looking only for the tokens that can stand at each place."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from lmo_dsl.language.syntax.builder import Builder
from lmo_dsl.language.syntax.table import STARTS, load_table

END = "$END"

_NEXT = re.compile(r"(?:\s+|#[^\n]*)*+(\w+|.?)")  # after the grammar's BLANK
_Matcher = Callable[[str, int], re.Match[str] | None]


class Stuck(Exception):
    """At the end of the text, `position` is the end of its last token."""

    def __init__(self, position: int, at_end: bool, accepted: set[str]) -> None:
        self.position, self.at_end, self.accepted = position, at_end, accepted


class _Automaton:
    def __init__(self, table: dict[str, Any]) -> None:
        self._ends, self._terminals = table["ends"], table["terminals"]
        self._leads = {lead for _, lead, _ in self._terminals}
        self._rules = [tuple(rule) for rule in table["rules"]]
        lookaheads = [symbols.split() for symbols in table["lookaheads"]]
        # By state and symbol: the next state, or the complement of the rule to reduce by.
        self._actions: list[dict[str, int]] = []
        for actions, reductions in table["states"]:
            for rule, symbols in reductions:
                actions.update(dict.fromkeys(lookaheads[symbols], ~rule))
            self._actions.append(actions)
        self._candidates = cache(self._find_candidates)

    def _find_candidates(self, state: int, lead: str | None) -> list[tuple[str, _Matcher]]:
        return [
            (name, re.compile(pattern).match)
            for name, own, pattern in self._terminals
            if own in (None, lead) and name in self._actions[state]
        ]

    def run(
        self, builder: Builder, position: int, start: str, skipped: Mapping[int, int] | None = None
    ) -> Any:
        """`skipped` gives the end of each stretch of text that is to be passed over."""
        text, actions, rules = builder.source.text, self._actions, self._rules
        state = STARTS.index(start)
        final, states, values = self._ends[state], [state], list[Any]()
        while True:
            ahead = _NEXT.match(text, position)
            assert ahead is not None
            if skipped and skipped.get(ahead.start(1), 0) > ahead.start(1):
                position = skipped[ahead.start(1)]
                continue
            lead, begin, end, kind = ahead[1], ahead.start(1), position, "" if ahead[1] else END
            for name, match in self._candidates(state, lead if lead in self._leads else None):
                if found := match(text, begin):
                    kind, end = name, found.end()
                    break
            while (action := actions[state].get(kind)) is not None and action < 0:
                origin, length, node, may_pass = rules[~action]
                if length == 1 and (node is None or (may_pass and type(values[-1]) is tuple)):
                    states[-1] = state = actions[states[-2]][origin]
                    continue
                children = _spliced(values[-length:]) if length else []
                del values[len(values) - length :], states[len(states) - length :]
                values.append(children if node is None else builder.node(node, children))
                states.append(state := actions[states[-1]][origin])
                if kind == END and state == final:
                    return values[-1][0]
            if action is None:
                accepted = {name for name in actions[state] if self._accepts(states, name, final)}
                raise Stuck(begin if lead else position, not lead, accepted)
            states.append(state := action)
            values.append(builder.token(kind, begin, end))
            position = end

    def _accepts(self, states: Iterable[int], symbol: str, final: int) -> bool:
        stack = list(states)
        while (action := self._actions[stack[-1]].get(symbol)) is not None and action < 0:
            origin, length, *_ = self._rules[~action]
            del stack[len(stack) - length :]
            stack.append(self._actions[stack[-1]][origin])
            if symbol == END and stack[-1] == final:
                return True
        return action is not None and symbol.isupper()


def _spliced(values: list[Any]) -> list[Any]:
    """A list holds the children of a rule that makes no node. The first is extended in place."""
    children = values[0] if type(values[0]) is list else [values[0]]
    for value in values[1:]:
        if type(value) is list:
            children += value
        else:
            children.append(value)
    return children


@cache
def automaton() -> _Automaton:
    return _Automaton(load_table())
