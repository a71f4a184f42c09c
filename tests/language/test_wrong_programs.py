"""Each program in wrong/ has its diagnostics beside it. LMO_SNAPSHOTS=write writes them anew.

Every mistake is marked `# !code` on its line, so a snapshot cannot quietly gain or lose one.
"""

import os
import re
from pathlib import Path

import pytest

from lmo_dsl.language.loader import analyse_text

PROGRAMS = sorted(Path(__file__).with_name("wrong").rglob("*.lmo"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_one_error_for_each_mistake(program):
    lines = program.read_text("utf-8").splitlines()
    marked = [
        (number, code)
        for number, line in enumerate(lines, 1)
        for code in re.findall(r"# !([a-z-]+)", line)
    ]
    text = "\n".join(re.sub(r" *# !.*", "", line) for line in lines)
    found = analyse_text(text, program.name).diagnostics
    report, snapshot = "\n\n".join(map(str, found)) + "\n", program.with_suffix(".txt")
    if os.environ.get("LMO_SNAPSHOTS") == "write":
        snapshot.write_text(report, "utf-8")
    assert [(each.span.line, each.code) for each in found] == marked
    assert report == snapshot.read_text("utf-8")
