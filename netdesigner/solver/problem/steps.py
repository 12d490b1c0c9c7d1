"""Common divisors of loads and of costs. Where they exist, bounds can be rounded up to them."""

import numpy as np

from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.problem.arcs import Arcs

# The most entries in a table of arcs by loads, and the most loads.
_LARGEST_TABLE, _MOST_LOADS = 3_000_000, 1000


def common_step(values: Floats) -> float:
    """The greatest decimal of which all values are multiples, or 0 if there is no useful one."""
    values = np.unique(values[values > 0])
    if not len(values):
        return 0.0
    unit = 10.0 ** np.floor(np.log10(values[0]))
    while values[-1] / unit < 1e8:
        whole = np.round(values / unit)
        if (np.abs(values / unit - whole) <= 1e-13 * whole).all():
            return float(np.gcd.reduce(whole.astype(np.int64)) * unit)
        unit /= 10
    return 0.0


def cost_step(arcs: Arcs) -> float:
    """The costs of any two designs differ by a multiple of this; 0 if nothing is known."""
    arcs.expect_terms("cost_step", "install", "transport", "linear", "congestion")
    parts = [arcs.install]
    load = 0.0 if arcs.nodes.root else common_step(arcs.nodes.demand)
    terms = (
        (arcs.transport, arcs.nodes.weighted_demand, common_step(arcs.nodes.weighted_demand)),
        (arcs.linear, arcs.nodes.demand, load),
        (arcs.congestion, arcs.nodes.demand, load**arcs.exponent * arcs.exponent.is_integer()),
    )
    for rates, amounts, step in terms:
        if rates.any() and amounts.any():
            if not step:
                return 0.0
            parts.append(rates * step)
    return common_step(np.concatenate(parts))


def load_unit(arcs: Arcs) -> float:
    """The unit for a table by whole loads, or 0 if a needed node's demand would count as none."""
    demands = arcs.nodes.demand[arcs.nodes.needed & arcs.is_inner]
    most = arcs.most_load[arcs.tail > 0].max(initial=0)
    loads = min(_MOST_LOADS, _LARGEST_TABLE / len(arcs.pairs))
    unit = common_step(demands)
    if unit * loads < most:
        unit = most / min(loads, 300)
    return unit if len(demands) and demands.min() >= unit * (1 - 1e-12) else 0.0
