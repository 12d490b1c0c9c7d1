"""Heat: hot water in a supply pipe and a return pipe."""

from collections.abc import Collection, Sequence
from types import MappingProxyType

from netdesigner.model.base.wording import named
from netdesigner.model.carriers.carrier import Carrier, Mend, Reported, RunningCost, UsualLoads
from netdesigner.model.carriers.figures import LOADING, Branch
from netdesigner.model.carriers.heat import approximation, hydraulics
from netdesigner.model.carriers.heat.settings import Heat
from netdesigner.model.carriers.prices import HOURS_A_YEAR, Prices, present_value, rounded
from netdesigner.model.carriers.rates import Rates, Specification
from netdesigner.model.records import Link, LinkType, Node
from netdesigner.model.verification import Check


class HeatCarrier(Carrier[Heat]):
    kind, settings = Heat.kind, Heat
    title, built_noun = "Heat", "A pair of pipes"
    purpose = "Routes and pipe sizes are chosen together, and checked by a hydraulic calculation."
    parts = MappingProxyType({
        "links": ("Pipes", "Building the pipes"),
        "standing": ("Heat loss", "The present value of the heat that the pipes lose"),
        "congestion": ("Pumping", "The present value of the pumping"),
    })  # fmt: skip
    running_costs = (
        RunningCost("loss_value", hydraulics.HEAT_LOSS, "install", "its heat loss"),
        RunningCost("pump_value", hydraulics.PUMPING, "congestion", "its pumping at peak load"),
    )
    specified = "diameter_mm", "roughness_mm", "heat_loss_w_per_m"
    assumed = MappingProxyType({"roughness_mm": 0.1, "heat_loss_w_per_m": 0.0})
    size_field, price_fields = "diameter_mm", ("heat", "efficiency")
    other_fields, lost = ("heat_loss_w_per_m_k",), hydraulics.HEAT_LOSS
    quantities = *hydraulics.AT_NODES, *hydraulics.AT_LINKS
    reported = (
        Reported("Pressure drop", hydraulics.DROP, "node"),
        Reported("Pressure gradient", hydraulics.GRADIENT, "link"),
        Reported("Velocity", hydraulics.VELOCITY, "link"),
        Reported("Loading", LOADING, "link"),
    )
    left_out = "elevation, substations and cooling along the pipes"
    usual_loads = UsualLoads("winter")

    def __init__(self) -> None:
        values = self.present_values(Prices())
        self.presets = {
            "80/50 °C": Heat(
                supply_c=80, return_c=50, max_drop_bar=6, max_pa_per_m=250, fittings_percent=15,
                pump_value=values["pump_value"], loss_value=values["loss_value"],
            ),
        }  # fmt: skip

    def drop_exponent(self, settings: Heat) -> float:
        return approximation.drop_exponent(settings)

    def rates(
        self, settings: Heat, offered: Collection[Specification]
    ) -> dict[Specification, Rates]:
        return {values: approximation.rates(settings, *values) for values in offered}

    def calculate(
        self, settings: Heat, sources: Sequence[Node], branches: Sequence[Branch]
    ) -> Check:
        return hydraulics.calculate(settings, sources, branches)

    def usual_catalogue(self, settings: Heat) -> str:
        return "heat-pipes"

    def present_values(self, prices: Prices) -> dict[str, float]:
        all_year = present_value(prices.heat, HOURS_A_YEAR, prices.years, prices.interest)
        pumping = prices.of_electricity_at_peak * 100 / prices.efficiency
        return {"loss_value": rounded(all_year), "pump_value": rounded(pumping)}

    def given(
        self, settings: Heat, link: Link | None, link_type: LinkType
    ) -> dict[str, float | None]:
        values, per_kelvin = super().given(settings, link, link_type), link_type.heat_loss_w_per_m_k
        if per_kelvin is not None and (link is None or link.heat_loss_w_per_m is None):
            values["heat_loss_w_per_m"] = per_kelvin * settings.kelvins_over_ground
        return values

    def stale_values(self, settings: Heat, link_types: Sequence[LinkType]) -> Mend | None:
        fixed = {
            each.id: each.heat_loss_w_per_m
            for each in link_types
            if each.heat_loss_w_per_m and each.heat_loss_w_per_m_k is None
        }
        if not fixed or not (kelvins := settings.kelvins_over_ground):
            return None
        return Mend(
            f"The heat loss of {named('link type', fixed, 3)} is a fixed figure in W/m, which "
            "stays the same when the temperatures change. Give heat_loss_w_per_m_k in its place.",
            f"Take it as the loss at {settings.supply_c:g}/{settings.return_c:g} °C",
            {
                name: {"heat_loss_w_per_m": None, "heat_loss_w_per_m_k": round(watts / kelvins, 6)}
                for name, watts in fixed.items()
            },
        )

    def conditions(self, settings: Heat) -> str:
        if not settings.fittings_percent:
            return "Nothing is added for fittings."
        return f"Fittings add {settings.fittings_percent:g}% to the friction."
