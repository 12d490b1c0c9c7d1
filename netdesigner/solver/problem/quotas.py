"""Quotas in the solver's terms: of the members of quota k, a design has at most `most[k]`."""

from dataclasses import dataclass

import numpy as np

from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.problem.rows import Rows, make_rows, spans


@dataclass(frozen=True)
class QuotaTable:
    """Item i, which is a recipe, an arc or a pair, counts in `quota[first[i]:first[i + 1]]`."""

    first: Ints
    quota: Ints
    most: Floats

    @classmethod
    def of(cls, count: int, item: Ints, quota: Ints, most: Floats) -> "QuotaTable":
        """For `count` items, from a list of which item counts in which quota."""
        order = np.argsort(item, stable=True)
        return cls(np.searchsorted(item[order], np.arange(count + 1)), quota[order], most)

    @classmethod
    def empty(cls, count: int) -> "QuotaTable":
        return cls(np.zeros(count + 1, np.int64), np.zeros(0, np.int64), np.zeros(0))

    def __len__(self) -> int:
        return len(self.most)

    def entries(self, items: Ints | None = None) -> tuple[Ints, Ints]:
        """Each (place in `items`, quota) in which one of these items, or of all, counts."""
        items = np.arange(len(self.first) - 1) if items is None else items
        place, at = spans(self.first[items], self.first[items + 1])
        return place, self.quota[at]

    def usage(self, x: Floats) -> Floats:
        """What each quota counts, given the share of each item that is built."""
        place, quota = self.entries(used := np.flatnonzero(x))
        return np.bincount(quota, x[used][place], len(self)).astype(float)

    def excess(self, built: Ints) -> float:
        """By how many these items pass the quotas, in all."""
        quotas, counts = np.unique(self.entries(built)[1], return_counts=True)
        return float(np.maximum(counts - self.most[quotas], 0).sum())

    def rows(self, which: Flags, columns: Ints) -> Rows:
        """Those quotas as rows, in which item i is `columns[i]`."""
        item, quota = self.entries()
        kept, count = which[quota], len(self.first)
        number = (np.cumsum(which) - 1)[quota[kept]]
        keys, times = np.unique(number * count + item[kept], return_counts=True)
        terms = keys // count, columns[keys % count], -times
        return make_rows(int(which.sum()), terms, lower=-self.most[which])

    def that_can_bind(self, head: Ints) -> "QuotaTable":
        """Only the quotas that a design could pass. `head` is the node that each item feeds."""
        item, quota = self.entries()
        keys, times = np.unique(quota * len(head) + item, return_counts=True)
        own, fed, size = keys // len(head), head[keys % len(head)], head.max(initial=0) + 1
        # Each node is fed once, though an item that joins several links may count several times.
        reach = np.bincount(np.unique(own * size + fed) // size, minlength=len(self))
        binds = reach + np.bincount(own, times - 1, len(self)) > self.most
        kept = binds[quota]
        return self.of(len(head), item[kept], (np.cumsum(binds) - 1)[quota[kept]], self.most[binds])
