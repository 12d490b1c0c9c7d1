"""The design rules in force, and what a design makes of them, in the words of every export.

All of it is empty for a network that uses no such rule.
"""

from typing import NamedTuple

from netdesigner.model.base.fields import fields_of
from netdesigner.model.base.versions import V1
from netdesigner.model.base.wording import counted, figure, listed
from netdesigner.model.cost import LINK_PARTS
from netdesigner.model.dossier import Dossier
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.service import plant_size, service_of
from netdesigner.views.diversity import curve_name
from netdesigner.views.drops import drops_of


class Fact(NamedTuple):
    """`key` names it for programs, and `label` for people."""

    key: str
    label: str
    value: float | str
    unit: str = ""


def rules_in_force(network: Network) -> list[str]:
    """A phrase for each rule, such as "no crossings"."""
    limits, nodes, phrases = network.limits, network.nodes, []
    if (engineering := network.engineering) is not None:
        phrases += [
            f"{field.label.lower()} {figure(value)} {field.fixed_unit}"
            for field in fields_of(type(engineering))
            if field.name.startswith("max_")
            and (value := getattr(engineering, field.name)) is not None
        ]
    elif limits.max_drop is not None:
        exponent = figure(limits.drop_exponent)
        phrases.append(f"drop limit {figure(limits.max_drop)} (exponent {exponent})")
    if network.diversity is not None:
        phrases.append(f"diversity by {curve_name(network.diversity)}")
    if limits.no_crossings:
        phrases.append("no crossings")
    if limits.no_widening:
        phrases.append("no link wider than the one that feeds it")
    for use in ("mains", "services"):
        if only := [each.id for each in network.link_types if each.used_for == use]:
            phrases.append(f"{listed(only)} only for {use}")
    for wording, noun, count in (
        ("{}", "candidate site", sum(node.candidate for node in nodes)),
        ("{}", "optional customer", sum(node.revenue is not None for node in nodes)),
        ("{}", "required node", sum(node.required for node in nodes)),
        ("branch limits at {}", "node", sum(node.max_branches is not None for node in nodes)),
        ("costs at {}", "source", sum(bool(n.opening_cost or n.supply_cost) for n in nodes)),
    ):
        if count:
            phrases.append(wording.format(counted(count, noun)))
    return phrases


def rule_facts(dossier: Dossier) -> list[Fact]:
    """The figures that the rules add to a design. A stale design has none."""
    network, units = dossier.network, dossier.network.units
    if dossier.result is None or (design := dossier.result.design) is None or dossier.stale:
        return []
    facts = []
    if (drops := drops_of(network, design, dossier.check)) is not None:
        facts += [
            Fact("worst_drop", "Worst drop", drops.at[drops.worst], drops.unit),
            Fact("worst_drop_at", "Worst drop at node", drops.worst),
        ]
    if (check := dossier.check) is not None:
        facts.append(Fact("check", "Check", check.headline))
        facts += [Fact(q.name, q.label, total, q.unit) for q, total in check.totals.items()]
        if check.cost is not None:
            label = "Total less its safe margin on losses"
            facts.append(Fact("true_cost", label, check.cost, units.cost))
    if design.source_flows is not None:
        flow, peaks = plant_size(design)
        facts += [
            Fact("flow", "Design flow of the sources", flow, units.flow),
            Fact("peak_sum", "Sum of the peaks served", peaks, units.flow),
        ]
    if design.source_costs is not None:
        facts.append(Fact("sources_opened", "Sources opened", len(design.supplied)))
    if design.forgone is not None:
        service = service_of(network, design)
        facts += [
            Fact("customers", "Customers", service.customers),
            Fact("customers_served", "Customers served", service.customers_served),
            Fact("demand_served", "Demand served", service.demand_served, units.flow),
            Fact("revenue", "Revenue won", service.revenue, units.cost),
        ]
        if service.profit is not None:
            facts.append(Fact("profit", "Profit", service.profit, units.cost))
    return facts


def design_attributes(dossier: Dossier) -> dict[str, float | str]:
    """The rules, the parts of the cost and the facts, under names that start with "design_"."""
    if dossier.network.format_version == V1:
        return {}
    named: dict[str, float | str] = {"rules": "; ".join(rules_in_force(dossier.network)) or "none"}
    if dossier.result and (design := dossier.result.design):
        named["cost"] = design.cost.total
        if dossier.network.engineering is not None:
            named["build_cost"] = design.cost.build
        named |= {f"cost_{part.name}": value for part, value in design.cost.by_part(design.parts)}
    named |= {fact.key: fact.value for fact in rule_facts(dossier)}
    return {f"design_{key}": value for key, value in named.items()}


def rule_sentences(dossier: Dossier) -> list[str]:
    """The same for a caption: a line on the rules, and one on the design."""
    network, lines = dossier.network, []
    if rules := rules_in_force(network):
        lines.append(f"Rules: {'; '.join(rules)}.")
    if dossier.result is None or (design := dossier.result.design) is None or dossier.stale:
        return lines

    def money(value: float) -> str:
        return f"{figure(value)} {network.units.cost}".rstrip()

    found = []
    if dossier.check is not None:
        lines.append(f"{dossier.check.headline}.")
    if (drops := drops_of(network, design, dossier.check)) is not None:
        worst = f"{figure(drops.at[drops.worst], 4)} {drops.unit}".rstrip()
        found.append(f"Worst drop {worst}, at {drops.worst}.")
    if design.source_flows is not None:
        flow, peaks = (f"{figure(v, 4)} {network.units.flow}".rstrip() for v in plant_size(design))
        found.append(f"Design flow {flow}, for peaks that add up to {peaks}.")
    if design.source_costs is not None:
        found.append(f"{len(design.supplied)} of {counted(len(network.sources), 'source')} opened.")
    if design.forgone is not None:
        service = service_of(network, design)
        customers = f"{service.customers_served:,} of {counted(service.customers, 'customer')}"
        demand = f"{figure(service.demand_served)} of {figure(service.demand)} {network.units.flow}"
        found.append(f"Serves {customers}, {demand.rstrip()}.")
        if service.profit is not None:
            found.append(f"Profit {money(service.profit)}.")
    if found:
        lines.append(" ".join(found))
    if design.parts != LINK_PARTS or network.engineering is not None:
        parts = design.cost.by_part(parts_in(network.kind, design.parts))
        lines.append(
            f"Costs: {'; '.join(f'{part.label.lower()} {money(cost)}' for part, cost in parts)}."
        )
    return lines
