"""Finished points on disk: a line that says what was asked, then a line of JSON for each."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from lmo_dsl import __version__
from lmo_dsl.errors import InputError
from lmo_dsl.files import MEGABYTE, read_bytes, write_atomically
from lmo_dsl.studies.planning.provenance import file_digests, stated_inputs, weather_files
from lmo_dsl.studies.sweeping.design import Design
from lmo_dsl.studies.sweeping.evaluation import Outcome

_MARK = b'{"lmo sweep": '
_LARGEST = 2048 * MEGABYTE
_REQUEST = "what is varied or set"


def fingerprint(design: Design, frame: Any) -> dict[str, str]:
    """A digest of all that the results depend on, under names that a message can use."""
    digests: dict[str, str] = {}
    request = hashlib.sha256()
    read: dict[object, dict[str, str]] = {}
    for project in design.samples():
        paths = () if frame is not None else weather_files(project)
        if (project.files, paths) not in read:
            for path in paths:
                if not path.is_file():
                    raise InputError(f"{path}: no such file")
            read[project.files, paths] = file_digests(project)
            digests |= read[project.files, paths]
        stated = stated_inputs(project), project.currency, project.money_factor
        # With their folders: two cases may each have a `hindcast.csv` of their own.
        request.update(repr((stated, list(read[project.files, paths]))).encode())
    axes = [(axis.name, [level.label for level in axis.levels]) for axis in design.axes]
    request.update(repr((axes, design.one_at_a_time)).encode())
    if frame is not None:
        digests["the weather's DataFrame"] = hashlib.sha256(frame.to_csv().encode()).hexdigest()
    return {"the version of lmo-dsl": __version__, **digests, _REQUEST: request.hexdigest()}


class Journal:
    def __init__(self, path: Path, digests: dict[str, str], restart: bool) -> None:
        self.path = path
        self.kept: dict[int, Outcome] = {}
        content = read_bytes(path, _LARGEST) if path.exists() else b""
        if content and not content.startswith(_MARK):
            raise InputError(f"{path}: this is not the journal of a sweep; name another file")
        lines = [] if restart else content.splitlines()
        if lines:
            self._check(_parsed(lines[0]).get("lmo sweep"), digests)
        for entry in map(_parsed, lines[1:]):
            if isinstance(entry.get("point"), int):
                self.kept[entry.pop("point")] = entry
        # Written afresh, since a kill may have torn its last line.
        entries = [{"lmo sweep": digests}, *({"point": n, **o} for n, o in self.kept.items())]
        write_atomically(path, b"".join(map(_line, entries)))

    def add(self, number: int, outcome: Outcome) -> None:
        try:
            with self.path.open("ab") as file:
                file.write(_line({"point": number, **outcome}))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {error.strerror}") from None

    def _check(self, earlier: object, digests: dict[str, str]) -> None:
        old = earlier if isinstance(earlier, dict) else {}
        changed = [name for name in {**digests, **old} if old.get(name) != digests.get(name)]
        if changed:
            names = [name for name in changed if name != _REQUEST] or changed
            raise InputError(
                f"{self.path}: this sweep cannot resume, because its inputs have changed: "
                f"{', '.join(names[:8])}. Undo the change, or discard its points with `--restart`"
            )


def _line(entry: dict[str, Any]) -> bytes:
    return json.dumps(entry).encode() + b"\n"


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
