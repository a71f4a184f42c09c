"""A job that takes `hours` for each crate, so that its cost can be worked out by hand."""

from datetime import datetime, timedelta

RULES = """
record Boat { rate: EUR/h  reach: m }
record Crate { mass: t  pieces: count = 3 }
catalog boats: Boat from "boats.csv"
input depth: m
input hours: h = 2 h
input fee: EUR/t = 10 EUR/t
input spare: optional m
input crates: list of Crate
safety reach = 25 %
operation lay {
  role boat: boats
  require deep: depth <= boat.reach with safety reach
  flow { activity work at site takes hours * crates.count within { hs <= 1.5 m } }
  cost charter = boat.rate * time.total
  cost dues = fee * sum(crates.mass) + 1 EUR * sum(crates.pieces)
}
"""
PROJECT = """
rules: [job.lmo]
start: 2027-01-10
site: 58, -1.5
metocean: calm.csv
inputs: {depth: 30 m, crates: [{mass: 1 t}, {mass: 4 t}]}
"""
BASE = 100 * 4 + 10 * 5 + 6


def write_record(path, stormy=lambda moment: False):
    times = [datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(24 * 70)]
    lines = [f"{t},{(3 if stormy(t) else 1) + t.hour / 100}" for t in times]
    path.write_text("time,hs [m]\n" + "\n".join(lines))


def write_farm(folder):
    (folder / "job.lmo").write_text(RULES)
    (folder / "project.yaml").write_text(PROJECT)
    (folder / "boats.csv").write_text("id,rate [EUR/h],reach [m]\nsmall,100,50\nbig,300,100\n")
    write_record(folder / "calm.csv")
    write_record(folder / "rough.csv", lambda moment: moment.month == 1)
    (folder / "sites.csv").write_text(
        "case,latitude,longitude,metocean,depth [m]\n"
        "north,59,-2,calm.csv,\nsouth,57,-1,rough.csv,60\nblank,57,0,boats.csv,\n"
    )
    return folder
