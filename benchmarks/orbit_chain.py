"""Run the chain in ORBIT from some start hours, and print the finishes and time as JSON.

It needs only orbit-nrel, so kernel.py can run it in another environment.
"""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np
from common import CHAIN_LIMITS, CHAIN_STEPS, read_hindcast
from marmot import Agent, le, process
from ORBIT.core import Environment


@process
def work(vessel):
    for hours, limits in CHAIN_STEPS:
        hs, wind = CHAIN_LIMITS[limits]
        yield vessel.task("step", hours, constraints={"waveheight": le(hs), "windspeed": le(wind)})


def finish_hour(weather, start):
    environment = Environment(state=weather[start:])
    vessel = Agent("vessel")
    environment.register(vessel)
    work(vessel)
    environment.run()
    return start + float(environment.now)


def main():
    hindcast, starts = read_hindcast(Path(sys.argv[1])), [int(hour) for hour in sys.argv[2:]]
    weather = np.empty(len(hindcast.hs), [("waveheight", float), ("windspeed", float)])
    weather["waveheight"], weather["windspeed"] = hindcast.hs, hindcast.wind
    began = time.perf_counter()
    finishes = [finish_hour(weather, start) for start in starts]
    seconds = time.perf_counter() - began
    print(json.dumps({"version": version("orbit-nrel"), "finishes": finishes, "seconds": seconds}))


if __name__ == "__main__":
    main()
