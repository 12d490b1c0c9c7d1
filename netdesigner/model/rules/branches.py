"""No more built links leave a node than its `max_branches`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from netdesigner.model.base.errors import Fault, InvalidDesign
from netdesigner.model.base.wording import counted, named, quoted
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.rules.rule import Quotas, Reduction, Rule


class Branches(Rule):
    title = "the limits on branches"
    # A folded or joined link still counts in its quota. Arcs are not compared, as of two parallel
    # ones only one may pass a junction that allows no branch.
    allows = Reduction.DEAD_ENDS | Reduction.JUNCTIONS | Reduction.TYPES

    def applies_to(self, network: Network) -> bool:
        return any(node.max_branches is not None for node in network.nodes)

    def violations(self, network: Network, design: Design) -> Iterator[InvalidDesign]:
        leaving = defaultdict(list)
        for link in design.links:
            leaving[link.start].append(link.id)
        for name, links in leaving.items():
            if (most := network.node(name).max_branches) is not None and len(links) > most:
                yield InvalidDesign(
                    f"node {quoted(name)} is left by {counted(len(links), 'link')}, "
                    f"over its limit of {most}",
                    (name,),
                    tuple(links),
                )

    def quotas(self, network: Network) -> Quotas:
        """One for each node with a limit, of the links that would leave it."""
        import numpy as np

        most = {n.id: n.max_branches for n in network.nodes if n.max_branches is not None}
        number = {name: at for at, name in enumerate(most)}
        members = [
            (number[name], at, turned)
            for at, link in enumerate(network.links)
            for turned, name in enumerate((link.start, link.end))
            if name in number
        ]
        quota, link, turned = np.array(members, np.int64).reshape(-1, 3).T
        return Quotas(quota, link, turned, np.array(list(most.values()), float))

    def lifted(self, network: Network) -> Network:
        return replace(network, nodes=[replace(n, max_branches=None) for n in network.nodes])

    def faults(self, network: Network) -> list[Fault]:
        touching = defaultdict(list)
        for link in network.links:
            if link.status == "required":
                touching[link.start].append(link.id)
                touching[link.end].append(link.id)
        faults = []
        for name, links in touching.items():
            node = network.node(name)
            # One of them may be the link that feeds it.
            if node.max_branches is not None and len(links) - (not node.source) > node.max_branches:
                sentence = (
                    f"Node {quoted(name)} may be left by {counted(node.max_branches, 'link')}, "
                    f"too few for the required {named('link', links)}."
                )
                faults.append(Fault(sentence, (name,), tuple(links)))
        return faults
