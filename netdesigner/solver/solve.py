"""The one entry point of the solver."""

from collections.abc import Callable, Iterable
from typing import Protocol

from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.result import Progress, Result
from netdesigner.solver.options import DEFAULT_GAP, METHODS


class StopFlag(Protocol):
    def is_set(self) -> bool: ...


def solve(
    network: Network,
    *,
    method: str = METHODS[0],
    textbook: bool = False,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: StopFlag | None = None,
    start: Result | Design | Iterable[Result | Design] | None = None,
) -> Result:
    """Find the cheapest design, with a lower bound that proves how good it is.

    `progress` is called in the calling thread whenever a bound moves. `stop` is a
    `threading.Event`: set it from any thread to end the solve with the best design so far.
    `start` is one or more earlier results or designs; one made for a network that has been
    edited since is repaired. Raises InputError for a bad option or a network with no source.
    """
    raise NotImplementedError
