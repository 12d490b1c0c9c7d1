"""What people call a node whose id a program made up."""

import re
from collections.abc import Sequence

from netdesigner.model.base.attributes import attribute_text
from netdesigner.model.network import Network
from netdesigner.model.records import Node

# Such as w167224034, J140 or buildings-17.
_SERIAL = re.compile(r"([^\W\d]{0,3}|.*[-_/])\d+( \(\d+\))?|(?=(.*\d){4})[\w{}-]{12,}")
# A shapefile cuts OpenStreetMap's keys to ten letters.
NAME_KEYS = ("name", "Name", "NAME")
NUMBER_KEYS = ("addr:housenumber", "addr_housenumber", "addr_house", "housenumber")
_STREET_KEYS = ("addr:street", "addr_street", "addr_stree", "street")


def is_serial(name: str) -> bool:
    return _SERIAL.fullmatch(name) is not None


def first_attribute(node: Node, keys: Sequence[str]) -> str:
    """The first of these that the node has, as text; empty if it has none."""
    texts = (attribute_text(node.extra[key], ".").strip() for key in keys if key in node.extra)
    return next(filter(None, texts), "")


def place_name(network: Network, name: str) -> str:
    """The imported name or address of a node with a serial id, and otherwise that id.

    Sources that would be called alike keep their ids as well.
    """
    if name not in network.node_index or not (known := _known_as(node := network.node(name))):
        return name
    others = (_known_as(other) or other.id for other in network.sources if other is not node)
    return f"{known} ({name})" if node.source and known in others else known


def _known_as(node: Node) -> str:
    if not is_serial(node.id):
        return ""
    address = first_attribute(node, _STREET_KEYS), first_attribute(node, NUMBER_KEYS)
    return first_attribute(node, NAME_KEYS) or (" ".join(address) if all(address) else "")
