"""Sea distances beside the references and times of DTOcean deliverable 5.6, Table 7-2.

Each route runs in a new process with an empty cache, and then in another with that cache.
Times include starting Python and loading the chart. Run: python benchmarks/sea_routes.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time

SINES, VIANA = (37.94, -8.855), (41.678, -8.835)
BARCELONA, DUNDEE = (41.345, 2.165), (56.464, -2.935)

# Name, origin, destination, reference in km, the deliverable's time in s.
ROUTES = [
    ("Sines to Viana do Castelo", SINES, VIANA, 445, 14),
    ("Sines to Barcelona", SINES, BARCELONA, 1465, 22),
    ("Dundee to Barcelona", DUNDEE, BARCELONA, 3972, 61),
]

CHILD = """
import resource, sys
from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.sea_routes import sea_distance
metres = sea_distance(Position{origin}, Position{destination})
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print([metres / 1000, peak / (1e6 if sys.platform == "darwin" else 1e3)])
"""


def measure(script: str, cache: str) -> tuple[float, float, float]:
    """Kilometres, peak megabytes and seconds."""
    start = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, "-c", script], env={**os.environ, "LMO_CACHE": cache}
    )
    kilometres, megabytes = json.loads(output)
    return kilometres, megabytes, time.perf_counter() - start


def main() -> None:
    print("| Route | km | Reference | Difference | First | Cached | Published | Ratio | Memory |")
    print("|---" * 9 + "|")
    for name, origin, destination, reference, published in ROUTES:
        script = CHILD.format(origin=origin, destination=destination)
        with tempfile.TemporaryDirectory() as cache:
            kilometres, megabytes, cold = measure(script, cache)
            _, _, warm = measure(script, cache)
        print(
            f"| {name} | {kilometres:,.0f} | {reference:,} | {kilometres / reference - 1:+.1%} "
            f"| {cold:.2f} s | {warm:.2f} s | {published} s | {published / cold:.0f}x "
            f"| {megabytes:.0f} MB |"
        )


if __name__ == "__main__":
    main()
