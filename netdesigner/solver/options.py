"""What a solve may be told."""

from dataclasses import dataclass
from numbers import Integral

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.result import CLOSE_GAP, Result

METHODS = ("branch-and-cut", "oa", "gbd")
METHOD_NAMES = {
    "branch-and-cut": "Branch and cut",
    "oa": "Outer approximation",
    "gbd": "Generalized Benders",
}
DEFAULT_GAP = CLOSE_GAP


@dataclass(frozen=True, kw_only=True)
class Options:
    """The plain settings of `solve`, under the names of its arguments."""

    method: str = METHODS[0]
    textbook: bool = False
    gap: float = DEFAULT_GAP
    time_limit: float | None = None
    max_iterations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        validators.one_of(self.method, "the method", METHODS)
        if validators.flag(self.textbook, "textbook") and self.method == "branch-and-cut":
            raise InputError("only oa and gbd have a textbook form; choose one of those methods")
        if validators.number(self.gap, "the gap") >= 1:
            raise InputError(f"the gap is a share under 1, such as 0.01 for 1%, not {self.gap:g}")
        if self.time_limit is not None:
            validators.number(self.time_limit, "the time limit")
        if self.max_iterations is not None:
            _whole(self.max_iterations, "the iteration limit", least=1)
        _whole(self.seed, "the seed", least=0)


def _whole(value: int, name: str, least: int) -> None:
    validators.number(value, name, least)
    if not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value}")


def method_name(solve: Result | Options) -> str:
    """A saved result may name a method that this version does not have."""
    return METHOD_NAMES.get(solve.method, solve.method) + " (textbook)" * solve.textbook
