"""Telling the columns of peaks, of yearly energy and of dwellings apart.

A general network takes energy as its demand where the files have no other. A project never does.
"""

from collections.abc import Sequence
from contextlib import suppress
from statistics import median
from typing import Protocol

from netdesigner.formats.imports.columns.fields import flow_dimension, meanings, says
from netdesigner.formats.imports.columns.numbers import Numbers, looks_like_quantity
from netdesigner.formats.imports.columns.units import dimension_of, rate_parts
from netdesigner.formats.imports.columns.vocabulary import joined, plain
from netdesigner.formats.imports.layer import Layer, as_text
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import figure, quoted
from netdesigner.model.carriers import GENERAL
from netdesigner.model.demand.load_classes import class_called, read_counts, shipped_classes

# The fields that `assemble/loads.py` reads.
LOAD_FIELDS = ("energy", "customers", "coincidence", "peak_from", "load_classes")
PEAK, ENERGY, COUNT, OTHER = "peak", "energy", "count", "other"
# From this median on, figures without a unit are too large for buildings' peaks in kW.
_LIKE_KWH = 1500
_SAMPLE = 1000
_FUEL_UNITS = {"m3", "nm3", "l", "t", "kg"}


class NodeTable(Protocol):
    """What of a ColumnMapping is settled here."""

    layer: Layer
    columns: dict[str, str]
    chosen: dict[str, str | None]
    doubts: list[str]
    demand_is_energy: bool


class _Column:
    """What a column of loads measures, by its header or else by its figures."""

    def __init__(self, layer: Layer, header: str, decimal: str | None) -> None:
        self.header, self.quoted = header, quoted(header)
        numbers, values = Numbers(layer, [header], decimal, Remarks()), []
        cells = [cell for cell in layer.column(header) if cell is not None]
        for cell in cells[:: 1 + len(cells) // _SAMPLE]:
            with suppress(InputError):  # Reading the column will name the row.
                values.append(numbers.cell(cell, header))
        self.median = median([value for value in values if value] or [0])
        self.unit = numbers.unit(header)
        self.is_unsure = False
        self.measures = self._measures()

    def _measures(self) -> str:
        header, top = self.header, dimension_of(rate_parts(self.unit)[0])
        by_word = flow_dimension(header) == "energy"
        if dimension_of(self.unit):
            return ENERGY if top == "energy" else PEAK
        if top == "energy" or (by_word and plain(self.unit).partition("/")[0] in _FUEL_UNITS):
            return OTHER  # It is for a day or a square metre, or an amount of fuel.
        if "customers" in meanings("nodes", header) or says(header, "people"):
            return COUNT
        if says(header, "peak") or joined(header) == "demand":
            return PEAK
        if by_word and says(header, "yearly"):
            return ENERGY
        self.is_unsure = by_word or (says(header, "either") and not says(header, "power"))
        if self.is_unsure:
            return ENERGY if self.median >= _LIKE_KWH else PEAK
        return PEAK


def settle_load_columns(tables: Sequence[NodeTable], options: ImportOptions, kind: str) -> None:
    """Choose each table's columns for the demand and the energy, and note what is in doubt."""
    found = {at: _candidates(table, options.decimal) for at, table in enumerate(tables)}
    has_energy = any(t.chosen.get("energy") for t in tables) or any(
        column.measures == ENERGY for columns in found.values() for column in columns
    )
    wants_peaks = kind != GENERAL or bool(options.area_demands)
    wants_peaks |= any(table.chosen.get("energy") for table in tables)
    wants_peaks |= any(
        column.header == tables[at].columns.get("demand") and column.measures == PEAK
        for at, columns in found.items()
        for column in columns
    )
    is_estimated = options.default_demand is not None or bool(options.area_demands)
    for at, table in enumerate(tables):
        has_classes = _has_classes(table, kind)
        if "demand" not in table.chosen and wants_peaks:
            counts_will_do = kind == GENERAL or not (has_energy or has_classes or is_estimated)
            _choose_peak(table, found[at], counts_will_do=counts_will_do)
        if "energy" not in table.chosen:
            _choose_energy(table, found[at], is_project=kind != GENERAL)
        for column in found[at]:
            _name_doubts(table, column, is_project=kind != GENERAL)


def _candidates(table: NodeTable, decimal: str | None) -> list[_Column]:
    """The columns that may hold a load, with the best demand first."""
    layer = table.layer
    taken = {h for name, h in table.columns.items() if name not in ("demand", "energy")}
    taken |= {table.chosen.get("energy") or ""}
    headers = [
        header
        for header in layer.headers
        if "demand" in meanings("nodes", header) and header not in taken
        if header == table.columns.get("demand")
        or any(map(looks_like_quantity, layer.column(header)))
    ]
    headers.sort(key=lambda header: meanings("nodes", header)["demand"])
    return [_Column(layer, header, decimal) for header in headers]


def _choose_peak(table: NodeTable, columns: Sequence[_Column], *, counts_will_do: bool) -> None:
    usable = (PEAK, COUNT) if counts_will_do else (PEAK,)
    table.columns.pop("demand", None)
    if best := next((column for column in columns if column.measures in usable), None):
        table.columns["demand"] = best.header
    counts = (c.header for c in columns if c is not best and c.measures == COUNT)
    header = next((h for h in counts if "customers" in meanings("nodes", h)), None)
    if header and "customers" not in table.chosen:
        table.columns.setdefault("customers", header)


def _choose_energy(table: NodeTable, columns: Sequence[_Column], *, is_project: bool) -> None:
    table.columns.pop("energy", None)
    demand = next((c for c in columns if c.header == table.columns.get("demand")), None)
    if demand is not None and demand.measures in (ENERGY, OTHER):
        is_overruled = demand.is_unsure and "demand" in table.chosen
        table.demand_is_energy = demand.measures == ENERGY and not (is_project or is_overruled)
        if not is_project or "demand" not in table.chosen:
            return
    # Beside litres a second, a column called "consumption" is no energy.
    of_power = demand is None or dimension_of(demand.unit) in ("", "power")
    yearly = [
        column
        for column in columns
        if column is not demand and column.measures == ENERGY
        if dimension_of(column.unit) or of_power
        if is_project or not column.is_unsure or flow_dimension(column.header) == "energy"
    ]
    if not yearly:
        return
    best = min(yearly, key=lambda column: (not dimension_of(column.unit), column.is_unsure))
    cells = (cell for cell in table.layer.column(best.header) if cell is not None)
    odd = next((cell for cell in cells if not looks_like_quantity(cell)), None)
    if demand is not None and isinstance(odd, str) and not is_project:
        table.doubts.append(f"{best.quoted} is kept as data, and not as energy: {quoted(odd)}")
    else:
        table.columns["energy"] = best.header


def _name_doubts(table: NodeTable, column: _Column, *, is_project: bool) -> None:
    name = next((name for name, h in table.columns.items() if h == column.header), None)
    header, about = column.quoted, f"figures of about {figure(column.median, 3)}"
    if name in table.chosen:
        return
    if name is None and column.measures == OTHER and is_project:
        table.doubts.append(f"{header} is kept as data: {column.unit} is no peak or yearly energy")
    elif name == "energy" and column.is_unsure:
        table.doubts.append(
            f"{header} was read as a year's energy, as it has {about}; "
            f"if it is a peak, choose it as the demand (--column demand={header})"
        )
    elif name == "demand" and is_project and not dimension_of(column.unit):
        way = f"if it is a year's energy, choose it as that (--column energy={header})"
        if column.is_unsure:
            table.doubts.append(f"{header} was read as a peak, as it has {about}; {way}")
        elif column.median >= _LIKE_KWH:
            table.doubts.append(f"{header} was read as a peak, though it has {about}; {way}")


def _has_classes(table: NodeTable, kind: str) -> bool:
    """Whether a column names load classes. One that was guessed and has others stays data."""
    if not (header := table.columns.get("load_classes")):
        return False
    try:
        for text in dict.fromkeys(map(as_text, table.layer.column(header))):
            for name, _ in read_counts(text) if text else ():
                class_called(name, shipped_classes(kind))
    except InputError as error:
        if "load_classes" not in table.chosen:
            del table.columns["load_classes"]
            table.doubts.append(f"{quoted(header)} is kept as data: {error}")
            return False
    return True
