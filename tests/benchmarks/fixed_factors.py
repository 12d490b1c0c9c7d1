"""The usual way to size for diversity: fix a factor for each link, solve, update and repeat."""

import math
import time
from dataclasses import replace

from netdesigner import evaluate, solve
from netdesigner.views.diversity import whole_load

MOST_ROUNDS = 8
# Factors are rounded up to a power of this, as each one needs its own copy of the catalogue.
_STEP = 0.99


def by_fixed_factors(network, seconds, gap):
    """The least cost of any round, the time taken, and the number of rounds.

    Every link starts with the factor of the whole network. Each round is solved by netdesigner
    without diversity, and its route is then sized for the true design flows. The rounds end when a
    route comes again.
    """
    whole = whole_load(network)
    steps = dict.fromkeys(network.link_index, _steps(whole.design_flow, whole.demand))
    routes, costs, began = [], [], time.perf_counter()
    for rounds in range(1, MOST_ROUNDS + 1):  # noqa: B007
        found = solve(_with_factors(network, steps), time_limit=seconds, gap=gap)
        if (route := {link.id for link in found.links}) in routes:
            break
        sized = evaluate(network, route)
        routes.append(route)
        costs.append(math.inf if sized.fails else sized.cost.total)
        steps |= {link.id: _steps(link.flow, link.demand) for link in sized.links if link.demand}
    return min(costs), time.perf_counter() - began, rounds


def _steps(flow, peaks):
    return math.floor(math.log(flow / peaks, _STEP) + 1e-9)


def _with_factors(network, steps):
    """The network without diversity, in which each link's types act on a share of its flow."""

    def scaled(kind, step):
        rate = network.costs.congestion if kind.congestion is None else kind.congestion
        return replace(
            kind,
            id=f"{kind.id}/{step}",
            capacity=kind.capacity and kind.capacity / _STEP**step,
            congestion=rate * (_STEP**step) ** network.costs.exponent,
        )

    kinds = {step: [scaled(k, step) for k in network.link_types] for step in set(steps.values())}
    return replace(
        network,
        diversity=None,
        link_types=[kind for some in kinds.values() for kind in some],
        links=[replace(k, types=[kind.id for kind in kinds[steps[k.id]]]) for k in network.links],
    )
