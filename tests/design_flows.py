"""The design flow written out from its formula, and seeded diversity for any network."""

import random
from dataclasses import replace

from netdesigner import Diversity


def design_flow(network, nodes):
    """F of these nodes together. It shares nothing with the package."""
    plain, curve = sum(node.demand for node in nodes), network.diversity
    if curve is None:
        return plain
    steady = power = 0
    for node in nodes:
        share = curve.coincidence if node.coincidence is None else node.coincidence
        steady += share * node.demand
        power += node.customers * ((1 - share) * node.demand / node.customers) ** curve.exponent
    return min(plain, steady + curve.spread * power ** (1 / curve.exponent))


def diversified(network, seed):
    """With a curve that bites on a few nodes. Their customers are alike a third of the time."""
    rng = random.Random(f"diversity {seed}")
    curve = Diversity(
        coincidence=rng.choice([0, 0.07, 0.2, 0.45, 0.62]),
        exponent=rng.choice([1.5, 2, 3.16, 4, 4, 16]),
        spread=rng.choice([1, 1, 1.3, 2.2]),
    )
    style = rng.choice(["alike", "sizes", "mixed"])
    unit = min((node.demand for node in network.nodes if node.demand), default=1)

    def changed(node):
        if style == "alike":
            count = max(1, round(node.demand / unit))
            return replace(node, demand=unit * count, customers=count)
        own = rng.choice([None, None, 0, 0.5, 1]) if style == "mixed" else None
        return replace(node, customers=rng.choice([1, 1, 1, 2, 12]), coincidence=own)

    nodes = [changed(node) if node.demand else node for node in network.nodes]
    return replace(network, nodes=nodes, diversity=curve)
