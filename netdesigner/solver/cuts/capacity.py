"""Extended capacity cuts (Uchoa, Fukasawa, Lysgaard, Pessoa, Poggi de Aragão and Andrade).

x(a, q) is 1 if arc a is built and carries the whole-numbered load q. For a set S of nodes without
a source, whose demand is d, what enters less what leaves is d:

    Σ q x(a, q) over the arcs in  −  Σ q x(a, q) over the arcs out  =  d.

Multiply that by a ratio r, and let f be the fractional part of r d. Mixed-integer rounding gives

    Σ φ(r q) x(a, q) in  +  Σ φ(−r q) x(a, q) out  ≥  ⌈r d⌉,

where φ(t) = ⌊t⌋ + min(1, (t − ⌊t⌋) / f). With r one over the capacity, it says at least that S
needs ⌈d / capacity⌉ arcs in.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import q_trees
from netdesigner.solver.kernels.types import Flags, FlagTable, Floats, FloatTable, Ints

_MOST_CUTS = 50
_LEAST_VIOLATION = 0.01
_TRIES = 300
_FINEST_RATIO = 8


class SetRows(NamedTuple):
    """Rows that count, by load, the arcs `entering` and `leaving` the nodes `inside` a set.

    Each is at least its `side`, or equal to it where `exact`. In a problem with quotas, `on_pairs`
    is what each pair counts besides, whatever its load. Otherwise that table has no columns.
    """

    inside: FlagTable
    entering: FloatTable
    leaving: FloatTable
    side: Floats
    exact: Flags
    on_pairs: FloatTable

    def take(self, which: Ints | Flags) -> "SetRows":
        return SetRows._make(table[which] for table in self)

    def then(self, *others: "SetRows") -> "SetRows":
        return SetRows(*map(np.concatenate, zip(self, *others, strict=True)))

    def coefficients(self, tails: Ints, heads: Ints, pairs: Ints, loads: Ints) -> FloatTable:
        """What each of these pairs, at its load, counts in each row."""
        at_tail, at_head = self.inside[:, tails[pairs]], self.inside[:, heads[pairs]]
        crossing = np.where(at_head, self.entering[:, loads], self.leaving[:, loads])
        crossing *= at_head != at_tail
        return crossing + self.on_pairs[:, pairs] if self.on_pairs.size else crossing


class CapacityCuts:
    def __init__(self, demand: Ints, may_join: Flags, capacities: Ints, width: int) -> None:
        """`capacities` are those that arcs have, largest first. `width` is that of `on_pairs`."""
        self.width = width
        self.demand, self.may_join, self.most = demand, may_join, int(capacities[0])
        divisors = {*capacities[:4].tolist(), *range(max(2, self.most - _FINEST_RATIO), self.most)}
        if self.most > 2 * _FINEST_RATIO:
            divisors = {*capacities[:4].tolist(), *(self.most * np.linspace(0.55, 0.9, 4)).round()}
        ratios = {
            k / d
            for d in divisors
            for k in range(1, min(int(d), _FINEST_RATIO + 1 if d == self.most else 3))
        }
        self.ratios = np.array(sorted(ratios | {1 / self.most}))
        self.random = np.random.default_rng(0)

    def __call__(
        self, tails: Ints, heads: Ints, loads: Ints, values: Floats, effort: float
    ) -> SetRows:
        """The most violated cuts that it finds for this solution."""
        count = len(self.demand)
        levels, level = np.unique(loads, return_inverse=True)
        node, other = np.concatenate([heads, tails]), np.concatenate([tails, heads])
        order = np.argsort(node, stable=True)
        candidates = np.flatnonzero(self.may_join)
        seeds = np.resize(self.random.permutation(candidates), int(effort * _TRIES))
        noise = self.random.uniform(0.3, 1, (len(seeds), count)) * self.may_join
        noise[:, 0] = count ** self.random.uniform(0.4, 1.05, len(seeds))
        sets, violations, chosen = kernels.run(
            q_trees.violated_sets,
            np.searchsorted(node[order], np.arange(count + 1)),
            other[order],
            np.concatenate([2 * level, 2 * level + 1])[order],
            np.tile(values, 2)[order],
            np.column_stack([levels, -levels]).ravel().astype(float),
            self.demand,
            seeds,
            noise,
            self.ratios,
        )
        distinct = np.unique(np.packbits(sets, axis=1), axis=0, return_index=True)[1]
        best = distinct[np.argsort(-violations[distinct], stable=True)][:_MOST_CUTS]
        best = best[violations[best] > _LEAST_VIOLATION]
        return self.rows(sets[best], self.ratios[chosen[best]])

    def rows(self, sets: FlagTable, ratios: Floats) -> SetRows:
        side = ratios * (sets @ self.demand)
        share = side - np.floor(side + 1e-9)
        # With a whole side, φ rounds nothing and the row is the balance itself.
        side, share = (
            np.where(share < 1e-3, np.floor(side + 1e-9), np.ceil(side)),
            np.where(share < 1e-3, 1, share),
        )
        amounts = np.outer(ratios, np.arange(self.most + 1))

        def rounded(amount: FloatTable) -> FloatTable:
            whole = np.floor(amount + 1e-9)
            return whole + np.clip((amount - whole) / share[:, None], 0, 1)

        exact, on_pairs = np.zeros(len(side), np.bool_), np.zeros((len(side), self.width))
        return SetRows(sets, rounded(amounts), rounded(-amounts), side, exact, on_pairs)
