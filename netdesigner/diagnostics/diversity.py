"""Signs that a network's loads and its curve of diversity do not belong together."""

import math
from itertools import accumulate
from typing import NamedTuple

from netdesigner.model.base.wording import counted, figure
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.demand.diversity import CURVES, Diversity
from netdesigner.model.network import Network
from netdesigner.model.records import FROM_CLASSES

# With fewer customers, their typical peak says too little.
_FEW = 5
# How far outside a home's own peak a load may be, and still look like one.
_LEEWAY = 1.4
# The kW between which a typical customer's peak suits each curve. THERMOS's formula starts at
# 21.84 kW, and DS 439 gives one flat 37.6 kW.
_SUITED_KW = {
    "thermos": (21.8, math.inf),
    "ds439": (20.0, 60.0),
    "kerber": (10.0, 45.0),
    "rusck": (4.0, math.inf),
}


class Doubt(NamedTuple):
    """`instead` names the curve that would suit, or is "none"."""

    sentence: str
    instead: str = ""

    @property
    def diversity(self) -> Diversity | None:
        return CURVES[self.instead].diversity if self.instead in CURVES else None

    @property
    def remedy(self) -> str:
        if self.instead in CURVES:
            return f"Use {CURVES[self.instead].title}"
        return "Turn diversity off"


def typical_kw(network: Network) -> float | None:
    """The median peak of the customers that follow the network's curve; None if they are few."""
    nodes = (n for n in network.nodes if n.demand and n.coincidence is None)
    peaks = sorted((node.demand / node.customers, node.customers) for node in nodes)
    counts = list(accumulate(count for _, count in peaks))
    if network.scale is None or not counts or counts[-1] < _FEW:
        return None
    middle = next(at for at, count in enumerate(counts) if 2 * count >= counts[-1])
    return peaks[middle][0] * network.scale[1]


def diversity_doubts(network: Network) -> list[Doubt]:
    """At most one doubt, the gravest."""
    doubt = _without_curve(network) if network.diversity is None else _with_curve(network)
    return [doubt] if doubt else []


def _without_curve(network: Network) -> Doubt | None:
    usual = network.carrier and network.carrier.usual_loads
    if usual and usual.own_kw and (kw := typical_kw(network)):
        low, high = usual.own_kw
        if low / _LEEWAY <= kw <= high * _LEEWAY:
            return Doubt(
                f"The loads, typically {figure(kw, 3)} kW, look like homes' own peaks. Without "
                "diversity, the network is sized as if they all came at once.",
                usual.curve,
            )
    # Load classes have a caution of their own.
    given = (n for n in network.nodes if n.demand and n.peak_from != FROM_CLASSES)
    if own := sum(node.coincidence not in (None, 1) for node in given):
        return Doubt(
            f"The coincidence of {counted(own, 'node')} has no effect, as the network has no "
            "diversity.",
            usual.curve if usual else "",
        )
    return None


def _with_curve(network: Network) -> Doubt | None:
    if network.diversity is None or (carrier := network.carrier) is None:
        return None
    curve, usual, kw = network.diversity.curve, carrier.usual_loads, typical_kw(network)
    if curve is not None and curve.kind != network.kind:
        return Doubt(
            f"The diversity curve {curve.title} is for {CARRIERS[curve.kind].title.lower()}, "
            f"not for {carrier.title.lower()}.",
            usual.curve if usual and not usual.must_be_asked else "none",
        )
    if kw is None or usual is None or network.diversity.coincidence == 1:
        return None
    name = next((name for name, each in CURVES.items() if each is curve), "")
    low, high = _SUITED_KW.get(name, (0.0, math.inf))
    loads = f"The loads, typically {figure(kw, 3)} kW a customer,"
    if usual.diversified_kw and kw < max(low, 2 * usual.diversified_kw):
        return Doubt(
            f"{loads} look as if they were already after diversity. Diversifying them twice "
            "undersizes everything.",
            "none",
        )
    if curve is None or low <= kw <= high:
        return None
    return Doubt(
        f"{loads} do not look like those that the curve {curve.title} is for: {curve.peaks}. "
        "The network may be undersized.",
        usual.curve if name != usual.curve else "",
    )
