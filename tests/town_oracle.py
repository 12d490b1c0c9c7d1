"""The exact optimum of a town with a few loops: every tree, each with its cheapest types.

It shares nothing with the solver, and takes only each link's `terms` from the model.
"""

import itertools
import math
from collections import Counter, defaultdict
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from netdesigner.model.design import Choice
from tests.design_flows import design_flow

_SLACK = 1 + 1e-9


class Offer(NamedTuple):
    """One type on one link, at the load that a tree gives it.

    `width` is the type's capacity where the ban on widening binds the link, and None elsewhere.
    """

    cost: float
    drop: float
    type: str | None
    width: float | None


class Route(NamedTuple):
    """A tree without types. `links` has each link after its feeder, and `offers` has theirs,
    cheapest first. `floor` is its cost with the cheapest of each, whatever the drop."""

    floor: float
    links: tuple[Choice, ...]
    offers: tuple[tuple[Offer, ...], ...]


class Sized(NamedTuple):
    cost: float
    choices: tuple[Choice, ...]


class Oracle:
    """`routes` holds every tree that has no idle link and obeys all rules but the drop limit
    and the ban on widening."""

    def __init__(self, network):
        if network.limits.no_crossings:
            raise NotImplementedError("the oracle knows nothing of crossings")
        self.network = network
        self.limit = math.inf if network.limits.max_drop is None else network.limits.max_drop
        self.routes = sorted(_routes(network), key=lambda route: route.floor)

    @cached_property
    def best(self):
        """The cheapest design, or None if there is none."""
        best, ceiling = None, math.inf
        for route in self.routes:
            if route.floor < ceiling and (found := size(route, self.limit, ceiling)):
                best, ceiling = found, found.cost
        return best

    def under(self, ceiling):
        """The cheapest design on each route where that beats the ceiling, cheapest first."""
        found = (size(route, self.limit, ceiling) for route in self.routes if route.floor < ceiling)
        return sorted(filter(None, found), key=lambda design: design.cost)


class _Front(NamedTuple):
    """Ways to size a subtree, by rising worst drop and falling `extra`, which is their cost over
    that of the cheapest offers. `picks` has a row for each, with an offer's number for each link
    of the route, and 0 outside the subtree."""

    drop: np.ndarray
    extra: np.ndarray
    picks: np.ndarray


def size(route, limit, ceiling=math.inf):
    """The route with its cheapest types within the drop limit, or None if none beat the ceiling.

    A way is dropped only if another is as good in both drop and cost, if it passes the ceiling
    with the cheapest offers elsewhere, or if it passes the limit with the least drops above it.
    """
    room, spare = defaultdict(lambda: limit * _SLACK), ceiling - route.floor
    for link, offers in zip(route.links, route.offers, strict=True):
        room[link.end] = room[link.start] - min(offer.drop for offer in offers)
    if min(room.values(), default=0) < 0:
        return None
    bare = _Front(np.zeros(1), np.zeros(1), np.zeros((1, len(route.links)), np.int8))
    # A node has a front for each width that the link into it may have, and None for no such cap.
    caps = {None} | {offer.width for offers in route.offers for offer in offers}
    fronts = {}
    for at, link in reversed(list(enumerate(route.links))):
        below = fronts.pop(link.end, dict.fromkeys(caps, bare))
        ways = [
            (offer.width, _fed(below[offer.width], at, route.offers[at], number))
            for number, offer in enumerate(route.offers[at])
        ]
        beside, fronts[link.start] = fronts.get(link.start), {}
        for cap in caps:
            narrow = [way for width, way in ways if None in (width, cap) or width <= cap]
            front = _best_of(narrow or [_none_of(bare)], room[link.start], spare)
            fronts[link.start][cap] = _joined(front, beside[cap]) if beside else front
        if not len(fronts[link.start][None].drop):
            return None
    # The sources' fronts are left, and the last way of each is its cheapest.
    fronts = {name: by_cap[None] for name, by_cap in fronts.items()}
    picks = sum((front.picks[-1] for front in fronts.values()), bare.picks[0])
    chosen = [offers[pick] for offers, pick in zip(route.offers, picks, strict=True)]
    cost = route.floor + float(sum(front.extra[-1] for front in fronts.values()))
    choices = (k._replace(type=offer.type) for k, offer in zip(route.links, chosen, strict=True))
    return Sized(cost, tuple(choices)) if cost < ceiling else None


def _fed(below, at, offers, number):
    """The ways of a subtree together with link number `at`, which feeds it on one offer."""
    picks = below.picks.copy()
    picks[:, at] = number
    offer = offers[number]
    return _Front(below.drop + offer.drop, below.extra + offer.cost - offers[0].cost, picks)


def _best_of(fronts, room, spare):
    drop, extra, picks = map(np.concatenate, zip(*fronts, strict=True))
    kept = np.flatnonzero((drop <= room) & (extra < spare))
    kept = kept[_unbeaten(drop[kept], extra[kept])]
    return _Front(drop[kept], extra[kept], picks[kept])


def _none_of(front):
    return _Front(*(part[:0] for part in front))


def _joined(one, other):
    """The front of two subtrees at one node: for each worst drop, the cheapest way of each."""
    if not len(one.drop) or not len(other.drop):
        return _none_of(one)
    drop = np.append(one.drop, other.drop)
    drop = drop[drop >= max(one.drop[0], other.drop[0])]
    ours, theirs = (np.searchsorted(front.drop, drop, "right") - 1 for front in (one, other))
    extra = one.extra[ours] + other.extra[theirs]
    kept = _unbeaten(drop, extra)
    return _Front(drop[kept], extra[kept], one.picks[ours[kept]] + other.picks[theirs[kept]])


def _unbeaten(drop, extra):
    order = np.lexsort((extra, drop))
    least_before = np.minimum.accumulate(np.append(np.inf, extra[order]))[:-1]
    return order[extra[order] < least_before]


def _routes(network):
    ways_in = defaultdict(list)
    for link in filter(network.is_open, network.links):
        ways_in[link.end].append(Choice(link.id, link.start, link.end))
        if not link.directed:
            ways_in[link.start].append(Choice(link.id, link.end, link.start))
    required = [link for link in network.links if link.status == "required"]
    needed = {n.id for n in network.nodes if n.required or (n.demand and n.revenue is None)}
    needed |= {name for link in required for name in (link.start, link.end)}
    optional = [n for n in network.nodes if n.revenue is not None and n.id not in needed]
    sources, route_of = {node.id for node in network.sources}, _pricer(network)
    for count in range(len(optional) + 1):
        for unserved in itertools.combinations(optional, count):
            barred, forgone = {n.id for n in unserved}, sum(n.revenue for n in unserved)
            wanted = sorted((needed | {n.id for n in optional}) - barred)
            for links in _trees(ways_in, sources, wanted, barred):
                if required and not {k.id for k in required} <= {k.id for k in links}:
                    continue
                if route := route_of(links, forgone):
                    yield route


def _trees(ways_in, fed, wanted, barred):
    """Each way to feed the wanted nodes, once: the first takes every path from what is fed."""
    if not (wanted := [name for name in wanted if name not in fed]):
        yield ()
        return
    for path in _paths(ways_in, fed, wanted[0], barred):
        for rest in _trees(ways_in, fed | {link.end for link in path}, wanted, barred):
            yield path + rest


def _paths(ways_in, fed, name, barred):
    barred = barred | {name}
    for link in ways_in[name]:
        if link.start in fed:
            yield (link,)
        elif link.start not in barred:
            for path in _paths(ways_in, fed, link.start, barred):
                yield (*path, link)


def _pricer(network):
    """A function from a tree's links to its route, or to None if it is over a limit."""
    exponent, drop_exponent = network.costs.exponent, network.limits.drop_exponent
    demands = {node.id: node.demand for node in network.nodes}
    weights = {node.id: node.demand * network.transport_rate(node) for node in network.nodes}
    limited = [node for node in network.nodes if node.max_branches is not None]
    terms = {
        link.id: [(network.terms(link, kind), kind) for kind in network.allowed_types(link)]
        for link in network.links
    }

    banned = network.limits.no_widening
    tapered = {link.id for link in network.links if banned and link.status != "existing"}

    @cache
    def offers_of(name, load, weighted):
        offers = (
            Offer(
                own.install + own.transport * weighted + own.congestion * load**exponent,
                own.resistance * load**drop_exponent,
                kind,
                own.capacity if name in tapered else None,
            )
            for own, kind in terms[name]
            if load <= own.capacity * _SLACK
        )
        return tuple(sorted(offers, key=lambda offer: offer[:2]))

    @cache
    def flow_of(names):
        return design_flow(network, [network.node(name) for name in sorted(names)])

    def route_of(links, cost):
        load, weighted = dict(demands), dict(weights)
        for link in reversed(links):
            load[link.start] += load[link.end]
            weighted[link.start] += weighted[link.end]
        if network.diversity is not None:
            behind = {node.id: (node.id,) * bool(node.demand) for node in network.nodes}
            for link in reversed(links):
                behind[link.start] += behind[link.end]
            load = {name: flow_of(frozenset(names)) for name, names in behind.items()}
        offers = tuple(offers_of(link.id, load[link.end], weighted[link.end]) for link in links)
        branches = Counter(link.start for link in links)
        if not all(offers) or any(branches[node.id] > node.max_branches for node in limited):
            return None
        for node in network.sources:
            if node.supply is not None and load[node.id] > node.supply * _SLACK:
                return None
            if branches[node.id]:
                cost += node.opening_cost + node.supply_cost * load[node.id]
        return Route(cost + sum(some[0].cost for some in offers), links, offers)

    return route_of
