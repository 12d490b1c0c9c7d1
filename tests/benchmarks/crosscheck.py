"""The relaxations against the master, on networks too large to enumerate.

Neither may prove a bound above the cost of a design that the other finds.
"""

import random
from dataclasses import replace
from unittest.mock import patch

from netdesigner import solve
from netdesigner.editing.generators import geometric
from netdesigner.solver import kernels
from tests import towns
from tests.benchmarks.report import expect, heading, row

_COUNT, _SECONDS = 100, 0.5


def town(seed):
    rng = random.Random(seed)
    while True:
        network = towns.town(
            rng.choice([3, 4]), rng.random(), sources=rng.choice([1, 1, 2, 3]),
            services=rng.choice([1, 1, 2, 3]), one_way=rng.random() < 0.5,
            existing=rng.choice([0, 0.2]), own_rates=rng.choice([0, 0.3]),
        )  # fmt: skip
        if 30 <= len(network.nodes) <= 100:
            return _varied(network, rng)


def tight(seed):
    rng = random.Random(seed)
    most = rng.choice([1, 1, 4, 30])
    network = towns.capacitated(
        rng.randint(30, 60), most * rng.randint(3, 6), seed, most=most,
        sources=rng.choice([1, 1, 3]), junctions=rng.choice([0, 0, 0.3]), types=rng.random() < 0.4,
    )  # fmt: skip
    if rng.random() < 0.3:
        nodes = [replace(node, demand=node.demand * rng.uniform(0.7, 1)) for node in network.nodes]
        network = replace(network, nodes=nodes)
    rates = {"congestion": rng.choice([0, 2]) / most**2, "transport": rng.choice([0, 0.05]) / most}
    return _varied(network.with_costs(**rates), rng)


def points(seed):
    rng = random.Random(seed)
    return _varied(geometric(rng.randint(30, 100), seed, heavy=rng.random() < 0.3), rng)


def _varied(network, rng):
    """Perhaps with a required link, and a few that are one-way."""
    links = list(network.links)
    for change in ({"status": "required"}, {"directed": True}, {"directed": True}):
        if rng.random() < 0.3:
            at = rng.randrange(len(links))
            links[at] = replace(links[at], **change)
    return replace(network, links=links)


def crosscheck():
    columns = "Networks", "With a design", "Proved by the relaxation", "By the master", "Conflicts"
    heading("The relaxations against the master", "Kind", *columns)
    kernels.load()
    for make in (town, tight, points):
        pairs = [_both(make(seed)) for seed in range(_COUNT)]
        conflicts = [seed for seed, (a, b) in enumerate(pairs) if _refutes(a, b) or _refutes(b, a)]
        expect(not conflicts, f"the bounds of {make.__name__} {conflicts}")
        proved = (sum(pair[side].status == "optimal" for pair in pairs) for side in (0, 1))
        found = sum(any(result.design for result in pair) for pair in pairs)
        row(make.__name__, len(pairs), found, *proved, len(conflicts))


def _both(network):
    # Not at the top: this loads SCIP, with which OptiWindNet refuses to share a process.
    from netdesigner.solver import pipeline
    from netdesigner.solver.bounds.choice import can_relax

    results = []
    for use in (lambda tree: can_relax(tree.arcs), lambda tree: False):
        with patch.object(pipeline, "is_worth_relaxing", use):
            results.append(solve(network, time_limit=_SECONDS))
    return results


def _refutes(one, other):
    """Whether the design of one shows a claim of the other to be false."""
    if one.design is None:
        return False
    return other.status == "infeasible" or other.lower_bound > one.cost.total * (1 + 1e-6)
