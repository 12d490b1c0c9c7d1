"""Changing many values, each by what it is."""

from typing import Any, NamedTuple

from netdesigner.editing.edits import NOUNS, Changes
from netdesigner.editing.node_roles import OF_CONSUMERS, OF_SOURCES
from netdesigner.model.base.adjustments import Adjustment
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import all_fields
from netdesigner.model.base.wording import counted, quoted
from netdesigner.model.network import Network
from netdesigner.model.records import TABLE_RECORDS


class Adjusted(NamedTuple):
    """Plain changes, and a sentence on any values that were left alone."""

    changes: Changes
    note: str


def adjusted(network: Network, table: str, changes: Changes) -> Adjusted:
    """Work out each Adjustment among the changes.

    An empty value means a default or no limit, and stays empty. Sources and other nodes are not
    given each other's values.
    """
    if not any(isinstance(v, Adjustment) for values in changes.values() for v in values.values()):
        return Adjusted(changes, "")
    fields = {field.name: field for field in all_fields(TABLE_RECORDS[table])}
    find = {"nodes": network.node, "links": network.link}.get(table, network.type_by_id.get)
    plain: dict[str, dict[str, Any]] = {}
    empty = filled = 0
    for name, values in changes.items():
        record: Any = find(name)
        foreign = () if table != "nodes" else OF_CONSUMERS if record.source else OF_SOURCES
        for key, value in values.items():
            if isinstance(value, Adjustment):
                if key in foreign:
                    continue
                if (old := getattr(record, key)) is None:
                    empty += 1
                    continue
                filled += 1
                try:
                    value = value.applied(fields[key], old)
                except InputError as error:
                    raise InputError(f"{NOUNS[table]} {quoted(name)}: {error}") from None
                if value == old:
                    continue
            plain.setdefault(name, {})[key] = value
    if not filled:
        raise InputError("there is no value to change; type a plain number")
    return Adjusted(plain, f"Left {counted(empty, 'empty value')} empty." if empty else "")
