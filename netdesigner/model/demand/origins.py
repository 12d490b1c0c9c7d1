"""Where a network's loads came from, in groups with counts and totals."""

import math
from collections import defaultdict
from typing import NamedTuple

from netdesigner.model.base.attributes import attribute_text
from netdesigner.model.demand.load_classes import (
    LoadClass,
    class_called,
    read_counts,
)
from netdesigner.model.demand.peaks import BY_THERMOS, HasLoads, Peaks, known_classes
from netdesigner.model.demand.typical import typical_hours
from netdesigner.model.records import (
    DEFAULT,
    DEMAND_FROM,
    FLOOR_AREA,
    FROM_CLASSES,
    FROM_ENERGY,
    Node,
)

GIVEN = "Given"
_WORDS = {DEFAULT: "A default", FLOOR_AREA: "From floor area"}


class Origin(NamedTuple):
    """The nodes whose peaks came about in one way. `energy` is None if none of them has any."""

    words: str
    nodes: int
    customers: int
    demand: float
    energy: float | None

    @property
    def is_estimate(self) -> bool:
        return self.words != GIVEN


def origins_of(network: HasLoads) -> list[Origin]:
    """The given loads first, and then the estimates from the largest down."""
    groups: dict[str, list[Node]] = defaultdict(list)
    for node in network.nodes:
        if node.demand:
            groups[origin_of(network, node)].append(node)
    origins = [
        Origin(
            words,
            len(nodes),
            sum(node.customers for node in nodes),
            math.fsum(node.demand for node in nodes),
            math.fsum(node.energy or 0 for node in nodes) or None,
        )
        for words, nodes in groups.items()
    ]
    return sorted(origins, key=lambda origin: (origin.is_estimate, -origin.demand))


def origin_of(network: HasLoads, node: Node) -> str:
    """Where the node's peak came from, in words."""
    peaks = network.peaks
    if peaks and node.peak_from == FROM_ENERGY:
        return f"From energy, by {_rule_words(peaks, network.kind, node)}"
    if node.peak_from == FROM_CLASSES:
        return "From load classes"
    if mark := attribute_text(node.extra.get(DEMAND_FROM)):
        return _WORDS.get(mark, f"From {mark}")
    return GIVEN


def _rule_words(peaks: Peaks, kind: str, node: Node) -> str:
    if peaks.peak_rule == BY_THERMOS:
        return "THERMOS's formula"
    name = peaks.building_class(node)
    if not peaks.hours_by or name not in peaks.class_hours:
        assumed = "an assumed " * (peaks.full_load_hours is None)
        return f"{assumed}{peaks.general_hours:,g} full-load hours"
    hours, typical = peaks.class_hours[name], typical_hours(kind).get(name)
    credit = f", after {typical.credit}" if typical and typical.hours == hours else ""
    return f"{hours:,g} full-load hours ({name}{credit})"


def class_counts(network: HasLoads) -> dict[LoadClass, int]:
    """How many there are of each load class, at the nodes that take their peak from classes."""
    known, counts = known_classes(network.peaks, network.kind), dict[LoadClass, int]()
    for node in network.nodes:
        for name, count in read_counts(node.load_classes) if node.peak_from == FROM_CLASSES else ():
            each = class_called(name, known)
            counts[each] = counts.get(each, 0) + (count or 1)
    return counts
