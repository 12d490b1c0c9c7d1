"""Making the problem smaller without changing its optimum.

Each arc's recipe, and the settled links, lead back to the user's own links. `usable` holds under
any rule. The other reductions run only where every active rule allows them.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import product, starmap
from typing import Any, NamedTuple

import numpy as np

from netdesigner.model.rules.rule import Reduction
from netdesigner.solver.errors import refuse_unknown
from netdesigner.solver.presolve.dead_ends import pointing_outward
from netdesigner.solver.problem.arcs import ANY_WIDTH, Arcs


def usable(arcs: Arcs) -> Arcs | None:
    """Only the arcs that lie between the root and a needed node; None if a design needs more."""
    while True:
        free = np.zeros(len(arcs))
        reached = np.isfinite(arcs.distances(free))
        if not reached[arcs.targets].all():
            return None
        useful = np.isfinite(arcs.distances_to(arcs.targets, free))
        least = np.maximum(arcs.least_load, arcs.nodes.flow[arcs.head])
        keep = reached[arcs.tail] & useful[arcs.head] & (least <= arcs.capacity)
        if keep.all():
            return arcs if len(np.unique(arcs.group[arcs.group >= 0])) == arcs.groups else None
        arcs = arcs.take(keep)


def without_idle_nodes(arcs: Arcs) -> Arcs:
    """Renumber so that every node but the root has an arc into it."""
    keep = np.zeros(arcs.node_count, np.bool_)
    keep[0] = keep[arcs.head] = True
    number, nodes = np.cumsum(keep) - 1, arcs.nodes.take(keep)
    return replace(arcs, tail=number[arcs.tail], head=number[arcs.head], nodes=nodes)


def reduce(arcs: Arcs, stop_if_due: Callable[[], None]) -> Arcs | None:
    """Fold dead ends into their neighbours, join chains of junctions, and drop dominated arcs."""
    refuse_unknown("the reductions", "column", arcs.columns, _Arc._fields)
    smaller = usable(_without_rivals_of_required(arcs))
    if smaller is None:
        return None
    smaller = _undominated(smaller)
    first = smaller.pair_first[:-1]
    one_way = smaller.reverse_pair < 0
    degree = np.bincount(
        np.concatenate([smaller.head[first], smaller.tail[first][one_way]]),
        minlength=smaller.node_count,
    )
    few = np.flatnonzero((degree > 0) & (degree <= np.where(smaller.nodes.needed, 1, 2)))
    if few.any():
        smaller = usable(_Graph(smaller, stop_if_due).reduced(few.tolist()))
    if smaller is not None and Reduction.DEAD_ENDS not in arcs.allowed:
        smaller = usable(pointing_outward(smaller))
    if smaller is None or (smaller.recipe_quotas.most < 0).any():
        return None
    return without_idle_nodes(smaller)


def _without_rivals_of_required(arcs: Arcs) -> Arcs:
    """No other link can join the two ends of a required link."""
    required = arcs.group >= 0
    if not required.any():
        return arcs
    ends = np.minimum(arcs.tail, arcs.head) * arcs.node_count + np.maximum(arcs.tail, arcs.head)
    one_way = required & ~np.isin(
        arcs.head * arcs.node_count + arcs.tail,
        (arcs.tail * arcs.node_count + arcs.head)[required],
    )
    taken = np.isin(ends, ends[required]) | np.isin(arcs.head, arcs.head[one_way])
    return arcs.take(required | ~taken)


def _undominated(arcs: Arcs) -> Arcs:
    """Without each arc that a parallel one dominates."""
    if not arcs.has_parallels or Reduction.DOMINANCE not in arcs.allowed:
        return arcs
    keep, last = np.ones(len(arcs), np.bool_), arcs.pair_first[arcs.pair + 1]
    one, shift = np.arange(len(arcs)), 1
    while len(one := one[one + shift < last[one]]):
        other = one + shift
        ours, theirs = arcs.take(one), arcs.take(other)
        wins, loses = _dominates(ours, theirs), _dominates(theirs, ours)
        keep[other[wins]] = keep[one[loses & ~wins]] = False
        shift += 1
    return arcs.take(keep)


def _dominates(one: Any, other: Any) -> Any:
    """Whether one arc carries every load that the other does, at no more cost. Takes arrays too."""
    return (
        (one.group == other.group)
        & (one.capacity >= other.capacity)
        & (one.resistance <= other.resistance)
        & (one.install <= other.install)
        & (one.transport <= other.transport)
        & (one.linear <= other.linear)
        & (one.congestion <= other.congestion)
    )


class _Arc(NamedTuple):
    tail: int
    head: int
    install: float
    transport: float
    linear: float
    congestion: float
    capacity: float
    resistance: float
    width: int
    group: int
    origin: int


class _Graph:
    """The arcs in a form that is cheap to edit. A pair is a range of `arcs` until it is touched."""

    def __init__(self, arcs: Arcs, stop_if_due: Callable[[], None]) -> None:
        self.arcs, self.stop_if_due = arcs, stop_if_due
        self.by_dominance = Reduction.DOMINANCE in arcs.allowed
        self.recipes, self.settled = arcs.recipes.copy(), dict(arcs.settled)
        self.settled_cost, self.groups = arcs.settled_cost, arcs.groups
        self.settled_recipes: list[int] = []
        self.nodes = arcs.nodes.take(np.arange(arcs.node_count))
        self.between: dict[tuple[int, int], list[_Arc] | range] = {}
        self.neighbours: dict[int, set[int]] = defaultdict(set)
        self.columns = [getattr(arcs, name) for name in _Arc._fields]
        ranges = map(range, arcs.pair_first[:-1].tolist(), arcs.pair_first[1:].tolist())
        for tail, head, some in zip(
            arcs.pairs.tail.tolist(), arcs.pairs.head.tolist(), ranges, strict=True
        ):
            self._connect(tail, head, some)

    def reduced(self, waiting: list[int]) -> Arcs:
        while waiting:
            self.stop_if_due()
            node = waiting.pop()
            others = sorted(self.neighbours[node])
            if node == 0 or 0 in others:
                continue
            if (len(others) == 1 and self._fold(node, *others)) or (
                len(others) == 2 and not self.nodes.needed[node] and self._bridge(node, *others)
            ):
                self._remove(node)
                waiting += others
        kept = np.zeros(len(self.arcs), np.bool_)
        edited: list[_Arc] = []
        for some in self.between.values():
            if isinstance(some, range):
                kept[some.start : some.stop] = True
            else:
                edited += some
        table = np.array(edited, float).reshape(-1, len(self.columns)).T
        columns: dict[str, Any] = {
            name: np.concatenate([old[kept], new.astype(old.dtype)])
            for name, old, new in zip(_Arc._fields, self.columns, table, strict=True)
        }
        quotas = self.arcs.recipe_quotas
        built = self.recipes.members(np.array(self.settled_recipes, np.int64))[1]
        left = quotas.most - np.bincount(quotas.entries(built)[1], minlength=len(quotas))
        return replace(
            self.arcs,
            **columns,
            nodes=self.nodes,
            recipes=self.recipes,
            recipe_quotas=replace(quotas, most=left),
            groups=self.groups,
            settled=self.settled,
            settled_cost=self.settled_cost,
        ).in_order()

    def _connect(self, tail: int, head: int, arcs: list[_Arc] | range) -> None:
        self.between[tail, head] = arcs
        self.neighbours[tail].add(head)
        self.neighbours[head].add(tail)

    def _arcs(self, tail: int, head: int) -> list[_Arc]:
        some = self.between.get((tail, head), [])
        if isinstance(some, range):
            columns = (column[some.start : some.stop].tolist() for column in self.columns)
            return list(map(_Arc, *columns))
        return some

    def _remove(self, node: int) -> None:
        for other in self.neighbours.pop(node):
            self.neighbours[other].discard(node)
            self.between.pop((node, other), None)
            self.between.pop((other, node), None)
        self.nodes.clear(node)

    def _fold(self, leaf: int, stem: int) -> bool:
        """A needed dead end has a known load, so its link is settled and its demand moves up."""
        if not self.nodes.needed[leaf]:
            return True
        if Reduction.DEAD_ENDS not in self.arcs.allowed:
            return False
        load, weighted = self.nodes.flow_of([leaf]), float(self.nodes.weighted_demand[leaf])
        power = load**self.arcs.exponent
        offers = [
            (a.install + a.transport * weighted + a.linear * load + a.congestion * power, a)
            for a in self._arcs(stem, leaf)
            if load <= a.capacity
        ]
        if not offers or not self._may_take_cheapest([arc for _, arc in offers]):
            return False
        cost, arc = min(offers)
        self.settled_recipes.append(arc.origin)
        self.settled |= dict.fromkeys(self.recipes[arc.origin], load)
        self.settled_cost += cost
        self.groups -= arc.group >= 0
        self.nodes.move_load(leaf, stem)
        return True

    def _may_take_cheapest(self, parallel: list[_Arc]) -> bool:
        if Reduction.TYPES not in self.arcs.allowed:
            return len(parallel) == 1
        return self.by_dominance or len({self.recipes.links_of(a.origin) for a in parallel}) == 1

    def _bridge(self, junction: int, one: int, other: int) -> bool:
        """A junction with two neighbours passes its load on, so its two arcs act as one."""
        if Reduction.JUNCTIONS not in self.arcs.allowed:
            return False
        ways = (one, other), (other, one)
        for start, end in ways:
            ins, outs = (len(self.between.get(p, ())) for p in ((start, junction), (junction, end)))
            if ins * outs > ins + outs:
                return False
        if any(arc.group >= 0 for way in ways for arc in self._arcs(*way)):
            return True  # A way round a required link would close a loop.
        for start, end in ways:
            both = product(self._arcs(start, junction), self._arcs(junction, end))
            if joined := list(starmap(self._joined, both)):
                self._connect(start, end, self._without_dominated(self._arcs(start, end) + joined))
        return True

    def _without_dominated(self, parallel: list[_Arc]) -> list[_Arc]:
        """Fewer parallel arcs let more junctions be bridged."""
        kept: list[_Arc] = []
        for arc in parallel:
            if not self.by_dominance:
                kept.append(arc)
            elif not any(_dominates(rival, arc) for rival in kept):
                kept = [rival for rival in kept if not _dominates(arc, rival)] + [arc]
        return kept

    def _joined(self, first: _Arc, second: _Arc) -> _Arc:
        return _Arc(
            tail=first.tail,
            head=second.head,
            install=first.install + second.install,
            transport=first.transport + second.transport,
            linear=first.linear + second.linear,
            congestion=first.congestion + second.congestion,
            capacity=min(first.capacity, second.capacity),
            resistance=first.resistance + second.resistance,
            width=ANY_WIDTH,  # A ban on widening allows no joining.
            group=-1,
            origin=self.recipes.join(first.origin, second.origin),
        )
