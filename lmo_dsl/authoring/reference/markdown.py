"""A reference as one page of Markdown: first what a project sets, then what is done with it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from lmo_dsl.authoring.excerpts import markdown_code, markdown_text
from lmo_dsl.authoring.reference.entries import Entry, Reference

LONGEST_CODE = 140

# For each section: the kinds in it, and the heading of their definitions if they form one table.
_SECTIONS = {
    "Inputs": (("input",), "Type and default"),
    "Safety factors": (("safety",), "Default"),
    "Catalogs": (("catalog",), "Rows"),
    "Weather variables": (("variable",), "Unit"),
    "Records": (("record",), ""),
    "Enums": (("enum",), "Values"),
    "Operations": (("operation",), ""),
    "Pieces": (("piece",), ""),
    "Limits": (("limits",), "Conditions"),
    "Constants": (("let",), "Value"),
    "Tables and functions": (("table", "function"), "Signature"),
}
_IN_A_LINE = ("phase", "items", "after", "standby")
_LISTS = {
    "Choices": ("choice",),
    "Roles": ("role",),
    "Fleets": ("fleet",),
    "Rules": ("require", "capacity"),
    "Costs": ("cost",),
    "Results": ("result",),
    "Warnings": ("warn",),
    "Amended with": ("amend",),
}


def markdown(reference: Reference) -> str:
    tops: list[tuple[Entry, list[Entry]]] = []
    for entry in reference.entries:
        if entry.parent is None:
            tops.append((entry, []))
        else:
            tops[-1][1].append(entry)
    page = _Page(entry.name for entry, _ in tops if entry.kind in ("record", "operation", "piece"))
    contents, body = [], []
    for heading, (kinds, column) in _SECTIONS.items():
        if own := [(entry, inside) for entry, inside in tops if entry.kind in kinds]:
            contents.append(f"[{heading}](#{heading.lower().replace(' ', '-')})")
            body.append(f"## {heading}")
            body += [page.table(column, own)] if column else page.sections(own)
    introduction = (
        "Generated from the rule files by `lmo reference`. A long definition is cut short, "
        "and a source stands in italics."
    )
    parts = [f"# {reference.title}", introduction, " · ".join(contents), *body]
    return "\n\n".join(filter(None, parts)) + "\n"


def _code(text: str) -> str:
    if len(text) > LONGEST_CODE:
        text = text[:LONGEST_CODE].rpartition(" ")[0] + " …"
    return markdown_code(text)


def _about(entry: Entry) -> str:
    title = entry.title.rstrip(".") + "." if entry.title else ""
    words = markdown_text(f"{title} {entry.description}".strip())
    return f"{words} *{markdown_text(entry.source)}*".strip() if entry.source else words


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    cells = ((re.sub(r"(?<!\\)\|", r"\\|", cell) for cell in line) for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


class _Page:
    def __init__(self, headed: Iterable[str]) -> None:
        self.headed = set(headed)

    def link(self, name: str) -> str:
        return f"[`{name}`](#{name.lower()})" if name in self.headed else f"`{name}`"

    def table(self, column: str, entries: Sequence[tuple[Entry, list[Entry]]]) -> str:
        rows = []
        for entry, values in entries:
            definition = ", ".join(f"`{value.name}`" for value in values) or self._definition(entry)
            notes = [f"`{value.name}`: {_about(value)}" for value in values if _about(value)]
            rows.append([f"`{entry.name}`", definition, " ".join([_about(entry), *notes]).strip()])
        return _table(["Name", column, "Meaning"], rows)

    def _definition(self, entry: Entry) -> str:
        text = entry.definition if entry.parent else entry.definition.removeprefix("= ")
        if entry.kind == "table":
            return _code(text.partition(" {")[0])
        listed = re.match(r"(list of )?(\w+)(?= =| from|$)", text)
        if listed and listed[2] in self.headed and entry.kind in ("input", "catalog", "field"):
            return (
                f"{listed[1] or ''}{self.link(listed[2])} {_code(text[listed.end() + 1 :])}".strip()
            )
        return _code(text)

    def sections(self, entries: Sequence[tuple[Entry, list[Entry]]]) -> Iterator[str]:
        for entry, members in entries:
            yield f"### `{entry.name}`"
            signature = _code(entry.definition) if entry.definition != "()" else ""
            yield f"{signature} {_about(entry)}".strip()
            if entry.kind == "record" and members:
                yield self.table("Type and default", [(field, []) for field in members])
            elif members:
                yield from self._members(members)

    def _members(self, members: Sequence[Entry]) -> Iterator[str]:
        facts = [
            f"{e.kind.title()} {_code(e.definition)}." for e in members if e.kind in _IN_A_LINE
        ]
        pieces = dict.fromkeys(self.link(each.name) for each in members if each.kind == "include")
        yield " ".join([*facts, *([f"Includes {', '.join(pieces)}."] if pieces else [])])
        lines = [
            f"- **{heading}.** {' · '.join(self._member(each, members) for each in own)}"
            for heading, kinds in _LISTS.items()
            if (own := [e for e in members if e.kind in kinds and not _in_fleet(e)])
        ]
        yield "\n".join(lines)
        activities = [each for each in members if each.kind == "activity"]
        if activities:
            rows = ([f"`{each.name}`", _code(each.definition), _about(each)] for each in activities)
            yield _table(["Activity", "Where, how long and in what weather", "Meaning"], rows)

    def _member(self, entry: Entry, members: Sequence[Entry]) -> str:
        text = entry.name
        if entry.kind == "fleet":
            own = (each for each in members if each.parent == f"{entry.parent}.{entry.name}")
            text += f" {{ {', '.join(each.name for each in own if each.kind == 'role')} }}"
        elif entry.kind in ("choice", "role"):
            text += f": {re.split(' where | when ', entry.definition)[0]}"
        return f"{_code(text or entry.definition)} {_about(entry)}".rstrip()


def _in_fleet(entry: Entry) -> bool:
    return entry.kind == "role" and "." in (entry.parent or "")
