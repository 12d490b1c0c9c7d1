"""Pricing and checking the user's own design, and completing it where it is only partly given."""

import math
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netdesigner.diagnostics.infeasibility import require_data
from netdesigner.engineering.verifying import calculate
from netdesigner.model.adjusted import adjusted
from netdesigner.model.base.errors import Fault, InputError, Overload
from netdesigner.model.base.reach import reachable
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.design import Choice
from netdesigner.model.network import Network
from netdesigner.model.pricing import price_as_given
from netdesigner.model.result import GIVEN, Result
from netdesigner.model.rules.required_links import loops
from netdesigner.solver.options import Options
from netdesigner.solver.tracker import StopFlag, Tracker

# Link id → its type, or None where that is left open.
Given = Mapping[str, str | None]
# Completing a town's route may never be proved, so it ends after this many seconds.
DEFAULT_SECONDS = 20.0
_MOST_REASONS = 50


def evaluate_links(
    network: Network,
    given: Given,
    starts: Mapping[str, str] | None = None,
    *,
    time_limit: float | None = DEFAULT_SECONDS,
    stop: StopFlag | None = None,
) -> Result:
    """Price and check the design that has these links. It is "violated" if it breaks a rule.

    Open types are chosen at least cost, and so are further links if some demand needs them. Where
    no choice keeps to the rules, the one that comes nearest is shown. `starts` says from which node
    a link is fed, which matters only between candidate sites. Raises InputError for links that are
    unknown, form a loop, or cannot be joined to a source.
    """
    began, options = time.perf_counter(), Options(time_limit=time_limit)
    _validate(network, given)
    tree, stopped_by = _oriented(network, given, starts or {}), None
    if tree is None or (network.link_types and None in given.values()):
        tree, stopped_by = _completed(network, given, tree, options, stop)
    design, broken = price_as_given(network, tree)
    check = calculate(network, design)
    # In a project, flows and drops are judged by the true calculation, not by the safe-side model.
    faults = [
        Fault(f"{str(error)[0].upper()}{str(error)[1:]}.", error.nodes, error.links)
        for error in broken
        if check is None or not isinstance(error, Overload)
    ]
    faults = _shortened((check.breaches() if check else []) + faults)
    return Result(
        status="violated" if faults else "feasible",
        stopped_by=stopped_by,
        method=GIVEN,
        design=design,
        seconds=time.perf_counter() - began,
        faults=tuple(faults),
        fingerprint=network.fingerprint,
        network=network,
        check=check,
        given=dict(given),
    )


def _validate(network: Network, given: Given) -> None:
    require_data(network)
    if unknown := [name for name in given if name not in network.link_index]:
        raise InputError(f"the network has no {named('link', unknown)}")
    for name, link_type in given.items():
        if link_type is not None and link_type not in network.type_by_id:
            raise InputError(f"link {quoted(name)}: there is no link type {quoted(link_type)}")
    for loop in loops(network, [network.link(name) for name in given]):
        what = f"a path between the {named('source', loop.nodes)}" if loop.nodes else "a loop"
        raise InputError(
            f"there is {what}, along {named('link', loop.links)}; leave one of them out, as each "
            "node is fed by one path"
        )


def _shortened(faults: list[Fault]) -> list[Fault]:
    if not (rest := faults[_MOST_REASONS:]):
        return faults
    nodes, links = ([name for f in rest for name in getattr(f, k)] for k in ("nodes", "links"))
    more = Fault(f"It breaks {len(rest):,} more.", tuple(nodes), tuple(links))
    return [*faults[:_MOST_REASONS], more]


def _oriented(network: Network, given: Given, starts: Mapping[str, str]) -> list[Choice] | None:
    """The given links in the direction of flow; None if they leave a choice or a gap to fill."""
    touching = defaultdict(list)
    for link in map(network.link, given):
        touching[link.start].append((link.id, link.end))
        touching[link.end].append((link.id, link.start))
    roots = [
        node.id
        for node in network.sources
        if not node.candidate
        or all(starts.get(k, node.id) == node.id for k, _ in touching[node.id])
    ]
    tree: dict[str, Choice] = {}
    done: set[str] = set()
    # A source that cannot be fed takes its piece first, with any sites on it.
    for root in sorted(roots, key=lambda name: network.node(name).candidate):
        piece = [] if root in done else [root]
        for node in piece:
            for name, other in touching[node]:
                if name not in tree:
                    tree[name] = Choice(name, node, other, given[name])
                    piece.append(other)
        if network.node(root).candidate and len(set(piece).intersection(roots)) > 1:
            return None
        done.update(piece)
    is_whole = len(tree) == len(given) and all(n.id in done for n in network.nodes if n.must_be_fed)
    return list(tree.values()) if is_whole else None


def _completed(
    network: Network,
    given: Given,
    tree: list[Choice] | None,
    options: Options,
    stop: StopFlag | None,
) -> tuple[list[Choice], str | None]:
    """The whole design with its types, and what ended the search for it."""
    # Imported here so that a program which only reads networks does not pay for SCIP.
    from netdesigner.solver import pipeline
    from netdesigner.solver.problem.fixed_tree import sized

    pinned = _pinned(network, given, tree)
    result = pipeline.run(
        Tracker(pinned, options, stop=stop), [], by_check=bool(network.engineering)
    )
    if result.design is not None:
        return result.design.choices, None if result.by_check else result.stopped_by
    if tree is None:
        options = replace(options, time_limit=max(options.time_limit or DEFAULT_SECONDS, 2.0))
        tracker = Tracker(_unruled(pinned, given), options, stop=stop)
        pipeline.attempt(tracker)
        if tracker.design is None:
            cause = "cannot all be fed from a source" if tracker.exhausted else "were not completed"
            raise InputError(f"the given links {cause}")
        tree = [c._replace(type=given.get(c.id)) for c in tracker.design.choices]
    return sized(pinned, tree), None


def _pinned(network: Network, given: Given, tree: list[Choice] | None) -> Network:
    """The network in which every design has the given links, and no others if they are a `tree`."""
    ways, links = {choice.id: choice for choice in tree or ()}, []
    for link in network.links:
        changes: dict[str, Any] = {}
        if link.id in given and not network.is_open(link):
            changes = {"status": "existing" if link.status == "existing" else "optional"}
            changes["types"] = link.types or tuple(network.type_by_id) or None
        elif link.id not in given and tree is not None:
            changes = {"status": "forbidden"}
        if (way := ways.get(link.id)) is not None:
            line = link.geometry and link.geometry[:: 1 if way.start == link.start else -1]
            changes |= {"start": way.start, "end": way.end, "geometry": line, "directed": True}
        links.append(replace(link, **changes) if changes else link)
    return adjusted(network, links=links, pinned=given)


def _unruled(pinned: Network, given: Given) -> Network:
    """The same with no limit, and with no demand that cannot be reached: a route always exists."""
    links = [
        replace(k, directed=False) if k.id in given else k
        for k in pinned.links
        if pinned.is_open(k)
    ]
    links = [replace(k, status="optional") if k.status == "required" else k for k in links]
    reached = reachable(
        (n.id for n in pinned.sources), ((k.start, k.end, k.directed) for k in links)
    )
    if lost := [name for name in given if pinned.link(name).start not in reached]:
        raise InputError(f"no source can reach {named('link', lost)}")
    nodes = [
        replace(node, supply=None, max_branches=None)
        if node.id in reached
        else replace(node, demand=0.0, required=False, revenue=None)
        for node in pinned.nodes
    ]
    free = adjusted(pinned, nodes=nodes, links=links, capacity_factor=math.inf)
    return free.with_limits(max_drop=None, no_crossings=False, no_widening=False)
