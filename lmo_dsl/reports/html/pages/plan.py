"""The page of `lmo plan`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from lmo_dsl.reports.html.charts.sea_map import route_miles, sea_map
from lmo_dsl.reports.html.pages import operation_charts, phase_charts
from lmo_dsl.reports.html.rendering import render
from lmo_dsl.reports.html.wording import NO_BREAK, heading, pairs, words
from lmo_dsl.reports.plan import result_text
from lmo_dsl.studies.figures.places import Hire
from lmo_dsl.studies.figures.plan import PlanFigures, plan_figures
from lmo_dsl.studies.planning.results import Candidate, OperationPlan, Plan

_MOST_COLUMNS = 5  # of operations side by side, so that a table fits A4
_LONGEST_CELL = 40
_CATEGORY = "_category"


@dataclass(frozen=True)
class ResultTable:
    headings: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class ResultGroup:
    title: str
    notes: list[str]  # sentences that every operation gives alike
    tables: list[ResultTable]


def page(plan: Plan) -> str:
    figures = plan_figures(plan)
    return render(
        "plan.html",
        plan=plan,
        figures=figures,
        hired=_by_catalog(figures),
        result_groups=list(_result_groups(plan.operations)),
        named=partial(_named, figures),
        differences=partial(_differences, figures),
        phase_charts=phase_charts,
        operation_charts=operation_charts,
        sea_map=sea_map,
        route_miles=route_miles,
    )


def _by_catalog(figures: PlanFigures) -> dict[str, list[Hire]]:
    """Each row once. The catalogs of shared roles come first, then those most drawn on."""
    catalogs: dict[str, dict[str, Hire]] = defaultdict(dict)
    for operation in figures.operations:
        for hire in operation.hires:
            known = catalogs[hire.catalog].setdefault(hire.id, hire)
            catalogs[hire.catalog][hire.id] = max(known, hire, key=lambda each: each.count)
    hired = [(name, list(rows.values())) for name, rows in catalogs.items()]
    return dict(sorted(hired, key=lambda each: (not each[1][0].shared, -len(each[1]))))


def _named(figures: PlanFigures, roles: Mapping[str, str]) -> dict[str, str]:
    return {role: figures.names.get((role, row), row) for role, row in roles.items()}


def _differences(figures: PlanFigures, operation: OperationPlan, other: Candidate) -> str:
    fleet = {"fleet": words(other.fleet or "")} if other.fleet != operation.fleet else {}
    choices = {k: words(v) for k, v in other.choices.items() if operation.choices.get(k) != v}
    roles = {k: v for k, v in other.roles.items() if operation.roles.get(k) != v}
    return pairs({**fleet, **choices, **_named(figures, roles)})


def _result_groups(operations: Sequence[OperationPlan]) -> Iterator[ResultGroup]:
    """Results such as `risk.weather` are grouped by what stands before the dot."""
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for operation in operations:
        for name, result in operation.results.items():
            if _qualifies(operation, name):
                continue
            groups[name.rpartition(".")[0]].setdefault(name, result.title)
    for group, titles in sorted(groups.items(), key=lambda each: not each[0]):
        among = [each for each in operations if titles.keys() & each.results.keys()]
        rows = [
            [heading(title), *(_cell(each, name) for each in among)]
            for name, title in titles.items()
        ]
        notes = [row for row in rows if len(set(row[1:])) == 1 and len(row[1]) > _LONGEST_CELL]
        rows = [row for row in rows if row not in notes]
        headings = ["", *(heading(each.title) for each in among)]
        tables = [
            ResultTable(_columns(headings, first), [_columns(row, first) for row in rows])
            for first in range(1, len(headings) if rows else 0, _MOST_COLUMNS)
        ]
        title = heading(group) or ("Other results" if len(groups) > 1 else "Results")
        yield ResultGroup(title, [f"{row[0]}: {row[1]}" for row in notes], tables)


def _cell(operation: OperationPlan, name: str) -> str:
    if name not in operation.results:
        return "–"
    result, category = operation.results[name], operation.results.get(name + _CATEGORY)
    text = result_text(result)
    if isinstance(result.value, float):
        text = re.sub(r"(?<=[a-z])[23]\b", lambda power: "²³"[int(power[0]) - 2], text)
        text = text.replace(" ", NO_BREAK).replace("-", "−")
    return f"{text} ({result_text(category)})" if category else text


def _qualifies(operation: OperationPlan, name: str) -> bool:
    """A result `NAME_category` is shown in the cell of `NAME`."""
    return name.endswith(_CATEGORY) and name.removesuffix(_CATEGORY) in operation.results


def _columns(row: list[str], first: int) -> list[str]:
    return [row[0], *row[first : first + _MOST_COLUMNS]]
