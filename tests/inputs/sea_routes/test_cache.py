import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.sea_routes import local, sea_distance, search

SITE = Position(55.23, -6.11)
BELFAST, NIGG, BREST = Position(54.628, -5.885), Position(57.695, -4.03), Position(48.383, -4.445)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LMO_CACHE", str(tmp_path))
    return tmp_path / "sea-routes"


def test_the_order_of_calls_changes_nothing(tmp_path, monkeypatch):
    def distances(name, ports):
        monkeypatch.setenv("LMO_CACHE", str(tmp_path / name))
        for memory in (search.search_from, local.approach, local.detour):
            memory.cache_clear()
        return {port: sea_distance(port, SITE) for port in ports}

    near_first = distances("a", [BELFAST, NIGG, BREST])
    assert distances("b", [BREST, NIGG, BELFAST]) == near_first
    assert distances("b", [NIGG, BELFAST, BREST]) == near_first


def test_one_search_serves_ports_at_a_like_distance(folder):
    search.search_from.cache_clear()
    for port in (Position(53.345, -6.195), Position(55.745, -4.89), Position(54.628, -8.44)):
        sea_distance(port, Position(56.3, -7.5))
    assert search.search_from.cache_info().misses == 1


def test_a_warm_call_loads_neither_scipy_nor_the_chart(folder):
    expected = sea_distance(BELFAST, SITE)
    script = f"""
import sys
from lmo_dsl.inputs.position import Position
from lmo_dsl.inputs.sea_routes import sea_distance
print(sea_distance({BELFAST!r}, {SITE!r}))
print([name for name in sys.modules if name == "scipy" or name.endswith("sea_routes.chart")])
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.splitlines() == [repr(expected), "[]"]


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[:-9], lambda b: b"\xff\0" * 9, lambda b: b.replace(b"54.", b"53.")],
)
def test_a_damaged_entry_is_worked_out_again(folder, damage):
    expected = sea_distance(BELFAST, SITE)
    (entry,) = folder.iterdir()
    sound = entry.read_bytes()
    entry.write_bytes(damage(sound))
    assert sea_distance(BELFAST, SITE) == expected
    assert entry.read_bytes() == sound


def test_a_cache_that_cannot_be_written_is_harmless(folder):
    folder.write_text("a file where the folder should be")
    assert sea_distance(BELFAST, SITE) > BELFAST.distance_to(SITE)


def test_writers_at_once_leave_one_sound_entry(folder):
    with ThreadPoolExecutor(4) as pool:
        answers = set(pool.map(lambda _: sea_distance(BELFAST, SITE), range(8)))
    assert answers == {sea_distance(BELFAST, SITE)}
    assert len(list(folder.iterdir())) == 1
