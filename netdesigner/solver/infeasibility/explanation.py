"""Why a network has no design: which rule stands in the way, and where.

Each rule that can be lifted is, in turn. Those without which there is still no design are not the
cause. For each of the others, the best design without it shows where it is broken.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Protocol

from netdesigner.model import rules
from netdesigner.model.base.errors import Fault, InvalidDesign
from netdesigner.model.base.wording import quoted, rounded_up
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.result import Result
from netdesigner.model.rules.drop import DropLimit, caveat, drop_text
from netdesigner.model.rules.rule import Rule
from netdesigner.solver.infeasibility.overload import explain_overload, titles
from netdesigner.solver.infeasibility.reach import (
    NO_LIMIT,
    lower_drops,
    sturdiest,
    unrated,
    worst_drop,
)
from netdesigner.solver.problem.fixed_tree import sized
from netdesigner.solver.tracker import Tracker


class Attempt(Protocol):
    """Solves a tracker's network, and returns any faults that showed without a search."""

    def __call__(self, tracker: Tracker, starts: Sequence[Design] = ...) -> list[Fault]: ...


# The infeasibility is already proved, so each side solve gets only this long. Proving that a drop
# limit is the least gets less.
_SECONDS, _PROOF_SECONDS = 3.0, 1.5
_MOST_VIOLATIONS = 10
# Any design will do, but a fair one breaks a rule in fewer places.
_FAIR_GAP, _ANY_GAP = 0.05, 0.999


def without_design(tracker: Tracker, faults: list[Fault], attempt: Attempt) -> Result:
    """The result for a network that is proved to have no design in the solver's model."""
    result = tracker.result(tuple(explain(tracker, faults, attempt)))
    if (network := tracker.network).engineering is None:
        return result
    # A project's ratings and drops are on the safe side, so they alone rule nothing out.
    side = tracker.for_side_task(_SECONDS, sturdiest(unrated(network), None))
    attempt(side)
    return replace(result, by_check=side.design is not None or not side.exhausted)


def explain(tracker: Tracker, faults: list[Fault], attempt: Attempt) -> list[Fault]:
    """`faults` are those that showed without a search. `attempt` solves a tracker's network."""
    network, solver = tracker.network, _SideSolver(tracker, attempt)
    if faults:
        from netdesigner.model.rules.least_drop import furthest_node  # Loads networkx.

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
        """Close in on the least drop limit that has a design, and try to prove it."""
        sturdy = sturdiest(network, None)
        if (design := self._solved(sturdy, _SECONDS, _ANY_GAP).design) is None:
            return []
        *_, design = lower_drops(self.tracker, sturdy, design)
        end, proved = time.perf_counter() + _PROOF_SECONDS, False
        while not proved and (left := end - time.perf_counter()) > 0:
            lower = sturdy.with_limits(max_drop=worst_drop(design) * (1 - 1e-6))
            side = self._solved(lower, left, _ANY_GAP)
            if side.design is None or not worst_drop(design):
                proved = side.exhausted
                break
            design = side.design
        least = worst_drop(design)
        try:
            tree = sized(network.with_limits(max_drop=least), design.choices)
            best = price(network.with_limits(max_drop=NO_LIMIT), tree)
        except InvalidDesign:  # No link type has all the sturdiest values.
            return []
        proved = proved and worst_drop(best) <= least * (1 + 1e-6)
        if (worst := best.worst_drop) is None:
            return []
        drop = drop_text(network, rounded_up(worst_drop(best), 3 if network.engineering else 6), 6)
        where = f"{drop}, at node {quoted(worst.end)}{caveat(network)}"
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
