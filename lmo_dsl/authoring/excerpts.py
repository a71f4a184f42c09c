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


def markdown_text(text: str) -> str:
    """Words that Markdown shows as they are, apart from `code` between single backticks."""
    markup = r"(`[^`|]+`(?!`))|[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^[-+#=]|(?<=^\d)[.)](?= )"
    return re.sub(markup, lambda found: found[1] or f"\\{found[0]}", text)


def markdown_code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else text and f"`{text}`"
