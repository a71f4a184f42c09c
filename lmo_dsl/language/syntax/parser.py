"""Parses a file. After a syntax error it goes on at the next declaration."""

from __future__ import annotations

import re

from lmo_dsl.language.bounds import MAX_SYNTAX_ERRORS
from lmo_dsl.language.diagnostics import Diagnostic, Source, Span
from lmo_dsl.language.syntax.automaton import Stuck, automaton
from lmo_dsl.language.syntax.builder import Builder, TooDeep
from lmo_dsl.language.syntax.mistakes import syntax_error, too_deep
from lmo_dsl.language.syntax.terms import Braces
from lmo_dsl.language.syntax.tree import File

_BLANK = re.compile(r"(?:\s+|#[^\n]*)*")
_STRING = r'"(?:[^"\\\n]|\\.)*"?'
_STRING_OR_COMMENT = re.compile(rf"{_STRING}|#[^\n]*")
_LANDMARK = re.compile(
    rf"{_STRING}|#[^\n]*|(?P<brace>[{{}}])|^(?P<indent>[ \t]*)(?:"
    r"(?P<top>use|enum|record|catalog|input|safety|variable|table|function|operation|piece|amend"
    r'|test)|(?P<anywhere>let|limits|replace))[ \t]+(?=[\w"])',
    re.MULTILINE,
)


def parse(source: Source) -> tuple[File, list[Diagnostic]]:
    """The declarations that could be read, and one diagnostic for each that could not."""
    text = source.text
    diagnostics: list[Diagnostic] = []
    unparsed: list[Span] = []
    builder = Builder(source)
    finished, position = builder.finished, 0
    while position < len(text) and isinstance(mistake := _run(builder, position), Diagnostic):
        diagnostics.append(mistake)
        start = _skip_blank(text, max(position, finished[-1].span.end if finished else 0))
        position = _next_declaration(text, start, mistake.span.start)
        if len(diagnostics) == MAX_SYNTAX_ERRORS:
            position = len(text)
        unparsed.append(Span(source, start, position))
    comments = tuple(
        Span(source, *match.span())
        for match in _STRING_OR_COMMENT.finditer(text)
        if match[0].startswith("#")
    )
    described = _descriptions(text, comments)
    return File(source, tuple(finished), comments, described, tuple(unparsed)), diagnostics


def parse_conditions(source: Source) -> Braces | Diagnostic:
    """What may stand between the braces of `limits`."""
    built = _run(Builder(source), 0, "conditions")
    if isinstance(built, Diagnostic):
        return built
    assert isinstance(built, Braces)
    return Braces(Span(source, 0, len(source.text)), built.conditions)


def _run(builder: Builder, position: int, start: str = "file") -> object:
    """What the text from here on stands for, or else a diagnostic."""
    try:
        return automaton().run(builder, position, start)
    except Stuck as stuck:
        return syntax_error(builder.source, stuck)
    except TooDeep as error:
        return too_deep(error.span)


def _skip_blank(text: str, position: int) -> int:
    blank = _BLANK.match(text, position)
    return blank.end() if blank else position


def _next_declaration(text: str, start: int, mistake: int) -> int:
    """Where the first declaration after `start` begins that is not before the mistake."""
    depth = 0
    for mark in _LANDMARK.finditer(text, start + 1):
        if mark["brace"]:
            depth += 1 if mark["brace"] == "{" else -1
        opens = mark["top"] or (mark["anywhere"] and depth <= 0 and not mark["indent"])
        if opens and mark.end("indent") >= mistake:
            return mark.end("indent")
    return len(text)


def _descriptions(text: str, comments: tuple[Span, ...]) -> dict[int, tuple[str, ...]]:
    described: dict[int, list[str]] = {}
    target = -1
    for comment in comments:
        line_start = text.rfind("\n", 0, comment.start) + 1
        if text.startswith("##", comment.start) and not text[line_start : comment.start].strip():
            if comment.start > target:
                target = _skip_blank(text, comment.end)
            described.setdefault(target, []).append(text[comment.start + 2 : comment.end].strip())
    return {offset: tuple(lines) for offset, lines in described.items()}
