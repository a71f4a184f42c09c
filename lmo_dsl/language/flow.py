"""A checked flow: its nodes, and the activity graph that they form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from lmo_dsl.language.declarations import Declaration
from lmo_dsl.language.diagnostics import Span
from lmo_dsl.language.expressions import Expression

if TYPE_CHECKING:
    import networkx as nx

PLACES = ("quay", "deck", "site", "done")
LOCATIONS = ("port", "sea", "site")
END = "<end>"  # what follows the last node


@dataclass(frozen=True, eq=False)
class Standby:
    duration: Expression | None  # None is unlimited
    limits: Expression | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Activity(Declaration):
    location: str
    category: str
    duration: Expression
    window: Expression | None
    block: Expression | None
    limits: Expression | None
    immediate: bool
    standby: Standby | None
    next: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Move(Declaration):
    origin: str
    destination: str
    next: str


@dataclass(frozen=True, eq=False)
class Arm:
    label: str  # as written, such as `lift, skid` or `else`
    values: tuple[str | bool, ...]  # for `else`, every value that is left
    target: str
    span: Span


@dataclass(frozen=True, eq=False, kw_only=True)
class Condition(Declaration):
    subject: Expression
    arms: tuple[Arm, ...]
    dynamic: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class ForEach(Declaration):
    """The last node of the body leads back to this one."""

    over: Expression
    body: str
    next: str


Node = Activity | Move | Condition | ForEach


def successors(node: Node) -> list[tuple[str, str]]:
    """The label and target of each edge that leaves a node."""
    if isinstance(node, Condition):
        return [(arm.label, arm.target) for arm in node.arms]
    if isinstance(node, ForEach):
        return [("each", node.body), ("done", node.next)]
    return [("", node.next)]


@dataclass(frozen=True, eq=False)
class Flow:
    """Pieces are in place, and each `goto` has become the `next` of the node before it."""

    entry: str
    nodes: Mapping[str, Node]
    span: Span

    @cached_property
    def graph(self) -> nx.MultiDiGraph[str]:
        import networkx as nx

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        graph.add_nodes_from([*self.nodes, END])
        for name, node in self.nodes.items():
            for label, target in successors(node):
                graph.add_edge(name, target, label=label)
        return graph
