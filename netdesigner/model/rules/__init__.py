"""The rules that a design must obey, beyond being a tree. Each has one file."""

from netdesigner.model.network import Network
from netdesigner.model.rules.branches import Branches
from netdesigner.model.rules.capacity import Capacity
from netdesigner.model.rules.crossings import Crossings
from netdesigner.model.rules.drop import DropLimit
from netdesigner.model.rules.required_links import RequiredLinks
from netdesigner.model.rules.rule import Rule
from netdesigner.model.rules.supply import Supply
from netdesigner.model.rules.widening import NoWidening

RULES: list[Rule] = [
    RequiredLinks(),
    Capacity(),
    Supply(),
    Branches(),
    Crossings(),
    NoWidening(),
    DropLimit(),
]


def active(network: Network) -> list[Rule]:
    """The rules that this network uses."""
    return [rule for rule in RULES if rule.applies_to(network)]
