import heapq
import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.sea_routes import land_mask, sea_distance, sea_route

SINES, VIANA = (37.94, -8.855), (41.678, -8.835)
BARCELONA, DUNDEE = (41.345, 2.165), (56.464, -2.935)
FAIR_HEAD, INNER_SOUND = (55.23, -6.11), (58.66, -3.13)


def kilometres(origin, destination):
    return sea_distance(Position(*origin), Position(*destination)) / 1000


def through(*places):
    """Kilometres along waypoints, which are model estimates of where a vessel would turn."""
    return sum(Position(*a).distance_to(Position(*b)) for a, b in pairwise(places)) / 1000


@pytest.mark.parametrize(
    ("origin", "destination", "reference"),
    [(SINES, VIANA, 445), (SINES, BARCELONA, 1465), (DUNDEE, BARCELONA, 3972)],
)
def test_the_references_of_deliverable_5_6(origin, destination, reference):
    assert kilometres(origin, destination) == pytest.approx(reference, rel=0.04)


@pytest.mark.parametrize(
    "ends",
    [
        [(58.0, -1.5), (58.2, -1.2)],
        [(58.0, -1.5), (58.0, -1.5)],
        [(48.0, -8.0), (40.0, -60.0)],
        [(10.0, 179.8), (10.3, -179.7)],
        [(58.0, 358.5), (58.2, -1.2)],
    ],
)
def test_open_water_is_the_great_circle(ends):
    assert kilometres(*ends) == pytest.approx(through(*ends))


PASSAGES = {
    "along a straight coast": [(41.183, -8.705), (41.17, -8.73), (41.45, -8.85)],
    "Belfast": [(54.628, -5.885), (54.75, -5.66), (54.85, -5.68), (55.2, -6.03), FAIR_HEAD],
    "Scrabster to the Pentland Firth": [(58.611, -3.54), (58.685, -3.38), INNER_SOUND],
    "Kirkwall, outside the Churchill Barriers": [
        (59.002, -2.975), (59.02, -2.9), (58.98, -2.68), (58.9, -2.69), (58.71, -2.9), INNER_SOUND,
    ],
    "down the Tay": [DUNDEE, (56.45, -2.7), (56.5, -2.2)],
    "down the Elbe": [
        (53.54, 9.94), (53.58, 9.6), (53.87, 9.28), (53.84, 8.8), (53.97, 8.6), (54.0, 8.0),
    ],
    "the Sound": [(56.3, 12.2), (56.04, 12.65), (55.65, 12.72), (55.2, 12.7)],
    "the Great Belt": [(56.0, 11.0), (55.75, 10.78), (55.33, 11.0), (55.1, 11.05), (54.6, 10.75)],
    "round Skagen, not by the Kiel Canal": [
        (54.5, 7.9), (55.55, 8.0), (56.8, 8.15), (57.15, 8.55), (57.77, 10.65), (56.45, 11.0),
        (55.75, 10.78), (55.1, 11.05), (54.7, 10.78), (54.5, 10.3),
    ],
    "Gibraltar": [(36.4, -6.6), (35.99, -5.62), (36.08, -5.33), (36.5, -4.5)],
    "the Bosporus": [(41.6, 29.3), (41.22, 29.13), (41.0, 29.0), (40.8, 28.7)],
    "Taveuni, on the date line": [(-16.9, 179.86), (-17.04, 179.91), (-17.0, -179.9)],
}  # fmt: skip


@pytest.mark.parametrize("name", PASSAGES)
def test_a_passage_is_as_long_as_one_through_stated_waypoints(name):
    waypoints = PASSAGES[name]
    found = kilometres(waypoints[0], waypoints[-1])
    assert found == pytest.approx(through(*waypoints), rel=0.05, abs=5)


# One shore, a point that any way round must pass beyond, and the other shore.
THIN_LAND = {
    "Corinth": [(37.97, 22.9), (36.45, 22.5), (37.9, 23.05)],
    "Kintyre": [(55.85, -5.33), (55.3, -5.7), (55.75, -5.7)],
    "Mavis Grind": [(60.37, -1.45), (60.62, -1.35), (60.45, -1.3)],
    "Kirkwall": [(59.002, -2.975), (58.74, -2.95), (58.93, -3.0)],
    "Hel": [(54.7, 18.55), (54.6, 18.81), (54.78, 18.62)],
    "Curonian Spit": [(55.2, 21.05), (55.68, 21.1), (55.25, 20.75)],
    "Quiberon": [(47.53, -3.08), (47.48, -3.1), (47.53, -3.18)],
    "Panama": [(9.4, -79.95), (-52.5, -70), (8.85, -79.5)],
    "Suez": [(31.35, 32.35), (-34.8, 20), (29.85, 32.55)],
}


@pytest.mark.parametrize("name", THIN_LAND)
def test_thin_land_is_not_crossed(name):
    one_side, end_of_the_land, other_side = THIN_LAND[name]
    assert kilometres(one_side, other_side) >= through(one_side, end_of_the_land, other_side)


def test_the_way_to_asia_avoids_the_arctic():
    route = sea_route(Position(35.47, 129.4), Position(*FAIR_HEAD))
    assert min(place.latitude for place in route) < -34


@pytest.mark.parametrize("origin", [(42.0, 50.5), (48.85, 2.35), (47.0, 8.3)])
def test_no_route_from_the_caspian_or_from_inland(origin):
    assert sea_distance(Position(*origin), Position(*FAIR_HEAD)) is None
    assert sea_route(Position(*origin), Position(*FAIR_HEAD)) is None


@pytest.mark.parametrize("site", [(47.43, 3.07), (-8.9, 38.0), (43.5, -87.0)])
def test_a_site_inland_is_refused(site):
    with pytest.raises(InputError, match="not at sea.*swapped"):
        sea_distance(Position(*SINES), Position(*site))


@pytest.mark.parametrize("site", [(120.5, 24.2), (math.nan, 0), (0, math.inf), (50, 500_000)])
def test_a_place_off_the_earth_is_refused(site):
    with pytest.raises(InputError, match="not on the Earth"):
        sea_distance(Position(*SINES), Position(*site))


@settings(max_examples=25)
@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_route_joins_its_ends_and_is_never_shorter_than_the_great_circle(latitude, longitude):
    origin, site = Position(latitude, longitude), Position(*FAIR_HEAD)
    route = sea_route(origin, site)
    assume(route)
    assert (route[0], route[-1]) == (origin, site)
    assert sea_distance(origin, site) >= origin.distance_to(site) - 1e-6


def test_agrees_with_a_plain_search_of_every_cell_among_the_hebrides():
    mask = land_mask(55.0, 57.2, -7.6, -4.7)
    rows, columns = mask.land.shape

    def centre(row, column):
        return Position(mask.south + (row + 0.5) / 48, mask.west + (column + 0.5) / 48)

    sea = {(r, c) for r in range(rows) for c in range(columns) if not mask.land[r, c]}
    site = (12, 70)
    best, queue = {}, [(0.0, site)]
    while queue:
        length, (r, c) = heapq.heappop(queue)
        if (r, c) in best:
            continue
        best[r, c] = length
        for cell in sea & {(r + i, c + j) for i in (-1, 0, 1) for j in (-1, 0, 1)}:
            if cell not in best and sea & {(r, cell[1]), (cell[0], c)}:
                heapq.heappush(queue, (length + centre(r, c).distance_to(centre(*cell)), cell))
    far = sorted(cell for cell in best if best[cell] > 30e3)[::300]
    ratios = np.array([sea_distance(centre(*cell), centre(*site)) / best[cell] for cell in far])
    # Eight directions overstate a straight line by up to 16 % on these oblong cells.
    assert len(ratios) > 20
    assert ratios.min() > 1 / 1.17
    assert ratios.max() < 1.05


def test_the_mask_covers_its_box_with_rows_from_the_south():
    mask = land_mask(50, 59, -11, 2)
    assert mask.south <= 50 < 59 <= mask.north
    assert mask.west <= -11 < 2 <= mask.east

    def is_land(latitude, longitude):
        return mask.land[int((latitude - mask.south) * 48), int((longitude - mask.west) * 48)]

    assert is_land(52.5, -1.9)  # Birmingham
    assert not is_land(56.5, -1.0)


def test_the_mask_crosses_the_date_line():
    mask = land_mask(-17.1, -16.6, 179.8, -179.8)
    assert mask.east - mask.west == pytest.approx(0.4, abs=0.05)
    assert mask.land[int((-16.85 - mask.south) * 48), int((180.03 - mask.west) * 48)]  # Taveuni


def test_an_empty_box_is_refused():
    with pytest.raises(InputError, match="empty"):
        land_mask(59, 50, -11, 2)
