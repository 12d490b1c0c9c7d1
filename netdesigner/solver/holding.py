"""Looking for a design that holds in the true calculation, where the approximate model has none.

The model is on the safe side, so a design may hold that it forbids. It also misses a few things,
such as the losses that a source must supply, so its best design may fail. Nothing here is a proof.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from netdesigner.engineering.refining import exchanged
from netdesigner.engineering.verifying import calculate
from netdesigner.model.adjusted import adjusted
from netdesigner.model.base.errors import Fault, InvalidDesign
from netdesigner.model.base.wording import quoted, rounded_up
from netdesigner.model.carriers.figures import OUTPUT
from netdesigner.model.design import Choice, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import overloads, price
from netdesigner.model.result import Result
from netdesigner.model.verification import Check, LimitCheck
from netdesigner.solver import kernels
from netdesigner.solver.errors import Stopped
from netdesigner.solver.infeasibility.explanation import Attempt, explain
from netdesigner.solver.infeasibility.reach import lower_drops, sturdiest, unrated, worst_drop
from netdesigner.solver.problem.fixed_tree import sized
from netdesigner.solver.thinning import thinned
from netdesigner.solver.tracker import Tracker

# Ratings are raised by each of these factors in turn, until there is a tree.
_LOOSENINGS = 1.0, 1.04, 1.08, 1.12, 1.3, math.inf
# Each solve of a corrected model keeps this far inside the true limits, until its design holds.
_MARGINS = 0.001, 0.005, 0.015, 0.04, 0.1
# With more nodes, the search needs the compiled annealing.
_FEW_NODES = 30
_SECONDS, _GAP = 1.5, 0.002


class Found(NamedTuple):
    """A design, priced on the project, with its check. It `fits_model` if the solver allows it."""

    design: Design | None = None
    check: Check | None = None
    fits_model: bool = False

    @property
    def holds(self) -> bool:
        return self.check is not None and self.check.holds

    @property
    def drop(self) -> LimitCheck | None:
        """The check of the drop limit, if there is one."""
        if (check := self.check) is None:
            return None
        return next((k for k in check.limits if k.quantity in check.node_quantities), None)

    @property
    def is_an_answer(self) -> bool:
        """Whether it holds, or only the drop limit stands in its way."""
        return self.rank[0] == 0

    @property
    def rank(self) -> tuple[float, float, float]:
        """Less is better: how far it is over other limits, then over the drop, then its cost."""
        if self.check is None or self.check.cost is None:
            return math.inf, math.inf, math.inf
        drop = self.drop
        others = sum(k.ratio - 1 for k in self.check.limits if k is not drop and not k.holds)
        return others, 0.0 if drop is None or drop.holds else drop.ratio, self.check.cost


def _checked(network: Network, choices: list[Choice]) -> Found:
    try:
        design = price(network, choices, allow_overload=True)
    except InvalidDesign:
        return Found()
    return Found(design, calculate(network, design), not overloads(network, design))


def search(tracker: Tracker, attempt: Attempt) -> Found:
    """The design that comes nearest to the true limits, or one that the model allows after all.

    The trees that it tries do not depend on the drop limit, so a looser one loses none of them.
    """
    network, best = tracker.network, Found()
    if len(network.nodes) > _FEW_NODES:
        with suppress(Stopped):
            kernels.wait(tracker.for_side_task(math.inf, network).stop_if_due, even_to_compile=True)
    for choices in _sturdy_trees(tracker, attempt):
        if (found := _checked(network, choices)).fits_model:
            return found
        best = found if best.design is None or found.rank < best.rank else best
    if best.design is not None and not best.holds and best.rank[1] < 1.03:
        clock = tracker.for_side_task(_SECONDS, network)
        design = exchanged(network, best.design, clock.is_out_of_time, allow_overload=True)
        best = min(best, _checked(network, design.choices), key=lambda found: found.rank)
    return best


def _sturdy_trees(tracker: Tracker, attempt: Attempt) -> Iterator[list[Choice]]:
    """Trees of ever lower drop on their thickest types, under the least ratings that allow any."""
    free, rounds = tracker.network.with_limits(max_drop=None), 0
    for factor in _LOOSENINGS:
        loose = adjusted(free, capacity_factor=factor)
        side = tracker.for_side_task(_SECONDS, sturdy := sturdiest(loose, None))
        attempt(side)
        if side.design is None:
            continue
        for design in lower_drops(tracker, sturdy, side.design):
            yield _thickest(loose, design.choices)
        # Ratings that a tree of low drop comes near may have barred a better one.
        rounds += 1
        if rounds > 1 or max((link.utilisation or 0 for link in design.links), default=0) < 0.8:
            return


def _thickest(network: Network, tree: list[Choice]) -> list[Choice]:
    """The tree on its types of least resistance, or on others if the rules forbid those."""

    def strongest(choice: Choice) -> Choice:
        link = replace(network.link(choice.id), length=1.0)
        terms = {name: network.terms(link, name) for name in network.allowed_types(link)}
        name = min(terms, key=lambda k: (terms[k].resistance, -terms[k].capacity))
        return choice._replace(type=name)

    with suppress(InvalidDesign):
        return price(network, map(strongest, tree)).choices
    # Under a limit that is out of reach, sizing takes the least resistance on the worst paths.
    return sized(network.with_limits(max_drop=1e-6), tree)


def _corrected(
    tracker: Tracker, found: Found, attempt: Attempt, seconds: float = _SECONDS
) -> Found:
    """A cheap design that holds, from a model whose limits are moved by how wrong they were."""
    network, best = tracker.network, found
    for margin in _MARGINS:
        if found.design is None or found.check is None or found.check.failure:
            break
        model = _calibrated(network, found, margin)
        attempt(side := tracker.for_side_task(seconds, model, _GAP), [found.design])
        if side.design is None:
            break
        found = _checked(network, thinned(model, side.design).choices)
        was_close, best = best.holds and best is not found, min(best, found, key=lambda f: f.rank)
        # The first correction of a design on the thickest types is too rough to end on.
        if found.holds and not (was_close and margin == _MARGINS[0]):
            break
    return best


def _calibrated(network: Network, found: Found, margin: float) -> Network:
    """The network with limits at which this design would just meet the true ones."""
    assert found.design is not None and found.check is not None and network.scale is not None
    design, check, drop = found.design, found.check, found.drop
    used = max((link.utilisation or 0 for link in design.links), default=0)
    true = max((k.ratio for k in check.limits if k.noun == "link"), default=0)
    modelled = worst_drop(design)
    lost = {k: kw / network.scale[1] - design.supplied[k] for k, kw in check.outputs.items()}
    share = sum(lost.values()) / (sum(design.supplied.values()) or 1)

    def supply(name: str, limit: float) -> float:
        own = lost[name] / (design.supplied[name] or 1) if name in lost else share
        return limit / (1 + own) * (1 - margin)

    return adjusted(
        network,
        nodes=[replace(n, supply=supply(n.id, n.supply)) if n.supply else n for n in network.nodes],
        capacity_factor=used / true * (1 - margin) if used and true else 1.0,
        drop_factor=drop.worst / modelled * (1 + margin)
        if drop and drop.worst > 0 < modelled
        else 1.0,
    )


def mended(tracker: Tracker, attempt: Attempt) -> Result:
    """The tracker's result, with another design if its own fails the check and another holds."""
    network, result = tracker.network, tracker.result()
    assert result.design is not None
    own = Found(result.design, calculate(network, result.design), True)
    if own.holds or tracker.is_stopped():
        return result
    # The solve may have used up its time, and a design that fails is of no use.
    extra = Tracker(network, replace(tracker.options, time_limit=None), stop=tracker.stop)
    seconds = max(_SECONDS, tracker.seconds / 10)
    if not (found := _corrected(extra, own, attempt, seconds)).holds:
        found = search(extra, attempt)
        found = _corrected(extra, found, attempt, seconds) if found.holds else found
    return _with_design(tracker, result, found) if found.holds else result


def result_of(tracker: Tracker, found: Found, attempt: Attempt) -> Result:
    """The result for a project whose model has no design, given the outcome of `search`."""
    if found.holds:
        return _with_design(tracker, tracker.result(), _corrected(tracker, found, attempt))
    if found.check is not None:
        return replace(tracker.result(tuple(_why_not(found, found.check))), by_check=True)
    network = unrated(tracker.network)
    side = tracker.for_side_task(math.inf, network)
    faults = attempt(side)
    if side.design is None and side.exhausted:
        return tracker.result(tuple(explain(side, faults, attempt)))
    fault = Fault("No design keeps to the limits, reckoned on the safe side.")
    return replace(tracker.result((fault,)), by_check=True)


def _with_design(tracker: Tracker, result: Result, found: Found) -> Result:
    """The model's bound and history say nothing about a design that the model forbids."""
    bound = result.lower_bound if found.fits_model and result.design is not None else None
    return replace(
        result, status="feasible", by_check=True, design=found.design, lower_bound=bound,
        history=() if bound is None else result.history, seconds=tracker.seconds,
        stopped_by=result.stopped_by or "gap",
    )  # fmt: skip


def _why_not(found: Found, check: Check) -> list[Fault]:
    assert found.design is not None
    drop = found.drop
    if drop is None or found.rank[0] > 0:
        lead = f"Even on the thickest types, the best design found fails the {check.method}."
        faults = [Fault(lead), *check.breaches()]
        if any(limit.quantity == OUTPUT and not limit.holds for limit in check.limits):
            faults.append(Fault("A source must give the losses as well as the loads."))
        return faults
    least = drop.quantity.text(rounded_up(drop.worst, 3))
    sentence = (
        f"The drop limit of {drop.quantity.text(drop.limit)} is out of reach. The least limit "
        f"for which a design was found is {least}: on the thickest types, that is the drop at "
        f"node {quoted(drop.place)} by {check.method}."
    )
    path = tuple(link.id for link in found.design.path_to(drop.place))
    return [Fault(sentence, (drop.place,), path)]
