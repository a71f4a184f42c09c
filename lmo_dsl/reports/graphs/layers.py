"""Puts a flowchart in rows, and orders each row so that few arrows cross (Sugiyama's method).

Nodes stand in even rows. An arrow holds a slot in each row that it passes, one of which is wide
enough for its label.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from statistics import fmean

import networkx as nx

from lmo_dsl.errors import InputError
from lmo_dsl.language.flow import END
from lmo_dsl.reports.graphs.flowchart import Arrow, Box, Flowchart

MOST_SLOTS = 10_000
WIDEST_ROW = 200
SWEEPS = 3


@dataclass(eq=False)
class Slot:
    row: int
    met: int  # when a depth-first walk of the flow comes to it
    loop: int = 0  # for a slot of an arrow that leads back up, the rows that the arrow spans
    width: float = 0.0
    height: float = 0.0
    x: float = 0.0  # of its centre; at first, its place in the row
    y: float = 0.0
    above: list[Slot] = field(default_factory=list)
    below: list[Slot] = field(default_factory=list)


@dataclass
class Layers:
    rows: list[list[Slot]]
    boxes: dict[str, Slot]
    walks: dict[Arrow, list[Slot]]  # from the origin's slot to the target's


def with_joins(chart: Flowchart) -> Flowchart:
    """Where the body of a `for each` ends in several places, they meet before they lead back."""
    returning: dict[str, list[Arrow]] = {}
    met, back = _depth_first(chart)
    left = {edge.origin: met[edge] for edge in chart.edges}  # by its last arrow, which is `done`
    for edge in back:
        if met[edge] < left[edge.target]:
            returning.setdefault(edge.target, []).append(edge)
    nodes, edges = list(chart.nodes), list(chart.edges)
    for box in chart.nodes:
        if box.kind == "each" and len(ends := returning.get(box.name, [])) > 1:
            join = Box(f"<next {box.name}>", "join", "")
            nodes.append(join)
            edges = [replace(edge, target=join.name) if edge in ends else edge for edge in edges]
            taken = next((True for edge in ends if edge.taken), ends[0].taken)
            edges.append(Arrow(join.name, box.name, "", taken))
    return replace(chart, nodes=tuple(nodes), edges=tuple(edges))


def layered(chart: Flowchart) -> Layers:
    met, back = _depth_first(chart)
    row_of = _rows(chart, back)
    if sum(abs(row_of[edge.target] - row_of[edge.origin]) for edge in chart.edges) > MOST_SLOTS:
        raise _too_large(chart)
    boxes = {name: Slot(row, met[name]) for name, row in row_of.items()}
    rows: list[list[Slot]] = [[] for _ in range(max(row_of.values()) + 1)]
    walks = {}
    for edge in chart.edges:
        first, last = row_of[edge.origin], row_of[edge.target]
        # An arrow that leads back turns below its origin, and again above its target.
        passed = range(first + 1, last - 2, -1) if edge in back else range(first + 1, last)
        between = [Slot(row, met[edge], len(passed) * (edge in back)) for row in passed]
        walks[edge] = [boxes[edge.origin], *between, boxes[edge.target]]
        for upper, lower in links(walks[edge]):
            upper.below.append(lower)
            lower.above.append(upper)
    for slot in [*boxes.values(), *(slot for walk in walks.values() for slot in walk[1:-1])]:
        rows[slot.row].append(slot)
    if max(map(len, rows)) > WIDEST_ROW:
        raise _too_large(chart)
    return Layers(_ordered(rows, [walks[edge] for edge in back]), boxes, walks)


def links(walk: Sequence[Slot]) -> list[tuple[Slot, Slot]]:
    """Each step from one row to the next, with the upper slot first."""
    return [(a, b) if a.row < b.row else (b, a) for a, b in pairwise(walk) if a.row != b.row]


def _too_large(chart: Flowchart) -> InputError:
    return InputError(
        f"the flow of `{chart.operation}` is too large to draw as SVG; "
        "write it with `--format dot` for Graphviz"
    )


def _depth_first(chart: Flowchart) -> tuple[dict[str | Arrow, int], dict[Arrow, None]]:
    """When each node and arrow is met, and the arrows that close a loop."""
    edges = {(edge.origin, edge.target): edge for edge in chart.edges}
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(box.name for box in chart.nodes)
    graph.add_edges_from(edges)
    met: dict[str | Arrow, int] = {}
    back: dict[Arrow, None] = {}
    open_nodes: set[str] = set()
    for origin, target, event in nx.dfs_labeled_edges(graph):
        if event == "reverse":
            open_nodes.remove(target)
            continue
        if event == "nontree" or origin != target:
            met[edges[origin, target]] = len(met)
        if event == "forward":
            met[target] = len(met)
            open_nodes.add(target)
        elif target in open_nodes:
            back[edges[origin, target]] = None
    return met, back


def _rows(chart: Flowchart, back: dict[Arrow, None]) -> dict[str, int]:
    down: nx.DiGraph[str] = nx.DiGraph()
    down.add_nodes_from(box.name for box in chart.nodes)
    down.add_edges_from((edge.origin, edge.target) for edge in chart.edges if edge not in back)
    for box in chart.nodes:
        if box.kind == "each" and down.out_degree(box.name) == 2:
            body, after = down.successors(box.name)
            if after not in (inside := {body, *nx.descendants(down, body)}):
                down.add_edges_from((name, after) for name in inside)
    down.add_edges_from((box.name, END) for box in chart.nodes if box.name != END)
    depth = {
        name: 2 * place
        for place, names in enumerate(nx.topological_generations(down))
        for name in names
    }
    # A loop that nothing leads into still needs a row above it to turn in.
    lifted = any(depth[edge.target] == 0 for edge in back)
    return {box.name: depth[box.name] + 2 * lifted for box in chart.nodes}


def _ordered(rows: list[list[Slot]], loops: Sequence[Sequence[Slot]]) -> list[list[Slot]]:
    """The best of three starts: loops on the left, on the right, or where the text has them."""
    starts: list[Callable[[Slot], tuple[int, int]]] = [
        lambda slot: (-slot.loop, slot.met),
        lambda slot: (slot.loop, slot.met),
        lambda slot: (0, slot.met),
    ]
    tried = []
    for start in starts:
        for row in rows:
            _sort(row, start)
        for sweep in range(2 * SWEEPS):
            tried.append((_crossings(rows), _detours(loops), [list(row) for row in rows]))
            for row in reversed(rows) if sweep % 2 else rows:
                _sort(row, _middle_below if sweep % 2 else _middle_above)
    return min(tried, key=lambda each: each[:2])[2]


def _sort(row: list[Slot], key: Callable[[Slot], tuple[float, float]]) -> None:
    row.sort(key=key)
    for place, slot in enumerate(row):
        slot.x = place


def _middle_above(slot: Slot) -> tuple[float, float]:
    return fmean(each.x for each in slot.above or [slot]), slot.x


def _middle_below(slot: Slot) -> tuple[float, float]:
    return fmean(each.x for each in slot.below or [slot]), slot.x


def _crossings(rows: Sequence[Sequence[Slot]]) -> int:
    return sum(
        mine.x > yours.x
        for row in rows
        for left, right in combinations(row, 2)
        for mine in left.below
        for yours in right.below
    )


def _detours(loops: Sequence[Sequence[Slot]]) -> int:
    """How many ends of loops do not stand next to their nodes."""
    return sum(
        abs(walk[end].x - walk[own].x) > 1 for walk in loops for end, own in ((0, 2), (-1, -3))
    )
