"""What is written beside nodes and links."""

from typing import Any

from netdesigner.drawing.numbers import number
from netdesigner.drawing.picture import Picture
from netdesigner.model.design import BuiltLink
from netdesigner.model.geo.ground import SERVICE_LINK
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node
from netdesigner.views.place_names import NAME_KEYS, NUMBER_KEYS, first_attribute, is_serial

NODE_LABELS = {"auto": "Automatic", "name": "Name", "demand": "Demand", "drop": "Drop"}
LINK_LABELS = {
    "auto": "Automatic", "flow": "Flow", "type": "Type", "drop": "Drop", "length": "Length",
    "name": "Name",
}  # fmt: skip
# What a network with diversity adds.
DIVERSITY_LABELS = {"peaks": "Flow, sum of peaks and customers", "customers": "Customers served"}
# Any other choice is this, followed by the key of an attribute.
ATTRIBUTE = "attribute:"


def attribute_choices(network: Network, table: str) -> dict[str, str]:
    """The choices that the attributes of its "nodes" or "links" add."""
    keys = {key: None for record in getattr(network, table) for key in record.extra}
    return {ATTRIBUTE + key: key for key in sorted(keys, key=str.casefold) if key != SERVICE_LINK}


def node_caption(picture: Picture, node: Node) -> str:
    """Empty if it has none. In a town, a serial id gives way to a name or a house number."""
    choice = picture.node_labels
    is_town = picture.scene.is_town or bool(picture.scene.network.site.footprints)
    if choice == "name" or (node.source and not is_town):
        return node.id
    if choice == "auto" or node.source:
        if not is_town or not is_serial(node.id):
            return node.id
        if node.source:
            return first_attribute(node, NAME_KEYS) or "Source"
        return first_attribute(node, NAME_KEYS + NUMBER_KEYS)
    if choice == "demand":
        return _figure(node.demand) if node.demand else ""
    return _drop(picture, node.id) if choice == "drop" else _attribute(node, choice)


def link_caption(picture: Picture, link: Link) -> str:
    choice = picture.link_labelling
    built = picture.design.by_id.get(link.id) if picture.design and not picture.stale else None
    if choice == "flow" or choice in DIVERSITY_LABELS:
        return _flow(built, choice) if built else ""
    if choice == "type":
        return (built and built.type) or ""
    if choice == "drop":
        return _drop(picture, built.end) if built else ""
    if choice == "length":
        return _figure(link.length)
    return link.id if choice == "name" else _attribute(link, choice)


def _flow(built: BuiltLink, choice: str) -> str:
    """Such as "88", or under diversity "88 of 420 (20)" for 20 customers whose peaks sum to 420."""
    if choice == "flow" or built.demand is None:
        return "" if choice == "customers" else _figure(built.flow)
    if choice == "customers":
        return str(built.customers)
    if (built.customers or 0) <= 1:
        return _figure(built.flow)
    return f"{_figure(built.flow)} of {_figure(built.demand)} ({built.customers})"


def _figure(value: float) -> str:
    return number(value, 4 if value >= 100 else 3)


def _drop(picture: Picture, node: str) -> str:
    drops = None if picture.stale else picture.drops
    return number(drops.at[node], 3, drops.unit) if drops and node in drops.at else ""


def _attribute(record: Node | Link, choice: str) -> str:
    return _text(record.extra.get(choice.removeprefix(ATTRIBUTE)))


def _text(value: Any) -> str:
    return "" if value is None else number(value, 6) if isinstance(value, float) else str(value)
