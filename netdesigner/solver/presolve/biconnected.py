"""Splitting a problem at its cut vertices, into parts that can be solved one by one.

All the demand behind a cut vertex passes through it, whatever the design. So the part before it
sees one node with that demand, and the part behind it sees a source.
"""

from dataclasses import dataclass, replace

import numpy as np

from netdesigner.model.rules.rule import Reduction
from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.loads import Nodes
from netdesigner.solver.problem.quotas import QuotaTable

# Each part has some overhead, so blocks past this many share one.
_MOST_PARTS = 32


@dataclass(frozen=True)
class Part:
    """`members` gives the place of each of its `arcs` in the whole, or -1 for a new source's arc.

    The whole costs its settled cost plus the costs of its parts.
    """

    arcs: Arcs
    members: Ints


def split(arcs: Arcs) -> list[Part]:
    """One part for each biconnected block with a loop, and one for all the bridges."""
    # A rule's row or quota may span blocks, and so does a drop.
    if arcs.rules or len(arcs.quotas) or Reduction.DEAD_ENDS not in arcs.allowed:
        return [Part(replace(arcs, settled_cost=0.0), np.arange(len(arcs)))]
    import networkx as nx

    graph = nx.Graph(zip(arcs.pairs.tail.tolist(), arcs.pairs.head.tolist(), strict=True))
    depth = nx.single_source_shortest_path_length(graph, 0)
    blocks = [sorted(block, key=depth.__getitem__) for block in nx.biconnected_components(graph)]
    blocks.sort(key=lambda block: (-depth[block[0]], min(block[1:])))
    # Each node lies under the top of just one block.
    block_of, tops = np.full(arcs.node_count, -1), np.array([block[0] for block in blocks])
    for number, (_, *others) in enumerate(blocks):
        block_of[others] = number
    above = np.append(-1, tops[block_of[1:]])
    nodes = arcs.nodes.summed(kernels.run(paths.top_down, above), above)
    sizes = np.bincount(block_of[1:])
    wanted = np.bincount(block_of[1:], nodes.needed[1:]) > 0
    rank = np.argsort(np.argsort(-sizes, stable=True))
    part_of = np.where(sizes > 1, np.minimum(rank, _MOST_PARTS), _MOST_PARTS + 1)
    return [
        _part(arcs, nodes, block_of, tops, np.flatnonzero(wanted & (part_of == part)))
        for part in np.unique(part_of[wanted])
    ]


def _part(arcs: Arcs, nodes: Nodes, block_of: Ints, tops: Ints, blocks: Ints) -> Part:
    """Node 0 stays the root. Then come a source for each block's top, and the blocks' nodes."""
    home = block_of[arcs.head]
    from_top = arcs.tail == tops[home]
    members = np.flatnonzero(np.isin(home, blocks) & (from_top | (block_of[arcs.tail] == home)))
    fed, inside = blocks[tops[blocks] > 0], np.flatnonzero(np.isin(block_of, blocks))
    source, number = np.zeros(len(tops), np.int64), np.zeros(arcs.node_count, np.int64)
    source[fed] = 1 + np.arange(len(fed))
    number[inside] = 1 + len(fed) + np.arange(len(inside))
    # A new source's arc is a copy of an old one's, which costs nothing and stands for no link.
    copies = np.full(len(fed), np.argmin(arcs.tail))
    some = arcs.take(np.concatenate([copies, members]))
    tails = np.where(from_top, source[home], number[arcs.tail])[members]
    own = nodes.take(np.concatenate([[0], tops[fed], inside]))
    own.clear(slice(1 + len(fed)))
    own.needed[source[fed]] = True
    some = replace(
        some,
        tail=np.concatenate([np.zeros(len(fed), np.int64), tails]),
        head=np.concatenate([source[fed], number[arcs.head[members]]]),
        capacity=np.concatenate([np.full(len(fed), np.inf), arcs.capacity[members]]),
        nodes=own,
        recipe_quotas=QuotaTable.empty(0),
        settled_cost=0.0,
    )
    order = np.lexsort((some.tail, some.head))
    return Part(some.take(order), np.concatenate([np.full(len(fed), -1), members])[order])
