"""Judging the columns that were guessed to hold design rules.

A header such as "Revenue" may be the user's own data, and a rule changes the problem. So a guessed
column never stops an import: it becomes a rule with a warning, or stays data with the reason.
"""

from netdesigner.formats.imports.columns.fields import NUMBER_FIELDS, RULE_FIELDS
from netdesigner.formats.imports.columns.loads import LOAD_FIELDS
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.columns.units import (
    CURRENCIES,
    dimension_of,
    known_unit,
    rate_parts,
    rate_ratio,
)
from netdesigner.formats.imports.columns.vocabulary import FLAGS, meaning, mentions
from netdesigner.formats.imports.layer import as_text
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_value
from netdesigner.model.base.wording import quoted

_EFFECTS = {
    "revenue": "a node with a revenue is served only if that pays",
    "required": "a required node is always fed",
    "max_branches": "it limits the built links that leave a node",
    "opening_cost": "a source pays it once if it is used",
    "supply_cost": "a source pays it for each unit of flow",
    "candidate": "flow may pass a source that stays shut",
    "built_type": "a link with one is existing, and keeps that type unless it is replaced",
    "cost_factor": "it multiplies the cost of building a link",
    "resistance": "resistance × length × flow is a link's drop, which counts under a drop limit",
}


def review_rule_columns(
    mapping: ColumnMapping, flow_dimension: str, decimal: str | None, remarks: Remarks
) -> None:
    """`flow_dimension` is what the network's flows measure, such as "power", or "" if none says."""
    layer = mapping.layer
    numeric = [h for name, h in mapping.columns.items() if name in NUMBER_FIELDS[mapping.table]]
    numbers = Numbers(layer, numeric, decimal, Remarks())
    rules = RULE_FIELDS.keys() - mapping.chosen.keys() - {*LOAD_FIELDS}
    for name in [name for name in mapping.columns if name in rules]:
        header, label = mapping.columns[name], RULE_FIELDS[name].label.lower()
        if all(cell is None for cell in layer.column(header)):
            continue
        if unit := RULE_FIELDS[name].fixed_unit:
            _review_engineering_column(mapping, name, numbers.unit(header), unit, remarks)
            continue
        row, cause = _first_bad_cell(mapping, name, numbers)
        if not cause and name in NUMBER_FIELDS[mapping.table]:
            cause = _unit_fault(mapping, name, numbers.unit(header), flow_dimension)
        if cause:
            del mapping.columns[name]
            text = f"{quoted(header)} is kept as data, and not used as the rule {quoted(label)}"
            remarks.warn(f"{text}: {cause}", layer, row)
        elif name != "used_for":  # Only a catalogue of our own has such cells.
            remarks.warn(
                f"{quoted(header)} is now a rule: {_EFFECTS.get(name, label)} "
                f"(--column {name}= keeps it as data only)",
                layer,
            )


def _review_engineering_column(
    mapping: ColumnMapping, name: str, own: str, unit: str, remarks: Remarks
) -> None:
    header, label = quoted(mapping.columns[name]), RULE_FIELDS[name].label.lower()
    if own and rate_ratio(own, known_unit(unit)) is None:
        del mapping.columns[name]
        why = f"it is in {own}, and the {label} must be in {unit} or the like"
        remarks.warn(f"{header} is kept as data: {why}", mapping.layer)
    elif name == "heat_loss_w_per_m_k" and "per" not in header.lower():
        remarks.warn(f"{header} is taken as the loss of both pipes together", mapping.layer)
    elif mapping.table == "links":
        remarks.warn(
            f"{header} gives links their own {label}, in place of their type's "
            f"(--column {name}= keeps it as data only)",
            mapping.layer,
        )


def _first_bad_cell(mapping: ColumnMapping, name: str, numbers: Numbers) -> tuple[int | None, str]:
    """The first row whose cell the field cannot take, and why; (None, "") if there is none."""
    header, datatype = mapping.columns[name], RULE_FIELDS[name].datatype
    for row, cell in enumerate(mapping.cells(name)):
        try:
            if datatype == "flag" and cell is not None:
                meaning(cell, FLAGS, header, "yes or no")
            elif datatype == "choice" and cell is not None:
                read_value(RULE_FIELDS[name], as_text(cell))
            elif datatype == "type":
                as_text(cell)
            elif (value := numbers.cell(cell, header)) is not None and datatype == "whole":
                validators.whole(value, quoted(header))
        except InputError as error:
            return row, str(error)
    return None, ""


def _unit_fault(mapping: ColumnMapping, name: str, unit: str, flow_dimension: str) -> str:
    """Why the column measures another thing than the field does; "" if it may be right."""
    header, (top, *below) = mapping.columns[name], rate_parts(unit)
    force = f"(--column {name}=HEADER takes it as it is)"
    if name == "resistance":
        if mapping.table == "types" and dimension_of(unit) == "resistance":
            return f"a type's resistance is per length, such as ohm/km {force}"
        return ""
    if dimension_of(top) and (name == "max_branches" or dimension_of(top) not in CURRENCIES):
        return f"it is in {top} {force}"
    if name == "supply_cost":
        per = [dimension_of(part) for part in below]
        if flow_dimension and per and per != [flow_dimension]:
            return f"it is in {unit}, but the network's flow is {flow_dimension} {force}"
    elif below or mentions(header, "energy"):
        return f"it is a rate or a yearly figure, and the rule needs one whole amount {force}"
    return ""
