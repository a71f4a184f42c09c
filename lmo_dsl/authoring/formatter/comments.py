"""Puts comments and blank lines into a layout, between the same words as in the text.

A layout changes nothing but spaces and commas, so a place is known by how many other characters
come before it.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import groupby

from lmo_dsl.authoring.formatter.printer import Break, Group, Part

_GAP = re.compile(r'"(?:[^"\\\n]|\\.)*"|(?P<gap>(?:[\s,]|#[^\n]*)+)')
_COUNTED = re.compile(r"[^\s,]")


@dataclass(frozen=True)
class _Gap:
    trailing: str = ""
    lines: tuple[str, ...] = ()  # comments, and "" for a blank line

    def __bool__(self) -> bool:
        return any([self.trailing, *self.lines])

    def __add__(self, later: _Gap) -> _Gap:
        if not self:
            return later
        return _Gap(self.trailing, (*self.lines, *filter(None, [later.trailing]), *later.lines))


def _count(text: str) -> int:
    return len(_COUNTED.findall(text))


def _gaps(text: str) -> dict[int, _Gap]:
    text, gaps, place, end = f"\n{text}\n", {}, 0, 0
    for found in _GAP.finditer(text):
        if found["gap"]:
            place, end = place + _count(text[end : found.start()]), found.end()
            if "\n" in found[0]:
                lines = found[0].split("\n")[:-1]
                trailing, *comments = ("".join(line.partition("#")[1:]).rstrip() for line in lines)
                own = zip(comments, lines[1:], strict=True)
                gaps[place] = _Gap(trailing, tuple(c for c, line in own if c or "," not in line))
    return gaps


class _Placer:
    def __init__(self, text: str) -> None:
        self.gaps = _gaps(text)
        self.place = 0

    def visit(self, whole: Group) -> None:
        parts: list[Part] = []
        for part in whole.parts:
            if isinstance(part, str):
                parts += self._split(part)
                continue
            parts.append(part)
            if isinstance(part, Group):
                self.visit(part)
            else:
                self._fill(part)
        whole.parts = parts

    def _split(self, text: str) -> list[Part]:
        """A comment where no line would break makes a break of its own."""
        parts: list[Part] = []
        start = 0
        for character in _COUNTED.finditer(text):
            if self.gaps.get(self.place):
                parts += [text[start : character.start()], self._fill(Break(2))]
                start = character.start()
            self.place += 1
        return [*parts, text[start:]]

    def _fill(self, here: Break) -> Break:
        gap = self.gaps.pop(self.place, _Gap())
        if here.operator:
            gap += self.gaps.pop(self.place + _count(here.operator), _Gap())
        lines = [""] * (here.role == "apart") + list(gap.lines)
        lines = [each for line, run in groupby(lines) for each in (run if line else [""])]
        if here.role == "inside" and lines[:1] == [""]:
            lines.pop(0)
        if here.role == "closing" and lines[-1:] == [""]:
            lines.pop()
        here.trailing, here.lines = gap.trailing, lines
        here.always |= bool(gap)
        return here


def place_comments(layout: Group, text: str) -> None:
    _Placer(text).visit(layout)
