"""Runs with their settings, the difference of two designs, and a design of the user's own."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from netdesigner.diagnostics.infeasibility import missing_data
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.carriers import Engineering
from netdesigner.model.design import Choice, Design, fits
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Costs, Link
from netdesigner.model.result import Result
from netdesigner.solver.options import Options

OWN = "own"


@dataclass(frozen=True, kw_only=True)
class PastSolve:
    """`status` is a result's, or OWN for the user's design, which has no `options`."""

    number: int = 0
    status: str
    costs: Costs
    engineering: Engineering | None = None
    options: Options | None = None
    design: Design | None = None
    gap: float | None = None
    seconds: float | None = None
    fingerprint: str = field(default="", repr=False)

    @classmethod
    def of(
        cls, result: Result, options: Options, costs: Costs, engineering: Engineering | None = None
    ) -> "PastSolve":
        return cls(
            status=result.status,
            costs=costs,
            engineering=engineering,
            options=options,
            design=result.design,
            gap=result.gap,
            seconds=result.seconds,
            fingerprint=result.problem,
        )

    @property
    def name(self) -> str:
        return f"My design {self.number}" if self.status == OWN else f"Run {self.number}"

    def belongs_to(self, network: Network) -> bool:
        return self.fingerprint == network.fingerprint


class Difference(NamedTuple):
    """Link ids. `changed` are the kept links that have another type or direction."""

    added: tuple[str, ...]
    removed: tuple[str, ...]
    kept: tuple[str, ...]
    changed: tuple[str, ...]


def difference(before: Iterable[Choice], after: Iterable[Choice]) -> Difference:
    old, new = ({choice.id: choice for choice in choices} for choices in (before, after))
    kept = tuple(name for name in new if name in old)
    return Difference(
        tuple(name for name in new if name not in old),
        tuple(name for name in old if name not in new),
        kept,
        tuple(name for name in kept if old[name] != new[name]),
    )


def on_equal_terms(
    before: PastSolve, after: PastSolve, network: Network
) -> tuple[PastSolve, PastSolve] | None:
    """Two runs of different problems, with their designs priced on this network.

    None if they are of one problem already, or if either design is not valid here.
    """
    if before.fingerprint == after.fingerprint or missing_data(network):
        return None

    def repriced(past: PastSolve) -> PastSolve:
        design = past.design and price(network, past.design.choices)
        return replace(past, design=design, fingerprint=network.fingerprint)

    try:
        return repriced(before), repriced(after)
    except (InvalidDesign, OverflowError):
        return None


def own_design(network: Network, links: Iterable[str]) -> Design:
    """Price these links, or raise InvalidDesign with the rule that they break.

    Flow runs away from the sources, and each link takes the cheapest type that can carry it.
    If those break a drop limit, the types are chosen together.
    """
    names = set(links)
    if unknown := tuple(sorted(names - network.link_index.keys())):
        raise InvalidDesign(f"the network has no {named('link', unknown)}", links=unknown)
    choices = _from_sources(network, [link for link in network.links if link.id in names])
    if not network.link_types:
        return price(network, choices)
    # A type changes no flow, so one pricing for each type gives every link's cost as that type.
    any_type = replace(network, links=[replace(link, types=None) for link in network.links])
    priced = {
        link_type: price(
            any_type, [c._replace(type=link_type) for c in choices], allow_overload=True
        )
        for link_type in network.type_by_id
    }
    choices = [_cheapest_type(network, choice, priced) for choice in choices]
    worst = price(network, choices, allow_overload=True).worst_drop
    if worst is not None and not fits(worst.drop or 0.0, network.limits.max_drop or 0.0):
        from netdesigner.solver.problem.fixed_tree import sized

        choices = sized(network, choices)
    return price(network, choices)


def _cheapest_type(network: Network, choice: Choice, priced: Mapping[str, Design]) -> Choice:
    """The cheapest type that carries the link's flow, or else the one that is least overloaded."""
    link = network.link(choice.id)

    def rank(link_type: str | None) -> tuple[float, float]:
        built = priced[link_type or ""].by_id[link.id]
        limit = math.inf if built.capacity is None else built.capacity
        return 0 if fits(built.flow, limit) else built.flow - limit, built.cost.total

    if not (link_types := network.allowed_types(link)):
        raise InvalidDesign(f"link {quoted(link.id)} allows no link type", links=(link.id,))
    return choice._replace(type=min(link_types, key=rank))


def _from_sources(network: Network, links: list[Link]) -> list[Choice]:
    touching = defaultdict(list)
    for link in links:
        touching[link.start].append((link, link.end))
        touching[link.end].append((link, link.start))
    reached = [node.id for node in network.sources]
    feeder: dict[str, Choice | None] = dict.fromkeys(reached)
    used: dict[str, Choice] = {}
    for node in reached:
        for link, other in touching[node]:
            if link.id in used:
                continue
            if other in feeder:
                raise _closed_path(feeder, link.id, node, other)
            feeder[other] = used[link.id] = Choice(link.id, node, other)
            reached.append(other)
    if unserved := tuple(n.id for n in network.nodes if n.must_be_fed and n.id not in feeder):
        raise InvalidDesign(f"no source reaches {named('node', unserved)}", nodes=unserved)
    if loose := tuple(link.id for link in links if link.id not in used):
        raise InvalidDesign(f"no source reaches {named('link', loose)}", links=loose)
    return list(used.values())


def _closed_path(feeder: dict[str, Choice | None], link: str, *ends: str) -> InvalidDesign:
    path, roots = {link}, []
    for node in ends:
        while (choice := feeder[node]) is not None:
            path ^= {choice.id}
            node = choice.start
        roots.append(node)
    names = tuple(sorted(path))
    what = "a loop" if roots[0] == roots[1] else f"a path between the {named('source', roots)}"
    return InvalidDesign(f"there is {what}, along {named('link', names)}", links=names)
