"""`lmo check library` as a whole process, against Python importing lark, networkx and pydantic.

Both are timed in CPU seconds, with compiled bytecode at hand as it is after an install.
"""

from __future__ import annotations

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from functools import partial

from common import best_times, hardware, verdict

BASELINE = "import lark, networkx and pydantic"
CHECK = "lmo check library"
PROGRAMS = {
    BASELINE: "import lark, networkx, pydantic",
    "load the library, as every command does": (
        "from lmo_dsl.language.loader import load_rules; load_rules(['library'])"
    ),
    CHECK: "from lmo_dsl.cli.main import run; raise SystemExit(run(['check', 'library']))",
}


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as bytecode:
        environment = {**os.environ, "PYTHONPYCACHEPREFIX": bytecode, "PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.run, env=environment, stdout=subprocess.DEVNULL, check=True)
        jobs = {name: partial(run, [sys.executable, "-c", code]) for name, code in PROGRAMS.items()}
        seconds = best_times(jobs, rounds=10, clock=children_seconds)
    print(hardware())
    for name, taken in seconds.items():
        print(f"{name:<58}{taken:>11.3f} s")
    ratio = seconds[CHECK] / seconds[BASELINE]
    return 0 if verdict(f"{CHECK}, in baselines", ratio, at_most=2) else 1


if __name__ == "__main__":
    sys.exit(main())
