"""From a network to its arcs: every way in which each link could be built."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netdesigner.model import rules
from netdesigner.model.base.errors import InputError
from netdesigner.model.cost import COST_PARTS
from netdesigner.model.design import LOAD_TOLERANCE
from netdesigner.model.network import Network, Terms
from netdesigner.model.rules.rule import Quotas, Reduction
from netdesigner.solver.errors import NotModelled, refuse_unknown
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.arcs import ANY_WIDTH, Arcs
from netdesigner.solver.problem.loads import Nodes
from netdesigner.solver.problem.node_costs import with_node_costs
from netdesigner.solver.problem.quotas import QuotaTable
from netdesigner.solver.problem.recipes import NO_LINK, Recipes
from netdesigner.solver.problem.rows import spans
from netdesigner.solver.problem.rule_rows import one_sided

_LARGEST_COST = 1e250
_KNOWN_PARTS = "install", "transport", "congestion", "sources", "forgone"


def build_arcs(network: Network, stop_if_due: Callable[[], None]) -> Arcs:
    """Make one arc for each link, direction and type, of a network that lacks no data.

    `stop_if_due` may raise to end a long build.
    """
    parts = (part.name for part in COST_PARTS)
    refuse_unknown("build_arcs", "cost part", parts, _KNOWN_PARTS)
    arcs = with_node_costs(_link_arcs(network, stop_if_due)).in_order()
    _refuse_overflow(arcs)
    _refuse_rows_that_ask_for_more(arcs)
    return arcs


def _link_arcs(network: Network, stop_if_due: Callable[[], None]) -> Arcs:
    """The arcs of the links, after a free one to each source, in the order of their recipes."""
    active, index = rules.active(network), network.node_index
    is_source = np.array([False] + [node.source for node in network.nodes])
    start = np.array([index[link.start] + 1 for link in network.links], np.int64)
    end = np.array([index[link.end] + 1 for link in network.links], np.int64)
    one_way = np.array([link.directed for link in network.links], np.bool_)
    to_build = dict.fromkeys(link.id for rule in active for link in rule.links_to_build(network))
    required = [network.link_index[name] for name in to_build]
    group = np.full(len(start), -1)
    group[required] = np.arange(len(required))
    needed = np.array([False] + [node.must_be_fed for node in network.nodes])
    needed[start[required]] = needed[end[required]] = True

    link, link_type, terms = _offers(network, stop_if_due)
    resistance, limit = _resistances(network, terms)
    allowed = ~Reduction.NONE
    for rule in active:
        limit, allowed = np.minimum(limit, rule.link_limit(terms)), allowed & rule.allows
    supplies = [
        min((rule.source_limit(source) for rule in active), default=math.inf)
        for source in network.sources
    ]
    can_be_fed = np.array([False] + [node.can_be_fed for node in network.nodes])
    ways = np.column_stack([can_be_fed[end], can_be_fed[start] & ~one_way])
    offer, turned = np.nonzero((ways & (start != end)[:, None])[link])
    own, sources = link[offer], np.flatnonzero(is_source)

    def column(of_sources: float | list[float] | Ints, of_links: np.ndarray) -> np.ndarray:
        return np.concatenate([np.full(len(sources), of_sources, of_links.dtype), of_links])

    congestion: Floats = column(0, np.asarray(terms.congestion)[offer])
    exponent, none = network.costs.exponent, np.zeros(len(congestion))
    is_linear = exponent == 1 or not congestion.any()
    recipes = Recipes(
        network, column(NO_LINK, own), column(0, turned > 0), column(0, link_type[offer])
    )
    with np.errstate(over="ignore"):
        return Arcs(
            tail=column(0, np.where(turned, end[own], start[own])),
            head=column(sources, np.where(turned, start[own], end[own])),
            install=column(0, np.asarray(terms.install)[offer]),
            transport=column(0, np.asarray(terms.transport)[offer]),
            linear=congestion if is_linear else none,
            congestion=none if is_linear else congestion,
            capacity=column(supplies, limit[offer]) * (1 + LOAD_TOLERANCE / 2),
            resistance=column(0, resistance[offer]),
            width=column(ANY_WIDTH, _widths(network, link, link_type)[offer]),
            group=column(-1, group[own]),
            origin=np.arange(len(none)),
            nodes=Nodes.of(network, needed),
            exponent=2.0 if is_linear else exponent,
            drop_exponent=network.limits.drop_exponent if resistance.any() else 1.0,
            recipes=recipes,
            recipe_quotas=_quotas(recipes, [rule.quotas(network) for rule in active]),
            rules=[row for rule in active for row in one_sided(rule.rows(network))],
            allowed=allowed,
            groups=len(required),
        )


def _widths(network: Network, link: Ints, link_type: Ints) -> Ints:
    """The width of each of these links as that type."""
    for rule in rules.active(network):
        if (ranks := rule.widths(network)) is not None:
            existing = np.array([each.status == "existing" for each in network.links], np.bool_)
            by_type = np.array([ranks[each.id] for each in network.link_types])
            return np.where(existing[link], ANY_WIDTH, by_type[link_type])
    return np.full(len(link), ANY_WIDTH)


def _resistances(network: Network, terms: Terms) -> tuple[Floats, Floats]:
    """Resistances in units of the drop limit, and the flow at which one link uses it all up."""
    most = min((rule.drop_limit(network) for rule in rules.active(network)), default=math.inf)
    own = np.asarray(terms.resistance)
    if most in (0, math.inf):
        return np.zeros(len(own)), np.where((own > 0) & (most == 0), 0, np.inf)
    with np.errstate(divide="ignore", over="ignore"):
        return own / most, (most / own) ** (1 / network.limits.drop_exponent)


def _quotas(recipes: Recipes, of_rules: list[Quotas | None]) -> QuotaTable:
    """A rule's quota holds a link in one direction, which is one recipe for each of its types."""
    if not (given := [quotas for quotas in of_rules if quotas is not None]):
        return QuotaTable.empty(len(recipes))
    offsets = np.cumsum([0] + [len(quotas.most) for quotas in given])
    by_way = QuotaTable.of(
        2 * len(recipes.network.links),
        np.concatenate([2 * quotas.link + quotas.turned for quotas in given]),
        np.concatenate([quotas.quota + at for quotas, at in zip(given, offsets, strict=False)]),
        np.concatenate([quotas.most for quotas in given]),
    )
    real = np.flatnonzero(recipes.link >= 0)
    place, quota = by_way.entries((2 * recipes.link + recipes.turned)[real])
    return QuotaTable.of(len(recipes), real[place], quota, by_way.most)


def _offers(network: Network, stop_if_due: Callable[[], None]) -> tuple[Ints, Ints, Terms]:
    """Each type of each open link, as (link number, type number, arrays of their terms).

    Links that differ only in length share their rates, so those are resolved once, at length 1.
    """
    number = {link_type.id: at for at, link_type in enumerate(network.link_types)}
    known: dict[object, tuple[int, int]] = {}
    rows: list[tuple[float, ...]] = []
    ranges = []
    for count, link in enumerate(network.links):
        if count % 1024 == 1023:
            stop_if_due()
        if (key := network.likeness(link)) not in known:
            first, unit = len(rows), replace(link, length=1.0, geometry=None)
            for link_type in network.allowed_types(link) if network.is_open(link) else ():
                rows.append((number.get(link_type or "", 0), *network.terms(unit, link_type)))
            known[key] = first, len(rows)
        ranges.append(known[key])
    links, row = spans(*np.array(ranges, np.int64).reshape(-1, 2).T)
    link_types, *columns = np.array(rows, float).reshape(-1, 1 + len(Terms._fields))[row].T
    each, length = Terms(*columns), np.array([link.length for link in network.links])[links]
    with np.errstate(over="ignore"):
        terms = Terms(
            install=each.install * length,
            transport=each.transport * length,
            congestion=each.congestion * (length if network.costs.congestion_per_length else 1),
            capacity=each.capacity,
            resistance=each.resistance * length,
        )
    return links, link_types.astype(np.int64), terms


def _refuse_rows_that_ask_for_more(arcs: Arcs) -> None:
    """Every method leaves out idle links and rounds tiny loads down, which must break no row."""
    rows = arcs.rule_rows
    wanted = rows.column[(rows.value > 0) | (rows.upper < np.inf)[rows.row]]
    if (wanted >= len(arcs)).any() or not arcs.nodes.needed[arcs.head[wanted]].all():
        raise NotModelled("a rule's row asks for flow, or for a link that may serve nothing")


def _refuse_overflow(arcs: Arcs) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        load, weighted = (
            np.array([arcs.total_flow]),
            np.array([arcs.nodes.weighted_demand.sum()]),
        )
        worst = arcs.cost(slice(None), load, weighted).max()
        worst_drop = arcs.drop(np.arange(len(arcs)), load).max()
    if not worst_drop < _LARGEST_COST:
        raise InputError(
            f"drops could pass {_LARGEST_COST:g} times their limit, too large to compute with; "
            "lower the drop exponent or the resistances"
        )
    if not worst < _LARGEST_COST:
        raise InputError(
            f"costs could pass {_LARGEST_COST:g}, too large to compute with; "
            "lower the exponent, or state lengths and demands in larger units"
        )
