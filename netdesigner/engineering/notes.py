"""What to say beside a cost that rests on figures which nobody has confirmed."""

from netdesigner.diagnostics.assumptions import placeholder_note
from netdesigner.engineering.catalogues import has_example_price, max_kv_of
from netdesigner.model.base.wording import named
from netdesigner.model.design import Design
from netdesigner.model.network import Network


def cost_note(network: Network, design: Design) -> str:
    """Words on placeholder rates, example prices or unfit cables in this design; or nothing."""
    if network.engineering is None:
        return placeholder_note(network, design)
    return " ".join(
        filter(None, (_unfit_cables(network, design), _example_prices(network, design)))
    )


def _unfit_cables(network: Network, design: Design) -> str:
    """The catalogue is chosen for the voltage at the start, and stays when that is raised."""
    kv = getattr(network.engineering, "voltage_kv", 0.0)
    used = dict.fromkeys(str(link.type) for link in design.links)
    if not (unfit := [name for name in used if max_kv_of(name) < kv]):
        return ""
    return (
        f"At {kv:g} kV, {named('type', unfit, 3)} cannot be used (at most "
        f"{max(map(max_kv_of, unfit)):g} kV): choose another catalogue."
    )


def _example_prices(network: Network, design: Design) -> str:
    built = {link.type for link in design.links if link.cost.links}
    link_types = (link_type for link_type in network.link_types if link_type.id in built)
    if any(has_example_price(link_type, network.units.length) for link_type in link_types):
        return "The prices are examples: replace them in the link types."
    return ""
