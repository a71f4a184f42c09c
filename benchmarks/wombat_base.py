"""Run one lifetime of WOMBAT's Dinwoodie base case, and print its CPU time as JSON.

It needs only wombat, so maintenance.py can run it in another environment.
"""

import json
import shutil
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

from wombat import Simulation
from wombat.core.library import DINWOODIE


def main():
    with tempfile.TemporaryDirectory() as scratch:  # WOMBAT writes its logs into its library
        library = shutil.copytree(DINWOODIE, Path(scratch) / "dinwoodie")
        began = time.process_time()
        Simulation(library, "base.yaml", random_seed=1).run(save_metrics_inputs=False)
        seconds = time.process_time() - began
    print(json.dumps({"version": version("wombat"), "seconds": seconds}))


if __name__ == "__main__":
    main()
