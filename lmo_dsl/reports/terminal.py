"""The pieces that all terminal reports are made of. Users' text is never read as markup."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

NOT_REACHED = "n/a"
SYNTHETIC = "The weather is synthetic. Plan on a real hindcast before you rely on these figures."


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> Table:
    """The first `left` columns hold words, and the others numbers."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        words = place < left
        grid.add_column(
            Text(heading), justify="left" if words else "right", overflow="fold", no_wrap=not words
        )
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid


def facts(rows: Iterable[tuple[str, str]]) -> Table:
    """A label and its text on each line. Lines without text are left out."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in rows:
        if text:
            grid.add_row(Text(label, style="dim"), Text(text))
    return grid


def bullets(lines: Iterable[str]) -> Table:
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row("-", Text(line))
    return grid


def section(title: str, *parts: RenderableType) -> RenderableType:
    return Group("", Text(title, style="bold"), *parts)


def synthetic_notice(synthetic: bool) -> list[RenderableType]:
    return ["", Text(SYNTHETIC, style="bold yellow")] if synthetic else []


def money(amount: float | None, currency: str | None = None) -> str:
    if amount is None:
        return NOT_REACHED
    return f"{amount + 0.0:,.0f} {currency or ''}".rstrip()


def hours(amount: float | None) -> str:
    return NOT_REACHED if amount is None else f"{amount:,.1f}"


def day(moment: datetime | None) -> str:
    return NOT_REACHED if moment is None else f"{moment:%Y-%m-%d}"


def minute(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def pairs(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name}: {value}" for name, value in values.items())
