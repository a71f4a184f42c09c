"""The pages of access, sweep, compare and optimise, on cases that can be worked out on paper."""

import lmo_dsl
from tests.reports.html.reading import ONE_LIFT, TIDY_DAYS, cards, read, write_project, write_record


def page_of(result):
    return read(lmo_dsl.to_html(result))


def test_access_with_a_grid(tmp_path):
    # Half of each day is calm. Starts at 9 to 23 h wait 15 down to 1 h: 5 h on average.
    record = write_record(tmp_path / "site.csv", TIDY_DAYS)
    grid = {"hs": "2 m, 3 m", "window": "4 h, 13 h"}
    page = page_of(lmo_dsl.access(record, limit=["hs <= 2 m"], window="4 h", grid=grid))
    assert cards(page)[:2] == ["50.0 %", "5 h"]
    shares, waits = (each.rows[1:] for each in page.all("table", "heat"))
    assert shares == [["hs, m", "4", "13"], ["2", "50.0", "0.0"], ["3", "100.0", "100.0"]]
    assert waits[1] == ["2", "5.0", "n/a"]


def test_a_job_that_never_fits_has_no_wait(tmp_path):
    record = write_record(tmp_path / "site.csv", TIDY_DAYS[: 40 * 24])
    page = page_of(lmo_dsl.access(record, limit=["hs <= 2 m"], window="13 h"))
    assert cards(page)[:2] == ["0.0 %", "No start finishes"]


def test_a_sweep_with_a_point_that_has_no_plan(tmp_path):
    folder = write_project(tmp_path, ONE_LIFT, hs=[1] * 24 * 40)
    page = page_of(lmo_dsl.sweep(folder, vary={"work": "2 h, 4 h, 9 h, 60 d"}, workers=1))
    assert cards(page) == ["200 EUR", "900 EUR", "3 of 4"]
    assert "no plan at 60 d" in page.figure("Change from").text
    assert ["4", "work: 60 d", "", "", "infeasible"] in page.rows


def test_a_sweep_without_any_plan(tmp_path):
    folder = write_project(tmp_path, ONE_LIFT, hs=TIDY_DAYS)
    page = page_of(lmo_dsl.sweep(folder, vary={"work": "13 h, 14 h"}, workers=1))
    assert cards(page) == ["0 of 2"] and "Without a plan" in page.text


def test_each_of_many_scenarios_is_set_against_the_first(tmp_path):
    folder = write_project(tmp_path, ONE_LIFT, hs=[1] * 24 * 40)
    plans = [lmo_dsl.plan(folder, set={"work": f"{n} h"}) for n in range(1, 7)]
    page = page_of(lmo_dsl.compare(*plans))
    assert cards(page) == [f"{n}00 EUR" for n in range(1, 7)]
    assert [row for row in page.part("costs").rows if row[0] == "Total"] == [
        ["Total", "100", "200 +100", "300 +200", "400 +300"],
        ["Total", "100", "500 +400", "600 +500"],
    ]


def test_the_fleets_and_the_port_add_up_to_the_optimum(root):
    page = page_of(lmo_dsl.optimise(root / "examples" / "north-sea-fleet"))
    *parts, total = (int(row[-1].replace(",", "")) for row in page.all("table")[0].rows[1:])
    assert abs(sum(parts) - total) <= 2 and cards(page)[0] == "11.5 million USD"
    assert "15 items" in page.part("answer").text and "Proven" in page.part("answer").text


def test_a_job_in_blocks_says_so(tmp_path, lmo):
    record = write_record(tmp_path / "site.csv", TIDY_DAYS[: 40 * 24])
    asked = "access", record, "--limit", "hs <= 2 m", "--window", "13 h"
    for form in ("text", "html"):
        assert "13 h in blocks within" in lmo(*asked, "--block", "4 h", "--format", form).out
    assert "13 h within" in lmo(*asked).out
