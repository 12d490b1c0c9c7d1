"""What a heat project is told: its temperatures, its limits and the value of its losses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import validate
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
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        require_above_zero(self, "return_c", "max_pa_per_m", "max_loading_percent")
        if not self.return_c + 1 <= self.supply_c <= 200:
            raise InputError(
                f"supply_c must be at least 1 above return_c ({self.return_c:g}) and at most 200, "
                f"but is {self.supply_c:g}"
            )
# fmt: on
