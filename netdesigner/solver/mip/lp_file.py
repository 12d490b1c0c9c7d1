"""The optimisation model as an .lp file, for other solvers.

Names in the file are numbers, as the format allows few characters. Comments list what they mean.
"""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from netdesigner.diagnostics.infeasibility import require_data
from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.recipes import UNSERVED
from netdesigner.solver.problem.steps import common_step
from netdesigner.solver.problem.widening import widening_rows

# Congestion is written as this many lines an arc at most.
_MOST_LINES = 200

Sum = Iterable[tuple[float, str]]


def write_lp(network: Network, path: Path) -> list[str]:
    """Write a mixed-integer model of the network. Returns warnings for the user."""
    if not network.sources:
        raise InputError("the network has no source, so it has no optimisation model")
    require_data(network)
    if network.diversity is not None:
        raise InputError(
            "an .lp file cannot hold diversity, as its flows do not add up; turn it off for this "
            "export, as with solve --set diversity=none, to size for the plain sum of the peaks"
        )
    model = _Model(network, build_arcs(network, lambda: None))
    with Path(path).open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in model.lines())
    return model.warnings()


_QUADRATIC = (
    "{} is written as {}, so the file needs a solver for mixed-integer "
    "quadratic programs, such as SCIP, Gurobi or CPLEX; HiGHS, CBC and GLPK cannot solve it"
)
_APPROXIMATE = (
    "the .lp format has no general power, so {} is written as tangent lines; "
    "that model's optimum is a lower bound on the true one"
)


class _Model:
    """x: the arc is built. g: its load. h: its rate-weighted flow, where rates differ.
    u: the number of needed nodes that it serves, which keeps them connected whatever their demand.
    d: its drop, and p: the drop at a node, both as shares of the limit.
    """

    def __init__(self, network: Network, arcs: Arcs) -> None:
        arcs.expect_terms("the .lp file", "install", "transport", "linear", "congestion")
        self.network, self.arcs = network, arcs
        self.flows = {"g": arcs.nodes.demand, "u": arcs.nodes.needed.astype(float)}
        if (arcs.rates > arcs.least_rate).any():
            self.flows["h"] = arcs.nodes.weighted_demand
        self.congested = np.flatnonzero(arcs.congestion * arcs.total_demand).tolist()
        step = common_step(arcs.nodes.demand)
        self.step = step if step and arcs.total_demand / step <= _MOST_LINES else 0.0
        self.quadratic = arcs.exponent == 2 and not self.step
        self.resisting = np.flatnonzero(arcs.resistance * arcs.total_demand).tolist()

    def warnings(self) -> list[str]:
        arcs, found = self.arcs, []
        for what, form, power, which in (
            ("congestion", "a quadratic objective", arcs.exponent, self.congested),
            ("drop", "quadratic constraints", arcs.drop_exponent, self.resisting),
        ):
            if which and power != 1 and not self.step:
                message = _QUADRATIC.format(what, form)
                found.append(message if power == 2 else _APPROXIMATE.format(what))
        return found

    def lines(self) -> Iterator[str]:
        yield from self._legend()
        yield from ("Minimize", f" cost: {self._objective()}", "Subject To")
        yield from self._tree_rows()
        yield from self._rule_rows()
        yield from self._flow_rows()
        if not self.quadratic:
            arcs = self.arcs
            yield from self._power_rows("c", self.congested, arcs.congestion, arcs.exponent)
        yield from self._drop_rows()
        yield "Binary"
        yield from (f" x{arc}" for arc in range(len(self.arcs)))
        yield "End"

    def _legend(self) -> Iterator[str]:
        yield f"\\ netdesigner model of {_text(self.network.name)}"
        yield "\\ Per arc: x built, g load, h load times transport rate, c congestion cost,"
        yield "\\ u number of sources, demands and ends of required links served."
        if self.resisting:
            yield "\\ As shares of the drop limit: d an arc's drop, p the drop at a node."
        yield from (f"\\ Note: {warning}." for warning in self.warnings())
        arcs, nodes, recipes = self.arcs, self.network.nodes, self.arcs.recipes
        for arc, (origin, tail, head) in enumerate(
            zip(arcs.origin, arcs.tail, arcs.head, strict=True)
        ):
            if recipes.link[origin] == UNSERVED:
                what = f"customer {_text(nodes[recipes.link_type[origin]].id)} is not served"
            elif head <= len(nodes):
                what = f"supply of source {_text(nodes[head - 1].id)}"
            elif tail:
                what = f"customer {_text(nodes[tail - 1].id)} is served"
            else:
                what = "all that costly sources supply, and all unserved demand"
            for link in self.arcs.recipes[origin]:
                what = f"link {_text(link.id)} from {_text(link.start)} to {_text(link.end)}"
                what += f" as {_text(link.type)}" if link.type else ""
            yield f"\\ arc {arc}: {what}"

    def _objective(self) -> str:
        arcs = self.arcs
        rates = {"x": arcs.install, "g": arcs.unit_cost}
        if "h" in self.flows:
            rates |= {"g": arcs.linear, "h": arcs.transport}
        terms = [(v, f"{name}{arc}") for name, rate in rates.items() for arc, v in enumerate(rate)]
        if not self.quadratic:
            return _sum(terms + [(1, f"c{arc}") for arc in self.congested])
        squares = [(2 * arcs.congestion[arc], f"g{arc} ^2") for arc in self.congested]
        return _sum(terms) + (f"\n  + [ {_sum(squares)} ] / 2" if squares else "")

    def _at(self, node: int, name: str) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
        arcs = self.arcs
        out = arcs.leaving[arcs.out_of[node] : arcs.out_of[node + 1]]
        entering = range(arcs.into[node], arcs.into[node + 1])
        return [(1, f"{name}{arc}") for arc in entering], [(-1, f"{name}{arc}") for arc in out]

    def _tree_rows(self) -> Iterator[str]:
        arcs = self.arcs
        for node in range(1, arcs.node_count):
            sense = "=" if arcs.nodes.needed[node] else "<="
            yield f" fed{node}: {_sum(self._at(node, 'x')[0])} {sense} 1"

    def _rule_rows(self) -> Iterator[str]:
        count = len(self.arcs)
        for at, (columns, values, lower, upper) in enumerate(self.arcs.rule_rows):
            names = (f"x{column}" if column < count else f"g{column - count}" for column in columns)
            sense = "=" if lower == upper else ">="
            yield f" rule{at}: {_sum(zip(values, names, strict=True))} {sense} {lower:.15g}"
        every = np.ones(len(quotas := self.arcs.quotas), np.bool_)
        for name, rows in (
            ("quota", quotas.rows(every, np.arange(count))),
            ("widening", widening_rows(self.arcs, np.arange(count))),
        ):
            for at, (columns, values, lower, _) in enumerate(rows):
                terms = ((-v, f"x{column}") for v, column in zip(values, columns, strict=True))
                yield f" {name}{at}: {_sum(terms)} <= {-lower:.15g}"

    def _drop_rows(self) -> Iterator[str]:
        """p(head) ≥ p(tail) + d, less 1 if no arc of the pair is built; and p ≤ 1."""
        arcs = self.arcs
        if not self.resisting:
            return
        if arcs.drop_exponent == 2 and not self.step:
            for arc in self.resisting:
                yield f" drop{arc}: -1 d{arc} + [ {arcs.resistance[arc]:.15g} g{arc} ^2 ] <= 0"
        else:
            yield from self._power_rows("d", self.resisting, arcs.resistance, arcs.drop_exponent)
        for pair, (first, last) in enumerate(pairwise(arcs.pair_first.tolist())):
            terms = [(1.0, f"p{arcs.tail[first]}"), (-1.0, f"p{arcs.head[first]}")]
            terms += [(1.0, f"x{arc}") for arc in range(first, last)]
            terms += [(1.0, f"d{arc}") for arc in range(first, last) if arcs.resistance[arc]]
            yield f" path{pair}: {_sum(terms)} <= 1"
        yield from (f" within{node}: p{node} <= 1" for node in range(arcs.node_count))

    def _flow_rows(self) -> Iterator[str]:
        arcs = self.arcs
        for name, own in self.flows.items():
            for node in range(1, arcs.node_count):
                entering, leaving = self._at(node, name)
                yield f" balance_{name}{node}: {_sum(entering + leaving)} = {own[node]:.15g}"
            most = np.minimum(own.sum(), arcs.capacity if name == "g" else [math.inf] * len(arcs))
            for arc, limit in enumerate(most):
                terms = (1, f"{name}{arc}"), (-limit, f"x{arc}")
                yield f" limit_{name}{arc}: {_sum(terms)} <= 0"

    def _power_rows(
        self, name: str, which: list[int], rates: Floats, power: float
    ) -> Iterator[str]:
        """The column `name` is at least rate × g ** power.

        The rows are secants between multiples of the step, which are exact, or else tangents.
        """
        arcs = self.arcs
        if not which:
            return
        load: np.ndarray
        slope: np.ndarray
        if power == 1:
            load, slope = np.zeros(1), np.ones(1)
        elif self.step:
            load = np.arange(round(arcs.total_demand / self.step)) * self.step
            slope = ((load + self.step) ** power - load**power) / self.step
        else:
            demand = arcs.nodes.demand
            load = np.geomspace(demand[demand > 0].min(), arcs.total_demand, _MOST_LINES // 4)
            slope = power * load ** (power - 1)
        for arc in which:
            rate = rates[arc]
            for at, (rise, base) in enumerate(zip(slope, load**power - slope * load, strict=True)):
                terms = (1, f"{name}{arc}"), (-rate * rise, f"g{arc}"), (-rate * base, f"x{arc}")
                yield f" curve_{name}{arc}_{at}: {_sum(terms)} >= 0"


def _text(name: str) -> str:
    """A user's name in a comment: on one line, in ASCII, and short enough for every reader."""
    return json.dumps(name)[:60]


def _sum(terms: Sum) -> str:
    parts = [f"{value:+.15g} {name}" for value, name in terms if value] or ["0 x0"]
    return "\n  ".join(" ".join(parts[at : at + 6]) for at in range(0, len(parts), 6))
