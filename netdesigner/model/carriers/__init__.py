"""What an engineering project can carry. Each carrier is one folder, behind `Carrier`."""

from typing import Any

from netdesigner.model.carriers.carrier import Carrier
from netdesigner.model.carriers.heat import HeatCarrier
from netdesigner.model.carriers.heat.settings import Heat
from netdesigner.model.carriers.power import PowerCarrier
from netdesigner.model.carriers.power.settings import Power

# The settings of a project, whatever it carries.
Engineering = Power | Heat
CARRIERS: dict[str, Carrier[Any]] = {
    carrier.kind: carrier for carrier in (PowerCarrier(), HeatCarrier())
}
# The kind of a network that is no engineering project.
GENERAL = "general"
KIND_NAMES = {kind: carrier.title for kind, carrier in CARRIERS.items()} | {GENERAL: "General"}


def carrier_of(engineering: Engineering) -> Carrier[Any]:
    return CARRIERS[engineering.kind]
