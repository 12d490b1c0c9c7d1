import openpyxl
import pytest

from netdesigner import InputError
from netdesigner.formats.exhibits import write_exhibits
from netdesigner.views.chart_data import Chart, Curve, Exhibit, Table

CHART = Chart("Cost: by rate?", "rate", "cost", (Curve("best", ((0, 1), (1, 2.5))),))
TABLE = Table("Pieces", ("name", "cost", "proved"), (("=1+1", -1.5, True), ("b", None, False)))
EXHIBITS = [Exhibit("Sweep", ("Stale.",), CHART, (TABLE, TABLE))]


def test_a_workbook_has_a_sheet_for_each_table_the_chart_and_the_notes(tmp_path):
    write_exhibits(EXHIBITS, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Pieces", "Pieces 2", "Cost by rate", "Notes"]
    assert [(c.value, c.data_type) for c in book["Pieces"][2]] == [
        ("=1+1", "s"),
        (-1.5, "n"),
        (True, "b"),
    ]


def test_csv_starts_with_its_header_and_carries_the_notes(tmp_path):
    write_exhibits(EXHIBITS, tmp_path / "a.csv", decimal_comma=True)
    lines = (tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[:5] == [
        "name;cost;proved;Note",
        "'=1+1;-1,5;true;Stale.",
        "b;;false;Stale.",
        "",
        "Pieces",
    ]


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv or \.xlsx"):
        write_exhibits(EXHIBITS, tmp_path / "a.txt")
