"""Past solves with their settings, and the difference of two designs."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from netdesigner.diagnostics.infeasibility import missing_data
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.carriers import Engineering
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.design import Choice, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Costs
from netdesigner.model.result import Result
from netdesigner.solver.options import Options

OWN = "own"


@dataclass(frozen=True, kw_only=True)
class PastSolve:
    """`status` is a result's, or OWN for the user's design, which has no `options`."""

    number: int = 0
    status: str
    costs: Costs
    engineering: Engineering | None = None
    diversity: Diversity | None = None
    options: Options | None = None
    design: Design | None = None
    gap: float | None = None
    seconds: float | None = None
    fingerprint: str = field(default="", repr=False)

    @classmethod
    def of(
        cls, result: Result, options: Options, costs: Costs, engineering: Engineering | None = None
    ) -> "PastSolve":
        return cls(
            status=result.status,
            costs=costs,
            engineering=engineering,
            diversity=result.network.diversity if result.network else None,
            options=options,
            design=result.design,
            gap=result.gap,
            seconds=result.seconds,
            fingerprint=result.problem,
        )

    @property
    def name(self) -> str:
        return f"My design {self.number}" if self.status == OWN else f"Run {self.number}"

    def belongs_to(self, network: Network) -> bool:
        return self.fingerprint == network.fingerprint


class Difference(NamedTuple):
    """Link ids. `changed` are the kept links that have another type or direction."""

    added: tuple[str, ...]
    removed: tuple[str, ...]
    kept: tuple[str, ...]
    changed: tuple[str, ...]


def difference(before: Iterable[Choice], after: Iterable[Choice]) -> Difference:
    old, new = ({choice.id: choice for choice in choices} for choices in (before, after))
    kept = tuple(name for name in new if name in old)
    return Difference(
        tuple(name for name in new if name not in old),
        tuple(name for name in old if name not in new),
        kept,
        tuple(name for name in kept if old[name] != new[name]),
    )


def on_equal_terms(
    before: PastSolve, after: PastSolve, network: Network
) -> tuple[PastSolve, PastSolve] | None:
    """Two solves of different problems, with their designs priced on this network.

    None if they are of one problem already, or if either design is not valid here.
    """
    if before.fingerprint == after.fingerprint or missing_data(network):
        return None

    def repriced(past: PastSolve) -> PastSolve:
        design = past.design and price(network, past.design.choices)
        return replace(past, design=design, fingerprint=network.fingerprint)

    try:
        return repriced(before), repriced(after)
    except (InvalidDesign, OverflowError):
        return None
