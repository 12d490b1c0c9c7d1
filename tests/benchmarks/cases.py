"""The networks of the solver benchmark: generated here, or read from ../shared if it is there."""

import csv
import math
import random
from dataclasses import replace

from netdesigner import Costs, LinkType, Network, load
from netdesigner.model.generators import geometric
from tests.support import DATA, SHARED


def table_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def _path(name):
    paths = [*DATA.glob(f"{name}.netdesign"), *SHARED.glob(f"networks/*/{name}.netdesign")]
    return paths[0] if paths else None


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
