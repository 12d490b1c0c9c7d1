"""Workbooks as their specifications have them."""

import io
import zipfile

import openpyxl
import pytest

from netdesigner import InputError
from netdesigner.formats.imports import import_files
from netdesigner.model.dossier import Dossier
from netdesigner.reports.registry import export
from tests.formats.imports.looks import ends, total_length, warned
from tests.formats.imports.test_tables import repacked, workbook
from tests.support import DATA


@pytest.mark.parametrize(
    ("name", "last"), [("inline_with_v", "c"), ("inline_phonetic", "東京"), ("part_case", "c")]
)
def test_a_cell_gives_its_text(trouble, name, last):
    assert ends(trouble(f"workbooks/{name}.xlsx")) == [("a", "b"), ("b", last)]


@pytest.mark.parametrize(
    ("name", "message"),
    [("formula_zero", "row 2: .*never calculated"), ("date_format_56", "row 3: .*a date")],
)
def test_a_cell_without_a_true_number_is_refused(trouble, name, message):
    with pytest.raises(InputError, match=message):
        trouble(f"workbooks/{name}.xlsx")


def test_a_hidden_row_is_read_and_named(trouble):
    found = trouble("workbooks/hidden_row.xlsx")
    assert (found.network.total_demand, warned(found, "row 3: it is hidden")) == (503, True)


def test_text_like_an_escape_survives_a_workbook(trouble, tmp_path):
    export(Dossier(trouble("workbooks/escape_roundtrip.csv").network), tmp_path / "a.xlsx")
    assert ends(import_files(tmp_path / "a.xlsx")) == [("A_x0041_", "b")]


def test_an_error_is_refused_only_in_a_column_that_is_used(imported):
    rows = [[], [None, "id", "demand", "note"], [None, "a", 1, "#N/A"]]
    assert imported({"a.xlsx": workbook(N=rows)}).network.total_demand == 1
    with pytest.raises(InputError, match=r"row 4: 'demand' cannot be read: .*#DIV/0!"):
        imported({"a.xlsx": workbook(N=[*rows, [None, "b", "#DIV/0!"]])})


def test_a_formula_that_was_calculated_may_give_0(imported):
    def saved(xml):
        return xml.replace(b"1-1</f><v />", b"1-1</f><v>0</v>").replace(b"<v />", b"<v>6</v>")

    data = workbook(N=[["id", "demand"], ["a", "=1-1"], ["b", "=2*3"]])
    data = repacked(data, lambda xml: saved(xml.replace(b"<v></v>", b"<v />")))
    assert imported({"a.xlsx": data}).network.total_demand == 6


def test_a_stray_cell_in_a_far_corner_is_refused(imported):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["ZZ100000"] = 1
    book.save(file)
    with pytest.raises(InputError, match="limit of 10,000,000 cells"):
        imported({"a.xlsx": file.getvalue()})


def test_an_xls_file():
    found = import_files(DATA / "links.xls")
    assert (ends(found), total_length(found)) == ([("a", "São João"), ("São João", "7")], 7.5)


def ods(last_cell, row_attributes=""):
    def row(*texts, end="", attributes=""):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        cells = "".join(map(cell.format, texts))
        return f"<table:table-row {attributes}>{cells}{end}</table:table-row>"

    rows = row("from", "to", "length") + row("a", "b", end=last_cell, attributes=row_attributes)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<a><table:table table:name="L">{rows}</table:table></a>')
    return {"a.ods": file.getvalue()}


FIVE = '<table:table-cell office:value-type="float" office:value="5"/>'


def test_an_ods_file(imported):
    found = imported(ods(FIVE, 'table:visibility="filter"'))
    assert (total_length(found), warned(found, "row 2: it is hidden")) == (5, True)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (ods(FIVE.replace("/>", ' calcext:value-type="error"/>')), "row 2: .*shows an error"),
        (ods(FIVE, 'table:number-rows-repeated="900000000"'), "past the limit"),
        (ods("<a>" * 70 + "</a>" * 70), "limit of 64 levels"),
    ],
)
def test_a_bad_ods_file_is_refused(imported, files, message):
    with pytest.raises(InputError, match=message):
        imported(files)
