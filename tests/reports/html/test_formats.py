"""`--format html`, `xlsx` and `csv` on the command line."""

import csv
import io

import openpyxl
import pytest

from tests.reports.html.reading import (
    HOSTILE,
    ONE_LIFT,
    TIDY_DAYS,
    read,
    write_hostile,
    write_project,
)


@pytest.fixture
def lift(tmp_path):
    return write_project(tmp_path, ONE_LIFT, "name: Belle-Île", hs=TIDY_DAYS)


def test_the_name_of_the_file_gives_the_format_unless_one_is_stated(lmo, lift):
    assert lmo("plan", lift, "-o", lift / "plan.HTML").status == 0
    page = (lift / "plan.HTML").read_text("utf-8")
    assert read(page).all("h1")[0].text == "Belle-Île"
    assert lmo("plan", lift, "--format", "html").out == page
    lmo("plan", lift, "--format", "text", "-o", lift / "text.html")
    assert (lift / "text.html").read_text("utf-8").startswith("Belle-Île\n")


def test_a_file_that_cannot_be_written_is_refused_before_the_work(lmo, tmp_path):
    outcome = lmo("plan", tmp_path / "no-project", "-o", tmp_path / "no-folder" / "plan.html")
    assert outcome.status == 2 and "plan.html: cannot be written" in outcome.err


def test_the_workbook_and_the_csv_hold_the_tables(lmo, lift):
    lmo("plan", lift, "-o", lift / "plan.xlsx")
    costs = openpyxl.load_workbook(lift / "plan.xlsx")["costs"]
    assert list(costs.values) == [
        ("operation", "kind", "cost"),
        ("lift", "hire", pytest.approx(700)),
    ]
    assert "\ncosts\noperation,kind,cost\nlift,hire,700" in lmo("plan", lift, "--format", "csv").out


def test_hostile_text_never_becomes_a_formula(lmo, tmp_path):
    folder = write_hostile(tmp_path)
    lmo("plan", folder, "-o", folder / "plan.xlsx")
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == HOSTILE} == {"s"}
    rows = csv.reader(io.StringIO(lmo("plan", folder, "--format", "csv").out))
    texts = [cell for row in rows for cell in row]
    assert f"'{HOSTILE}" in texts and not any(each.startswith("=") for each in texts)
