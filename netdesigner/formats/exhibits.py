"""Exhibits, such as studies and the convergence plot, as CSV or as an Excel workbook."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from netdesigner.formats.files import PathLike, replacing
from netdesigner.formats.spreadsheets import write_csv_rows, write_sheets
from netdesigner.model.base.errors import InputError
from netdesigner.views.chart_data import Cell, Chart, Exhibit, Table

EXTENSIONS = (".csv", ".xlsx")


def write_exhibits(
    exhibits: Sequence[Exhibit], path: PathLike, *, decimal_comma: bool = False
) -> None:
    """Write atomically, as CSV or Excel by the extension.

    A workbook has a sheet for each table and chart, and one for the notes. A CSV file starts with
    its first table's header, carries the notes in a last column, and puts further tables below,
    each after an empty row and its title. It holds a chart's points only where there is no table.
    """
    extension = Path(path).suffix.lower()
    if extension not in EXTENSIONS:
        raise InputError(f"{path}: tables are written as {' or '.join(EXTENSIONS)}")
    with replacing(path) as scratch:
        if extension == ".csv":
            write_csv_rows(_csv_rows(exhibits), scratch, decimal_comma)
        else:
            write_sheets(exhibit_sheets(exhibits) or [Table("Notes", ("Note",), ())], scratch)


def exhibit_sheets(exhibits: Sequence[Exhibit]) -> list[Table]:
    tables = [table for exhibit in exhibits for table in exhibit.tables]
    tables += [_points(exhibit.chart) for exhibit in exhibits if exhibit.chart]
    notes = tuple((exhibit.title, note) for exhibit in exhibits for note in exhibit.notes)
    return [*tables, Table("Notes", ("About", "Note"), notes)] if notes else tables


def _points(chart: Chart) -> Table:
    rows = tuple((curve.label, x, y) for curve in chart.curves for x, y in curve.points)
    return Table(chart.title, ("Curve", chart.x_label, chart.y_label), rows)


def _csv_rows(exhibits: Sequence[Exhibit]) -> Iterator[Sequence[Cell]]:
    first = True
    for exhibit in exhibits:
        notes = (" ".join(exhibit.notes),) if exhibit.notes else ()
        for table in exhibit.tables or ([_points(exhibit.chart)] if exhibit.chart else []):
            if not first:
                yield from ((), (table.title,))
            first = False
            yield (*table.headers, *(["Note"] if notes else []))
            yield from ((*row, *notes) for row in table.rows)
