"""Peaks that follow from a node's yearly energy or from its load classes.

A node's `peak_from` says which. Each new Network derives them again, and `Node.derived` remembers
the outcome, so that any other figure put in its place is known to be the user's own.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import declare, validate, with_values
from netdesigner.model.base.units import WATTS, times
from netdesigner.model.base.versions import V3
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.demand.load_classes import (
    LoadClass,
    Mix,
    class_called,
    mixed,
    read_counts,
    shipped_classes,
)
from netdesigner.model.demand.typical import class_key, typical_hours
from netdesigner.model.records import (
    DERIVED_FIELDS,
    FROM_CLASSES,
    FROM_ENERGY,
    Node,
    Units,
    unknown_keys,
)

BY_HOURS, BY_THERMOS = "hours", "thermos"
HOURS_IN_A_YEAR = 8760
# The full-load hours until somebody sets them. Released files rely on this figure.
ASSUMED_HOURS = 2000.0
# THERMOS's peak is so many kW, and so many more for each kWh a year.
THERMOS_KW, THERMOS_KW_PER_KWH = 21.84, 0.0004963
# What the peaks of the last whole network were derived under, and its nodes.
_latest: list[tuple[tuple[Any, ...], Sequence[Node]]] = [((), ())]


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Peaks:
    """How peaks are derived.

    `class_hours` has the full-load hours for values of the attribute `hours_by`, and `classes` the
    load classes. A network adds to both the shipped figures that its nodes call for.
    """

    peak_rule: str = declare(
        "Rule", "choice", "How a peak follows from a year's energy",
        default=BY_HOURS, blank="full-load hours", since=V3,
        choices=((BY_HOURS, "full-load hours"), (BY_THERMOS, "THERMOS's formula")))
    full_load_hours: float | None = declare(
        "Full-load hours", "number", "A year's energy over the peak",
        default=None, blank="assumed", least=1, most=HOURS_IN_A_YEAR, since=V3, fixed_unit="h")
    hours_by: str = declare(
        "Hours by", "text", "The attribute that holds a building's class, such as building",
        default="", blank="none", since=V3)
    class_hours: Mapping[str, float] = field(default_factory=dict, hash=False)
    classes: Sequence[LoadClass] = ()
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        if not isinstance(self.class_hours, Mapping):
            raise InputError("class_hours must give the hours for each class of building")
        hours = {
            class_key(name): validators.number(
                value, f"the hours of {quoted(name)}", 1, HOURS_IN_A_YEAR)
            for name, value in self.class_hours.items()
        }
        object.__setattr__(self, "class_hours", hours)
        object.__setattr__(self, "classes", tuple(self.classes))
        if not all(isinstance(each, LoadClass) for each in self.classes):
            raise InputError("each of classes must be a LoadClass")
        if len({each.id for each in self.classes}) < len(self.classes):
            raise InputError("two load classes have the same id")

    @property
    def general_hours(self) -> float:
        """The hours of a building whose class has none."""
        return self.full_load_hours or ASSUMED_HOURS

    def building_class(self, node: Node) -> str:
        return class_key(node.extra.get(self.hours_by)) if self.hours_by else ""
# fmt: on


class HasLoads(Protocol):
    """What of a Network bears on its peaks."""

    @property
    def nodes(self) -> Sequence[Node]: ...

    @property
    def peaks(self) -> Peaks | None: ...

    @property
    def diversity(self) -> Diversity | None: ...

    @property
    def units(self) -> Units: ...

    @property
    def kind(self) -> str: ...


def loads_in_use(network: HasLoads, field_name: str) -> bool:
    """Whether the network has a use for that field of its nodes. True for any not about loads."""
    nodes = network.nodes
    if field_name == "energy":
        return any(node.energy is not None for node in nodes)
    if field_name == "load_classes":
        return any(node.load_classes for node in nodes)
    if field_name == "peak_from":
        return any(node.energy is not None or node.load_classes for node in nodes)
    if field_name == "customers":
        return network.diversity is not None or any(node.customers > 1 for node in nodes)
    if field_name == "coincidence":
        return network.diversity is not None or any(n.coincidence is not None for n in nodes)
    return True


def known_classes(peaks: Peaks | None, kind: str) -> dict[str, LoadClass]:
    """The network's own classes and the shipped ones. Another kind's give way to this kind's."""
    shipped = shipped_classes(kind)
    own = peaks.classes if peaks else ()
    return shipped | {k.id: k for k in own if k.kind in ("", kind) or k.id not in shipped}


def joined_peaks(own: Peaks | None, other: Peaks | None) -> Peaks | None:
    """The network's own settings hold, and gain the load classes that they lack."""
    if own is None or other is None:
        return own or other
    names = {each.id for each in own.classes}
    return replace(own, classes=[*own.classes, *(k for k in other.classes if k.id not in names)])


def with_derived_peaks(
    network: HasLoads, nodes: Sequence[Node]
) -> tuple[Peaks | None, Sequence[Node]]:
    """Derive the peaks of these nodes. Returns the network's settings, completed, and the nodes.

    A network without settings gets the usual ones if a node newly asks for a peak. Otherwise its
    derived peaks stay as they are, and are given ones from then on.
    """
    rows = [at for at, node in enumerate(nodes) if node.peak_from]
    if not rows:
        return network.peaks, nodes
    fresh = list(nodes)
    if network.peaks is None and all(nodes[at].derived for at in rows):
        for at in rows:
            fresh[at] = with_values(nodes[at], {"peak_from": None})
        return None, tuple(fresh)
    deriver = _Deriver(network)
    conditions = network.units.flow, network.kind, network.diversity
    before, known = _latest[0]
    if before == (network.peaks, *conditions):  # Most nodes are those before an edit.
        rows = [at for at in rows if at >= len(known) or nodes[at] is not known[at]]
    for at in rows:
        try:
            fresh[at] = deriver.derived(nodes[at])
        except InputError as error:
            raise InputError(f"node {quoted(nodes[at].id)}: {error}") from None
    is_same = all(fresh[at] is nodes[at] for at in rows)
    peaks, derived = deriver.completed_peaks(), tuple(nodes if is_same else fresh)
    if nodes is network.nodes:
        _latest[0] = (peaks, *conditions), derived
    return peaks, derived


def changed_peaks(network: HasLoads, records: Sequence[Mapping[str, Any]]) -> list[str]:
    """A warning, if the nodes were read from records with other figures than are derived."""
    names = [
        node.id
        for node, record in zip(network.nodes, records, strict=True)
        if node.peak_from and record.get("demand")
        if any(
            record.get(key) is not None and not math.isclose(record[key], value or 0, rel_tol=1e-5)
            for key, value in zip(DERIVED_FIELDS, node.derived or (), strict=False)
        )
    ]
    text = 'did not match, and was derived again; to keep your own, take "peak_from" away'
    return [f"the load of {named('node', names, 6)} {text}"] if names else []


class _Deriver:
    """Derives peaks in one network, and notes the shipped figures that it draws on."""

    def __init__(self, network: HasLoads) -> None:
        self._network, self._peaks = network, network.peaks or Peaks()
        self._hours = dict(self._peaks.class_hours)
        self._classes = {each.id: each for each in self._peaks.classes}
        self._mixes: dict[str, Mix] = {}
        self._hours_of_text: dict[str, float] = {}

    def derived(self, node: Node) -> Node:
        """The node with the figures that its `peak_from` gives; itself if it has them already."""
        figures: tuple[Any, ...]
        if node.peak_from == FROM_CLASSES:
            peak, customers, coincidence = self._mix(node.load_classes)
            figures = self._in_flow_unit(peak, 12), customers, coincidence
        else:
            assert node.peak_from == FROM_ENERGY
            figures = (self._in_flow_unit(self._from_energy(node), 6),)
        if figures == node.derived:
            return node
        values = dict(zip(DERIVED_FIELDS, figures, strict=False))
        return with_values(node, values | {"derived": figures})

    def completed_peaks(self) -> Peaks:
        peaks, classes = self._peaks, tuple(self._classes.values())
        if self._hours == peaks.class_hours and classes == peaks.classes:
            return peaks
        return replace(peaks, class_hours=self._hours, classes=classes)

    @cached_property
    def _per_kw(self) -> float:
        if (flow := self._network.units.flow or "kW") not in WATTS:
            raise InputError(f"its peak is derived, so flows are in kW or the like, not in {flow}")
        return 1000 / WATTS[flow]

    def _in_flow_unit(self, kilowatts: float, digits: int) -> float:
        rounded = float(f"{kilowatts:.{digits}g}")
        return rounded if self._per_kw == 1 else times(rounded, self._per_kw)

    def _from_energy(self, node: Node) -> float:
        if not node.energy:
            return 0.0
        if self._peaks.peak_rule == BY_THERMOS:
            return node.customers * THERMOS_KW + THERMOS_KW_PER_KWH * node.energy
        if not self._peaks.hours_by:
            return node.energy / self._peaks.general_hours
        text = str(node.extra.get(self._peaks.hours_by))
        if text not in self._hours_of_text:
            name = self._peaks.building_class(node)
            if typical := typical_hours(self._network.kind).get(name):
                self._hours.setdefault(name, typical.hours)
            self._hours_of_text[text] = self._hours.get(name, self._peaks.general_hours)
        return node.energy / self._hours_of_text[text]

    def _mix(self, text: str) -> Mix:
        if text not in self._mixes:
            known = known_classes(self._peaks, self._network.kind)
            parts = [(class_called(name, known), count or 1) for name, count in read_counts(text)]
            self._classes |= {each.id: each for each, _ in parts}
            self._mixes[text] = mixed(parts, self._network.diversity)
        return self._mixes[text]
