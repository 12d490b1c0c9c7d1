"""Everything that a .netdesign file holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.model.verification import Check


@dataclass(frozen=True, slots=True)
class Background:
    """A site plan: the bytes of an image file, and the rectangle that it covers.

    `x` and `y` are the top left corner, in the coordinates of the nodes.
    """

    image: bytes = field(repr=False)
    x: float
    y: float
    width: float
    height: float
    opacity: float = 0.6

    def __post_init__(self) -> None:
        validators.coordinate(self.x, "x")
        validators.coordinate(self.y, "y")
        if not validators.number(self.width, "width") or not validators.number(
            self.height, "height"
        ):
            raise InputError("width and height must be above 0")
        if validators.number(self.opacity, "opacity") > 1:
            raise InputError("opacity must be at most 1")


@dataclass(frozen=True)
class Dossier:
    """`studies` is plain JSON data, which the studies package writes and reads.

    `result` is the one that is shown. If that is the solver's, the user's own design may be kept
    `beside` it, and the other way round.
    """

    network: Network = field(default_factory=Network)
    result: Result | None = None
    background: Background | None = None
    studies: Mapping[str, Any] = field(default_factory=dict)
    beside: Result | None = None

    def with_result(self, result: Result) -> "Dossier":
        """Show this result. A solve keeps the user's own design, and that keeps the solver's."""
        shown = self.result
        is_other = shown is not None and (shown.given is None) != (result.given is None)
        return replace(self, result=result, beside=shown if is_other else self.beside)

    @property
    def check(self) -> Check | None:
        """The true calculation of its design, unless that is stale."""
        check = None if self.result is None else self.result.check
        return None if check is None or self.stale else check

    @property
    def stale(self) -> bool:
        return self.result is not None and not self.result.belongs_to(self.network)
