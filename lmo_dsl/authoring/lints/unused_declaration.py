"""A declaration that nothing reads."""

from __future__ import annotations

from collections.abc import Iterator

from lmo_dsl.authoring.lints.subject import Finding, Subject
from lmo_dsl.language.declarations import Declaration
from lmo_dsl.language.read_by_name import READ_BY_NAME
from lmo_dsl.language.syntax import tree

_JUDGED = (
    *(tree.Enum, tree.Record, tree.Catalog, tree.Input, tree.Variable, tree.Table),
    *(tree.Function, tree.Piece, tree.Let, tree.Limits, tree.Choice),
)


def find(subject: Subject) -> Iterator[Finding]:
    if subject.only_defines:
        return
    rules, used = subject.rules, subject.used
    live = {each.span for each in _checked(subject)}
    replacing = {
        node.replacement.name.text: node.replacement
        for file in subject.analysis.trees
        for node in file.declarations
        if isinstance(node, tree.Replace) and isinstance(node.replacement, tree.Piece)
    }
    for node in subject.written():
        if not isinstance(node, _JUDGED):
            continue
        name = node.name
        is_live_piece = isinstance(node, tree.Piece) and replacing.get(name.text, node) is node
        if not (name.span in live or is_live_piece):
            continue
        if name.text in READ_BY_NAME and name.text in (*rules.inputs, *rules.constants):
            continue
        values = node.values if isinstance(node, tree.Enum) else ()
        if used.isdisjoint(each.span for each in (name, *values)):
            keyword = tree.keyword_of(node)
            verb = "has no effect" if name.text in rules.inputs else "is never used"
            yield Finding(name.span, f"the {keyword} `{name.text}` {verb}", "use it, or remove it")
        elif isinstance(node, tree.Function | tree.Piece):
            for parameter in node.parameters:
                if parameter.name.span not in used:
                    message = f"`{name.text}` never reads its parameter `{parameter.name.text}`"
                    yield Finding(parameter.name.span, message, "use it, or remove it")


def _checked(subject: Subject) -> Iterator[Declaration]:
    """Those that no `replace` or `remove` has taken away."""
    rules = subject.rules
    for group in (
        *(rules.enums, rules.records, rules.catalogs, rules.inputs, rules.variables),
        *(rules.tables, rules.functions, rules.constants),
    ):
        yield from group.values()
    for part in subject.operations:
        yield from (*part.operation.lets, *part.operation.choices)
