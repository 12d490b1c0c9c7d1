"""What an engineering project carries, in the terms of its field: electricity or heat."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import declare, validate
from netdesigner.model.records import unknown_keys

GENERAL = "general"


def _number(label: str, unit: str, tip: str, **more: Any) -> Any:
    return declare(label, "number", tip, fixed_unit=unit, since=2, **more)


def _limit(label: str, unit: str, tip: str) -> Any:
    return _number(label, unit, tip, default=None, blank="no limit")


def _value(label: str, tip: str) -> Any:
    tip = f"The present value of 1 kW {tip}"
    return _number(label, "{cost}/kW", tip, default=0.0, always_written=True)


def _margin() -> Any:
    tip = "The design margin: links stay under this share of their rating"
    return _number("Max loading", "%", tip, default=100.0, blank="100")


def _above_zero(record: Any, *names: str) -> None:
    for name in names:
        if getattr(record, name) == 0:
            raise InputError(f"{name} must be above 0")


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Power:
    """A balanced three-phase network at one voltage. Its drops are in per cent."""

    kind: ClassVar[str] = "power"
    drop_limit: ClassVar[str] = "max_drop_percent"
    drop_unit: ClassVar[str] = "%"

    voltage_kv: float = _number("Voltage", "kV", "At the sources: three-phase, line to line")
    power_factor: float = _number(
        "Power factor", "", "Of the loads, lagging", default=0.95, always_written=True)
    max_drop_percent: float | None = _limit(
        "Max drop", "%", "The most that the voltage may fall from a source to any node")
    loss_value: float = _value("Loss value", "of electrical loss at peak load")
    max_loading_percent: float = _margin()
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        _above_zero(self, "voltage_kv", "power_factor", "max_loading_percent")
        if self.power_factor > 1:
            raise InputError(f"power_factor must be at most 1, but is {self.power_factor:g}")


@dataclass(frozen=True, slots=True, kw_only=True)
class Heat:
    """Hot water in a supply pipe and a return pipe. Its drops are in bar."""

    kind: ClassVar[str] = "heat"
    drop_limit: ClassVar[str] = "max_drop_bar"
    drop_unit: ClassVar[str] = "bar"

    supply_c: float = _number("Supply", "°C", "The temperature of the water that goes out")
    return_c: float = _number("Return", "°C", "The temperature of the water that comes back")
    max_drop_bar: float | None = _limit(
        "Max drop", "bar", "The pressure lost in the pipes, out and back, to the worst consumer")
    max_pa_per_m: float | None = _limit(
        "Max gradient", "Pa/m", "The pressure gradient in any one pipe, which sets its rating")
    pump_value: float = _value("Pump value", "of hydraulic power at peak load")
    loss_value: float = _value("Loss value", "of heat that is lost all year")
    max_loading_percent: float = _margin()
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        _above_zero(self, "return_c", "max_pa_per_m", "max_loading_percent")
        if not self.return_c + 1 <= self.supply_c <= 200:
            raise InputError(
                f"supply_c must be at least 1 above return_c ({self.return_c:g}) and at most 200, "
                f"but is {self.supply_c:g}"
            )
# fmt: on


Engineering = Power | Heat
KINDS: dict[str, type[Engineering]] = {"power": Power, "heat": Heat}
KIND_NAMES = {"power": "Electricity", "heat": "Heat", GENERAL: "General"}
