"""Follows docs/tutorial.md from top to bottom, as a reader would."""

import re
import shlex
from pathlib import Path

BLOCK = re.compile(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```")


def test_every_example_in_the_tutorial(lmo, root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = ""
    for kind, option, body in BLOCK.findall((root / "docs/tutorial.md").read_text("utf-8")):
        lines, file = body.splitlines(keepends=True), Path(option)
        if kind == "lmo":
            file.write_text(f"{file.read_text()}\n{body}" if file.exists() else body)
        elif kind == "diff":
            old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
            assert file.read_text().count(old) == 1
            file.write_text(file.read_text().replace(old, new))
        elif kind == "sh":
            for program, *arguments in map(shlex.split, lines):
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                    continue
                outcome = lmo(*arguments)
                printed = outcome.out + outcome.err
                assert (program, outcome.status) == ("lmo", int(option == "fails")), printed
        else:
            assert kind == "text"
            for line in lines:
                assert line.rstrip("\n …") in printed

    dates = r" +(\d+-\d+-\d+) +(\d+-\d+-\d+)"
    buoys, moorings = (re.search(title + dates, printed) for title in ("the buoys", "the moorings"))
    assert buoys[2] == moorings[1]
    pictures = Path("buoys.svg"), root / "docs/images/buoys.svg"
    drawn, shown = (re.findall(r">([^<]+)</text>", each.read_text("utf-8")) for each in pictures)
    assert drawn == shown
