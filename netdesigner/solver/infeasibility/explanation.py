"""Why a network has no design: which rule stands in the way, and where.

Each rule that can be lifted is, in turn. Those without which there is still no design are not the
cause. For each of the others, the best design without it shows where it is broken.
"""

import time
from collections.abc import Callable
from itertools import islice

from netdesigner.model import rules
from netdesigner.model.base.errors import Fault
from netdesigner.model.base.wording import quoted
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.rules.drop import DropLimit, caveat, drop_text
from netdesigner.model.rules.least_drop import furthest_node
from netdesigner.model.rules.rule import Rule
from netdesigner.solver.infeasibility.overload import explain_overload, titles
from netdesigner.solver.tracker import Tracker

Attempt = Callable[[Tracker], list[Fault]]

# The infeasibility is already proved, so each side solve gets only this long, and so does the whole
# search for the least drop limit.
_SECONDS = 3.0
_MOST_VIOLATIONS = 10
# Any design will do, but a fair one breaks a rule in fewer places.
_FAIR_GAP, _ANY_GAP = 0.05, 0.999


def explain(tracker: Tracker, faults: list[Fault], attempt: Attempt) -> list[Fault]:
    """`faults` are those that showed without a search. `attempt` solves a tracker's network."""
    network, solver = tracker.network, _SideSolver(tracker, attempt)
    if faults:
        far = furthest_node(network) if faults == _drop_faults(network) else None
        return faults if far is None or far.exact else faults + solver.least_limit(network)
    causes: list[Rule] = []
    for rule in rules.active(network):
        if (lifted := rule.lifted(network)) is None:
            continue
        if solver.has_no_design(lifted):
            network = lifted
        else:
            causes.append(rule)
    if not causes:
        return explain_overload(tracker, network)
    others = [rule for rule in rules.active(network) if rule not in causes]
    heading = f"No design keeps to {titles(causes)}" + " at once" * (len(causes) > 1)
    found = [Fault(f"{heading}, given {titles(others)}." if others else f"{heading}.")]
    for rule in causes:
        is_drop = isinstance(rule, DropLimit)
        found += solver.least_limit(network) if is_drop else solver.breaches(network, rule)
    return found


def _drop_faults(network: Network) -> list[Fault]:
    return DropLimit().faults(network) if DropLimit().applies_to(network) else []


class _SideSolver:
    def __init__(self, tracker: Tracker, attempt: Attempt) -> None:
        self.tracker, self.attempt = tracker, attempt

    def has_no_design(self, network: Network) -> bool:
        side = self._solved(network, _SECONDS, _ANY_GAP)
        return side.exhausted and side.design is None

    def breaches(self, network: Network, rule: Rule) -> list[Fault]:
        design = self._solved(rule.lifted(network) or network, _SECONDS, _FAIR_GAP).design
        found = () if design is None else rule.violations(network, design)
        return [
            Fault(f"In a design without {rule.title}, {error}.", error.nodes, error.links)
            for error in islice(found, _MOST_VIOLATIONS)
        ]

    def least_limit(self, network: Network) -> list[Fault]:
        """Close in on the least drop limit that has a design, from above and from below."""
        end = time.perf_counter() + _SECONDS
        design = self._solved(network.with_limits(max_drop=None), _SECONDS, _ANY_GAP).design
        if design is None:
            return []
        best = price(network, design.choices, allow_overload=True)
        low, proved, halve = network.limits.max_drop or 0.0, False, True
        while not proved and (left := end - time.perf_counter()) > 0:
            high = _worst(best) * (1 - 1e-6)
            limit = (low + high) / 2 if halve and high > 1.001 * low else high
            side = self._solved(network.with_limits(max_drop=limit), left / 3, _ANY_GAP)
            if side.design is not None:
                best, halve = side.design, True
            elif limit == high and not side.exhausted:
                break
            else:
                low, proved, halve = limit, limit == high, not side.exhausted
        if (worst := best.worst_drop) is None:
            return []
        where = f"{drop_text(network, worst.drop, 6)}, at node {quoted(worst.end)}{caveat(network)}"
        sentence = (
            f"The least drop that is possible for the worst node is {where}."
            if proved
            else f"There is a design whose worst drop is {where}; a lower one may be possible."
        )
        return [Fault(sentence, (worst.end,), tuple(k.id for k in best.path_to(worst.end)))]

    def _solved(self, network: Network, seconds: float, gap: float) -> Tracker:
        side = self.tracker.for_side_task(seconds, network, gap)
        self.attempt(side)
        return side


def _worst(design: Design) -> float:
    return (design.worst_drop and design.worst_drop.drop) or 0.0
