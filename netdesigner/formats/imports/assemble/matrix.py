"""The links of a distance matrix."""

from netdesigner.formats.imports.assemble.raw_records import RawLink
from netdesigner.formats.imports.columns.header_detection import ROW_LABEL
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.formats.progress import tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, quoted

_NO_LINK = {"", "-", "–", "—", "x", "inf", "infinity", "∞", "na", "n/a", "nan", "null"}


def matrix_links(mapping: ColumnMapping, numbers: Numbers, remarks: Remarks) -> list[RawLink]:
    """One link for each pair, or one each way where the two distances differ."""
    layer = mapping.layer
    names = {name.casefold(): name for name in layer.headers[1:]}
    distances: dict[tuple[str, str], tuple[float, int]] = {}
    zeros, seen = 0, set()
    for at, row in enumerate(tracked(layer.rows, "Reading the matrix", every=10)):
        label = row.get(ROW_LABEL, "")
        start = label if label in layer.headers else names.get(label.casefold())
        try:
            if start is None or start in seen:
                raise InputError(f"{quoted(label)} is repeated, or is not a column of the matrix")
            seen.add(start)
            for end, cell in row.items():
                if end in (ROW_LABEL, start) or (
                    isinstance(cell, str) and cell.strip().casefold() in _NO_LINK
                ):
                    continue
                length = numbers.cell(cell, end) or 0.0
                if length or layer.in_graph:
                    distances[start, end] = length, at
                else:
                    zeros += 1
        except InputError as error:
            raise layer.fault(at, error) from None
    if zeros:
        remarks.warn(f"{counted(zeros, 'zero')} off the diagonal were read as no link", layer)
    rank = {name: at for at, name in enumerate(layer.headers)}
    triangle = len({rank[start] < rank[end] for start, end in distances}) < 2
    records = []
    for (start, end), (length, at) in distances.items():
        same_back = distances.get((end, start), (None,))[0] == length
        if not (same_back and rank[start] > rank[end]):
            values = {"directed": not (same_back or triangle)}
            records.append(RawLink(mapping, at, names=(start, end), length=length, values=values))
    return records
