"""Bringing every figure into the network's units of length, flow and cost."""

from collections.abc import Sequence
from dataclasses import replace

from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode, RawType
from netdesigner.formats.imports.columns.fields import RULE_FIELDS
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.units import (
    CURRENCIES,
    dimension_of,
    known_unit,
    rate_parts,
    rate_ratio,
    ratio,
)
from netdesigner.formats.imports.columns.vocabulary import mentions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.units import times
from netdesigner.model.base.wording import quoted
from netdesigner.model.records import Units

Read = Sequence[tuple[ColumnMapping, Sequence[RawNode | RawLink | RawType]]]

# The fields that are per unit of length, and what they are in a sentence.
_PER_LENGTH = {"install": "cost", "resistance": "resistance"}


def network_units(read: Read, given: Units, drawn_in: str) -> Units:
    """Those `given` by a native file; else the map's unit, the demand's, or the first one named."""
    stated = [(m, name, unit) for m, _ in read for name, unit in m.units.items() if unit]
    stated.sort(key=lambda entry: (not dimension_of(entry[2]), entry[1] != "demand"))
    lengths = (unit for m, name, unit in stated if m.unit_of_field(name) == "length")
    flows = (unit for m, name, unit in stated if m.unit_of_field(name) == "flow")
    dimensions = (dimension_of(rate_parts(unit)[0]) for _, _, unit in stated)
    return replace(
        given,
        length=given.length or drawn_in or next(lengths, ""),
        flow=given.flow or next(flows, ""),
        cost=given.cost
        or next((dimension for dimension in dimensions if dimension in CURRENCIES), ""),
    )


def convert(read: Read, units: Units, remarks: Remarks) -> None:
    for mapping, records in read:
        for name in [name for name in mapping.units if name not in ("x", "y")]:
            if (factor := _factor(mapping, name, units, remarks)) == 1:
                continue
            for record in records:
                if name in record.values:
                    record.values[name] = times(record.values[name], factor)
                elif name == "length" and isinstance(record, RawLink) and record.length:
                    record.length = times(record.length, factor)


def _factor(mapping: ColumnMapping, name: str, units: Units, remarks: Remarks) -> float:
    own, layer = mapping.units[name], mapping.layer
    header = quoted(mapping.columns.get(name, name))
    if (declared := RULE_FIELDS.get(name)) and declared.fixed_unit:
        return _to_fixed_unit(mapping, name, declared.fixed_unit, remarks)
    currency = known_unit(units.cost) or units.cost
    if measures := mapping.unit_of_field(name):
        pairs = [(own, currency if measures == "cost" else getattr(units, measures))]
        if not own and measures == "flow" and units.flow and layer.settings is None:
            remarks.warn(f"{header} names no unit, and was taken to be in {units.flow}", layer)
    else:
        if name in _PER_LENGTH and not _is_total(mapping, name) and "/" not in own:
            # With no "per", a rate is per the length that its own header or table names.
            per = own if dimension_of(own) == "length" else mapping.units.get("length")
            if per and per != units.length:
                own = f"/{per}"
                remarks.warn(f"{header} was taken to be a {_PER_LENGTH[name]} per {per}", layer)
        top, *below = rate_parts(own)
        pairs = [(top, currency if dimension_of(top) in CURRENCIES else top)]
        pairs += [(u, units.length if dimension_of(u) == "length" else units.flow) for u in below]
    if not own:
        return 1.0
    factor, target = 1.0, "/".join(wanted for _, wanted in pairs)
    for at, (unit, wanted) in enumerate(pairs):
        if (step := ratio(unit, wanted)) is None:
            why = f"the network is in {wanted}" if wanted else "no header names the network's unit"
            remarks.warn(f"{header} was not converted from {unit}, as {why}", layer)
        elif unit.endswith("VA") != wanted.endswith("VA"):
            remarks.warn(f"{header} was converted from {unit} with a power factor of 1", layer)
        factor *= (step or 1.0) ** (-1 if at else 1)
    if factor != 1:
        remarks.note(f"{header} was converted from {own} to {target}", layer)
    return factor


def _to_fixed_unit(mapping: ColumnMapping, name: str, target: str, remarks: Remarks) -> float:
    own, layer, header = mapping.units[name], mapping.layer, mapping.columns[name]
    if layer.settings is not None or header == name:
        return 1.0
    if not own:
        remarks.warn(f"{quoted(header)} names no unit, and was taken to be in {target}", layer)
    elif (factor := rate_ratio(own, known_unit(target))) is None:
        remarks.warn(f"{quoted(header)} is in {own}, and was taken to be in {target}", layer)
    else:
        return factor
    return 1.0


def _is_total(mapping: ColumnMapping, name: str) -> bool:
    """Whether a table of links gives the field for each whole link, and not per length."""
    unit = mapping.units.get(name)
    if mapping.role != "links" or unit is None or "/" in unit:
        return False
    header = mapping.columns[name]
    rate = dimension_of(unit) == "length" or mentions(header, "rate")
    whole = dimension_of(unit) in (*CURRENCIES, "resistance")
    return not rate and (mentions(header, "total") or whole)


def totals_to_rates(links: Sequence[RawLink], remarks: Remarks) -> None:
    """Divide each total by its link's length, which may by now be in several pieces."""
    for name, example in (("install", "EUR/m"), ("resistance", "ohm/km")):
        _to_rates(links, name, example, remarks)


def _to_rates(links: Sequence[RawLink], name: str, example: str, remarks: Remarks) -> None:
    totals = {m for m in {link.mapping for link in links} if m and _is_total(m, name)}
    pieces: dict[tuple[ColumnMapping, object], list[RawLink]] = {}
    for link in links:
        if link.mapping and link.mapping in totals and link.values.get(name):
            pieces.setdefault((link.mapping, link.mapping.layer.places[link.at]), []).append(link)
    for (mapping, _), parts in pieces.items():
        header, what = quoted(mapping.columns[name]), _PER_LENGTH[name]
        if not (length := sum(part.length or 0 for part in parts)):
            cause = f"{header} is the {what} of a link of length 0"
            if name == "install":
                raise mapping.layer.fault(parts[0].at, cause)
            remarks.warn(f"{cause}, which can have none", mapping.layer, parts[0].at)
        for part in parts:
            part.values = part.values | {name: part.values[name] / length if length else None}
        remarks.warn(
            f"{header} was read as the {what} of each whole link; "
            f"if it is a rate, put that in the header, as in [{example}]",
            mapping.layer,
        )


def congestion_is_per_length(read: Read) -> bool:
    units = (mapping.units.get("congestion", "") for mapping, _ in read)
    return any(dimension_of(part) == "length" for unit in units for part in rate_parts(unit)[1:])
