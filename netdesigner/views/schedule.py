"""A design as a builder reads it: numbered runs of one type, and service links summed by type."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from netdesigner.model.design import BuiltLink, Design, Material, work_of
from netdesigner.model.network import Network


class Run(NamedTuple):
    """Links of one type, end to end in the direction of flow, with no branch between them.

    `feeder` is the name of the run before it, or None at a source. `customers` counts those that
    lie on the run or hang from it by a service link.
    """

    name: str
    feeder: str | None
    links: tuple[BuiltLink, ...]
    work: str
    customers: int

    @property
    def start(self) -> str:
        return self.links[0].start

    @property
    def end(self) -> str:
        return self.links[-1].end

    @property
    def type(self) -> str | None:
        return self.links[0].type

    @property
    def length(self) -> float:
        return math.fsum(link.length for link in self.links)

    @property
    def flow(self) -> float:
        """The flow at its start, which is its highest."""
        return self.links[0].flow

    @property
    def cost(self) -> float:
        return math.fsum(link.cost.total for link in self.links)


@dataclass(frozen=True)
class Schedule:
    """Every built link is in one of the `runs`, or is one of the `service_links`."""

    runs: tuple[Run, ...]
    service_links: tuple[BuiltLink, ...]

    @cached_property
    def run_of(self) -> dict[str, Run]:
        """Link id → its run. Service links have none."""
        return {link.id: run for run in self.runs for link in run.links}

    def services(self, network: Network) -> list[Material]:
        """The service links, summed by type."""
        return Design(self.service_links).materials(network)


def schedule_of(network: Network, design: Design) -> Schedule:
    """Split the design into runs, named R1, R2 and so on.

    A run ends where the mains branch, where the type changes, and where the work on the links
    does. The numbers follow each branch to its end, the heaviest first, so neighbours on a plan
    have numbers that are close.
    """
    customers = {node.id: node.customers for node in network.nodes if node.demand}
    services = _service_links(design, set(customers))
    served_at: dict[str, int] = defaultdict(int, customers)
    mains: dict[str, list[BuiltLink]] = defaultdict(list)
    for link in design.links:
        if link.id in services:
            served_at[link.start] += customers[link.end]
        else:
            mains[link.start].append(link)

    def make(link: BuiltLink) -> tuple[str | None, str]:
        return link.type, work_of(network, link)

    def branches(node: str, feeder: str | None) -> list[tuple[BuiltLink, str | None]]:
        """In the order in which they go on the stack: the heaviest last."""
        return [(link, feeder) for link in sorted(mains[node], key=lambda k: -k.flow)][::-1]

    runs: list[Run] = []
    waiting = [entry for source in reversed(design.supplied) for entry in branches(source, None)]
    while waiting:
        first, feeder = waiting.pop()
        links = [first]
        while len(onward := mains[links[-1].end]) == 1 and make(onward[0]) == make(first):
            links.append(onward[0])
        name, served = f"R{len(runs) + 1}", sum(served_at[link.end] for link in links)
        runs.append(Run(name, feeder, tuple(links), work_of(network, first), served))
        waiting += branches(links[-1].end, name)
    return Schedule(tuple(runs), tuple(services.values()))


def _service_links(design: Design, customers: set[str]) -> dict[str, BuiltLink]:
    """The links from a junction to a customer that feeds nothing else, by id.

    A design has them only if most customers are connected that way, as houses are to a street.
    Elsewhere, as on a feeder from village to village, such a link is a run like any other.
    """
    feeding = {link.start for link in design.links}
    to_customers = [link for link in design.links if link.end in customers]
    found = {
        link.id: link
        for link in to_customers
        if link.end not in feeding and link.start not in customers and link.start != link.source
    }
    return found if 2 * len(found) > len(to_customers) else {}
