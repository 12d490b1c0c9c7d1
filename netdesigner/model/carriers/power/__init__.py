"""Electricity: balanced three-phase lines at one voltage."""

from collections.abc import Collection, Sequence
from types import MappingProxyType

from netdesigner.model.carriers.carrier import Carrier, Reported, RunningCost, UsualLoads
from netdesigner.model.carriers.figures import LOADING, Branch
from netdesigner.model.carriers.power import approximation, load_flow
from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.carriers.prices import Prices, rounded
from netdesigner.model.carriers.rates import Rates, Specification
from netdesigner.model.records import Link, LinkType, Node
from netdesigner.model.verification import Check

# Low voltage ends here.
_LOW_KV = 1.0


class PowerCarrier(Carrier[Power]):
    kind, settings = Power.kind, Power
    title, built_noun = "Electricity", "A line"
    purpose = "Routes and cables are chosen together, and checked by an AC load flow."
    parts = MappingProxyType({
        "links": ("Lines", "Building the cables and lines"),
        "congestion": ("Losses", "The present value of the electrical losses"),
    })  # fmt: skip
    running_costs = (
        RunningCost("loss_value", load_flow.LOSS, "congestion", "its loss at peak load"),
    )
    specified = "ohm_per_km", "reactance_per_km", "amperes", "susceptance_us_per_km"
    assumed = MappingProxyType({"reactance_per_km": 0.0})
    size_field, other_fields = "amperes", ("tan_phi", "voltage_pu")
    quantities = *load_flow.AT_NODES, *load_flow.AT_LINKS
    reported = (
        Reported("Voltage drop", load_flow.DROP, "node"),
        Reported("Loading", LOADING, "link"),
    )
    lost = load_flow.LOSS
    left_out = "unbalance, generation, faults and protection"
    usual_loads = UsualLoads("kerber", own_kw=(21, 30), diversified_kw=2)

    def __init__(self) -> None:
        value = self.present_values(Prices())["loss_value"]
        self.presets = {
            name: Power(voltage_kv=kv, max_drop_percent=drop, loss_value=value, conductor_c=50)
            for name, kv, drop in (("400 V", 0.4, 5), ("20 kV", 20, 4))
        }

    def drop_exponent(self, settings: Power) -> float:
        return approximation.DROP_EXPONENT

    def rates(
        self, settings: Power, offered: Collection[Specification]
    ) -> dict[Specification, Rates]:
        return approximation.rates(settings, offered)

    def calculate(
        self, settings: Power, sources: Sequence[Node], branches: Sequence[Branch]
    ) -> Check:
        return load_flow.calculate(settings, sources, branches)

    def usual_catalogue(self, settings: Power) -> str:
        return "lv-cables" if settings.voltage_kv <= _LOW_KV else "mv-cables"

    def present_values(self, prices: Prices) -> dict[str, float]:
        return {"loss_value": rounded(prices.of_electricity_at_peak)}

    def given(
        self, settings: Power, link: Link | None, link_type: LinkType
    ) -> dict[str, float | None]:
        values = super().given(settings, link, link_type)
        if ohms := values["ohm_per_km"]:
            values["ohm_per_km"] = ohms * settings.resistance_factor
        return values

    def conditions(self, settings: Power) -> str:
        return f"The conductors are at {settings.conductor_c:g} °C."

    def kw_per_kva(self, settings: Power) -> float:
        return settings.power_factor

    def doubt(
        self, settings: Power, nodes: Sequence[Node], records: Sequence[Link | LinkType]
    ) -> str:
        ending = "so only the load flow shows whether the limits hold."
        widest = approximation.WIDEST_PERCENT
        if settings.max_drop_percent is None or settings.max_drop_percent > widest:
            return f"The voltage drop has no limit of {widest:g}% or less, {ending}"
        if self.can_refine(nodes):
            return f"Some loads have their own reactive power, {ending}"
        if any(node.source and (node.voltage_pu or 1) < 1 for node in nodes):
            return f"A source is under the nominal voltage, {ending}"
        if any(record.susceptance_us_per_km for record in records):
            return f"The solver leaves out the lines' charging current, {ending}"
        return ""

    def can_refine(self, nodes: Sequence[Node]) -> bool:
        return any(node.tan_phi is not None for node in nodes)
