"""What a user should know before trusting a cost: what was assumed, and what has no effect."""

from netdesigner.diagnostics.diversity import diversity_doubts
from netdesigner.diagnostics.infeasibility import not_given
from netdesigner.editing.loads import load_cautions
from netdesigner.editing.obstacles import trespasses
from netdesigner.model import placeholders
from netdesigner.model.base.errors import Fault
from netdesigner.model.base.fields import fields_of
from netdesigner.model.base.wording import figure, listed, named
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.carriers.carrier import Mend
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.records import Link, LinkType

_REPLACED = ("capacity", "congestion", "resistance")


def cautions(network: Network) -> list[str]:
    """Every caution as a sentence. The list of problems adds the remedies."""
    found = [*cautions_on_rates(network), *blocking_sites(network)]
    found += cautions_on_loads(network)
    found += [mend.sentence for mend in stale_values(network)]
    found += [fault.sentence for fault in unknown_types(network)]
    return found + [each.sentence for each in trespasses(network)]


def cautions_on_loads(network: Network) -> list[str]:
    """Where the loads, the way they are derived and the curve of diversity do not agree."""
    return [*(doubt.sentence for doubt in diversity_doubts(network)), *load_cautions(network)]


def unknown_types(network: Network) -> list[Fault]:
    """The existing links that the solver may take to be of any type, if there are any."""
    if not (links := tuple(k.id for k in network.links if network.has_unknown_type(k))):
        return []
    sentence = (
        f"No built type is given for the existing {named('link', links, 4)}, so the solver takes "
        "whichever type suits it, at no cost."
    )
    return [Fault(sentence, links=links)]


def stale_values(network: Network) -> list[Mend]:
    """What a project's link types hold that should follow its settings, and does not."""
    mend = network.carrier and network.carrier.stale_values(network.engineering, network.link_types)
    return [mend] if mend else []


def sites_in_the_way(network: Network) -> tuple[str, ...]:
    """The sources that may stay shut for their opening cost, and would then block a street."""
    if len(network.sources) < 2:
        return ()
    sites = {
        node.id: set[str]() for node in network.sources if node.opening_cost and not node.candidate
    }
    for link in filter(network.is_open, network.links) if sites else ():
        for name, other in ((link.start, link.end), (link.end, link.start)):
            sites.get(name, set()).add(other)
    return tuple(name for name, neighbours in sites.items() if len(neighbours) > 1)


def blocking_sites(network: Network) -> list[str]:
    if not (names := sites_in_the_way(network)):
        return []
    return [
        f"No flow can pass the {named('source', names, 4)}, even when shut, which may force a "
        "detour. A candidate site lets it pass."
    ]


def cautions_on_rates(network: Network) -> list[str]:
    if network.engineering is None:
        if not (names := unset_rates(network)):
            return []
        state = "rates, which are" if names[1:] else "rate, which is"
        return [f"Nobody has set the {listed(names)} {state} still the placeholder 1."]
    return [*_assumed(network), *_unpriced(network), *_replaced(network), *_unsure(network)]


def unset_rates(network: Network) -> list[str]:
    """The placeholders that some link or node falls back on."""
    if network.engineering is not None or not (unset := placeholders.in_place(network.costs)):
        return []
    used = {
        "install": _uses_default_price(network),
        "transport": any(node.demand and node.transport is None for node in network.nodes),
    }
    return [name for name in unset if used[name]]


def placeholder_note(network: Network, design: Design) -> str:
    """How much of this design's cost is in the parts whose rate nobody has set; or nothing."""
    cost = design.cost
    if not (names := [name for name in unset_rates(network) if getattr(cost, name)]):
        return ""
    share = figure(100 * sum(getattr(cost, name) for name in names) / cost.total, 2)
    whose = (
        "whose rates are still placeholders" if names[1:] else "whose rate is still a placeholder"
    )
    return f"{share}% of this cost is {listed(names)}, {whose}."


def _uses_default_price(network: Network) -> bool:
    if network.link_types and all(
        link_type.install is not None for link_type in network.link_types
    ):
        return False
    return any(k.install is None and k.status in ("optional", "required") for k in network.links)


def _unpriced(network: Network) -> list[str]:
    if "install" in placeholders.in_place(network.costs) and _uses_default_price(network):
        return ["Some links have no price, and cost the placeholder of 1 for a unit of length."]
    return []


def _assumed(network: Network) -> list[str]:
    lacking, carrier = not_given(network), CARRIERS[network.kind]
    return [
        f"No {field.label.lower()} is given for {lacking[field.name].sentence}, "
        f"so {figure(carrier.assumed[field.name])} {field.fixed_unit} is assumed."
        for field in carrier.specified_fields
        if field.name in lacking.keys() & carrier.assumed.keys()
    ]


def _replaced(network: Network) -> list[str]:
    records: tuple[Link | LinkType, ...] = (*network.links, *network.link_types)
    names = [
        field.label.lower()
        for field in fields_of(LinkType)
        if field.name in _REPLACED and any(getattr(r, field.name) is not None for r in records)
    ]
    if not names:
        return []
    return [
        f"The {listed(names)} that some links or types have from the general model is not used: "
        f"a {network.kind} project derives its own."
    ]


def _unsure(network: Network) -> list[str]:
    """Where the derived rates are not sure to be on the safe side."""
    carrier = CARRIERS[network.kind]
    records: tuple[Link | LinkType, ...] = (*network.links, *network.link_types)
    return [doubt] if (doubt := carrier.doubt(network.engineering, network.nodes, records)) else []
