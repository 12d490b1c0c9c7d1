"""How low a network's worst drop can be, whatever it costs.

The question goes to a far smaller problem, in which nothing costs anything and each link has only
its sturdiest values. It has a design whenever the network has one.
"""

import math
from collections.abc import Hashable, Iterator
from contextlib import closing, suppress
from dataclasses import replace

from netdesigner.model.adjusted import adjusted
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.design import Choice, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Costs, Limits, Link
from netdesigner.solver.errors import Stopped
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.preparation import first_tree
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.tracker import Tracker

# A limit that no design reaches, under which pricing still works out the drops.
NO_LIMIT = 1e30
# Each search aims at this share of the lowest drop so far, and is repeated while it gains.
_AIMS = 0.85, 0.97, 0.99, 0.997
_MOST_SEARCHES = 10


def sturdiest(network: Network, max_drop: float | None) -> Network:
    """A general network with no costs, whose links have the best values of any of their types."""
    best: dict[Hashable, tuple[float, float]] = {}
    links = []
    for link in filter(network.is_open, network.links):
        if (key := network.likeness(link)) not in best:
            unit = replace(link, length=1.0)
            terms = [network.terms(unit, name) for name in network.allowed_types(link)]
            best[key] = min(t.resistance for t in terms), max(t.capacity for t in terms)
        resistance, capacity = best[key]
        links.append(
            Link(
                link.id, link.start, link.end, link.length, directed=link.directed,
                status="required" if network.must_build(link) else "optional",
                geometry=link.geometry, resistance=resistance,
                capacity=capacity if capacity < math.inf else None,
            )
        )  # fmt: skip
    nodes = [
        replace(
            node, opening_cost=0.0, supply_cost=0.0, transport=None, revenue=node.revenue and 0.0
        )
        for node in network.nodes
    ]
    limits = Limits(
        max_drop=max_drop,
        drop_exponent=network.limits.drop_exponent,
        no_crossings=network.limits.no_crossings,
    )
    costs = Costs(install=0, transport=0)
    return Network(nodes, links, costs, limits=limits, diversity=network.diversity, crs=network.crs)


def unrated(network: Network) -> Network:
    """The network with no limit on any link's flow, nor on the drop."""
    return adjusted(network, capacity_factor=math.inf).with_limits(max_drop=None)


def worst_drop(design: Design) -> float:
    return (design.worst_drop and design.worst_drop.drop) or 0.0


def lower_drops(tracker: Tracker, sturdy: Network, first: Design) -> Iterator[Design]:
    """The `first` design of a sturdiest network, then ones with ever lower worst drops.

    They come from annealing, so the last need not be the lowest there is.
    """
    sturdy = sturdy.with_limits(max_drop=NO_LIMIT)
    yield (best := price(sturdy, first.choices))
    aims = list(_AIMS)
    for seed in range(_MOST_SEARCHES):
        if not aims or not (drop := worst_drop(best)):
            return
        aimed = sturdy.with_limits(max_drop=aims[0] * drop)
        side = tracker.for_side_task(math.inf, aimed, seed=seed)
        found = None
        with side.watching(), suppress(Stopped, InvalidDesign):
            found = price(sturdy, _annealed(side, best))
        if found is None or worst_drop(found) > drop * (1 + aims[0]) / 2:
            del aims[0]
        if found is not None and worst_drop(found) < drop:
            yield (best := found)


def _annealed(tracker: Tracker, start: Design) -> list[Choice]:
    """The tree that comes nearest to the limits of the tracker's network."""
    arcs = reduce(build_arcs(tracker.network, tracker.stop_if_due), tracker.stop_if_due)
    if arcs is None:
        raise Stopped
    with closing(Improver(arcs, tracker, first_tree(arcs, [start]))) as improver:
        if not improver.best.valid:
            improver.start()
        return improver.best.choices()
