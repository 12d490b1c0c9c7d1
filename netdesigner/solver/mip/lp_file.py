"""The optimisation model as an .lp file, for other solvers.

Names in the file are numbers, as the format allows few characters. Comments list what they mean.
"""

import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from netdesigner.model.errors import InputError
from netdesigner.model.network import Network
from netdesigner.solver.arcs import Arcs
from netdesigner.solver.building import build_arcs
from netdesigner.solver.steps import common_step

# Congestion is written as this many lines an arc at most.
_MOST_LINES = 200

Sum = Iterable[tuple[float, str]]


def write_lp(network: Network, path: Path) -> list[str]:
    """Write a mixed-integer model of the network. Returns warnings for the user."""
    if not network.sources:
        raise InputError("the network has no source, so it has no optimisation model")
    model = _Model(network, build_arcs(network, lambda: None))
    with Path(path).open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in model.lines())
    if model.quadratic and model.congested:
        return [_QUADRATIC]
    return [] if model.exact else [_APPROXIMATE]


_QUADRATIC = (
    "congestion is written as a quadratic objective, so the file needs a solver for mixed-integer "
    "quadratic programs, such as SCIP, Gurobi or CPLEX; HiGHS, CBC and GLPK cannot solve it"
)
_APPROXIMATE = (
    "the .lp format has no general power, so congestion is written as tangent lines; "
    "that model's optimum is a lower bound on the true one"
)


class _Model:
    """x: the arc is built. g: its load. h: its rate-weighted flow, where rates differ.
    u: the number of needed nodes that it serves, which keeps them connected whatever their demand.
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
        self.exact = bool(not self.congested or self.step or self.quadratic)

    def lines(self) -> Iterator[str]:
        yield from self._legend()
        yield from ("Minimize", f" cost: {self._objective()}", "Subject To")
        yield from self._tree_rows()
        yield from self._rule_rows()
        yield from self._flow_rows()
        if not self.quadratic:
            yield from self._congestion_rows()
        yield "Binary"
        yield from (f" x{arc}" for arc in range(len(self.arcs)))
        yield "End"

    def _legend(self) -> Iterator[str]:
        yield f"\\ netdesigner model of {_text(self.network.name)}"
        yield "\\ Per arc: x built, g load, h load times transport rate, c congestion cost,"
        yield "\\ u number of sources, demands and ends of required links served."
        if not self.exact:
            yield f"\\ Note: {_APPROXIMATE}."
        names = ["", *(_text(node.id) for node in self.network.nodes)]
        for arc, (origin, head) in enumerate(zip(self.arcs.origin, self.arcs.head, strict=True)):
            what = f"supply of source {names[head]}"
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

    def _congestion_rows(self) -> Iterator[str]:
        """Secants between multiples of the step, which are exact, or else tangents."""
        arcs, power = self.arcs, self.arcs.exponent
        if not self.congested:
            return
        if self.step:
            load = np.arange(round(arcs.total_demand / self.step)) * self.step
            slope = ((load + self.step) ** power - load**power) / self.step
        else:
            demand = arcs.nodes.demand
            load = np.geomspace(demand[demand > 0].min(), arcs.total_demand, _MOST_LINES // 4)
            slope = power * load ** (power - 1)
        for arc in self.congested:
            rate = arcs.congestion[arc]
            for at, (rise, base) in enumerate(zip(slope, load**power - slope * load, strict=True)):
                terms = (1, f"c{arc}"), (-rate * rise, f"g{arc}"), (-rate * base, f"x{arc}")
                yield f" congestion{arc}_{at}: {_sum(terms)} >= 0"


def _text(name: str) -> str:
    """A user's name in a comment: on one line, in ASCII, and short enough for every reader."""
    return json.dumps(name)[:60]


def _sum(terms: Sum) -> str:
    parts = [f"{value:+.15g} {name}" for value, name in terms if value] or ["0 x0"]
    return "\n  ".join(" ".join(parts[at : at + 6]) for at in range(0, len(parts), 6))
