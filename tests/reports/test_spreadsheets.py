import csv
import io
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lmo_dsl.reports.spreadsheets import to_csv, to_xlsx

FORMULAS = ["=1+1", "+44 1224", "-2+3", "@SUM(A1)", " =1", "\t=1", "'=1"]


def sheets(tables):
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(tables)))
    return {sheet.title: list(sheet.values) for sheet in book}


@pytest.mark.parametrize("text", FORMULAS)
def test_csv_guards_text_but_not_numbers(text):
    rows = list(csv.reader(io.StringIO(to_csv({"t": [[text, "n"], [text, -2.5]]}))))
    assert rows == [[f"'{text}", "n"], [f"'{text}", "-2.5"]]


def test_a_workbook_holds_no_formula_and_no_error():
    tables = {"t": [["=A2"], *([text] for text in FORMULAS), ["#N/A"], ["007"]]}
    xml = zipfile.ZipFile(io.BytesIO(to_xlsx(tables))).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in xml and b't="e"' not in xml
    assert sheets(tables)["t"] == [tuple(row) for row in tables["t"]]


def test_a_dataframe_keeps_its_values_and_blanks():
    frame = pd.DataFrame(
        {
            "cost": [0.1 + 0.2, np.nan],
            "trips": pd.array([3, None], dtype="Int64"),
            "hired": [True, False],
            "start": pd.to_datetime(["2027-05-01T02:00+02:00", None]),
        },
        index=pd.Index(["a", "b"], name="id"),
    )
    assert to_csv({"t": frame}) == (
        "id,cost,trips,hired,start\na,0.30000000000000004,3,true,2027-05-01 00:00:00\nb,,,false,\n"
    )
    assert sheets({"t": frame})["t"][1:] == [
        ("a", pytest.approx(0.3), 3, True, datetime(2027, 5, 1)),
        ("b", None, None, False, None),
    ]


def test_several_tables_stand_under_their_names():
    assert to_csv({"one": [["a"], [1]], "=two": [["b"], [2.0]]}) == "one\na\n1\n\n'=two\nb\n2\n"


def test_what_a_workbook_cannot_hold_is_mended():
    rows = [["a\x07b", float("inf")]]
    assert sheets({"a/b": rows, "A:B": rows, "x" * 40: rows}) == {
        title: [("a\ufffdb", "infinite")] for title in ("a b", "A B 2", "x" * 31)
    }
