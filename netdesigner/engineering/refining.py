"""Improving a design by branch exchange under the AC load flow.

The solver knows one figure for each load, so it cannot tell where the reactive power is. An
exchange closes an open link and opens another on the loop that this makes. It proves nothing.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from netdesigner.engineering.verifying import calculate
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.design import Choice, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Link
from netdesigner.model.result import Result


def can_refine(network: Network) -> bool:
    return network.carrier is not None and network.carrier.can_refine(network.nodes)


def refined(result: Result, must_stop: Callable[[], bool]) -> Result:
    """The result with a design that is at least as good in truth, and is no longer called optimal.

    The bound and the history still speak of the approximate model, in which it may cost more.
    """
    network, best, began = result.network, result.design, time.perf_counter()
    if network is None or best is None:
        return result
    if must_stop() and result.status != "optimal":
        return result

    best = exchanged(network, best, must_stop, allow_overload=result.lower_bound is None)
    seconds = result.seconds + time.perf_counter() - began
    return replace(result, status="feasible", refined=True, design=best, seconds=seconds)


def exchanged(
    network: Network, best: Design, must_stop: Callable[[], bool], allow_overload: bool
) -> Design:
    """Exchange branches for as long as that brings it nearer to the true limits, or saves cost.

    With `allow_overload`, it may pass the limits of the approximate model.
    """

    def merit(design: Design) -> tuple[float, float]:
        """How far the limits are broken, and then the true cost."""
        check = calculate(network, design)
        if check is None or check.cost is None:
            return math.inf, math.inf
        excess = sum(limit.ratio - 1 for limit in check.limits if not limit.holds)
        return round(excess, 9), float(f"{check.cost:.10g}")

    least, settled = merit(best), None
    while best is not settled and not must_stop():
        settled = best
        for link in filter(network.is_open, network.links):
            for design in _exchanges(network, best, link, allow_overload):
                if must_stop():
                    break
                if (own := merit(design)) < least:
                    best, least = design, own
    return best


def _exchanges(
    network: Network, design: Design, link: Link, allow_overload: bool
) -> Iterator[Design]:
    """Every design within the rules that has this link in place of one of the present ones."""
    ends = link.start, link.end
    if link.id in design.by_id or not all(
        end in design.feeder or network.node(end).source for end in ends
    ):
        return
    for start, end in (ends, ends[::-1]):
        shared = {built.id for built in design.path_to(start)}
        loop = [built for built in reversed(design.path_to(end)) if built.id not in shared]
        choices = {choice.id: choice for choice in design.choices}
        for opened in loop:
            del choices[opened.id]
            for name in network.allowed_types(link):
                tree = [*choices.values(), Choice(link.id, start, end, name)]
                try:
                    kept = _without_idle(network, tree, opened.start, opened.end)
                    yield price(network, kept, allow_overload=allow_overload)
                except InvalidDesign:
                    continue
            choices[opened.id] = Choice(opened.id, opened.end, opened.start, opened.type)


def _without_idle(network: Network, tree: list[Choice], *ends: str) -> list[Choice]:
    """Drop the links that lead to these ends of an opened link, and now serve nothing."""
    feeder = {choice.end: choice for choice in tree}
    branches = Counter(choice.start for choice in tree)
    for name in ends:
        while name in feeder and not branches[name]:
            node = network.node(name)
            required = network.must_build(network.link(feeder[name].id))
            if required or node.must_be_fed or node.revenue is not None:
                break
            name = feeder.pop(name).start
            branches[name] -= 1
    return list(feeder.values())
