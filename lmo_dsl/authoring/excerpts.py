"""Rule text as pictures, hovers and references quote it."""

from __future__ import annotations

import re

from lmo_dsl.language.diagnostics import Span

_STRING = r'("(?:[^"\\\n]|\\.)*")'
_BLANK = re.compile(rf"{_STRING}|(?:\s|#[^\n]*)+")
_LOOSE = re.compile(rf"{_STRING}|(?<=[(\[]) |,? (?=[)\]])|,(?= \}})")


def one_line(span: Span) -> str:
    """What is written there, without its comments and line breaks."""
    text = _BLANK.sub(lambda found: found[1] or " ", span.source.text[span.start : span.end])
    return _LOOSE.sub(lambda found: found[1] or "", text).strip()
