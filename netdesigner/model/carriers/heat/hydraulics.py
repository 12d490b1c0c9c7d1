"""The hydraulics of a heat network at peak load, with each pipe at its design temperature."""

import math
from collections.abc import Sequence

from netdesigner.model.carriers.figures import LOADING, Branch, worst
from netdesigner.model.carriers.heat.settings import Heat
from netdesigner.model.carriers.heat.water import PipePair
from netdesigner.model.records import Node
from netdesigner.model.verification import Check, Quantity

METHOD = "Darcy–Weisbach with Colebrook"
DROP = Quantity("drop_bar", "Drop", "bar", 3)
SUPPLY_DROP = Quantity("supply_drop_bar", "Supply drop", "bar", 3, chief=False)
MASS_FLOW = Quantity("kg_per_s", "Mass flow", "kg/s", 3, chief=False)
VELOCITY = Quantity("m_per_s", "Velocity", "m/s")
GRADIENT = Quantity("pa_per_m", "Gradient", "Pa/m", 0)
HEAT_LOSS = Quantity("heat_loss_kw", "Heat loss", "kW", 3)
PUMPING = Quantity("pumping_kw", "Pumping", "kW", 4, chief=False)
AT_NODES = DROP, SUPPLY_DROP
AT_LINKS = MASS_FLOW, VELOCITY, GRADIENT, LOADING, HEAT_LOSS, PUMPING


def calculate(heat: Heat, sources: Sequence[Node], branches: Sequence[Branch]) -> Check:
    """The drop to each node, out and back, and the velocity and gradient in each worse pipe."""
    nodes = {node.id: {DROP.name: 0.0, SUPPLY_DROP.name: 0.0} for node in sources}
    links = {}
    for link in branches:
        diameter, roughness, watts = link.values
        pipes, kw, metres = PipePair(heat, diameter, roughness), link.kw, link.metres
        mass = kw * pipes.kg_per_kj
        gradients = pipes.gradients(kw)
        out, back = (gradient * heat.fittings_factor for gradient in gradients)
        nodes[link.end] = {
            DROP.name: nodes[link.start][DROP.name] + (out + back) * metres / 1e5,
            SUPPLY_DROP.name: nodes[link.start][SUPPLY_DROP.name] + out * metres / 1e5,
        }
        hot, cold = pipes.waters
        links[link.id] = {
            MASS_FLOW.name: mass,
            VELOCITY.name: max(pipes.velocity(kw, hot), pipes.velocity(kw, cold)),
            GRADIENT.name: max(gradients),
            HEAT_LOSS.name: watts * metres / 1000,
            PUMPING.name: (out / hot.density + back / cold.density) * mass * metres / 1000,
        }
        if link.utilisation is not None:  # The capacity is the rating within the margin.
            links[link.id][LOADING.name] = link.utilisation * heat.max_loading_percent
    totals = {q: math.fsum(own[q.name] for own in links.values()) for q in (HEAT_LOSS, PUMPING)}
    return Check(
        method=METHOD,
        node_quantities=AT_NODES,
        link_quantities=AT_LINKS,
        nodes=nodes,
        links=links,
        totals=totals,
        limits=worst(DROP, heat.max_drop_bar, "node", nodes)
        + worst(GRADIENT, heat.max_pa_per_m, "link", links)
        + worst(VELOCITY, heat.max_m_per_s, "link", links)
        + worst(LOADING, heat.max_loading_percent, "link", links),
    )
