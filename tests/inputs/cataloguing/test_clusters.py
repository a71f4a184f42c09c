import itertools
import random

import numpy as np
import pytest

from lmo_dsl.inputs.cataloguing.clusters import cluster_catalog
from lmo_dsl.inputs.cataloguing.kmeans import kmeans

HEADER = "id,kind,draft [m],crane [t],berths,dp,day_rate [EUR/d]\n"
ROWS = [
    "s1,tug,2.0,,2,no,1000\n",
    "s2,tug,2.2,,2,no,1100\n",
    "s3,tug,2.4,,3,yes,\n",
    "s4,tug,3.0,5,3,yes,1400\n",
    "l1,tug,8,,20,,9000\n",
    "l2,tug,9,,,,\n",
    "c1,crane_barge,4,400,,,\n",
]


def clustered(farm, rows, **options):
    file = farm.write("long.csv", HEADER + "".join(rows))
    return cluster_catalog("boats", file, project=farm.rules, **options)


def test_classes_and_their_percentiles(farm):
    found = clustered(farm, ROWS, classes=2)
    assert found.members == {
        "crane_barge_1": ("c1",),
        "tug_1": ("s1", "s2", "s3", "s4"),
        "tug_2": ("l1", "l2"),
    }
    small = found.tables()["rows"].query("id == 'tug_1'")
    assert list(small["percentile"]) == [25, 50, 75]
    assert list(small["draft [m]"]) == [2.15, 2.3, 2.55]
    assert list(small["day_rate [EUR/d]"]) == [1050, 1100, 1250]
    assert list(small["berths"]) == [2, 2, 3] and list(small["dp"]) == [False, False, True]
    assert small["crane [t]"].isna().all()  # one crane among four does not equip the class


def test_the_seed_decides_and_the_order_of_rows_does_not(farm):
    draw = random.Random(1)
    rows = [f"b{n},tug,{draw.uniform(2, 9):.2f},{draw.uniform(5, 90):.1f},,,\n" for n in range(80)]
    first = clustered(farm, rows, classes=9, seed=4)
    assert clustered(farm, rows[::-1], classes=9, seed=4) == first
    assert clustered(farm, rows, classes=9, seed=5) != first


def test_kmeans_finds_the_best_of_all_partitions():
    points = np.random.default_rng(0).normal(size=(7, 2))

    def spread(labels):
        groups = [points[np.array(labels) == label] for label in set(labels)]
        return sum(((group - group.mean(axis=0)) ** 2).sum() for group in groups)

    best = min(map(spread, itertools.product(range(3), repeat=7)))
    assert spread(kmeans(points, 3, seed=0)) == pytest.approx(best)


def test_groups_and_measures_can_be_chosen(farm):
    found = clustered(farm, ROWS, classes=2, by=[], on=["day_rate"])
    assert found.members == {"boats_1": ("s1", "s2", "s4"), "boats_2": ("l1",)}
    assert "c1, l2, s3" in found.warnings[0]


@pytest.mark.parametrize("name", ["classes.csv", "classes.xlsx"])
def test_a_project_picks_a_percentile(farm, lmo, name):
    file = farm.write("long.csv", HEADER + "".join(ROWS))
    options = ["--project", farm.rules, "--classes", 2, "-o", farm.folder / name]
    assert lmo("catalog", "cluster", "boats", file, *options).status == 0
    project = farm.load(f"catalogs: {{boats: {{file: {name}, percentile: p75}}}}")
    assert [row.fields["draft"] for row in project.catalogs["boats"]] == [4, 2.55, 8.75]
    assert project.assumptions == ("The classes of `boats` have their P75 figures.",)
    assert project.warnings == ()


@pytest.mark.parametrize("options", [["--classes", 0], ["--seed", -1], ["--on", "kind"]])
def test_wrong_options(farm, lmo, options):
    outcome = lmo("catalog", "cluster", "boats", "--project", farm.rules, *options)
    assert outcome.status == 2 and options[0] in outcome.err
