"""From a network to its arcs: every way in which each link could be built."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netdesigner.model import rules
from netdesigner.model.cost import COST_PARTS
from netdesigner.model.design import LOAD_TOLERANCE
from netdesigner.model.errors import InputError
from netdesigner.model.network import Network, Terms, own_values
from netdesigner.model.rules.rule import Reduction
from netdesigner.solver.arcs import Arcs, Nodes, refuse_unknown
from netdesigner.solver.errors import NotModelled
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.mip.rows import spans
from netdesigner.solver.recipes import Recipes
from netdesigner.solver.rule_rows import one_sided

_LARGEST_COST = 1e250


def build_arcs(network: Network, check: Callable[[], None]) -> Arcs:
    """`check` may raise to end a long build."""
    parts = (part.name for part in COST_PARTS)
    refuse_unknown("build_arcs", "cost part", parts, ("install", "transport", "congestion"))
    active, index = rules.active(network), network.node_index
    demand = np.array([0.0] + [node.demand for node in network.nodes])
    rate = np.array([0.0] + [network.transport_rate(node) for node in network.nodes])
    is_source = np.array([False] + [node.source for node in network.nodes])
    start = np.array([index[link.start] + 1 for link in network.links], np.int64)
    end = np.array([index[link.end] + 1 for link in network.links], np.int64)
    one_way = np.array([link.directed for link in network.links], np.bool_)
    to_build = dict.fromkeys(link.id for rule in active for link in rule.links_to_build(network))
    required = [network.link_index[name] for name in to_build]
    group = np.full(len(start), -1)
    group[required] = np.arange(len(required))
    needed = (demand > 0) | is_source
    needed[start[required]] = needed[end[required]] = True

    link, kind, terms = _offers(network, check)
    limit, allowed = np.full(len(link), np.inf), ~Reduction.NONE
    for rule in active:
        limit, allowed = np.minimum(limit, rule.link_limit(terms)), allowed & rule.allows
    supplies = [
        min((rule.source_limit(source) for rule in active), default=math.inf)
        for source in network.sources
    ]
    ways = np.column_stack([~is_source[end], ~is_source[start] & ~one_way])
    offer, turned = np.nonzero((ways & (start != end)[:, None])[link])
    own, sources = link[offer], np.flatnonzero(is_source)

    def column(of_sources: float | list[float] | Ints, of_links: np.ndarray) -> np.ndarray:
        return np.concatenate([np.full(len(sources), of_sources, of_links.dtype), of_links])

    congestion: Floats = column(0, np.asarray(terms.congestion)[offer])
    exponent, none = network.costs.exponent, np.zeros(len(congestion))
    is_linear = exponent == 1 or not congestion.any()
    with np.errstate(over="ignore"):
        arcs = Arcs(
            tail=column(0, np.where(turned, end[own], start[own])),
            head=column(sources, np.where(turned, start[own], end[own])),
            install=column(0, np.asarray(terms.install)[offer]),
            transport=column(0, np.asarray(terms.transport)[offer]),
            linear=congestion if is_linear else none,
            congestion=none if is_linear else congestion,
            capacity=column(supplies, limit[offer]) * (1 + LOAD_TOLERANCE / 2),
            group=column(-1, group[own]),
            origin=np.arange(len(none)),
            nodes=Nodes(demand, demand * rate, needed),
            exponent=2.0 if is_linear else exponent,
            recipes=Recipes(
                network, column(-1, own), column(0, turned > 0), column(0, kind[offer])
            ),
            rules=[row for rule in active for row in one_sided(rule.rows(network))],
            allowed=allowed,
            groups=len(required),
        ).in_order()
    _refuse_overflow(arcs)
    _refuse_rows_that_ask_for_more(arcs)
    return arcs


def _offers(network: Network, check: Callable[[], None]) -> tuple[Ints, Ints, Terms]:
    """Each type of each open link, as (link number, type number, arrays of their terms).

    Links that differ only in length share their rates, so those are resolved once, at length 1.
    """
    number = {kind.id: at for at, kind in enumerate(network.link_types)}
    known: dict[object, tuple[int, int]] = {}
    rows: list[tuple[float, ...]] = []
    ranges = []
    for count, link in enumerate(network.links):
        if count % 1024 == 1023:
            check()
        if (key := own_values(link)) not in known:
            first, unit = len(rows), replace(link, length=1.0, geometry=None)
            for kind in network.allowed_types(link) if network.is_open(link) else ():
                rows.append((number.get(kind or "", 0), *network.terms(unit, kind)))
            known[key] = first, len(rows)
        ranges.append(known[key])
    links, row = spans(*np.array(ranges, np.int64).reshape(-1, 2).T)
    kinds, *columns = np.array(rows, float).reshape(-1, 1 + len(Terms._fields))[row].T
    each, length = Terms(*columns), np.array([link.length for link in network.links])[links]
    with np.errstate(over="ignore"):
        terms = Terms(
            install=each.install * length,
            transport=each.transport * length,
            congestion=each.congestion * (length if network.costs.congestion_per_length else 1),
            capacity=each.capacity,
        )
    return links, kinds.astype(np.int64), terms


def _refuse_rows_that_ask_for_more(arcs: Arcs) -> None:
    """Every method leaves out idle links and rounds tiny loads down, which must break no row."""
    rows = arcs.rule_rows
    wanted = rows.column[(rows.value > 0) | (rows.upper < np.inf)[rows.row]]
    if (wanted >= len(arcs)).any() or not arcs.nodes.needed[arcs.head[wanted]].all():
        raise NotModelled("a rule's row asks for flow, or for a link that may serve nothing")


def _refuse_overflow(arcs: Arcs) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        load, weighted = (
            np.array([arcs.nodes.demand.sum()]),
            np.array([arcs.nodes.weighted_demand.sum()]),
        )
        worst = arcs.cost(slice(None), load, weighted).max()
    if not worst < _LARGEST_COST:
        raise InputError(
            f"costs could pass {_LARGEST_COST:g}, too large to compute with; "
            "lower the exponent, or state lengths and demands in larger units"
        )
