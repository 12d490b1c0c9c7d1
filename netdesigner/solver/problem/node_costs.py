"""Costs that are paid at nodes, restated as arcs from the stand-in source (see `arcs.py`).

A customer that could pass flow on is split in two. The node itself becomes a junction, and a new
leaf takes its demand. The leaf is fed from the node for nothing, or from the stand-in at the price
of its revenue. A fed node is served, so a quota allows only one of an arc into the node and the
stand-in's arc into its leaf.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from netdesigner.solver.kernels.types import Flags, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.quotas import QuotaTable
from netdesigner.solver.problem.recipes import NO_LINK, UNSERVED


def with_node_costs(arcs: Arcs) -> Arcs:
    """`arcs` are in the order of their recipes. Of their sources, none is marked as needed yet."""
    network, own = arcs.recipes.network, arcs.nodes
    sources, to_sources = network.sources, np.flatnonzero(arcs.tail == 0)
    costly = np.array([bool(n.opening_cost or n.supply_cost or n.candidate) for n in sources])
    needed = own.needed.copy()
    needed[arcs.head[to_sources[~costly]]] = True
    revenue = np.array([0.0] + [node.revenue or 0.0 for node in network.nodes])
    optional = ~needed & ((revenue > 0) | (own.demand > 0))
    if not costly.any() and not optional.any():
        return replace(arcs, nodes=replace(own, needed=needed))

    passes_on = _passes_on(arcs)
    customers, split = np.flatnonzero(optional), np.flatnonzero(optional & passes_on)
    stand_in, leaves = arcs.node_count, arcs.node_count + 1 + np.arange(len(split))
    nodes = replace(own, needed=needed | optional).take(
        np.concatenate([np.arange(stand_in), [0], split])
    )
    nodes.clear(split)
    nodes.needed[stand_in] = nodes.is_stand_in[stand_in] = True
    served_at = np.arange(stand_in)
    served_at[split] = leaves

    # The new arcs start as copies of a source's: free, and standing for no link.
    count, added = len(arcs), 1 + len(split) + len(customers)
    grown = arcs.take(np.append(np.arange(count), np.full(added, to_sources[0])))
    columns: dict[str, Any] = {name: getattr(grown, name) for name in grown.columns}
    forgoing = np.arange(count + 1 + len(split), count + added)
    columns["tail"][count:] = np.concatenate([[0], split, np.full(len(customers), stand_in)])
    columns["head"][count:] = np.concatenate([[stand_in], leaves, served_at[customers]])
    columns["capacity"][count:] = np.inf
    columns["origin"] = np.arange(count + added)
    columns["install"][forgoing] = revenue[customers]
    columns["tail"][to_sources[costly]] = stand_in
    columns["install"][to_sources] = [node.opening_cost for node in sources]
    columns["linear"][to_sources] = [node.supply_cost for node in sources]

    old = arcs.recipes
    recipes = replace(
        old,
        link=np.append(old.link, np.repeat([NO_LINK, UNSERVED], [1 + len(split), len(customers)])),
        turned=np.append(old.turned, np.zeros(added, np.bool_)),
        link_type=np.concatenate(
            [old.link_type, np.zeros(1 + len(split), np.int64), customers - 1]
        ),
    )
    quotas = _with_served_if_fed(arcs, split, forgoing[passes_on[customers]], count + added)
    whole = replace(arcs, **columns, nodes=nodes, recipes=recipes, recipe_quotas=quotas)
    # A customer that is not split must feed nothing, as the stand-in may feed it.
    return whole.take(np.append((passes_on | ~optional)[arcs.tail], np.ones(added, np.bool_)))


def _passes_on(arcs: Arcs) -> Flags:
    """The nodes with a way out to a node other than the only one that can feed them."""
    least, most = np.full(arcs.node_count, arcs.node_count), np.full(arcs.node_count, -1)
    np.minimum.at(least, arcs.head, arcs.tail)
    np.maximum.at(most, arcs.head, arcs.tail)
    onward = (least[arcs.tail] != arcs.head) | (most[arcs.tail] != arcs.head)
    return np.bincount(arcs.tail, onward, arcs.node_count) > 0


def _with_served_if_fed(arcs: Arcs, split: Ints, forgoing: Ints, count: int) -> QuotaTable:
    old = arcs.recipe_quotas
    number = np.full(arcs.node_count, -1)
    number[split] = len(old) + np.arange(len(split))
    entering, (item, quota) = np.flatnonzero(number[arcs.head] >= 0), old.entries()
    return QuotaTable.of(
        count,
        np.concatenate([item, entering, forgoing]),
        np.concatenate([quota, number[arcs.head[entering]], number[split]]),
        np.append(old.most, np.ones(len(split))),
    )
