"""The report's account of an engineering design under true physics."""

from collections.abc import Iterator, Mapping

from netdesigner.model.check import Check, Quantity
from netdesigner.model.design import Design
from netdesigner.model.exhibit import Cell, Table
from netdesigner.model.network import Network
from netdesigner.reports.blocks import Block, Heading, NumberText, amount, text_table, with_unit

_LEFT_OUT = {
    "power": "diversity between loads, unbalance, generation, faults and protection",
    "heat": "diversity between loads, elevation, fittings, substations and cooling along the pipes",
}


def check_section(network: Network, check: Check) -> Iterator[Block]:
    yield Heading("Check")
    yield (
        "The design, its cost and its lower bound are those of an approximate model. The design "
        f"was then calculated at peak load. {check.headline}. "
        f"Not considered: {_LEFT_OUT[network.kind]}."
    )
    rows = tuple(
        (
            each.quantity.label,
            NumberText(each.quantity.text(each.limit)),
            NumberText(each.quantity.text(each.worst, 4)),
            f"{each.noun} {each.place}",
            "holds" if each.holds else "BROKEN",
        )
        for each in check.limits
    )
    if rows:
        yield text_table(Table("", ("Quantity", "Limit", "Worst", "At", "Verdict"), rows))
    if check.cost is not None:
        totals = [f"{q.label}: {q.text(total, 4)}." for q, total in check.totals.items()]
        cost = amount(round(check.cost, 2), network.units.cost)
        yield " ".join([*totals, f"With the true losses, the cost is {cost}."])


def checked_links(network: Network, design: Design, check: Check) -> Block:
    """Each built link, with its chief figures and the drop or voltage at its end."""
    at_links = [q for q in check.link_quantities if q.chief]
    at_nodes = [q for q in check.node_quantities if q.chief]

    def cells(quantities: list[Quantity], figures: Mapping[str, float]) -> list[Cell]:
        return [
            round(figures[q.name], q.decimals) if q.name in figures else None for q in quantities
        ]

    rows = tuple(
        (
            *(link.id, link.start, link.end, link.type, link.length, link.flow),
            *cells(at_links, check.links[link.id]),
            *cells(at_nodes, check.nodes[link.end]),
        )
        for link in design.links
    )
    sizes = with_unit("Length", network.units.length), with_unit("Load", network.units.flow)
    figures = (with_unit(q.label, q.unit) for q in (*at_links, *at_nodes))
    return text_table(Table("", ("Link", "From", "To", "Type", *sizes, *figures), rows))
