"""The provably cheapest tree network under installation, transport and congestion costs."""

from netdesigner.api.evaluating import evaluate
from netdesigner.api.exporting import export
from netdesigner.api.importing import import_network
from netdesigner.api.setting_up import set_up
from netdesigner.formats.native import load, save
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.release import __version__ as __version__
from netdesigner.model.carriers.heat.settings import Heat
from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Limits, Link, LinkType, Node, Units
from netdesigner.model.result import Progress, Result
from netdesigner.solver.solve import solve
from netdesigner.studies.growth import Growth, demand_growth
from netdesigner.studies.sweep import Sweep, sweep

__all__ = [
    "Costs",
    "Diversity",
    "Growth",
    "Heat",
    "InputError",
    "Limits",
    "Link",
    "LinkType",
    "Network",
    "Node",
    "Power",
    "Progress",
    "Result",
    "Sweep",
    "Units",
    "demand_growth",
    "evaluate",
    "export",
    "import_network",
    "load",
    "save",
    "set_up",
    "solve",
    "sweep",
]
