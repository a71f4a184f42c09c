"""Draws a flowchart as SVG, with attributes only: no ids, style sheets or scripts."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable, Sequence
from html import escape

from lmo_dsl.reports.graphs import look
from lmo_dsl.reports.graphs.flowchart import Arrow, Box, Flowchart
from lmo_dsl.reports.graphs.layers import Slot, with_joins
from lmo_dsl.reports.graphs.layout import Point, lay_out

MARGIN, LEADING, TITLE, DETAIL, HEADING = 16, 15, 12, 11, 16
NARROWEST = 460
FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"

# Widths in ems that are no less than those of Helvetica Bold.
_EMS = {
    **dict.fromkeys(" .,'ijlI/\\|·", 0.29),
    **dict.fromkeys("ftr:;()[]{}!-", 0.39),
    **dict.fromkeys("mwMW%@→…", 1.0),
}


def svg(chart: Flowchart) -> str:
    chart = with_joins(chart)
    sizes: dict[str | Arrow, Point] = {box.name: _box_size(box) for box in chart.nodes}
    for edge in chart.edges:
        if lines := look.wrapped(edge.label, 20):
            sizes[edge] = _width(lines, DETAIL) + 8, LEADING * len(lines) + 2
    layout = lay_out(chart, sizes)
    width = math.ceil(max(layout.width, NARROWEST))
    heading, top = _heading(chart, width)
    parts = [
        *(_arrow(edge, layout.routes[edge]) for edge in sorted(chart.edges, key=_is_taken)),
        *(_label(edge, slot) for edge, slot in layout.labels.items()),
        *(_node(box, layout.boxes[box.name]) for box in chart.nodes),
    ]
    across, down = width + 2 * MARGIN, math.ceil(top + layout.height + MARGIN)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{across}" height="{down}" '
            f'viewBox="0 0 {across} {down}" role="img" aria-label="{escape(chart.title)}" '
            f'font-family="{FONTS}" font-size="{DETAIL}" fill="{look.SOFT_INK}">',
            f'<rect width="{across}" height="{down}" fill="#ffffff"/>',
            *heading,
            f'<g transform="translate({(across - layout.width) / 2:.1f} {top})" '
            'text-anchor="middle">',
            *parts,
            "</g>\n</svg>\n",
        ]
    )


def _is_taken(edge: Arrow) -> bool:
    return bool(edge.taken)


def _width(lines: Iterable[str], size: float) -> float:
    def ems(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.1
        return _EMS.get(letter, 0.78 if letter.isupper() else 0.6)

    return size * max((sum(map(ems, line)) for line in lines), default=0)


def _box_size(box: Box) -> Point:
    if box.kind == "join":
        return 10, 10
    titles, details = look.title_lines(box), look.detail_lines(box)
    width = max(_width(titles, TITLE), _width(details, DETAIL))
    padding = 44 if box.kind in ("static", "dynamic") else 24
    return 2 * math.ceil((width + padding) / 2), LEADING * len(titles + details) + 12


def _text(text: str, x: float, y: float, settings: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{settings}>{escape(text)}</text>'


def _bold(size: int) -> str:
    return f' font-size="{size}" font-weight="bold" fill="{look.INK}"'


def _heading(chart: Flowchart, width: int) -> tuple[list[str], int]:
    """The title, the combination and the legend; and the level at which they end."""
    parts, y = [], MARGIN
    path = f"In red, the path of {chart.combination}" if chart.combination else ""
    for text, size, settings in ((chart.title, HEADING, _bold(HEADING)), (path, DETAIL, "")):
        letters = int(width * len(text) / (_width([text], size) or 1) * 0.9)
        for line in look.wrapped(text, max(letters, 1)):
            y += size + 4
            parts.append(_text(line, MARGIN, y - 4, settings))
    x, y = float(MARGIN), y + 14
    examples = {look.style_of(box): box for box in chart.nodes}
    for style, (_, _, meaning) in look.STYLES.items():
        if meaning and style in examples:
            room = 32 + _width([meaning], DETAIL)
            if x + room > width + MARGIN:
                x, y = MARGIN, y + 22
            parts.append(_shape(examples[style], Slot(0, 0, width=26, height=14, x=x + 13, y=y)))
            parts.append(_text(meaning, x + 32, y + 4))
            x += room + 10
    return parts, y + 28


def _shape(box: Box, slot: Slot) -> str:
    fill, outline, _ = look.STYLES[look.style_of(box)]

    def outlined(inset: float) -> str:
        half_width, half_height = slot.width / 2 - inset, slot.height / 2 - inset
        left, top = slot.x - half_width, slot.y - half_height
        colours = f'fill="{fill}" stroke="{outline}"'
        if box.kind in ("static", "dynamic"):
            tip = min(14.0, slot.height / 2) - inset / 2
            side = 2 * (half_width - tip)
            return (
                f'<path d="M{left:.1f} {slot.y:.1f}l{tip:g} {-half_height:g}h{side:g}'
                f'l{tip:g} {half_height:g}l{-tip:g} {half_height:g}h{-side:g}z" {colours}/>'
            )
        radius = 3 if box.kind in ("activity", "each") else min(half_height, 14)
        return (
            f'<rect x="{left:.1f}" y="{top:.1f}" width="{2 * half_width:g}" '
            f'height="{2 * half_height:g}" rx="{radius:g}" {colours}/>'
        )

    return outlined(0) + (outlined(3) if box.kind in ("dynamic", "each") else "")


def _node(box: Box, slot: Slot) -> str:
    if box.kind == "join":
        return _shape(box, slot)
    lines = [(line, _bold(TITLE)) for line in look.title_lines(box)]
    lines += [(line, "") for line in look.detail_lines(box)]
    hint = "\n".join([box.name, box.title, *box.details])
    faded = ' opacity="0.4"' if box.visits == 0 else ""
    return f"<g{faded}><title>{escape(hint)}</title>{_shape(box, slot)}{_centred(lines, slot)}</g>"


def _centred(lines: Sequence[tuple[str, str]], slot: Slot) -> str:
    first = slot.y - LEADING * (len(lines) - 1) / 2 + 4
    return "".join(
        _text(line, slot.x, first + LEADING * place, settings)
        for place, (line, settings) in enumerate(lines)
    )


def _label(edge: Arrow, slot: Slot) -> str:
    colour = {None: look.INK, True: look.PATH, False: look.LINE}[edge.taken]
    lines = [(line, f' fill="{colour}"') for line in look.wrapped(edge.label, 20)]
    return (
        f'<rect x="{slot.x - slot.width / 2:.1f}" y="{slot.y - slot.height / 2:.1f}" '
        f'width="{slot.width:.1f}" height="{slot.height:g}" fill="#ffffff"/>{_centred(lines, slot)}'
    )


def _toward(start: Point, end: Point, distance: float) -> Point:
    share = min(0.5, distance / (math.dist(start, end) or 1))
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def _at(point: Point) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"


def _arrow(edge: Arrow, route: Sequence[Point]) -> str:
    """Rounded corners show which way a line goes where it joins another."""
    colour = {None: look.LINE, True: look.PATH, False: look.FADED}[edge.taken]
    line = f"M{_at(route[0])}"
    for before, corner, after in zip(route, route[1:], route[2:], strict=False):
        entry, leaving = _toward(corner, before, 7), _toward(corner, after, 7)
        line += f"L{_at(entry)}Q{_at(corner)} {_at(leaving)}"
    tip = route[-1]
    x, y = _toward(tip, route[-2], 7)
    across, down = (y - tip[1]) * 0.55, (tip[0] - x) * 0.55
    head = f"M{_at(tip)}L{_at((x + across, y + down))}L{_at((x - across, y - down))}z"
    return (
        f'<path d="{line}L{_at((x, y))}" fill="none" stroke="{colour}" '
        f'stroke-width="{2 if edge.taken else 1.2}"/><path d="{head}" fill="{colour}"/>'
    )
