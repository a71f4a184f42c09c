"""The farm's parts and the graph that links them: which devices stop when some parts are down."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from lmo_dsl.errors import did_you_mean
from lmo_dsl.language.types import BOOLEAN, TEXT, quantity
from lmo_dsl.resolver.scope import Scope
from lmo_dsl.studies.maintenance.contract import RECORDS, TEXTS, Entry, entries

SHORE = -1  # in the graph, whose other nodes are the numbers of parts


@dataclass(frozen=True, eq=False)
class Part:
    number: int
    name: str  # its id, numbered where several have the same
    entry: Entry


class Farm:
    def __init__(self, scope: Scope) -> None:
        listed = entries(scope, "farm_parts")
        names = distinct_names([each.id for each in listed])
        self.parts = [Part(*each) for each in zip(range(len(listed)), names, listed, strict=True)]
        self.devices = [part for part in self.parts if part.entry.get("produces", BOOLEAN, True)]
        self.by_instance = {part.entry.instance: part for part in self.parts}
        self._by_id = {part.entry.id: part for part in reversed(self.parts)}
        self._device_at = {part.number: place for place, part in enumerate(self.devices)}
        self._stopped: dict[frozenset[int], frozenset[int]] = {}
        self._served = self._who_serves_whom()
        self.graph = self._linked()

    def parts_of(self, entry: Entry) -> tuple[Part, ...]:
        """Those that a failure mode or an inspection is about: by default, the devices."""
        listed = entry.get("parts", RECORDS)
        if listed is not None and not all(each in self.by_instance for each in listed):
            raise entry.error("its `parts` must be taken from `farm_parts`")
        parts = self.devices if listed is None else [self.by_instance[each] for each in listed]
        if not parts:
            raise entry.error("the farm has no part of the kind that it is for")
        only = [named(entry, "only", name, parts) for name in entry.get("only", TEXTS, ())]
        return tuple(dict.fromkeys(only or parts))

    @cached_property
    def powers(self) -> list[float | None]:
        return [part.entry.get("mean_power", quantity("kW")) for part in self.devices]

    def _linked(self) -> nx.Graph[int]:
        """Power may flow either way along a link, so a ring gives a second way to the shore."""
        graph: nx.Graph[int] = nx.Graph()
        graph.add_node(SHORE)
        for part in self.parts:
            for end in ("upstream", "downstream"):
                other = part.entry.get(end, TEXT)
                if other is not None:
                    node = SHORE if other == "shore" else self._find(part, end, other).number
                    graph.add_edges_from([(part.number, node)] * (node != part.number))
        connected = nx.node_connected_component(graph, SHORE)
        for part in self.devices:
            if part.number in graph and part.number not in connected:
                raise part.entry.error(
                    'no chain of `upstream` and `downstream` leads from it to "shore"'
                )
        return graph

    @cached_property
    def on_rings(self) -> frozenset[int]:
        """The parts that may stop more devices when down together than each does alone."""
        in_rings = frozenset(node for ring in nx.cycle_basis(self.graph) for node in ring)
        return in_rings - {SHORE, *self._device_at}

    @cached_property
    def shared_out(self) -> bool:
        """Whether it is only by their order that some parts belong to their devices."""
        return any(len(part.entry.get("serves_one_of", TEXTS, ())) > 1 for part in self.parts)

    def stopped_by(self, down: frozenset[int]) -> frozenset[int]:
        """The places, among `devices`, of those that deliver nothing while these parts are down."""
        if down not in self._stopped:
            stopped = {each for part in down for each in (part, *self._served[part])}
            # A device that has stopped still passes on the power of the others.
            blocking = [n for n in stopped if n not in self._device_at and n in self.graph]
            if blocking:
                left = nx.restricted_view(self.graph, blocking, [])
                stopped |= self.graph.nodes - nx.node_connected_component(left, SHORE)
            places = (self._device_at[part] for part in stopped if part in self._device_at)
            self._stopped[down] = frozenset(places)
        return self._stopped[down]

    def stops_nothing(self, part: Part) -> bool:
        return part.number not in self.on_rings and not self.stopped_by(frozenset([part.number]))

    def _who_serves_whom(self) -> dict[int, list[int]]:
        served: dict[int, list[int]] = {}
        sharing: dict[tuple[str, ...], list[Part]] = defaultdict(list)
        for part in self.parts:
            names = part.entry.get("serves", TEXTS, ())
            served[part.number] = [self._find(part, "device", name).number for name in names]
            sharing[part.entry.get("serves_one_of", TEXTS, ())].append(part)
        for names, parts in sharing.items():
            for turn, part in enumerate(parts if names else ()):
                first = turn * len(names) // len(parts)
                last = max(first + 1, (turn + 1) * len(names) // len(parts))
                share = names[first:last]
                served[part.number] += [self._find(part, "device", name).number for name in share]
        return served

    def _find(self, part: Part, what: str, name: str) -> Part:
        if name not in self._by_id:
            hint = did_you_mean(name, self._by_id) or "give the id of one that the farm has"
            raise part.entry.error(f"its {what} `{name}` is not a part of the farm; {hint}")
        return self._by_id[name]


def named(entry: Entry, field: str, name: str, parts: list[Part] | tuple[Part, ...]) -> Part:
    """The one of `parts` with this name, or else with this id."""
    found = [part for part in parts if part.name == name]
    found = found or [part for part in parts if part.entry.id == name]
    if len(found) != 1:
        names = [part.name for part in parts]
        listed = ", ".join(names[:6]) + ", …" * (len(names) > 6)
        hint = did_you_mean(name, names) or f"they are {listed}"
        raise entry.error(f"{field}: `{name}` is not one of the parts that it can be for; {hint}")
    return found[0]


def distinct_names(ids: list[str]) -> list[str]:
    counts, seen = Counter(ids), Counter[str]()
    names = []
    for each in ids:
        seen[each] += 1
        names.append(each if counts[each] == 1 else f"{each}#{seen[each]}")
    return names
