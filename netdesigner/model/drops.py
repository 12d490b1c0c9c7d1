"""The drop at each node of a design, as the canvas, the plots and the reports show it."""

from collections.abc import Mapping
from typing import NamedTuple

from netdesigner.model.design import Design
from netdesigner.model.network import Network


class Drops(NamedTuple):
    """`at` has the drop at each node that a link feeds, and `worst` is the node with the most."""

    at: Mapping[str, float]
    worst: str
    limit: float
    label: str = "Drop"
    unit: str = ""


def drops_of(network: Network, design: Design | None) -> Drops | None:
    """None without a drop limit, or for a design that was made without one."""
    if design is None or design.worst_drop is None or network.limits.max_drop is None:
        return None
    at = {link.end: link.drop or 0.0 for link in design.links}
    return Drops(at, design.worst_drop.end, network.limits.max_drop)
