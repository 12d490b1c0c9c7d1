"""What a power project is told: its voltage, its limits and the value of its losses."""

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

# Resistances are given at this temperature, and rise by this share for each kelvin.
RATED_C, _RISE = 20.0, 0.004


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Power:
    """A balanced three-phase network at one voltage. Its drops are in per cent."""

    kind: ClassVar[str] = "power"
    drop_limit: ClassVar[str] = "max_drop_percent"
    drop_unit: ClassVar[str] = "%"

    voltage_kv: float = setting("Voltage", "kV", "At the sources: three-phase, line to line")
    power_factor: float = setting(
        "Power factor", "", "Of the loads, lagging", default=0.95, always_written=True)
    max_drop_percent: float | None = limit(
        "Max drop", "%", "The most that the voltage may fall from a source to any node")
    loss_value: float = present_value_of("Loss value", "of electrical loss at peak load")
    max_loading_percent: float = margin()
    conductor_c: float = setting(
        "Conductor", "°C",
        "The temperature of loaded conductors. Resistances are given at 20 °C, and rise from there",
        V3, default=RATED_C, blank="20", least=-50, most=250)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        require_above_zero(self, "voltage_kv", "power_factor", "max_loading_percent")
        if self.power_factor > 1:
            raise InputError(f"power_factor must be at most 1, but is {self.power_factor:g}")

    @property
    def resistance_factor(self) -> float:
        """A conductor's resistance at its temperature, over the one that is given."""
        return 1 + _RISE * (self.conductor_c - RATED_C)
# fmt: on
