"""Carrying a result over to a network that is the same problem under other names.

Names are part of a fingerprint, so renaming makes it another. An edit keeps the order of the
records, which suggests the new name of each. That guess is then checked: the old network, renamed,
must be the very same problem as the new one. Only then do its designs and bounds hold there.
Which end of a two-way link is called its start is such a name too.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress, count
from operator import is_not
from typing import Any, NamedTuple
from weakref import ref

from netdesigner.editing.edits import unvalidated
from netdesigner.model.base.wording import quoted
from netdesigner.model.design import BuiltLink, Design
from netdesigner.model.network import Network
from netdesigner.model.records import Link
from netdesigner.model.result import Result
from netdesigner.model.verification import Check


class Names(dict[Any, Any]):
    """Old id → new id. Any other stays as it is."""

    def __missing__(self, name: Any) -> Any:
        return name

    def rekeyed(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {self[name]: value for name, value in values.items()}


class Renaming(NamedTuple):
    """Each of the three is one to one, so that ids of items long deleted stay distinct too.

    `turned` holds the old ids of the two-way links whose start and end have changed places.
    """

    nodes: Names
    links: Names
    types: Names
    turned: frozenset[str] = frozenset()

    def mentioned_in(self, sentences: Sequence[str]) -> bool:
        """Whether they may speak of something that is renamed."""
        renamed = (*self.nodes, *self.links, *self.types)
        return any(quoted(old) in text for text in sentences for old in renamed)

    def design(self, design: Design) -> Design:
        if not any(self):
            return design
        at_nodes = (design.source_costs, design.forgone, design.opening_costs, design.source_flows)
        renamed = Design(
            tuple(map(self._built, design.links)),
            *(None if amounts is None else self.nodes.rekeyed(amounts) for amounts in at_nodes),
        )
        vars(renamed)["cost"] = design.cost
        return renamed

    def check(self, check: Check) -> Check:
        names = {"node": self.nodes, "link": self.links}
        return replace(
            check,
            nodes=self.nodes.rekeyed(check.nodes),
            links=self.links.rekeyed(check.links),
            outputs=self.nodes.rekeyed(check.outputs),
            limits=tuple(one._replace(place=names[one.noun][one.place]) for one in check.limits),
        )

    def _built(self, link: BuiltLink) -> BuiltLink:
        nodes = self.nodes
        at_nodes = link.start in nodes or link.end in nodes or link.source in nodes
        if not (at_nodes or link.id in self.links or link.type in self.types):
            return link
        return replace(
            link,
            id=self.links[link.id],
            start=nodes[link.start],
            end=nodes[link.end],
            source=nodes[link.source],
            type=self.types[link.type],
        )

    def candidate(self, link: Link) -> Link:
        if link.id in self.turned:
            line = link.geometry and link.geometry[::-1]
            link = replace(link, start=link.end, end=link.start, geometry=line)
        at_nodes = link.start in self.nodes or link.end in self.nodes
        if not (at_nodes or link.id in self.links or (self.types and link.named_types)):
            return link
        return replace(
            link,
            id=self.links[link.id],
            start=self.nodes[link.start],
            end=self.nodes[link.end],
            types=link.types and tuple(self.types[name] for name in link.types),
            built_type=self.types[link.built_type],
        )


def renaming_between(old: Network, new: Network) -> Renaming | None:
    """None unless they are the same problem up to names. It is empty if no name differs."""
    return _validated(old, new, unchanged_too=True)


def renamed_only(old: Network, new: Network) -> Renaming | None:
    """The same, but None where no name differs, which takes far less time to see."""
    return _validated(old, new, unchanged_too=False)


# After an edit, the result, the studies and the solve each ask about the same two networks.
_latest: list[tuple[ref[Network], ref[Network], Renaming]] = []


def _validated(old: Network, new: Network, *, unchanged_too: bool) -> Renaming | None:
    for before, after, known in _latest[:]:
        if before() is old and after() is new:
            return known
    renaming = _by_position(old, new)
    if renaming is None or not (unchanged_too or any(renaming)):
        return None
    if not _explains(renaming, old, new):
        return None
    if any(renaming):
        _latest[:] = [(ref(old), ref(new), renaming)]
    return renaming


def carried_over(result: Result, network: Network) -> Result | None:
    """The result in the names of that network, or None if it is not certain to hold there."""
    if result.network is None or (renaming := renaming_between(result.network, network)) is None:
        return None
    if not any(renaming):
        return result
    if renaming.mentioned_in([fault.sentence for fault in result.faults]):
        return None
    faults = tuple(
        fault._replace(
            nodes=tuple(renaming.nodes[name] for name in fault.nodes),
            links=tuple(renaming.links[name] for name in fault.links),
        )
        for fault in result.faults
    )
    return replace(
        result,
        design=result.design and renaming.design(result.design),
        check=result.check and renaming.check(result.check),
        faults=faults,
        given=result.given
        and {renaming.links[k]: renaming.types[t] for k, t in result.given.items()},
        fingerprint="",
        network=network,
    )


def _by_position(old: Network, new: Network) -> Renaming | None:
    pairs = (old.nodes, new.nodes), (old.links, new.links), (old.link_types, new.link_types)
    if any(len(before) != len(after) for before, after in pairs):
        return None
    nodes, links, types = (_names(before, after) for before, after in pairs)
    edited = ((old.links[at], new.links[at]) for at in edited_rows(old.links, new.links))
    turned = frozenset(
        was.id
        for was, now in edited
        if nodes[was.start] == now.end != now.start == nodes[was.end] and not was.directed
    )
    return Renaming(nodes, links, types, turned)


def _names(before: Sequence[Any], after: Sequence[Any]) -> Names:
    edited = edited_rows(before, after)
    names = Names((a, b) for at in edited if (a := before[at].id) != (b := after[at].id))
    # Whatever once had one of the new names takes one that has fallen free.
    came_from = {b: a for a, b in names.items()}
    for taken in came_from.keys() - names.keys():
        free = taken
        while free in came_from:
            free = came_from[free]
        names[taken] = free
    return names


def edited_rows(before: Sequence[Any], after: Sequence[Any]) -> Iterable[int]:
    """The rows in which two lists of one length do not share their record."""
    return () if before is after else compress(count(), map(is_not, before, after))


def _explains(renaming: Renaming, old: Network, new: Network) -> bool:
    if any(renaming):
        links = list(old.links)
        # A link that both share cannot name anything that is in only one of them.
        in_both = any(
            name in old.node_index and name in new.node_index for name in renaming.nodes
        ) or any(name in old.type_by_id and name in new.type_by_id for name in renaming.types)
        for at in range(len(links)) if in_both else edited_rows(old.links, new.links):
            links[at] = renaming.candidate(links[at])
        # Its indexes are those of the old names, but only its records are compared.
        old = unvalidated(
            old,
            nodes=_with_ids(old.nodes, renaming.nodes),
            links=links,
            link_types=_with_ids(old.link_types, renaming.types),
        )
    return old.same_problem(new)


def _with_ids(records: Sequence[Any], names: Names) -> Sequence[Any]:
    if not names:
        return records
    return [replace(one, id=names[one.id]) if one.id in names else one for one in records]
