"""A column's heading, taken apart into a name, a unit and a height, and what the name means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache

from lmo_dsl.inputs.metocean import conventions
from lmo_dsl.inputs.metocean.spellings import is_unit

FOOT = 0.3048
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\}")
_HEIGHT = re.compile(r"(?:\bat\s*|@\s*)?(?<![\w.])([1-9]\d*(?:\.\d+)?)\s*(m|ft)\b(?!\s*[/s])", re.I)
_LEVEL = re.compile(r"(\d+(?:\.\d+)?)[\s_]*(met(?:er|re)s?|ft|m(?![a-z]))?", re.I)
_ZONE_WORDS = {"utc", "gmt", "z", "iso", "local", "lst", "cet", "cest", "bst", "est", "pst", "mez"}
_HIGHEST_BARE_LEVEL = 300  # `u850` is a pressure level
_LOWEST_BARE_LEVEL = 3  # `wspd2` is a second sensor


@dataclass(frozen=True)
class Heading:
    text: str  # as written
    name: str  # without what stood in brackets
    unit: str = ""  # as written: it may be no unit that we know
    height: float | None = None
    aliases: tuple[str, ...] = ()  # other names for it, such as NetCDF's `standard_name`

    @property
    def key(self) -> str:
        return key_of(self.name)


@dataclass(frozen=True)
class Meaning:
    role: str  # a variable, or a key of the tables in `conventions`
    rank: int  # the lowest is preferred
    unit: str
    height: float | None = None


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("ø", "o")
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c)
    )
    return tuple(re.findall(r"[^\W_]+", plain))


def key_of(text: str) -> str:
    return "".join(words_of(text))


def read_heading(text: str, unit: str = "") -> Heading:
    """Take apart `Wind (100 m) [kn]`. A `unit` comes from a row of units or an attribute."""
    text = " ".join(text.split()).lstrip("#%! ")
    height, remarks = None, []
    for remark in [*("".join(groups) for groups in _BRACKETS.findall(text)), unit.strip("[]() ")]:
        if found := _HEIGHT.search(remark):
            height = float(found[1]) * (FOOT if found[2].lower() == "ft" else 1)
            remark = re.sub(r"(?i)\b(a?msl|asl|agl|height)\b", "", remark.replace(found[0], ""))
        remark = re.sub(r"^in\s+", "", remark.strip(" ,;"))
        if remark not in ("", "-") and (is_unit(remark) or not _is_symbol(remark)):
            remarks.append(remark)
    # Two remarks that differ are no known unit, so `wind (gust) [m/s]` is refused, not misread.
    return Heading(
        text, _BRACKETS.sub(" ", text).strip(), ", ".join(dict.fromkeys(remarks)), height
    )


def _is_symbol(remark: str) -> bool:
    """Whether it only repeats the name, as in `Significant wave height (Hm0)`."""
    role = conventions.WEATHER.get(key_of(remark), ("", 0))[0]
    return role in ("hs", "tp") or key_of(remark) in ("u10", "total", "totalsea")


def weather_meaning(heading: Heading, declared: Collection[str] = ()) -> Meaning | None:
    """The weather variable, or part of one, that the column holds."""
    by_key = {key_of(name): name for name in declared}
    for text in (heading.name, *heading.aliases):
        for name, suffix in _name_and_unit(text):
            unit = heading.unit or suffix
            if key_of(name) in by_key:
                return Meaning(by_key[key_of(name)], 0, unit)
            if found := _sea_state(name):
                return Meaning(*found, unit)
            if flow := _flow(name):
                return Meaning(flow[0], flow[1], unit, heading.height or flow[2] or _level(heading))
    return None


def stated_meaning(heading: Heading, role: str) -> Meaning:
    """The unit and height of a column that the user has named for a role."""
    if known := weather_meaning(heading):
        role = known.role if (role, known.role) == ("tp", "peak_frequency") else role
        return Meaning(role, 0, known.unit, known.height)
    suffix = next((unit for _, unit in _name_and_unit(heading.name) if unit), "")
    level = next((found for found in _LEVEL.finditer(heading.name) if found[2]), None)
    return Meaning(
        role, 0, heading.unit or suffix, heading.height or (_metres(level) if level else None)
    )


def time_role(heading: Heading) -> tuple[str, int] | None:
    """`time` or a part of one, with its rank. The zone, as in `time_utc`, is left aside."""
    name = re.sub(r"(?i)(utc|gmt)\s*[-+][\d:]+", "", heading.name)
    key = "".join(word for word in words_of(name) if word not in _ZONE_WORDS)
    return conventions.TIMES.get(key)


def label_role(heading: Heading) -> str | None:
    """`station`, `latitude` and the like."""
    return conventions.LABELS.get(heading.key, (None, 0))[0]


def flagged_name(heading: Heading) -> str | None:
    """For a column of quality flags, the key of the column it judges; empty for all of them."""
    words = words_of(heading.name)
    rest = [word for word in words if word not in conventions.FLAG_WORDS]
    marked = {"qc", "qf", "flag", "flags", "quality", "qartod"}.intersection(words)
    return "".join(rest) if marked else None


def _name_and_unit(text: str) -> Iterator[tuple[str, str]]:
    """The whole text as a name, then each way to read its end as a unit: `wind_m_s`."""
    yield text, ""
    for cut in re.finditer(r"(?:[\s_]in)?[\s_,/.-]+|(?<=[a-z])(?=[A-Z])", text):
        if is_unit(suffix := text[cut.end() :]):
            yield text[: cut.start()], suffix


def _key_without(name: str, filler: set[str]) -> str:
    key = "".join(word for word in words_of(name) if word not in filler)
    return key.removeprefix("seasurface")


def _sea_state(name: str) -> tuple[str, int] | None:
    key = _key_without(name, conventions.FILLER)
    # NREL's wave hindcast numbers its locations: `significant_wave_height_0`.
    numbered = _key_without(name.removesuffix("_0"), conventions.FILLER) if len(key) > 8 else ""
    return conventions.WEATHER.get(key) or conventions.WEATHER.get(numbered)


def _flow(name: str) -> tuple[str, int, float | None] | None:
    levels = list(_LEVEL.finditer(name))
    if len(levels) > 1:
        return None
    key = _key_without(_LEVEL.sub(" ", name), conventions.FLOW_FILLER)
    height = _metres(levels[0]) if levels else None
    if levels and not levels[0][2]:
        if float(levels[0][1]) > _HIGHEST_BARE_LEVEL:
            return None
        height = height if float(levels[0][1]) >= _LOWEST_BARE_LEVEL else None
    found = conventions.FLOWS.get(key)
    if found is None and height and (short := conventions.WIND_WITH_HEIGHT.get(key)):
        found = short[0], short[1] + len(conventions.FLOWS)
    return (*found, height or None) if found else None


def _level(heading: Heading) -> float | None:
    """A height that only another name gives, as `wind` has in `10 metre wind speed`."""
    levels = (found for alias in heading.aliases for found in _LEVEL.finditer(alias) if found[2])
    return next(map(_metres, levels), None)


def _metres(level: re.Match[str]) -> float:
    return float(level[1]) * (FOOT if (level[2] or "").lower() == "ft" else 1)
