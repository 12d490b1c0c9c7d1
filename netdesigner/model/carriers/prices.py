"""What a kilowatt that is lost, or spent on pumping, is worth over a project's life."""

from dataclasses import dataclass
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import declare, validate

HOURS_A_YEAR = 8760.0


def present_value(
    price_per_kwh: float, hours: float, years: float, interest_percent: float
) -> float:
    """Of 1 kW for so many hours a year, paid at the end of each year."""
    rate = interest_percent / 100
    annuity = (1 - (1 + rate) ** -years) / rate if rate > 1e-9 else years
    return price_per_kwh * hours * annuity


def rounded(value: float) -> float:
    """To three digits, which is all that such an estimate has."""
    return float(f"{value:.3g}")


def _number(label: str, unit: str, tip: str, default: float, of_carrier: bool = False) -> Any:
    return declare(label, "number", tip, default=default, fixed_unit=unit, of_carrier=of_carrier)


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Prices:
    electricity: float = _number(
        "Electricity", "{cost}/kWh", "The price of the electricity that is lost, or pumps", 0.12)
    heat: float = _number("Heat", "{cost}/kWh", "What it costs to make the heat", 0.03, True)
    hours: float = _number(
        "Hours at peak", "a year",
        "A year's losses, or its pumping, equal this many hours at their peak", 1000.0)
    efficiency: float = _number("Pump efficiency", "%", "Of pump and motor together", 70.0, True)
    years: float = _number("Life", "years", "Over how long the running costs count", 30.0)
    interest: float = _number("Interest", "%", "The real rate at which they are discounted", 5.0)

    def __post_init__(self) -> None:
        validate(self)
        if self.hours > HOURS_A_YEAR:
            raise InputError(f"a year has only {HOURS_A_YEAR:g} hours")
        if not 0 < self.efficiency <= 100:
            raise InputError("the efficiency must be above 0 and at most 100%")

    @property
    def of_electricity_at_peak(self) -> float:
        """The present value of 1 kW of electricity that is spent at peak load."""
        return present_value(self.electricity, self.hours, self.years, self.interest)
# fmt: on
