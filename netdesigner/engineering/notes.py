"""What to say beside a cost that rests on figures which nobody has confirmed."""

from netdesigner.diagnostics.assumptions import placeholder_note
from netdesigner.engineering.catalogues import has_example_price
from netdesigner.model.design import Design
from netdesigner.model.network import Network


def cost_note(network: Network, design: Design) -> str:
    """A sentence on placeholder rates or example prices in this design; or nothing."""
    if network.engineering is None:
        return placeholder_note(network, design)
    built = {link.type for link in design.links if link.cost.links}
    link_types = (link_type for link_type in network.link_types if link_type.id in built)
    if any(has_example_price(link_type, network.units.length) for link_type in link_types):
        return "The prices are examples: replace them in the link types."
    return ""
