"""Networks made from a few numbers, to start from or to try the methods on."""

import math
from dataclasses import replace

import numpy as np

from netdesigner.editing.candidates import connect
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Link, Node

SIDE = 1000.0


def grid(
    rows: int,
    columns: int,
    *,
    spacing: float = 1.0,
    demand_share: float = 0.4,
    complete: bool = False,
    seed: int = 0,
) -> Network:
    """A grid with its source in a corner and unit demands at a seeded share of the other nodes.

    Links join neighbours, or with `complete` every pair at its Manhattan distance.
    """
    rows, columns = (
        int(validators.number(rows, "rows", 1)),
        int(validators.number(columns, "columns", 1)),
    )
    if not validators.number(spacing, "the spacing"):
        raise InputError("the spacing must be above 0")
    count = rows * columns
    validate_counts(count)
    served = _served(count, demand_share, np.random.default_rng(seed))
    nodes = [
        Node(
            str(at + 1),
            at % columns * spacing,
            -(at // columns) * spacing,
            source=at == 0,
            demand=float(at in served),
        )
        for at in range(count)
    ]
    network = Network(nodes, (), Costs(congestion=0.1), name=f"{rows} × {columns} grid")
    if complete:
        return replace(network, links=connect(network, "complete", length_rule="manhattan"))
    pairs = [(at, at + 1) for at in range(count) if (at + 1) % columns]
    pairs += [(at, at + columns) for at in range(count - columns)]
    links = [
        Link(f"L{at}", nodes[a].id, nodes[b].id, spacing, length_rule="straight")
        for at, (a, b) in enumerate(sorted(pairs), 1)
    ]
    return replace(network, links=links)


def geometric(count: int, seed: int = 0, heavy: bool = False, exponent: float = 2.0) -> Network:
    """Uniform points in a square with the source at its centre, joined by Delaunay links.

    40% of the nodes have a demand of 1 to 10. With D the total demand, install is 1, transport
    2/D, and congestion per length 0.4 (4/D)ᵖ, or ten times that when `heavy`.
    """
    count = int(validators.number(count, "the number of nodes", least=2))
    validate_counts(count)
    exponent = validators.number(exponent, "exponent", least=1)
    random = np.random.default_rng(seed)
    points = random.uniform(0, SIDE, (count, 2)).round(2)
    points[0] = SIDE / 2
    served, demands = _served(count, 0.4, random), random.integers(1, 11, count).tolist()
    nodes = [
        Node(str(at + 1), x, y, source=at == 0, demand=demands[at] if at in served else 0)
        for at, (x, y) in enumerate(points.tolist())
    ]
    total = sum(node.demand for node in nodes)
    costs = Costs(
        transport=2 / total,
        congestion=(4 if heavy else 0.4) * (4 / total) ** exponent,
        exponent=exponent,
        congestion_per_length=True,
    )
    network = Network(nodes, (), costs, name=f"{count} random nodes, seed {seed}")
    return replace(network, links=connect(network, "delaunay"))


def _served(count: int, share: float, random: np.random.Generator) -> set[int]:
    """The nodes with demand. Node 0 is the source."""
    if validators.number(share, "the share of nodes with demand") > 1:
        raise InputError("the share of nodes with demand must be at most 1")
    wanted = min(count - 1, math.ceil(share * count - 1e-9))
    return set((1 + random.permutation(count - 1)[:wanted]).tolist())
