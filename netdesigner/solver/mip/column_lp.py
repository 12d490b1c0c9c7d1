"""The linear program of `bounds/q_trees.py`, whose columns are trees and whose rows count arcs."""

import numpy as np
import pyscipopt

from netdesigner.solver.cuts.capacity import SetRows
from netdesigner.solver.errors import NumericalTrouble, Stopped
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints, IntTable
from netdesigner.solver.mip.scip_library import solve_lp

# SCIP's code for a column or row that is in the basis.
_BASIC = 1
_PIVOTS_A_RUN, _LONGEST_RUN, _MOST_PIVOTS = 50, 2000, 20_000
_OLDEST_IDLE_CUT = 15


class ColumnLp:
    """Entry e says that the column `owner[e]` holds the arc `arc[e]` at the load `load[e]`.

    The LP has one more column, before all others. It meets every row alone at the cost `fallback`,
    so the LP is never infeasible.
    """

    def __init__(
        self, tails: Ints, heads: Ints, cost: FloatTable, rows: SetRows, fallback: float
    ) -> None:
        self.tails, self.heads, self.cost = tails, heads, cost
        self.owner = self.arc = self.load = np.zeros(0, np.int64)
        self.is_open = np.zeros(0, np.bool_)
        self.rows, self.fixed_rows = rows.take(np.zeros(0, np.int64)), len(rows.side)
        self.values, self.duals = np.zeros(0), np.zeros(0)
        self.value, self.work, self._reduced_costs = 0.0, 0.0, np.zeros(0)
        # For how many solves each column has been at 0, and each row without a dual.
        self.column_age, self.row_age = np.zeros(0), np.zeros(0)
        self.lp = pyscipopt.LP()
        self.lp.addCols([[]], [fallback])
        self.add_rows(rows)

    def add_rows(self, rows: SetRows) -> None:
        matrix = np.column_stack([rows.side, self._matrix(rows, self.owner, self.arc, self.load)])
        upper = np.where(rows.exact, rows.side, self.lp.infinity())
        self.lp.addRows(_sparse(matrix), rows.side.tolist(), upper.tolist())
        self.rows, self.row_age = self.rows.then(rows), np.append(self.row_age, 0 * rows.side)
        self.duals = np.append(self.duals, 0 * rows.side)
        self._dual_feasible = True

    def add_columns(self, entries: IntTable) -> None:
        """`entries` are rows of (column, arc, load), with the columns numbered from 0 in order."""
        owner, arc, load = entries.T
        costs = np.bincount(owner, self.cost[arc, load])
        self.lp.addCols(_sparse(self._matrix(self.rows, owner, arc, load).T), costs.tolist())
        self.owner = np.append(self.owner, owner + len(self.is_open))
        self.arc, self.load = np.append(self.arc, arc), np.append(self.load, load)
        self.is_open = np.append(self.is_open, np.ones(len(costs), np.bool_))
        self.column_age = np.append(self.column_age, 0 * costs)
        self._dual_feasible = False

    def keep_to(self, arcs: Flags) -> None:
        """Fix at 0 the columns that hold any other arc, and free the rest."""
        is_open = np.bincount(self.owner, ~arcs[self.arc], len(self.is_open)) == 0
        for column in np.flatnonzero(is_open != self.is_open).tolist():
            self.lp.chgBound(column + 1, 0.0, self.lp.infinity() if is_open[column] else 0.0)
            self._dual_feasible = True
        self.is_open = is_open

    def solve(self, halt: Flags) -> None:
        """It goes in short runs of the simplex method, so that a stop gets through.

        Each run forgets what the last did against cycling, so the runs grow as they go on.
        """
        pivots = 20
        try:
            while True:
                run = min(max(_PIVOTS_A_RUN, pivots // 2), _LONGEST_RUN)
                self.lp.setIntParam(pyscipopt.SCIP_LPPARAM.LPITLIM, run)
                solve_lp(self.lp, self._dual_feasible)
                pivots += self.lp.getNIterations()
                if self.lp.isOptimal():
                    break
                if halt[0]:
                    raise Stopped
                if self.lp.getNIterations() < run or pivots > _MOST_PIVOTS:
                    raise NumericalTrouble
            self.value = self.lp.getObjVal()
            self.values, duals = np.array(self.lp.getPrimal()[1:]), np.array(self.lp.getDual())
            # Now, as SCIP gives arbitrary numbers once a bound has been changed.
            self._reduced_costs = np.array(self.lp.getRedcost()[1:])
        except Stopped:
            raise
        except Exception as error:  # PySCIPOpt raises no finer kind.
            raise NumericalTrouble from error
        self.duals = np.where(self.rows.exact, duals, np.maximum(duals, 0))
        self.column_age = np.where(self.values > 0, 0, self.column_age + 1)
        self.row_age = np.where(self.duals != 0, 0, self.row_age + 1)
        self.work += 4 * pivots * (len(self.values) + 5 * len(duals))

    def solution(self) -> tuple[Ints, Ints, Floats]:
        """Each arc and load that is in use, and its value."""
        used = self.values[self.owner] > 1e-7
        keys, which = np.unique(
            self.arc[used] * self.cost.shape[1] + self.load[used], return_inverse=True
        )
        return *np.divmod(keys, self.cost.shape[1]), np.bincount(
            which, self.values[self.owner[used]], len(keys)
        ).astype(float)

    def drop_idle(self, most_columns: int) -> Flags:
        """Delete the least promising columns, and long idle cuts. Returns which rows are left."""
        column_basis, row_basis = (np.array(status) == _BASIC for status in self.lp.getBase())
        keep = np.ones(len(self.is_open), np.bool_)
        if len(keep) > 1.5 * most_columns:
            # The columns with the highest reduced cost go, and those long fixed at 0 go first.
            shut = ~self.is_open & (self.column_age > 50)
            rank = np.where(shut, np.inf, np.abs(self._reduced_costs))
            keep[np.argsort(rank, stable=True)[most_columns:]] = False
            keep |= column_basis[1:]
            for first, last in _runs(~keep):
                self.lp.delCols(first + 1, last + 1)
            kept = keep[self.owner]
            self.owner = (np.cumsum(keep) - 1)[self.owner[kept]]
            self.arc, self.load = self.arc[kept], self.load[kept]
            self.is_open, self.column_age, self.values = (
                self.is_open[keep],
                self.column_age[keep],
                self.values[keep],
            )
        keep = (self.row_age < _OLDEST_IDLE_CUT) | ~row_basis
        keep[: self.fixed_rows] = True
        for first, last in _runs(~keep):
            self.lp.delRows(first, last)
        self.rows, self.row_age, self.duals = (
            self.rows.take(keep),
            self.row_age[keep],
            self.duals[keep],
        )
        return keep

    def _matrix(self, rows: SetRows, owner: Ints, arc: Ints, load: Ints) -> FloatTable:
        if not len(owner):
            return np.zeros((len(rows.side), 0))
        counts = rows.coefficients(self.tails, self.heads, arc, load)
        return np.add.reduceat(counts, np.flatnonzero(np.diff(owner, prepend=-1)), axis=1)


def _sparse(matrix: FloatTable) -> list[list[tuple[int, float]]]:
    row, column = np.nonzero(np.abs(matrix) > 1e-9)
    entries = list(zip(column.tolist(), matrix[row, column].tolist(), strict=True))
    ends = np.searchsorted(row, np.arange(len(matrix) + 1)).tolist()
    return [entries[ends[at] : ends[at + 1]] for at in range(len(matrix))]


def _runs(marks: Flags) -> list[list[int]]:
    """The first and last of each run of marks, the last run first."""
    edges = np.flatnonzero(np.diff(marks, prepend=False, append=False)).reshape(-1, 2)
    return (edges - [0, 1])[::-1].tolist()
