"""Making the problem smaller without changing its optimum.

Each arc's recipe, and the settled links, lead back to the user's own links. `usable` holds under
any rule. The other reductions run only where every active rule allows them.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdesigner.model.rules.rule import Reduction
from netdesigner.solver.arcs import Arcs, Nodes, refuse_unknown


def usable(arcs: Arcs) -> Arcs | None:
    """Only the arcs that lie between the root and a needed node; None if a design needs more."""
    while True:
        free = np.zeros(len(arcs))
        reached = np.isfinite(arcs.distances(free))
        if not reached[arcs.targets].all():
            return None
        useful = np.isfinite(arcs.distances_to(arcs.targets, free))
        keep = reached[arcs.tail] & useful[arcs.head] & (arcs.least_load <= arcs.capacity)
        if keep.all():
            return arcs if len(np.unique(arcs.group[arcs.group >= 0])) == arcs.groups else None
        arcs = arcs.take(keep)


def without_idle_nodes(arcs: Arcs) -> Arcs:
    """Renumber so that every node but the root has an arc into it."""
    keep = np.zeros(arcs.node_count, np.bool_)
    keep[0] = keep[arcs.head] = True
    number, own = np.cumsum(keep) - 1, arcs.nodes
    nodes = Nodes(own.demand[keep], own.weighted_demand[keep], own.needed[keep])
    return replace(arcs, tail=number[arcs.tail], head=number[arcs.head], nodes=nodes)


def reduce(arcs: Arcs, check: Callable[[], None]) -> Arcs | None:
    """Fold dead ends into their neighbours, join chains of junctions, and drop dominated arcs."""
    smaller = usable(_without_rivals_of_required(arcs))
    if smaller is None:
        return None
    first = smaller.pair_first[:-1]
    one_way = smaller.reverse_pair < 0
    degree = np.bincount(
        np.concatenate([smaller.head[first], smaller.tail[first][one_way]]),
        minlength=smaller.node_count,
    )
    few = np.flatnonzero((degree > 0) & (degree <= np.where(smaller.nodes.needed, 1, 2)))
    if few.any() or len(first) < len(smaller):
        smaller = usable(_Graph(smaller, check).reduced(few.tolist()))
    return None if smaller is None else without_idle_nodes(smaller)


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


class _Arc(NamedTuple):
    tail: int
    head: int
    install: float
    transport: float
    linear: float
    congestion: float
    capacity: float
    group: int
    origin: int

    def dominates(self, other: "_Arc") -> bool:
        """Whether this arc carries every load that the other does, at no more cost."""
        return (
            self.group == other.group
            and self.capacity >= other.capacity
            and self.install <= other.install
            and self.transport <= other.transport
            and self.linear <= other.linear
            and self.congestion <= other.congestion
        )


class _Graph:
    """The arcs in a form that is cheap to edit."""

    def __init__(self, arcs: Arcs, check: Callable[[], None]) -> None:
        refuse_unknown("the reductions", "column", arcs.columns, _Arc._fields)
        self.arcs, self.check = arcs, check
        self.by_dominance = Reduction.DOMINANCE in arcs.allowed
        self.recipes, self.settled = list(arcs.recipes), dict(arcs.settled)
        self.settled_cost, self.groups = arcs.settled_cost, arcs.groups
        own = arcs.nodes
        self.nodes = Nodes(own.demand.copy(), own.weighted_demand.copy(), own.needed.copy())
        self.between: dict[tuple[int, int], list[_Arc]] = {}
        self.neighbours: dict[int, set[int]] = defaultdict(set)
        columns = (getattr(arcs, name).tolist() for name in _Arc._fields)
        for count, row in enumerate(zip(*columns, strict=True)):
            if count % 4096 == 4095:
                check()
            self._add(_Arc(*row))

    def reduced(self, waiting: list[int]) -> Arcs:
        while waiting:
            self.check()
            node = waiting.pop()
            others = sorted(self.neighbours[node])
            if node == 0 or 0 in others:
                continue
            if (len(others) == 1 and self._fold(node, *others)) or (
                len(others) == 2 and not self.nodes.needed[node] and self._bridge(node, *others)
            ):
                self._remove(node)
                waiting += others
        table = np.array([arc for arcs in self.between.values() for arc in arcs], float).T
        columns = {
            name: column.astype(getattr(self.arcs, name).dtype)
            for name, column in zip(_Arc._fields, table, strict=True)
        }
        return replace(
            self.arcs,
            **columns,
            nodes=self.nodes,
            recipes=self.recipes,
            groups=self.groups,
            settled=self.settled,
            settled_cost=self.settled_cost,
        ).in_order()

    def _add(self, arc: _Arc) -> None:
        rivals = self.between.get((arc.tail, arc.head))
        if rivals is None:
            self.between[arc.tail, arc.head] = [arc]
            self.neighbours[arc.tail].add(arc.head)
            self.neighbours[arc.head].add(arc.tail)
        elif not self.by_dominance:
            rivals.append(arc)
        elif not any(rival.dominates(arc) for rival in rivals):
            rivals[:] = [rival for rival in rivals if not arc.dominates(rival)] + [arc]

    def _remove(self, node: int) -> None:
        for other in self.neighbours.pop(node):
            self.neighbours[other].discard(node)
            self.between.pop((node, other), None)
            self.between.pop((other, node), None)
        self.nodes.demand[node] = self.nodes.weighted_demand[node] = 0
        self.nodes.needed[node] = False

    def _fold(self, leaf: int, stem: int) -> bool:
        """A needed dead end has a known load, so its link is settled and its demand moves up."""
        if not self.nodes.needed[leaf]:
            return True
        if Reduction.DEAD_ENDS not in self.arcs.allowed:
            return False
        load, weighted = float(self.nodes.demand[leaf]), float(self.nodes.weighted_demand[leaf])
        power = load**self.arcs.exponent
        offers = [
            (a.install + a.transport * weighted + a.linear * load + a.congestion * power, a)
            for a in self.between.get((stem, leaf), ())
            if load <= a.capacity
        ]
        if not offers or (len(offers) > 1 and not self.by_dominance):
            return False
        cost, arc = min(offers)
        self.settled |= dict.fromkeys(self.recipes[arc.origin], load)
        self.settled_cost += cost
        self.groups -= arc.group >= 0
        self.nodes.demand[stem] += load
        self.nodes.weighted_demand[stem] += weighted
        self.nodes.needed[stem] = True
        return True

    def _bridge(self, junction: int, one: int, other: int) -> bool:
        """A junction with two neighbours passes its load on, so its two arcs act as one."""
        if Reduction.JUNCTIONS not in self.arcs.allowed:
            return False
        ways = [
            (self.between.get((start, junction), []), self.between.get((junction, end), []))
            for start, end in ((one, other), (other, one))
        ]
        if any(len(ins) * len(outs) > len(ins) + len(outs) for ins, outs in ways):
            return False
        direct = self.between.get((one, other), []) + self.between.get((other, one), [])
        if any(arc.group >= 0 for arc in direct):
            return True  # A way round a required link would close a loop.
        for ins, outs in ways:
            for first in ins:
                for second in outs:
                    self._add(self._joined(first, second))
        return True

    def _joined(self, first: _Arc, second: _Arc) -> _Arc:
        self.recipes.append(self.recipes[first.origin] + self.recipes[second.origin])
        return _Arc(
            tail=first.tail,
            head=second.head,
            install=first.install + second.install,
            transport=first.transport + second.transport,
            linear=first.linear + second.linear,
            congestion=first.congestion + second.congestion,
            capacity=min(first.capacity, second.capacity),
            group=-1,
            origin=len(self.recipes) - 1,
        )
