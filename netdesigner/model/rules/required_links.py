"""A required link is built, paid for and connected to a source, even if it carries nothing."""

from collections import defaultdict
from collections.abc import Iterator

from netdesigner.model.base.errors import Fault, InvalidDesign
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.records import Link
from netdesigner.model.rules.rule import Reduction, Row, Rule, Use


class RequiredLinks(Rule):
    title = "the required links"
    # Both ends of a required link count as needed nodes, and no other link can dominate it.
    allows = Reduction.DEAD_ENDS | Reduction.JUNCTIONS | Reduction.DOMINANCE | Reduction.TYPES

    def applies_to(self, network: Network) -> bool:
        return bool(self.links_to_build(network))

    def links_to_build(self, network: Network) -> list[Link]:
        return list(filter(network.must_build, network.links))

    def violations(self, network: Network, design: Design) -> Iterator[InvalidDesign]:
        required = (link.id for link in self.links_to_build(network))
        if missing := tuple(name for name in required if name not in design.by_id):
            message = f"it leaves out the required {named('link', missing)}"
            yield InvalidDesign(message, links=missing)

    def rows(self, network: Network) -> Iterator[Row]:
        """x(link) = 1, over both directions and all types."""
        for link in self.links_to_build(network):
            yield Row({Use(link.id): 1}, lower=1, upper=1)

    def faults(self, network: Network) -> list[Fault]:
        required = self.links_to_build(network)
        faults = []
        feeding: dict[str, list[Link]] = defaultdict(list)
        for link in required:
            if not network.is_open(link):
                sentence = f"Link {quoted(link.id)} is required, but no link type is allowed on it."
                faults.append(Fault(sentence, links=(link.id,)))
            if link.directed:
                feeding[link.end].append(link)
        for name, links in feeding.items():
            if (is_source := not network.node(name).can_be_fed) or len(links) > 1:
                fed, names = quoted(name), tuple(link.id for link in links)
                what = f"the source {fed}" if is_source else f"node {fed} twice"
                sentence = f"The required one-way {named('link', names)} would feed {what}."
                faults.append(Fault(sentence, (name,), names))
        return faults + loops(network, required)

    def no_tree(self, network: Network) -> Fault:
        required = tuple(link.id for link in self.links_to_build(network))
        sentence = (
            f"No tree can hold the required {named('link', required)}, whatever the capacities: "
            "the one-way links leave no way to feed each node just once."
        )
        return Fault(sentence, links=required)


def loops(network: Network, required: list[Link]) -> list[Fault]:
    """The loops among these links. A path between two sources counts as one."""
    import networkx as nx

    sources = {node.id for node in network.sources if not node.can_be_fed}
    graph = nx.MultiGraph()
    for link in required:
        start, end = (0 if name in sources else name for name in (link.start, link.end))
        graph.add_edge(start, end, link.id)
    faults = []
    for part in nx.connected_components(graph):
        if sum(degree for _, degree in graph.degree(part)) < 2 * len(part):
            continue
        loop = tuple(key for _, _, key in nx.find_cycle(graph, min(part, key=str)))
        ends = {name for link in map(network.link, loop) for name in (link.start, link.end)}
        joined = tuple(sorted(ends & sources))
        if len(joined) > 1:
            what = f"join {named('source', joined)}, and no source may be fed"
        else:
            what, joined = "form a loop, and a design has none", ()
        faults.append(Fault(f"The required {named('link', loop)} would {what}.", joined, loop))
    return faults
