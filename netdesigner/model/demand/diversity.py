"""Diversity of demand: customers do not all peak at once. `model/loads.py` has the formula."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import declare, validate
from netdesigner.model.base.versions import V3
from netdesigner.model.records import unknown_keys


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Diversity:
    """How the design flow of a group of customers falls short of the sum of their peaks."""

    coincidence: float = declare(
        "Coincidence", "number",
        "The share of a customer's peak that is always there, from 0 to 1",
        symbol="a", most=1, since=V3)
    exponent: float = declare(
        "Exponent", "number",
        "How fast the rest fades as customers are added: over 1 and at most 16",
        default=2.0, blank="2", symbol="r", least=1, most=16, since=V3, always_written=True)
    spread: float = declare(
        "Spread", "number",
        "At 1 the factor falls from the second customer on. The higher it is, the later",
        default=1.0, blank="1", symbol="c", least=1, since=V3, always_written=True)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        if self.exponent == 1:
            raise InputError("exponent must be over 1, but is 1")

    def factor(self, customers: float) -> float:
        """The design flow of so many equal customers, over the sum of their peaks."""
        fading = self.spread * customers ** (1 / self.exponent - 1)
        return self.coincidence + (1 - self.coincidence) * min(1.0, fading)

    @property
    def curve(self) -> "Curve | None":
        """The trade's curve that has these figures, if one has."""
        own = replace(self, extra={})
        return next((curve for curve in CURVES.values() if curve.diversity == own), None)
# fmt: on


class Curve(NamedTuple):
    """A published curve. `peaks` says which peaks it belongs with, and `fit` how near we come."""

    title: str
    kind: str
    diversity: Diversity
    peaks: str
    fit: str


CURVES = {
    "winter": Curve(
        "Winter et al. (2001)", "heat", Diversity(coincidence=0.45, exponent=4, spread=10.1),
        "peaks of space heating, as from full-load hours", "0 to 11% above",
    ),
    "thermos": Curve(
        "THERMOS", "heat", Diversity(coincidence=0.62, exponent=16),
        "peaks with instant hot water, as from THERMOS's formula", "0 to 1.2% above",
    ),
    "ds439": Curve(
        "DS 439", "heat", Diversity(coincidence=0.046, exponent=3.16),
        "the hot-water peaks of flats", "up to 4.3% above",
    ),
    "kerber": Curve(
        "Kerber", "power", Diversity(coincidence=0.07, exponent=4),
        "a home's own peak of 21 to 30 kW", "exact",
    ),
    "rusck": Curve(
        "Rusck and Velander", "power", Diversity(coincidence=0.2, exponent=2),
        "each customer's own measured peak", "exact",
    ),
}  # fmt: skip
