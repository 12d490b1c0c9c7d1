"""The columns of the tables, and how each writes and orders its values."""

from collections.abc import Callable
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any, NamedTuple

from netdesigner.editing.clipboard import header_fields
from netdesigner.engineering.catalogues import has_example_price
from netdesigner.gui.form import title_of
from netdesigner.model.base.attributes import attribute_keys, attribute_text, is_number
from netdesigner.model.base.fields import Field
from netdesigner.model.base.typed_text import value_text
from netdesigner.model.demand.peaks import loads_in_use
from netdesigner.model.labels import columns_in, derived_rates
from netdesigner.model.network import Network
from netdesigner.model.records import LinkType

# The kind of a field whose values come from `extra`, and so may be of any type.
ATTRIBUTE = "attribute"
SHOWN_DIGITS = 7
_DIGITS = "0123456789"


class Column(NamedTuple):
    """A `derived` column can be read but not edited."""

    field: Field
    get: Callable[[Any], Any]
    title: str
    derived: bool = False

    def text(self, value: Any, decimal: str, digits: int | None = None) -> str:
        if self.field.datatype == ATTRIBUTE:
            return attribute_text(value, decimal)
        return value_text(self.field, value, decimal, digits)

    def sort_key(self, item: Any) -> tuple[Any, ...]:
        """Numbers, then text with L2 before L10, and empty cells last."""
        if (value := self.get(item)) is None:
            return (2,)
        if self.field.datatype == ATTRIBUTE and not is_number(value):
            value = attribute_text(value)
        if isinstance(value, str):
            return 1, value.rstrip(_DIGITS).casefold(), len(value), value
        return 0, value


def record_columns(network: Network, table: str) -> list[Column]:
    """Those of "nodes", "links" or "link_types": their values, then their attributes."""
    columns = [
        Column(field, attrgetter(field.name), title_of(field, network.units))
        for field in columns_in(network.kind, table)
        if _is_used(network, field)
    ]
    if table == "link_types":
        columns += _derived_columns(network)
    keys = attribute_keys(getattr(network, table))
    return columns + [_attribute_column(key, table, network.kind) for key in keys]


def _is_used(network: Network, field: Field) -> bool:
    """Whether the network has what a field is about."""
    if field.name == "built_type":
        return bool(network.link_types) and any(k.status == "existing" for k in network.links)
    if field.name == "candidate":
        return network.has_source_costs or len(network.sources) > 1
    return (
        bool(network.link_types) if field.datatype == "types" else loads_in_use(network, field.name)
    )


@lru_cache(maxsize=4096)
def _attribute_column(key: str, table: str, kind: str) -> Column:
    # Under its bare key, an attribute such as "name" would be pasted back as the id.
    taken = header_fields([[key, key]], table, kind)
    title = f"imported {key}" if taken else key
    field = Field(title, title, ATTRIBUTE, "An imported attribute, which has no part in the cost")
    return Column(field, lambda record: record.extra.get(key), title, derived=True)


def _derived_columns(network: Network) -> list[Column]:
    """What follows from a link type's engineering data."""

    def origin(link_type: LinkType) -> str:
        return "an example" if has_example_price(link_type, network.units.length) else ""

    columns = []
    for rate in derived_rates(network):
        field = Field(f"derived {rate.name}", rate.label, "number", rate.tip)
        title = f"{rate.label} ({rate.unit})" if rate.unit else rate.label
        columns.append(Column(field, partial(rate.of, network), title, derived=True))
    if columns and any(map(origin, network.link_types)):
        field = Field("origin", "Price is", "text", "Replace an example with your own price")
        columns.append(Column(field, origin, field.label, derived=True))
    return columns
