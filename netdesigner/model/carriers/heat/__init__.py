"""Heat: hot water in a supply pipe and a return pipe."""

from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from netdesigner.model.carriers.carrier import Carrier, Reported, RunningCost
from netdesigner.model.carriers.figures import LOADING, Branch
from netdesigner.model.carriers.heat import approximation, hydraulics
from netdesigner.model.carriers.heat.settings import Heat
from netdesigner.model.carriers.prices import HOURS_A_YEAR, Prices, present_value, rounded
from netdesigner.model.carriers.rates import Rates, Specification
from netdesigner.model.records import LinkType, Node
from netdesigner.model.verification import Check

_GROUND_C = 10.0


class HeatCarrier(Carrier[Heat]):
    kind, settings = Heat.kind, Heat
    title, built_noun = "Heat", "A pair of pipes"
    purpose = "Routes and pipe sizes are chosen together, and checked by a hydraulic calculation."
    parts = MappingProxyType({
        "install": (
            "Pipes", "Building the pipes, and the present value of the heat that they lose"),
        "congestion": ("Pumping", "The present value of the pumping"),
    })  # fmt: skip
    running_costs = (
        RunningCost("loss_value", hydraulics.HEAT_LOSS, "install", "its heat loss"),
        RunningCost("pump_value", hydraulics.PUMPING, "congestion", "its pumping at peak load"),
    )
    specified = "diameter_mm", "roughness_mm", "heat_loss_w_per_m"
    assumed = MappingProxyType({"roughness_mm": 0.1, "heat_loss_w_per_m": 0.0})
    size_field, price_fields = "diameter_mm", ("heat", "efficiency")
    quantities = *hydraulics.AT_NODES, *hydraulics.AT_LINKS
    reported = (
        Reported("Pressure drop", hydraulics.DROP, "node"),
        Reported("Pressure gradient", hydraulics.GRADIENT, "link"),
        Reported("Velocity", hydraulics.VELOCITY, "link"),
        Reported("Loading", LOADING, "link"),
    )
    left_out = (
        "diversity between loads, elevation, fittings, substations and cooling along the pipes"
    )

    def __init__(self) -> None:
        values = self.present_values(Prices())
        self.presets = {
            "80/50 °C": Heat(
                supply_c=80, return_c=50, max_drop_bar=6, max_pa_per_m=300,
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

    def link_type(self, settings: Heat, row: Mapping[str, Any]) -> LinkType:
        values = dict(row)
        kelvins = max(0.0, settings.supply_c + settings.return_c - 2 * _GROUND_C)
        values["heat_loss_w_per_m"] = round(values.pop("w_per_m_k") * kelvins, 1)
        return LinkType(**values)
