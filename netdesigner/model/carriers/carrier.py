"""The one interface between the program and what a project carries."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from netdesigner.model.base.fields import Field, all_fields
from netdesigner.model.carriers.figures import Branch
from netdesigner.model.carriers.prices import Prices
from netdesigner.model.carriers.rates import Rates, Specification
from netdesigner.model.records import Link, LinkType, Node
from netdesigner.model.verification import Check, Quantity

Settings = TypeVar("Settings")


class RunningCost(NamedTuple):
    """The setting called `value` prices the `total` of a check, within this `part` of the cost.

    `phrase` says what it is of a link, such as "its heat loss".
    """

    value: str
    total: Quantity
    part: str
    phrase: str


class Reported(NamedTuple):
    """A quantity whose worst value the reports give, at a "node" or a "link"."""

    subject: str
    quantity: Quantity
    noun: str


class Mend(NamedTuple):
    """What is wrong with some link types, the name of the remedy, and their values after it."""

    sentence: str
    label: str
    changes: Mapping[str, Mapping[str, Any]]


class UsualLoads(NamedTuple):
    """What a carrier's loads usually are. `curve` names the diversity that suits own peaks.

    Where loads are as often given after diversity, a new project has to be told which they are.
    `own_kw` is then the range of a home's own peak, and `diversified_kw` its share in a village.
    """

    curve: str
    own_kw: tuple[float, float] | None = None
    diversified_kw: float | None = None

    @property
    def must_be_asked(self) -> bool:
        return self.own_kw is not None


class Carrier(ABC, Generic[Settings]):
    """A carrier's words, its approximation for the solver, and its true calculation.

    `settings` is its record, which users fill in. That has a `kind`, the name of its `drop_limit`,
    a `drop_unit`, a `loss_value` and a `max_loading_percent`.
    """

    kind: str
    settings: type[Settings]
    # The first preset is the default.
    presets: Mapping[str, Settings]

    # Its name on a button, a sentence on what it does, and what one built link is.
    title: str
    purpose: str
    built_noun: str
    # The label and the meaning of a link's "links", "standing" and "congestion" cost.
    parts: Mapping[str, tuple[str, str]]
    running_costs: tuple[RunningCost, ...]

    # The fields of links and types that make a Specification. The first must be given.
    specified: tuple[str, ...]
    # What stands in for one that is not given. `diagnostics/assumptions.py` says so.
    assumed: Mapping[str, float]
    # The one that says how thick a type is.
    size_field: str
    # Further fields that it reads, of nodes and of link types.
    other_fields: tuple[str, ...] = ()
    # The fields of Prices that only some carriers need.
    price_fields: tuple[str, ...] = ()
    # None if the trade has no curve of diversity for it.
    usual_loads: UsualLoads | None = None

    # What the true calculation finds, what the reports say of that, and what it leaves out
    # whether or not the project has diversity.
    quantities: tuple[Quantity, ...]
    reported: tuple[Reported, ...]
    left_out: str
    # The kW that a link loses, which its source must give too.
    lost: Quantity

    @cached_property
    def specified_fields(self) -> tuple[Field, ...]:
        by_name = {field.name: field for field in all_fields(LinkType)}
        return tuple(by_name[name] for name in self.specified)

    def has_field(self, field: Field) -> bool:
        """Whether a field of a record, or of Prices, applies in a project of this kind."""
        own = (*self.specified, *self.other_fields, *self.price_fields)
        return not field.of_carrier or field.name in own

    @abstractmethod
    def drop_exponent(self, settings: Settings) -> float:
        """The n of its approximation, in which a drop is resistance × length × flow ** n."""

    @abstractmethod
    def rates(
        self, settings: Settings, offered: Collection[Specification]
    ) -> dict[Specification, Rates]:
        """The approximation, in metres and kilowatts. A design within it must hold in truth."""

    @abstractmethod
    def calculate(
        self, settings: Settings, sources: Sequence[Node], branches: Sequence[Branch]
    ) -> Check:
        """The true calculation at peak load. Each branch comes after the one that feeds it."""

    @abstractmethod
    def usual_catalogue(self, settings: Settings) -> str:
        """The name of a shipped catalogue that suits these settings."""

    @abstractmethod
    def present_values(self, prices: Prices) -> dict[str, float]:
        """The value of each running cost, from the prices of energy."""

    def given(
        self, settings: Settings, link: Link | None, link_type: LinkType
    ) -> dict[str, float | None]:
        """Each specified value that the link has, or else its type, under these settings."""
        return {
            name: getattr(link_type, name) if (own := getattr(link, name, None)) is None else own
            for name in self.specified
        }

    def stale_values(self, settings: Settings, link_types: Sequence[LinkType]) -> Mend | None:
        """What the types hold that should follow the settings, and does not."""
        return None

    @abstractmethod
    def conditions(self, settings: Settings) -> str:
        """A sentence on what its true calculation takes for granted."""

    def kw_per_kva(self, settings: Settings) -> float:
        return 1.0

    def doubt(
        self, settings: Settings, nodes: Sequence[Node], records: Sequence[Link | LinkType]
    ) -> str:
        """A sentence on why the approximation may not be on the safe side here; or nothing."""
        return ""

    def can_refine(self, nodes: Sequence[Node]) -> bool:
        """Whether loads differ in a way that only the true calculation sees."""
        return False
