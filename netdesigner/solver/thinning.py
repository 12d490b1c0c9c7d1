"""Among types that cost the same, taking the thinnest. A link of no length has many such."""

import math
from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.design import Design, fits
from netdesigner.model.loads import loads_behind
from netdesigner.model.network import Network, Terms
from netdesigner.model.pricing import price
from netdesigner.model.records import REPLACED
from netdesigner.model.rules.widening import type_widths


def thinned(network: Network, design: Design) -> Design:
    """The design with each link as thin as its cost and the rules allow, from the far ends in.

    Keeping what is in the ground comes before any thinner type.
    """
    if len(network.link_types) < 2:
        return design
    widths, loads = type_widths(network), loads_behind(network, design.links)
    limit = math.inf if network.limits.max_drop is None else network.limits.max_drop
    # For each node: the most drop below it, and the widest new link that leaves it.
    need: dict[str, float] = defaultdict(float)
    widest: dict[str, int] = defaultdict(int)
    per_length: dict[tuple[Hashable, str | None], Terms] = {}
    choices = []
    for built, choice in zip(reversed(design.links), reversed(design.choices), strict=True):
        link, above = network.link(built.id), design.feeder.get(built.start)
        is_bound = network.limits.no_widening and link.status != "existing"
        room = limit - need[built.end] - ((above and above.drop) or 0.0)
        powers = built.flow**network.costs.exponent, built.flow**network.limits.drop_exponent
        likeness, ranked = network.likeness(link), []
        for name in network.allowed_types(link):
            if (unit := per_length.get((likeness, name))) is None:
                unit = per_length[likeness, name] = network.terms(replace(link, length=1.0), name)
            cost = link.length * (unit.install + unit.transport * loads[built.end].weighted_demand)
            span = link.length if network.costs.congestion_per_length else 1.0
            cost += unit.congestion and unit.congestion * span * powers[0]
            drop, width = unit.resistance * link.length * powers[1], widths[name or ""]
            if name == built.type or (
                cost <= built.cost.total * (1 + 1e-12)
                and fits(built.flow, unit.capacity)
                and drop <= room
                and not (is_bound and width < widest[built.end])
            ):
                ranked.append(
                    (link.work_as(name) == REPLACED, width, name != built.type, drop, name)
                )
        _, width, _, drop, name = min(ranked, key=lambda rank: rank[:4])
        need[built.start] = max(need[built.start], need[built.end] + drop)
        widest[built.start] = max(widest[built.start], width * is_bound)
        choices.append(choice._replace(type=name))
    if choices[::-1] != design.choices:
        with suppress(InvalidDesign):
            if (thinner := price(network, choices[::-1])).cost.total <= design.cost.total:
                return thinner
    return design
