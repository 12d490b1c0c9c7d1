"""Reviewing the column mappings: refusing what cannot be one network, and naming each doubt."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from netdesigner.formats.imports.columns.classes import report_classes
from netdesigner.formats.imports.columns.fields import NUMBER_FIELDS, flow_dimension, meanings
from netdesigner.formats.imports.columns.mapping import AREA_ROLES, ColumnMapping, fits
from netdesigner.formats.imports.columns.rule_columns import review_rule_columns
from netdesigner.formats.imports.columns.units import dimension_of, unit_of
from netdesigner.formats.imports.columns.vocabulary import FLAGS, joined, mentions, spelled, terms
from netdesigner.formats.imports.remarks import Remarks, in_all
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.network import Network


def review(
    mappings: Sequence[ColumnMapping], base: Network | None, decimal: str | None, remarks: Remarks
) -> None:
    """`base` is the open network, if the import adds to one."""
    used = [mapping for mapping in mappings if mapping.used]
    for mapping in mappings:
        report_classes(mapping.layer, remarks)
        if mapping.used:
            _validate_pairs(mapping)
        elif mapping.role == "unknown" or mapping.layer.rows:
            _leave_out(mapping, used, remarks)
    aside = ("types", *AREA_ROLES)
    if not any(mapping.layer.rows for mapping in used if base or mapping.role not in aside):
        where = ", ".join(dict.fromkeys(mapping.layer.file for mapping in mappings))
        names = dict.fromkeys(each.name for mapping in mappings for each in mapping.layer.classes)
        hint = f"; it has the unticked {named('name', names)} (--with CLASS)" if names else ""
        raise InputError(f"{where}: there are no rows of nodes or links to import{hint}")
    _validate_one_network(used)
    guessed = [m for m in used if m.table in NUMBER_FIELDS and m.layer.settings is None]
    dimension = _keep_one_dimension_of_flow(
        guessed, dimension_of(base.units.flow if base else ""), remarks
    )
    for mapping in guessed:
        review_rule_columns(mapping, dimension, decimal, remarks)
        _name_rivals(mapping, remarks)
        for doubt in mapping.doubts:
            remarks.warn(doubt, mapping.layer)
        if "demand" in mapping.columns.keys() - mapping.chosen and mentions(
            mapping.layer.name, "generation"
        ):
            header = quoted(mapping.columns["demand"])
            remarks.warn(
                f"{header} was read as demand, but by its name it lists generation", mapping.layer
            )
        _name_rows_out_of_service(mapping, remarks)


def _headers(mapping: ColumnMapping) -> str:
    return named("column", mapping.layer.headers) if mapping.layer.headers else "no columns"


def _leave_out(mapping: ColumnMapping, used: Sequence[ColumnMapping], remarks: Remarks) -> None:
    layer = mapping.layer
    if mapping.role == "skip" and layer.hidden:
        flag = "--sheet" if layer.is_sheet else "--layer"
        remarks.warn(f"left out, as it is hidden ({flag} NAME takes it)", layer)
    elif mapping.role == "skip":
        remarks.note("left out", layer)
    elif layer.part and any(other.layer.file == layer.file for other in used):
        remarks.warn("left out; no column of nodes or links was recognised", layer)
    else:
        raise InputError(
            f"{layer.title}: it is not clear whether it lists nodes or links, as it has "
            f"{_headers(mapping)}; it needs a header row with id, x, y, demand or with from, to, "
            "length, or else say which column is which (--column FIELD=HEADER)"
        )


def _validate_pairs(mapping: ColumnMapping) -> None:
    needs_ends = mapping.role == "links" and not mapping.drawn
    for pair, needed in ((("x", "y"), False), (("from", "to"), needs_ends)):
        missing = [name for name in pair if name not in mapping.columns]
        if len(missing) == 1 or (missing and needed):
            raise InputError(
                f"{mapping.layer.title}: no column is known for {missing[0]}, among "
                f"{_headers(mapping)}; choose one (--column {missing[0]}=HEADER)"
            )


def _validate_one_network(mappings: Sequence[ColumnMapping]) -> None:
    parts = [m for m in mappings if (m.layer.is_sheet and not m.joins) or m.role == "matrix"]
    entries = {mapping: _entries(mapping) for mapping in parts}
    for one, other in combinations(parts, 2):
        ours, theirs, layer = entries[one], entries[other], one.layer
        alike = (layer.file, one.role, one.columns.keys()) == (
            other.layer.file, other.role, other.columns.keys()
        )  # fmt: skip
        if alike and 2 * len(ours & theirs) > min(len(ours), len(theirs)):
            names = [part.layer.name for part in parts if part.layer.file == layer.file]
            noun = "sheet" if layer.is_sheet else "layer"
            holds = "several networks" if layer.is_sheet else "two matrices that may be distances"
            raise InputError(
                f"{layer.file}: it holds {holds}; choose what to import (--{noun} NAME) "
                f"among {named(noun, names, 30)}"
            )


def _entries(mapping: ColumnMapping) -> set[Any]:
    if mapping.role == "matrix":
        return set(mapping.layer.headers)
    names = ("from", "to") if mapping.role == "links" else ("id", "x", "y")
    return set(zip(*(mapping.cells(name) for name in names), strict=True))


def _keep_one_dimension_of_flow(
    mappings: Sequence[ColumnMapping], dimension: str, remarks: Remarks
) -> str:
    """Demands, supplies and capacities are compared, so kWh or amperes cannot stand beside kW.

    Returns the kind that is kept.
    """
    flows = [
        (mapping, name, own)
        for mapping in mappings
        for name, header in mapping.columns.items()
        if mapping.unit_of_field(name) == "flow" and (own := _measures(mapping, name, header))
    ]
    if flows and not dimension:
        dimension = min(flows, key=lambda flow: (flow[1] != "demand", flow[2] == "energy"))[2]
    for mapping, name, own in flows:
        header = quoted(mapping.columns[name])
        if name in mapping.chosen:
            continue
        if (name, own, dimension) == ("demand", "energy", "power") and mapping.demand_is_energy:
            mapping.columns["energy"] = mapping.columns.pop(name)
            mapping.demand_is_energy = False
        elif own != dimension:
            del mapping.columns[name]
            remarks.warn(
                f"{header} was not used as the {name}: it is {own}, not {dimension}", mapping.layer
            )
        elif (name, own) == ("demand", "energy"):
            remarks.warn(
                f"the demand is {header}, which is energy, though a network is sized for the peak; "
                f"to derive peaks, set up a project or choose it as the yearly energy "
                f"(--column energy={header})",
                mapping.layer,
            )
    return dimension


def _measures(mapping: ColumnMapping, name: str, header: str) -> str:
    """Like `flow_dimension`, but a demand whose figures are those of peaks is no energy."""
    if name == "demand" and mapping.demand_is_energy:
        return "energy"
    own = flow_dimension(header)
    is_by_word = own == "energy" and not unit_of(header)
    return "" if name == "demand" and is_by_word and mapping.doubts else own


def _name_rivals(mapping: ColumnMapping, remarks: Remarks) -> None:
    """Where several columns could fill a field, say which was taken and which were not."""
    layer, table = mapping.layer, mapping.table
    free = [header for header in layer.headers if header not in mapping.columns.values()]
    for name, header in mapping.columns.items():
        if name in mapping.chosen and (name not in layer.fixed or layer.classes):
            continue
        if rivals := [
            h
            for h in free
            if name in meanings(table, h) and fits(layer, table, name, h)
            if name != "demand" or "energy" not in meanings(table, h).keys() & mapping.columns
        ]:
            say = remarks.note if name == "id" else remarks.warn
            say(
                f"{name} was read from {quoted(header)}, not from {named('column', rivals)} "
                f"(--column {name}=HEADER)",
                layer,
            )


def _name_rows_out_of_service(mapping: ColumnMapping, remarks: Remarks) -> None:
    layer = mapping.layer
    for header in (h for h in layer.headers if joined(h) in terms("words", "in_service")):
        cells = enumerate(layer.column(header))
        if off := [at for at, cell in cells if FLAGS.get(spelled(cell)) is False]:
            remarks.warn(
                f"{quoted(header)} is no, yet it was imported{in_all(len(off), layer.noun)}",
                layer,
                off[0],
            )
