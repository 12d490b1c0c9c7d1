"""A lower limit on the drop at each node, whatever the design.

The link into a node carries at least the firm demand that can be reached only through that node.
On the way to a node k it carries k's too. The shortest path under the drops at those loads, each on
the type of least resistance, bounds the drop at k. Where there is no choice of route it is exact.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import networkx as nx

from netdesigner.model.design import fits
from netdesigner.model.loads import NO_LOAD, load_of
from netdesigner.model.network import Network
from netdesigner.model.records import Link

# Each of these nodes gets a search of its own.
_CANDIDATES = 3
# Above all sources. No id is empty.
_ROOT = ""


class Furthest(NamedTuple):
    """No design has less than this `drop` at the `node`. `links` are its best way there."""

    node: str
    drop: float
    links: tuple[str, ...]
    exact: bool


def furthest_node(network: Network) -> Furthest | None:
    """Of the nodes that must be fed, one whose least drop is highest, or nearly so."""
    paths = _Paths(network)
    needed = [node.id for node in network.nodes if node.must_be_fed and node.id in paths.above]
    candidates: dict[str, None] = {}
    by_own_load = nx.single_source_dijkstra_path_length(
        paths.graph, _ROOT, weight=lambda u, v, _: paths.best(u, v, 1.0, any_load=True)[0]
    )
    by_forced_load = nx.single_source_dijkstra_path_length(
        paths.graph, _ROOT, weight=lambda u, v, _: paths.best(u, v, paths.forced[v].design_flow)[0]
    )
    alone = {k: by_own_load[k] * paths.power(paths.forced[k].design_flow) for k in needed}
    for estimate in (by_forced_load, alone):
        candidates |= dict.fromkeys(sorted(needed, key=lambda k: -estimate[k])[:_CANDIDATES])
    found = (far for name in candidates if math.isfinite((far := paths.to(name)).drop))
    return max(found, key=lambda far: far.drop, default=None)


class _Paths:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.links: dict[tuple[str, str], list[Link]] = defaultdict(list)
        for link in filter(network.is_open, network.links):
            for way in ((link.start, link.end), (link.end, link.start))[: 2 - link.directed]:
                if way[0] != way[1] and network.node(way[1]).can_be_fed:
                    self.links[way].append(link)
        self.graph = nx.DiGraph([*((_ROOT, node.id) for node in network.sources), *self.links])
        self.graph.add_node(_ROOT)
        # Each node's nearest node that lies on every path to it.
        self.above: dict[str, str] = nx.immediate_dominators(self.graph, _ROOT)
        self.above.pop(_ROOT, None)
        # The least that flows into each node, if it is fed.
        self.forced = {name: load_of(network, network.node(name)) for name in self.above}
        self.forced[_ROOT] = NO_LOAD
        fed = {node.id for node in network.nodes if node.must_be_fed}
        tree = nx.DiGraph((above, name) for name, above in self.above.items())
        for name in nx.dfs_postorder_nodes(tree, _ROOT) if self.above else ():
            if name in fed and name != _ROOT:
                self.forced[self.above[name]] += self.forced[name]
                fed.add(self.above[name])
        self._offers: dict[tuple[str, str], list[tuple[float, float, str]]] = {}

    def power(self, load: float) -> float:
        try:
            return float(load**self.network.limits.drop_exponent)
        except OverflowError:
            return math.inf

    def best(self, start: str, end: str, load: float, any_load: bool = False) -> tuple[float, str]:
        """The least drop from one node to the next at this load or more, and its link."""
        if start == _ROOT:
            return 0.0, ""
        if (offers := self._offers.get((start, end))) is None:
            network = self.network
            offers = self._offers[start, end] = sorted(
                (terms.resistance, terms.capacity, link.id)
                for link in self.links[start, end]
                for terms in (
                    network.terms(link, link_type) for link_type in network.allowed_types(link)
                )
            )
        for resistance, capacity, name in offers:
            if any_load or fits(load, capacity):
                return resistance and resistance * self.power(load), name
        return math.inf, ""

    def to(self, node: str) -> Furthest:
        # A node that is not on every path to this one has none of its demand as forced load.
        always, at = set(), node
        while at != _ROOT:
            always.add(at)
            at = self.above[at]

        def step(start: str, end: str) -> tuple[float, str]:
            load = self.forced[end] + (NO_LOAD if end in always else self.forced[node])
            return self.best(start, end, load.design_flow)

        drop, path = nx.single_source_dijkstra(
            self.graph, _ROOT, node, weight=lambda start, end, _: step(start, end)[0]
        )
        links = tuple(step(*way)[1] for way in nx.utils.pairwise(path[1:]))
        return Furthest(node, drop, links, exact=self._has_no_choice())

    def _has_no_choice(self) -> bool:
        """Whether each node has one way in, other than from a node that it feeds itself."""
        return all(
            start not in self.above or self.above[end] == start or self.above[start] == end
            for start, end in self.links
        )
