"""Best-first branch and bound on a relaxation that needs no master.

Towns with a catalogue and networks with tight capacities each have a relaxation that is far
stronger than the master's LP. Every method starts from its bound, and `branch-and-cut` goes on to
branch on it. Each part of the network (`blocks.py`) has a search tree of its own, and their bounds
add up.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import numpy as np

from netdesigner.solver.bounds.relaxation import Relaxation, Subproblem
from netdesigner.solver.heuristics.growing import grow, grow_along, typical_costs
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.presolve.biconnected import Part, split
from netdesigner.solver.problem.tree import Tree, decode, evaluate, refined, sizing_of
from netdesigner.solver.tracker import PRECISION, Tracker

Relax = Callable[[Tree, Flags], Relaxation]

# For the warm starts of one part's open subproblems.
_MOST_WARM_BYTES = 500_000_000
# If this many branchings find no design there may be none, which SCIP is better at proving
# where flows add up.
_BRANCHINGS_WITHOUT_DESIGN = 100
# The most ways in a front at each try to size one tree exactly, and the most in all its fronts.
_WAYS, _MOST_WAYS = (200, 3000, 50_000, 1_000_000), 20_000_000


class BranchAndBound:
    """Call `bound`, and then perhaps `branch`. Both raise Stopped when the solve is over."""

    def __init__(self, relax: Relax, tracker: Tracker, improver: Improver) -> None:
        self.tracker, self.improver, self.arcs = tracker, improver, improver.arcs
        self.searches = [_Search(part, relax, tracker) for part in split(self.arcs)]
        self._shared: Tree | None = None

    @property
    def can_branch(self) -> bool:
        """Whether the relaxations see all of the problem, so that branching would close the gap.

        They decide pairs and not arcs, and give each demand the lowest transport rate. Under
        diversity the master is weaker still than a bound at that rate.
        """
        arcs = self.arcs
        one_rate = not (arcs.rates > arcs.least_rate).any() or not arcs.transport.any()
        return (one_rate or bool(arcs.nodes.root)) and arcs.pairs_decide_types

    def bound(self) -> None:
        """Solve the root of every part, a round of each in turn."""
        self._share_designs()
        rounds = {search: search.root_rounds() for search in self.searches}
        while rounds:
            work = 0.0
            for search in list(rounds):
                self.tracker.stop_if_due()
                if (done := next(rounds[search], None)) is None:
                    del rounds[search]
                work += done or 0.0
            self._advance(work)
            self.tracker.whole_round("relaxation")

    def branch(self) -> None:
        """Returns only if it finds no design, or one with too many ways to size it exactly."""
        # From here on annealing shares the second core, and it pays for longer on large networks.
        self.improver.patience = 3 + self.arcs.node_count // 150
        with ThreadPoolExecutor(1, "netdesigner-branching") as pool:
            for branchings in count():
                is_futile = branchings >= _BRANCHINGS_WITHOUT_DESIGN and not self.arcs.nodes.root
                if self.tracker.design is None and is_futile:
                    return
                if not (searches := [search for search in self.searches if search.open]):
                    return
                search = max(searches, key=lambda s: (s.upper - s.lower) / (s.work + 1))
                self._advance(search.branch(pool))
                self.tracker.next_iteration(always_report=False)

    def useful_arcs(self) -> Flags:
        """The arcs that a design under the tracker's cutoff may have."""
        useful = np.zeros(len(self.arcs) + 1, np.bool_)  # One more, for the -1 of a new source.
        for search in self.searches:
            useful[search.part.members[search.useful_arcs()]] = True
        return useful[:-1] | (self.arcs.tail == 0)

    def _advance(self, work: float) -> None:
        x = np.zeros(len(self.arcs) + 1)
        for search in self.searches:
            x[search.part.members] = search.x
        self._share_designs()
        self.improver.step(work, self.arcs, x[:-1])
        self._share_designs()
        self.tracker.prove(self.arcs.settled_cost + sum(search.lower for search in self.searches))

    def _share_designs(self) -> None:
        """Give the parts the improver's design, and give it the best design of every part."""
        best = self.improver.best
        if best is not self._shared:
            held = np.zeros(len(self.arcs) + 1)
            held[best.built] = held[-1] = 1
            for search in self.searches:
                search.consider(decode(search.part.arcs, held[search.part.members]))
        cost = self.arcs.settled_cost + sum(search.upper for search in self.searches)
        if cost < math.inf and (not best.valid or cost < best.cost * (1 - 1e-12)):
            held = np.zeros(len(self.arcs) + 1)
            for search in self.searches:
                held[search.part.members[search.best.built]] = 1
            # Annealing needs every node in the tree, idle or not.
            feeder = grow_along(self.arcs, held[:-1]).feeder
            chosen = np.flatnonzero(held[:-1])
            feeder[self.arcs.head[chosen]] = chosen
            self.improver.consider(evaluate(self.arcs, feeder))
        self._shared = self.improver.best


class _Search:
    """The search tree of one part. `open` is a heap of (bound, serial number, subproblem)."""

    def __init__(self, part: Part, relax: Relax, tracker: Tracker) -> None:
        self.part, self.arcs, self.tracker = part, part.arcs, tracker
        self.best = grow(self.arcs, typical_costs(self.arcs))
        self.x: Floats = np.zeros(len(self.arcs))
        self.x[self.best.built] = 1
        self.open: list[tuple[float, int, Subproblem]] = []
        self.work, self._serial = 0.0, count()
        self._relax = relax
        self._rooted = False
        # The lowest bound on a tree that could not be sized exactly.
        self._unsettled = math.inf

    @property
    def upper(self) -> float:
        return self.best.cost if self.best.valid else math.inf

    @property
    def cutoff(self) -> float:
        tracker = self.tracker
        # Costs that differ by less than the tracker's margin are the same cost.
        margin = tracker.upper - tracker.cutoff if tracker.cost_step and tracker.design else 0.0
        return min(self.upper * (1 - PRECISION / 2), self.upper - margin)

    @property
    def lower(self) -> float:
        if not self._rooted:
            return 0.0
        if self.open and self.open[0][0] >= self.cutoff:
            self.open = []
        return min(max(0.0, self.open[0][0]) if self.open else self.upper, self._unsettled)

    def consider(self, tree: Tree) -> None:
        if (tree := refined(tree, self.best)).rank < self.best.rank:
            self.best = tree

    def root_rounds(self) -> Iterator[float]:
        """Yields the work of each round."""
        self._rooted = self._is_decided(np.ones(len(self.arcs.pairs), np.bool_))
        if self._rooted:
            return
        self.relaxation = self._relax(self.best, self.tracker.halt)
        for root in self.relaxation.root(self.best.cost, lambda: self.cutoff):
            self.open, self._rooted = [], True
            self._keep(root)
            yield root.work
            if not self.open:
                return
        self._gains = np.zeros((2, len(self.relaxation.doubts(root))))

    def useful_arcs(self) -> Flags:
        useful = np.zeros(len(self.arcs.pairs), np.bool_)
        useful[self.arcs.pair[self.best.built]] = True
        useful |= self._unsettled < self.cutoff
        for _, _, subproblem in self.open:
            useful |= self.relaxation.pairs(subproblem.allowed)
        return useful[self.arcs.pair]

    def branch(self, pool: Executor) -> float:
        """Divide the subproblem with the lowest bound, and return the work that it took."""
        parent, children = self.open[0][2], []
        if (pair := self._member_of_broken_quota(parent)) is not None:
            children = self._divide_by_pair(parent, pair, pool)
        # With nothing left to divide, the options feed some node twice.
        elif (doubts := self.relaxation.doubts(parent)).any():
            # Pseudo-costs: how far the bound has risen for a unit of each candidate's doubt.
            gained, tried = self._gains
            promise = (gained + (gained.sum() + 1e-9) / (tried.sum() + 1e-9)) / (tried + 1)
            candidate = int((doubts * promise).argmax())
            children = self._solve(parent, *self.relaxation.divide(parent, candidate), pool)
            bounds = np.minimum([child.bound for child in children], self.cutoff) - parent.bound
            rises = np.clip(bounds, 0, abs(parent.bound)) + 1e-5 * abs(parent.bound)
            gained[candidate] += math.sqrt(rises.prod()) / doubts.max()
            tried[candidate] += doubts[candidate] / doubts.max()
        heapq.heappop(self.open)
        for child in sorted(children, key=lambda child: -child.bound):
            child.bound = max(child.bound, parent.bound)
            self._keep(child)
        self._save_memory()
        work = max((child.work for child in children), default=0.0)
        self.work += work
        return work

    def _member_of_broken_quota(self, parent: Subproblem) -> int | None:
        """The most used pair, not yet promised, of the quota that the solution passes furthest."""
        if not len(quotas := self.arcs.pair_quotas):
            return None
        excess = quotas.usage(parent.x) - quotas.most
        pair, quota = quotas.entries()
        is_open = self.relaxation.pairs(parent.allowed)[pair] & ~np.isin(pair, parent.promised)
        urgency = np.where(is_open & (excess[quota] > 0.2), 10 * excess[quota] + parent.x[pair], 0)
        urgency[parent.x[pair] < 0.05] = 0
        return int(pair[urgency.argmax()]) if urgency.any() else None

    def _divide_by_pair(self, parent: Subproblem, pair: int, pool: Executor) -> list[Subproblem]:
        """The designs without this pair, and those with it, which may fill some of its quotas."""
        quotas, without = self.arcs.pair_quotas, self.relaxation.without
        promised, each = (*parent.promised, pair), np.arange(len(parent.x))
        is_promised = np.isin(each, promised)
        left = quotas.most - quotas.usage(is_promised.astype(float))
        member, quota = quotas.entries()
        barred = np.isin(each, member[left[quota] < 1]) & ~is_promised
        lacking, having = self._solve(
            parent, without(parent.allowed, each == pair), without(parent.allowed, barred), pool
        )
        bound = math.inf if (left < 0).any() else having.bound
        return [lacking, replace(having, bound=bound, promised=promised)]

    def _solve(
        self, parent: Subproblem, one: Flags, other: Flags, pool: Executor
    ) -> list[Subproblem]:
        def solve(allowed: Flags, number: int) -> Subproblem:
            found = self.relaxation.solve(parent, allowed, cutoff, number)
            return replace(found, promised=parent.promised)

        cutoff = self.cutoff
        if not self.relaxation.parallel:
            return [solve(one, 0), solve(other, 1)]
        second = pool.submit(solve, other, 1)
        return [solve(one, 0), second.result()]

    def _keep(self, subproblem: Subproblem) -> None:
        if subproblem.bound >= self.cutoff or self._is_decided(
            self.relaxation.pairs(subproblem.allowed)
        ):
            return
        self.x = (subproblem.x / np.diff(self.arcs.pair_first))[self.arcs.pair]
        self.consider(grow_along(self.arcs, self.x))
        heapq.heappush(self.open, (subproblem.bound, next(self._serial), subproblem))

    def _is_decided(self, pairs: Flags) -> bool:
        """Whether these pairs leave at most one design, which is then considered."""
        arcs = self.arcs
        if not arcs.pairs_decide_types:
            return False
        ways_in = np.bincount(arcs.pairs.head[pairs], minlength=arcs.node_count)
        if not ways_in[arcs.targets].all():
            return True
        if ways_in[arcs.targets].max(initial=0) > 1:
            return False
        feeder: Ints = np.full(arcs.node_count, -1)
        feeder[arcs.pairs.head[pairs]] = arcs.pair_first[:-1][pairs]
        on_a_path = arcs.nodes.needed.copy()
        while not on_a_path[above := arcs.tail[feeder[on_a_path & (feeder >= 0)]]].all():
            on_a_path[above] = True
        if ways_in[on_a_path].max(initial=0) > 1:
            return False
        self.consider(tree := evaluate(arcs, np.where(on_a_path, feeder, -1), retype=True))
        if arcs.types_interact and tree.valid:
            self._size_exactly(tree)
        return True

    def _size_exactly(self, tree: Tree) -> None:
        """Find the cheapest types for this tree, or as close a bound on them as memory allows."""
        sizing = sizing_of(tree)
        for ways in _WAYS:
            self.tracker.stop_if_due()
            ways = min(ways, _MOST_WAYS // len(tree.built))
            if (least := sizing.least_cost(ways)) < self.cutoff:
                self.consider(evaluate(self.arcs, tree.feeder, retype=True, ways=ways))
            if least >= self.cutoff:
                return
        self._unsettled = min(self._unsettled, least)

    def _save_memory(self) -> None:
        """Past the limit, the subproblems that will be looked at last lose their warm start."""
        room = _MOST_WARM_BYTES
        if sum(entry[2].warm_bytes for entry in self.open) > room:
            room = room * 3 // 4
            for _, _, subproblem in sorted(self.open):
                if (room := room - subproblem.warm_bytes) < 0:
                    subproblem.warm, subproblem.warm_bytes = None, 0
