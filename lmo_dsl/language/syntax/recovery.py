"""Where parsing can go on after a syntax error. Layout is the only guide."""

from __future__ import annotations

import re

STRING = r'"(?:[^"\\\n]|\\.)*"?'

_PASSED_OVER = rf"{STRING}|#[^\n]*|(?P<brace>[{{}}])"
_DECLARATION = re.compile(
    rf"{_PASSED_OVER}|^(?P<indent>[ \t]*)(?:"
    r"(?P<top>use|enum|record|catalog|input|safety|variable|table|function|operation|piece|amend"
    r'|test)|(?P<anywhere>let|limits|replace))[ \t]+(?=[\w"])',
    re.MULTILINE,
)
_STATEMENT = re.compile(
    rf"{_PASSED_OVER}|^[ \t]*(?P<keyword>phase|items|after|choice|role|fleet|require|capacity|let"
    r"|limits|contingency|alpha|include|flow|cost|result|warn|activity|move|condition|for each"
    r"|goto)[ \t]+(?=[\w{])(?!(?:in|where|when|and|or)\b)",
    re.MULTILINE,
)
_HAS_STATEMENTS = re.compile(r"(?:replace[ \t]+)?(?:operation|piece)[ \t]")


def next_declaration(text: str, start: int, mistake: int) -> int:
    """Where the first declaration after `start` begins that is not before the mistake."""
    depth = 0
    for mark in _DECLARATION.finditer(text, start + 1):
        depth += _step(mark)
        opens = mark["top"] or (mark["anywhere"] and depth <= 0 and not mark["indent"])
        if opens and mark.end("indent") >= mistake:
            return mark.end("indent")
    return len(text)


def faulty_statement(text: str, start: int, end: int, mistake: int) -> tuple[int, int] | None:
    """In an operation or piece whose braces match, the statement that holds the mistake.

    A mistake in a statement's first two words may mean that the one before it is unfinished.
    """
    marks = (
        list(_STATEMENT.finditer(text, start, end)) if _HAS_STATEMENTS.match(text, start) else []
    )
    if sum(map(_step, marks)):
        return None
    begins: list[int | None] = [None]  # of the latest statement, for each open brace
    for mark in marks:
        if (mark.end() if mark["keyword"] else mark.start()) >= mistake:
            break
        if mark["keyword"]:
            begins[-1] = mark.start("keyword")
        elif _step(mark):
            begins = [*begins, None] if _step(mark) > 0 else begins[:-1] or [None]
    begin = next((each for each in reversed(begins[1:]) if each is not None), None)
    depth = 0
    for mark in marks if begin is not None else ():
        place = mark.start("keyword" if mark["keyword"] else 0)
        if begin is not None and place > begin:
            depth += _step(mark)
            if depth < 0 or (mark["keyword"] and not depth and place >= mistake):
                return (begin, place) if place >= mistake else None
    return None


def _step(mark: re.Match[str]) -> int:
    return {"{": 1, "}": -1}.get(mark["brace"], 0)
