"""Text with places where a line may break, and the choice of breaks that fits it to the page."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, takewhile
from typing import Literal

WIDTH = 100
INDENT = 2


@dataclass(eq=False)
class Break:
    depth: int = 1  # of the new line, from the line on which its group starts
    flat: str = " "  # what stands here if the line goes on
    comma: str = ""  # what ends the line if it does not
    always: bool = False
    hugs: bool = False  # is not taken if the brackets that follow must open up anyway
    role: Literal["inside", "between", "apart", "closing"] = "inside"  # decides its blank lines
    operator: str = ""  # which follows it
    trailing: str = ""  # a comment at the end of the line
    lines: list[str] = field(default_factory=list)  # comments and blank lines that follow


@dataclass(eq=False)
class Group:
    """On one line if it fits. Otherwise it takes all its breaks or, if it fills, those it needs."""

    parts: list[Part]
    fills: bool = False
    listed: bool = False  # the entries in brackets, which stand one to a line among comments

    @cached_property
    def width(self) -> float:
        return sum(map(_width, self.parts))

    @cached_property
    def leads(self) -> list[tuple[int, bool]]:
        """From each part on, the width up to the first break, and whether there is one."""
        leads = [(0, False)]
        for part in reversed(self.parts):
            if isinstance(part, Break):
                width, breaks = len(part.comma), True
            else:
                width, breaks = (len(part), False) if isinstance(part, str) else part.leads[0]
            leads.append((width, True) if breaks else (width + leads[-1][0], leads[-1][1]))
        return leads[::-1]


Part = str | Break | Group


def group(*parts: Part) -> Group:
    return Group(list(parts))


def filled(*parts: Part) -> Group:
    return Group(list(parts), fills=True)


def _width(part: Part) -> float:
    if isinstance(part, Break):
        return math.inf if part.always else len(part.flat)
    return len(part) if isinstance(part, str) else part.width


def _flat(part: Part) -> str:
    if isinstance(part, Group):
        return "".join(map(_flat, part.parts))
    return part if isinstance(part, str) else part.flat


class _Page:
    def __init__(self) -> None:
        self.lines: list[tuple[str, str]] = []  # each with its trailing comment
        self.line = ""
        self.indent = 0

    def write(self, text: str) -> None:
        self.line += text if len(self.line) > self.indent else text.lstrip()

    def add(self, whole: Group, tail: int = 0, spread: bool = False) -> None:
        """`tail` is the width of what must follow on the same line."""
        if not spread and len(self.line) + whole.width + tail <= WIDTH:
            self.write(_flat(whole))
            return
        base = level = self.indent
        fills = whole.fills and not spread
        for place, part in enumerate(whole.parts):
            if isinstance(part, str):
                self.write(part)
            elif isinstance(part, Group):
                lead, breaks = whole.leads[place + 1]
                self.add(
                    part, lead if breaks else lead + tail, part.listed and whole.width == math.inf
                )
            elif self._goes_on(whole, place, tail, base, fills and self.indent == level):
                self.write(part.flat)
            else:
                self._break(part, base)
                level = self.indent

    def _goes_on(self, whole: Group, place: int, tail: int, base: int, fills: bool) -> bool:
        here = whole.parts[place]
        assert isinstance(here, Break)
        if here.always or not (fills or here.hugs):
            return False
        rest = (whole.parts[at] for at in range(place + 1, len(whole.parts)))
        piece = list(takewhile(lambda part: not isinstance(part, Break), rest))
        width = sum(map(_width, piece)) + tail * (place + 1 + len(piece) == len(whole.parts))
        room = WIDTH - len(self.line) - len(here.flat)
        if here.hugs and base + INDENT * here.depth + width > WIDTH:
            return self.indent == base and whole.leads[place + 1][0] <= room
        return fills and width <= room

    def _break(self, here: Break, base: int) -> None:
        self.lines.append((self.line.rstrip() + here.comma, here.trailing))
        self.indent = base + INDENT * here.depth
        margin = " " * (self.indent + INDENT * (here.role == "closing"))
        self.lines += [(line and margin + line, "") for line in here.lines]
        self.line = " " * self.indent


def printed(layout: Group) -> str:
    page = _Page()
    page.add(layout)
    lines = []
    for commented, run in groupby(page.lines, key=lambda line: bool(line[1])):
        pairs = list(run)
        column = max(len(code) for code, _ in pairs)
        aligned = commented and all(column + 2 + len(comment) <= WIDTH for _, comment in pairs)
        lines += [f"{code:{column if aligned else 1}}  {note}".rstrip() for code, note in pairs]
    text = "\n".join(lines).strip("\n")
    return text and text + "\n"
