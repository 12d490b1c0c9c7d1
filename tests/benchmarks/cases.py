"""The networks of the solver benchmark: generated here, or read from ../shared if it is there."""

import csv
import math
import random
from dataclasses import replace

from netdesigner import Costs, LinkType, Network, load, solve
from netdesigner.editing.generators import geometric
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.pricing import price
from tests.support import DATA, SHARED

# The standard deviation of the logarithm of a generated town's demands.
_SPREAD = 0.7


def table_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def _path(name):
    paths = [*DATA.glob(f"{name}.netdesign"), *SHARED.glob(f"networks/*/{name}.netdesign")]
    return max(
        paths, key=lambda path: path.parent.name == "towns", default=None
    )  # Not maps/zittau.


def best_known(name):
    table = SHARED / "networks" / "best_known.csv"
    rows = table_of(table) if table.exists() else []
    return next((float(r["best_cost"]) for r in rows if r["network"].endswith(f"/{name}")), None)


def stored(*names):
    """(name, network, best known cost or None) for each of these files that is there."""
    return [(name, load(path), best_known(name)) for name in names if (path := _path(name))]


def random_points(*names):
    """The same for names such as "n100-heavy". One that is not there is made with a new seed."""
    cases = []
    for name in names:
        count, kind = name[1:].split("-")
        made = geometric(int(count), heavy=kind == "heavy", exponent=3 if kind == "cubic" else 2)
        cases += stored(name) or [(f"{name}, generated", made, None)]
    return cases


def grids():
    """(name, congestion, network, optimum) for the dissertation's grids that are there."""
    rows = table_of(DATA / "optima.csv")
    networks = {name: network for name, network, _ in stored(*{r["network"] for r in rows})}
    return [
        (name, rate, networks[name].with_costs(congestion=rate), float(r["optimum"]))
        for r in rows
        if (name := r["network"]) in networks and (rate := float(r["congestion"])) >= 0
    ]


def steiner_tree(count):
    return replace(geometric(count), costs=Costs(transport=0))


def with_own_rates(network: Network, seed: int = 0) -> Network:
    """Each demand node gets a transport rate between a quarter and 1.75 times the common one."""
    rng = random.Random(seed)
    nodes = [
        replace(node, transport=network.costs.transport * rng.uniform(0.25, 1.75))
        if node.demand
        else node
        for node in network.nodes
    ]
    return replace(network, nodes=nodes)


def real_project(count: int = 100, seed: int = 0) -> Network:
    """Three sources with 15% of supply to spare, and three types whose capacities bind."""
    network = geometric(count, seed)
    nodes = [replace(node, source=False) for node in network.nodes]
    total, rate = network.total_demand, network.costs.congestion
    for spot in ((250, 300), (750, 300), (500, 780)):
        free = (at for at, node in enumerate(nodes) if not node.demand and not node.source)
        at = min(free, key=lambda at: math.dist(nodes[at].position, spot))
        nodes[at] = replace(nodes[at], source=True, supply=math.ceil(1.15 * total / 3))
    kinds = [
        LinkType("small", install=1, congestion=4 * rate, capacity=round(total / 16)),
        LinkType("medium", install=1.4, congestion=2 * rate, capacity=round(total / 8)),
        LinkType("large", install=2, congestion=rate, capacity=round(total / 4)),
    ]
    return replace(network, nodes=nodes, link_types=kinds)


CABLES = [
    LinkType(f"Al {area}", install=cost, capacity=kw, resistance=ohms, congestion=3.5e-3 * ohms)
    for area, cost, kw, ohms in (
        (35, 38, 81, 0.868), (70, 45, 118, 0.443), (150, 58, 181, 0.206), (240, 74, 240, 0.125),
        (480, 130, 480, 0.0625), (960, 240, 960, 0.0313),
    )
]  # fmt: skip


def as_village(town: Network) -> Network:
    """The town with cables in place of pipes, and a quarter of its demand."""
    nodes = [replace(node, demand=round(node.demand / 4, 2)) for node in town.nodes]
    costs = Costs(transport=0, congestion_per_length=True)
    return replace(town, nodes=nodes, costs=costs, link_types=CABLES)


def with_pressure_drop(town: Network) -> Network:
    """Pumping power is flow times pressure drop, so resistance is in proportion to congestion."""
    kinds = [replace(kind, resistance=kind.congestion) for kind in town.link_types]
    return replace(town, link_types=kinds).with_limits(drop_exponent=town.costs.exponent - 1)


def with_half_the_drop(network: Network) -> Network:
    """A drop limit at half of the worst drop in a design within 1% of the unlimited optimum."""
    unlimited = solve(network, gap=0.01, max_iterations=60).design
    worst = price(network.with_limits(max_drop=1e300), unlimited.choices).worst_drop
    return network.with_limits(max_drop=worst.drop / 2)


def all_optional(network: Network, rate: float) -> Network:
    """Every demand is optional, at this revenue for a unit of it."""
    nodes = [replace(n, revenue=rate * n.demand) if n.demand else n for n in network.nodes]
    return replace(network, nodes=nodes)


def with_diversity(town: Network, curve: str, equal: bool) -> Network:
    """The town under that curve, with equal or log-normal demands of the same mean.

    A town whose demands already differ keeps them as its log-normal ones.
    """
    demands, rng = [node.demand for node in town.nodes if node.demand], random.Random(1)
    mean = sum(demands) / len(demands)

    def demand(own: float) -> float:
        if equal or len(set(demands)) > 1:
            return mean if equal else own
        return mean * rng.lognormvariate(-(_SPREAD**2) / 2, _SPREAD)

    nodes = [replace(n, demand=round(demand(n.demand), 1)) if n.demand else n for n in town.nodes]
    return replace(town, nodes=nodes, diversity=CURVES[curve].diversity)
