"""A catalogue of link types as a table of its own, in a file or on the clipboard."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from netdesigner.editing.as_built import with_built_types
from netdesigner.formats.files import PathLike, naming, replacing
from netdesigner.formats.imports.assemble.assembly import assemble
from netdesigner.formats.imports.columns.fields import guess_columns
from netdesigner.formats.imports.columns.mapping import map_columns
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.readers.by_extension import read_files
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.tables.delimited import read_delimited
from netdesigner.formats.imports.remarks import Remark, Remarks
from netdesigner.formats.spreadsheets import write_csv_rows
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named
from netdesigner.model.labels import columns_in, derived_rates
from netdesigner.model.network import Network
from netdesigner.model.records import LinkType, Units
from netdesigner.model.serialization import to_record

_PASTED = "the pasted table"


class ReadTypes(NamedTuple):
    """`units` are the network's, with any that it lacked. `warnings` say what needs a look."""

    link_types: Sequence[LinkType]
    units: Units
    warnings: list[str]


def read_catalogue(path: PathLike, network: Network) -> ReadTypes:
    """From any table that can be imported. Of several sheets, the likeliest is taken."""
    contents = read_files([path])
    return _validated(_types(contents.layers, contents.remarks, network), network, str(path))


def paste_catalogue(text: str, network: Network) -> tuple[Network, list[str]]:
    """Add the types under a header. One whose name is already there takes the new values."""
    remarks = Remarks()
    layers = read_delimited(Reading(_PASTED, text.encode(errors="replace"), remarks))
    pasted, link_types = _types(layers, remarks.all(), network), dict(network.type_by_id)
    for link_type in pasted.link_types:
        given = to_record(replace(link_type, extra={}))
        link_types[link_type.id] = replace(
            link_types.get(link_type.id, LinkType(link_type.id)), **given
        )
    network = replace(network, link_types=list(link_types.values()), units=pasted.units)
    return with_built_types(network, pasted.warnings.append), pasted.warnings


def _types(layers: Sequence[Layer], earlier: Sequence[Remark], network: Network) -> ReadTypes:
    roles = {}
    if all(layer.settings is None for layer in layers):
        best = max(layers, key=lambda layer: len(guess_columns("types", layer.headers)))
        roles = {at: "types" if layer is best else "skip" for at, layer in enumerate(layers)}
    options = ImportOptions(kind=network.kind, roles=roles)
    frame = Network(engineering=network.engineering, units=network.units)
    imported = assemble(map_columns(layers, options), options, earlier, frame)
    link_types = imported.network.link_types
    warnings = [remark.text for remark in imported.remarks if remark.warning]
    shown = (*(rate.label for rate in derived_rates(network)), "Price is")
    if unused := dict.fromkeys(
        h for link_type in link_types for h in link_type.extra if not h.startswith(shown)
    ):
        warnings.append(f"{layers[0].file}: no field takes the {named('column', unused, 8)}")
    return ReadTypes(link_types, imported.network.units, warnings)


def _validated(read: ReadTypes, network: Network, file: str) -> ReadTypes:
    if not read.link_types:
        raise InputError(f"{file}: it has no link types")
    for needed in network.carrier.specified_fields[:1] if network.carrier else ():
        if all(getattr(link_type, needed.name) is None for link_type in read.link_types):
            header = f"{needed.label} ({needed.fixed_unit})"
            raise InputError(
                f"{file}: a {network.kind} catalogue needs a column such as '{header}'"
            )
    return read


def write_catalogue(network: Network, path: PathLike, decimal_comma: bool = False) -> None:
    """As CSV, with the unit of each column in its header."""
    if not network.link_types:
        raise InputError(f"{path}: not written, as the network has no link types")
    if not str(path).lower().endswith(".csv"):
        raise InputError(f"{path}: a catalogue is written as .csv")
    fields = columns_in(network.kind, "link_types")
    units = [field.unit_in(network.units) for field in fields]
    headers = [
        f"{f.label} ({unit})" if unit else f.label for f, unit in zip(fields, units, strict=True)
    ]
    rows = [
        [getattr(link_type, field.name) for field in fields] for link_type in network.link_types
    ]
    with replacing(path) as scratch, naming(path):
        write_csv_rows([headers, *rows], scratch, decimal_comma)
