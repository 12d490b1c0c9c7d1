"""What a heat project is told: its temperatures, its limits and the value of its losses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import validate
from netdesigner.model.base.versions import V3
from netdesigner.model.carriers.settings import (
    limit,
    margin,
    present_value_of,
    require_above_zero,
    setting,
)
from netdesigner.model.records import unknown_keys


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Heat:
    """Hot water in a supply pipe and a return pipe. Its drops are in bar."""

    kind: ClassVar[str] = "heat"
    drop_limit: ClassVar[str] = "max_drop_bar"
    drop_unit: ClassVar[str] = "bar"

    supply_c: float = setting("Supply", "°C", "The temperature of the water that goes out")
    return_c: float = setting("Return", "°C", "The temperature of the water that comes back")
    max_drop_bar: float | None = limit(
        "Max drop", "bar", "The pressure lost in the pipes, out and back, to the worst consumer")
    max_pa_per_m: float | None = limit(
        "Max gradient", "Pa/m", "The pressure gradient in any one pipe, which sets its rating")
    pump_value: float = present_value_of("Pump value", "of hydraulic power at peak load")
    loss_value: float = present_value_of("Loss value", "of heat that is lost all year")
    max_loading_percent: float = margin()
    max_m_per_s: float | None = limit(
        "Max speed", "m/s", "The speed of the water in any one pipe, which limits its rating", V3)
    fittings_percent: float = setting(
        "Fittings", "%", "Bends, tees and valves add this to the friction, in drop and pumping",
        V3, default=0.0, blank="0")
    ground_c: float = setting(
        "Ground", "°C", "The year's mean temperature of the ground, to which the pipes lose heat",
        V3, default=10.0, blank="10", least=-50)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        require_above_zero(self, "return_c", "max_pa_per_m", "max_m_per_s", "max_loading_percent")
        if not self.return_c + 1 <= self.supply_c <= 200:
            raise InputError(
                f"supply_c must be at least 1 above return_c ({self.return_c:g}) and at most 200, "
                f"but is {self.supply_c:g}"
            )

    @property
    def kelvins_over_ground(self) -> float:
        """How much warmer than the ground the water is, in the mean of both pipes."""
        return max(0.0, (self.supply_c + self.return_c) / 2 - self.ground_c)

    @property
    def fittings_factor(self) -> float:
        return 1 + self.fittings_percent / 100
# fmt: on
