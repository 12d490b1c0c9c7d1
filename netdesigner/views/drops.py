"""The drop at each node of a design, as the canvas, the plots and the reports show it."""

from collections.abc import Mapping
from typing import NamedTuple

from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.verification import Check


class Drops(NamedTuple):
    """`at` has the drop at each node that a link feeds, and `worst` is the node with the most."""

    at: Mapping[str, float]
    worst: str
    limit: float
    unit: str = ""


def drops_of(network: Network, design: Design | None, check: Check | None = None) -> Drops | None:
    """None without a drop limit, or for a design that was made without one.

    With the design's `check` these are the true drops, and otherwise those of the solver's law.
    """
    if design is None or design.worst_drop is None or (limit := network.limits.max_drop) is None:
        return None
    unit = "" if network.engineering is None else network.engineering.drop_unit
    if check is None or check.failure:
        at = {link.end: link.drop or 0.0 for link in design.links}
    else:
        name = check.node_quantities[0].name
        at = {link.end: check.nodes[link.end][name] for link in design.links}
    return Drops(at, max(at, key=at.__getitem__), limit, unit)
