"""Holding a solve against enumeration."""

from itertools import pairwise

import pytest

from netdesigner import solve
from netdesigner.solver import pipeline, preparation
from netdesigner.solver.heuristics.growing import grow, typical_costs
from netdesigner.solver.heuristics.improver import Improver
from tests.enumeration import optimum


def assert_solved(network, rule=None, **options):
    assert_finds(network, optimum(network, rule), **options)


def assert_finds(network, best, **options):
    """`best` is the least cost, or None if there is no design."""
    seen = []
    result = solve(network, gap=1e-6, progress=seen.append, **options)
    if best is None:
        assert result.status == "infeasible"
        assert result.reasons
        return
    assert (result.status, result.stopped_by) == ("optimal", "gap")
    assert result.cost.total == pytest.approx(best, rel=2e-6)
    assert max(point.lower for point in seen) <= best * (1 + 1e-7)
    for before, after in pairwise(result.history):
        assert before.lower <= after.lower
        assert before.upper is None or after.upper <= before.upper
    assert (result.history[-1].lower, result.history[-1].upper) == (
        result.lower_bound,
        result.cost.total,
    )


def remove_help(monkeypatch):
    """On small networks the first design is usually optimal, which would hide a wrong cut."""

    def bare(tracker, improver, useful):
        typical = tracker.upper if tracker.design else improver.best.cost
        return preparation.Prepared(improver.arcs, tracker, improver, typical, tracker.upper)

    def dearest_tree(arcs, starts):
        return grow(arcs, 1 / (1 + typical_costs(arcs) / (typical_costs(arcs).max() or 1) * 50))

    monkeypatch.setattr(pipeline, "prepare", bare)
    monkeypatch.setattr(pipeline, "first_tree", dearest_tree)
    monkeypatch.setattr(Improver, "consider", lambda self, tree: False)
