"""Each family of cuts, tried on mixes of trees, must hold at every tree."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from netdesigner import Costs, LinkType
from netdesigner.editing.generators import geometric
from netdesigner.solver.cuts.benders import TransportCuts
from netdesigner.solver.cuts.congestion import CongestionCuts
from netdesigner.solver.cuts.connectivity import DirectedCuts
from netdesigner.solver.cuts.inflow import InflowCuts
from netdesigner.solver.cuts.moments import moment_rows
from netdesigner.solver.cuts.variance import VarianceCuts
from netdesigner.solver.heuristics.growing import grow
from netdesigner.solver.mip.master import Master
from netdesigner.solver.problem.building import build_arcs

HALT = np.zeros(1, np.bool_)


class Setting:
    def __init__(self, seed, exponent, typed):
        network = geometric(16, seed)
        network = replace(network, costs=Costs(congestion=1, exponent=exponent))
        if typed:
            total = network.total_demand
            kinds = [
                LinkType("thin", capacity=total // 4),
                LinkType("middle", install=2, congestion=0.5, capacity=total // 2),
                LinkType("thick", install=9, congestion=0.4, transport_factor=3),
            ]
            network = replace(network, link_types=kinds)
        self.arcs = arcs = build_arcs(network, lambda: None)
        self.random = np.random.default_rng(seed)
        self.trees = [grow(arcs, self.random.random(len(arcs)) ** 3) for _ in range(150)]
        self.master = Master(arcs, self.trees[0].cost, np.inf)
        self.always, self.lazy = self.master.strong_rows()
        self.congestion = CongestionCuts(self.master)
        nodes = np.flatnonzero(arcs.nodes.demand)
        self.transport = TransportCuts(self.master, nodes, arcs.nodes.weighted_demand[nodes], HALT)
        self.points = np.array([self.point(tree) for tree in self.trees])

    def point(self, tree):
        master = self.master
        point = master.point(tree)
        load = point[master.g[tree.built]]
        point[self.congestion.xi[tree.built]] = master.congestion(tree.built, load)
        for column, node in zip(self.transport.t, self.transport.nodes, strict=True):
            while node:
                point[column] += self.transport.weight[tree.feeder[node]]
                node = tree.above[node]
        return point

    def cheats(self):
        """Mixes of two trees that pay for no congestion or path, with some x or g shaved."""
        for one, other in itertools.pairwise(self.points[:25]):
            point = other + self.random.uniform(0.1, 0.9) * (one - other)
            point[self.congestion.xi[self.congestion.which]] = point[self.transport.t] = 0
            yield point
            point = point.copy()
            point[self.master.x] *= self.random.uniform(0.5, 1, len(self.arcs))
            yield point


FAMILIES = {
    "directed": lambda setting: DirectedCuts(setting.master, HALT),
    "inflow": lambda setting: InflowCuts(setting.master),
    "perspective": lambda setting: setting.congestion,
    "variance": lambda setting: VarianceCuts(setting.congestion),
    "moments": lambda setting: moment_rows(setting.congestion).violated,
    "benders": lambda setting: setting.transport,
}


@pytest.fixture(scope="module", params=[(1, 2, False), (2, 1.4, True), (3, 3, False), (4, 2, True)])
def setting(request):
    return Setting(*request.param)


@pytest.mark.parametrize("family", FAMILIES)
def test_no_cut_removes_a_tree(setting, family):
    separator, found = FAMILIES[family](setting), 0
    for cheat in setting.cheats():
        rows = separator(cheat)
        found += len(rows)
        for point in setting.points:
            assert (rows.activity(point) >= rows.lower - 1e-6).all()
    assert found


def test_every_tree_is_a_point_of_the_strong_master(setting):
    for point in setting.points:
        for rows in (setting.always, setting.lazy):
            activity = rows.activity(point)
            assert (activity >= rows.lower - 1e-7).all()
            assert (activity <= rows.upper + 1e-7).all()


def test_the_cuts_made_for_a_tree_are_exact_at_it(setting):
    for tree, point in zip(setting.trees[:10], setting.points, strict=False):
        for rows in (setting.transport.for_tree(tree), setting.congestion.for_tree(point)):
            assert rows.activity(point) == pytest.approx(rows.lower, abs=1e-7)
