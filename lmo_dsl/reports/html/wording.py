"""How pages write numbers, dates and names. Templates have these as filters."""

from __future__ import annotations

import calendar
import math
import re
from collections.abc import Mapping
from datetime import datetime

from markupsafe import Markup, escape

from lmo_dsl.reports.terminal import NOT_REACHED, hours, money

__all__ = ["counted", "day", "headed", "heading", "hours", "hundredths", "minute", "money", "more"]
__all__ += ["number", "pairs", "percent", "prose", "rounded", "signed", "span", "words"]

NO_BREAK = "\u00a0"


def rounded(amount: float | None, currency: str | None = None) -> str:
    """Money to three figures: `1.39 million EUR`."""
    if amount is None:
        return NOT_REACHED
    short = float(f"{amount:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(short) >= size:
            decimals = max(0, 2 - int(math.log10(abs(short) / size)))
            return f"{short / size:,.{decimals}f}{NO_BREAK}{word} {currency or ''}".rstrip()
    return money(short, currency)


def number(value: float | None, decimals: int = 0) -> str:
    if value is None:
        return NOT_REACHED
    return f"{value:,}" if isinstance(value, int) and not decimals else f"{value:,.{decimals}f}"


def percent(share: float | None, decimals: int = 1) -> str:
    return NOT_REACHED if share is None else f"{hundredths(share, decimals)}{NO_BREAK}%"


def hundredths(share: float | None, decimals: int = 1) -> str:
    """A share in per cent, for a table whose heading has the sign."""
    return number(None if share is None else share * 100.0, decimals)


def signed(change: float, decimals: int = 0) -> str:
    return f"{round(change, decimals) + 0.0:+,.{decimals}f}".replace("-", "−")


def more(cost: float | None, least: float | None) -> str:
    if cost is None or not least:
        return ""
    if math.isclose(cost, least):
        return "same"
    return f"{signed((cost - least) / abs(least) * 100, 1)}{NO_BREAK}%"


def span(amount: float | None) -> str:
    """Hours, or days where there are many."""
    if amount is None:
        return NOT_REACHED
    if abs(amount) < 72:
        return f"{hours(amount).removesuffix('.0')}{NO_BREAK}h"
    return f"{amount / 24:,.{int(abs(amount) < 2400)}f}{NO_BREAK}days"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def day(moment: datetime | None, year: bool = True) -> str:
    if moment is None:
        return NOT_REACHED
    parts = [str(moment.day), calendar.month_abbr[moment.month], *[str(moment.year)] * year]
    return NO_BREAK.join(parts)


def minute(moment: datetime | None) -> str:
    return NOT_REACHED if moment is None else f"{day(moment)} {moment:%H:%M}"


def prose(text: str) -> Markup:
    """A message, with what stands between backticks set as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def words(name: str) -> str:
    return name.replace("_", " ")


def heading(name: str) -> str:
    """A name from the rules as the start of a sentence. A title with spaces stays as it is."""
    return name if " " in name else words(name[:1].upper() + name[1:])


def headed(title: str, unit: str | None) -> str:
    return f"{title}, {unit}" if unit else title


def pairs(values: Mapping[str, str]) -> str:
    return "; ".join(f"{words(name)}: {value}" for name, value in values.items())
