"""Annealing on the second core, in step with the search so that every run takes the same course.

A job is collected when the search has done a set amount of work, not when a clock says so.
"""

from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.heuristics.annealers import Annealers
from netdesigner.solver.heuristics.drop_search import drop_search
from netdesigner.solver.heuristics.growing import grow_along
from netdesigner.solver.heuristics.serving import serving_search
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.tree import Tree, evaluate, refined
from netdesigner.solver.tracker import Tracker

# Work is counted in pivots times rows. An annealing move takes about as long as this much of it.
_WORK_PER_MOVE = 12
# Up to this many nodes the LP usually ends the solve before numba could be loaded.
_FEW_NODES = 40
_PATIENCE = 30_000_000


class Improver:
    """Holds the best tree over `arcs`, valid or not, and offers each better one to the tracker."""

    def __init__(self, arcs: Arcs, tracker: Tracker, first: Tree) -> None:
        self.arcs, self.tracker, self.best = arcs, tracker, first
        self._pool = ThreadPoolExecutor(1, "netdesigner-annealing")
        self._halt = np.zeros(1, np.bool_)
        self._annealers = Annealers(arcs, self._halt)
        # After this many jobs in a row that gain nothing, it rests for longer and longer.
        self.patience = 20
        self._job: Future[Ints] | None = None
        self._work = 0.0
        self._due = _PATIENCE if arcs.node_count <= _FEW_NODES else 0.0
        self._next_rounding = 0.0
        self._jobs = self._failures = 0
        self._position = np.zeros(len(arcs.recipes), np.int64)
        self._position[arcs.origin] = np.arange(len(arcs))

    def consider(self, tree: Tree) -> bool:
        tree = refined(tree, self.best)
        better = tree.rank < self.best.rank
        if better:
            self.best = tree
            self.tracker.offer(tree)
        return better

    def adopt(self, tree: Tree) -> None:
        """Take over a better tree over some of the arcs."""
        if tree.rank < self.best.rank:
            held = np.isin(np.arange(len(tree.arcs)), tree.built)
            self.consider(self._along(tree.arcs, held.astype(float)))

    def best_over(self, some: Arcs) -> Tree:
        """The tree over some of the arcs that is most like the best one."""
        held = np.isin(self._position[some.origin], self.best.built)
        return grow_along(some, held.astype(float))

    def start(self) -> None:
        """Anneal once before the search, unless the problem is too small to need it."""
        if self.arcs.node_count > _FEW_NODES or not self.best.valid:
            self._submit(min(self.arcs.node_count * 2500, 6_000_000), None, 40)
            self._collect()
            self._due = 0.0

    def step(self, work: float, some: Arcs, x: Floats | None) -> None:
        """Tell it of the search's work since the last step, and of its LP's x over `some` arcs."""
        self._work += work
        due = self._work >= self._due
        if due:
            self._collect()
        guide = None
        if x is not None and (due or self._work >= self._next_rounding):
            self._next_rounding = 1.5 * self._work
            self.consider(guide := self._along(some, x))
        if due:
            moves = min(self.arcs.node_count * 4000, 6_000_000)
            self._submit(moves, guide, 300)
            self._due = self._work + moves * _WORK_PER_MOVE * max(1, self._failures - self.patience)

    def close(self) -> None:
        """End the running job. After a stop, take what it has found."""
        self._halt[0] = True
        self._pool.shutdown()
        if self._job is not None and self.tracker.halt[0]:
            self._collect()

    def _along(self, some: Arcs, x: Floats) -> Tree:
        hint = np.zeros(len(self.arcs))
        hint[self._position[some.origin]] = x
        return grow_along(self.arcs, hint)

    def _submit(self, moves: int, guide: Tree | None, sweeps: int) -> None:
        if self.arcs.node_count < 4 or not kernels.wait(
            self.tracker.stop_if_due, even_to_compile=False
        ):
            return
        self._jobs += 1
        seed = (self.tracker.options.seed % 2**30) * 100_003 + self._jobs
        if self._annealers.can_regroup and self._jobs % 4 and self.best.connected:
            start = guide if guide is not None and self._jobs % 2 else self.best
            job = self._annealers.regrouping(start, moves, seed)
        elif self.arcs.leaves_unserved.any() and self._jobs % 2 and self.best.connected:
            job = serving_search(self._annealers, self.best, guide, moves, seed)
        elif self.arcs.limits_drop and self.best.connected:
            job = drop_search(self._annealers, self.best, guide, moves, seed)
        else:
            job = self._annealers.rehanging(self.best, guide, moves, sweeps, seed)
        self._job = self._pool.submit(job)

    def _collect(self) -> None:
        if self._job is None:
            return
        while not wait([self._job], timeout=0.02).done:
            self.tracker.stop_if_due()
        feeder, self._job = self.arcs.pair_first[self._job.result()], None
        feeder[0] = -1
        tree = evaluate(self.arcs, feeder, retype=True)
        before = self.best
        self.consider(tree)
        gained = self.best.rank < (*before.rank[:3], before.cost * (1 - 1e-9))
        self._failures = 0 if gained else self._failures + 1
