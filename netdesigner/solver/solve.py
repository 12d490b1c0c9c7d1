"""The one entry point of the solver."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from netdesigner.diagnostics.infeasibility import require_data
from netdesigner.engineering.refining import can_refine, refined
from netdesigner.engineering.verifying import calculate
from netdesigner.model.base.errors import InputError
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.result import Progress, Result
from netdesigner.solver.options import DEFAULT_GAP, METHODS, Options
from netdesigner.solver.replay.pacer import Pacer
from netdesigner.solver.tracker import StopFlag, Tracker

if TYPE_CHECKING:
    from netdesigner.solver.replay.rounds import Round

# The share of a time limit that is kept for refining.
_REFINING = 0.2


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
    refine: bool = True,
) -> Result:
    """Find the cheapest design, with a lower bound that proves how good it is.

    `progress` is called in the calling thread whenever a bound moves. `stop` is a
    `threading.Event`: set it from any thread to end the solve with the best design so far.
    `start` is one or more earlier results or designs; one made for a network that has been
    edited since is repaired. A result of this very problem also passes on its lower bound, so the
    solve goes on from there. Raises InputError for a bad option or a network with no source.

    The design of an engineering project is then checked under true physics. With `refine`, a
    design that holds is looked for if that one fails, or if the approximate model has none. It
    also improves a design under the AC flow where loads have their own reactive power.
    """
    options = Options(
        method=method,
        textbook=textbook,
        gap=gap,
        time_limit=time_limit,
        max_iterations=max_iterations,
        seed=seed,
    )
    return solve_with(network, options, progress, stop, start, refine=refine)


def solve_with(
    network: Network,
    options: Options,
    progress: Callable[[Progress], object] | None = None,
    stop: StopFlag | None = None,
    start: Result | Design | Iterable[Result | Design] | None = None,
    *,
    refine: bool = True,
    pacer: Pacer | None = None,
    keep_round: "Callable[[Round], object] | None" = None,
) -> Result:
    """`solve`, which a `pacer` can hold between rounds, and which hands each to `keep_round`."""
    require_data(network)
    time_limit = options.time_limit
    by_check = refine and network.engineering is not None and not options.textbook
    if (refine := refine and can_refine(network)) and time_limit is not None:
        options = replace(options, time_limit=time_limit * (1 - _REFINING))
    # Imported here so that a program which only reads networks does not pay for SCIP.
    from netdesigner.solver.pipeline import run

    given = [start] if isinstance(start, Result | Design) else list(start or ())
    if not all(isinstance(item, Result | Design) for item in given):
        raise InputError("start must be a result or a design, or a list of them")
    designs = (item.design if isinstance(item, Result) else item for item in given)
    same = (item for item in given if isinstance(item, Result) and item.belongs_to(network))
    result = run(
        tracker := Tracker(network, options, progress, stop, pacer, keep_round),
        [design for design in designs if design is not None],
        max((result.lower_bound or 0.0 for result in same), default=0.0),
        by_check,
    )
    if refine:
        deadline = math.inf if time_limit is None else time_limit
        result = refined(result, lambda: tracker.seconds > deadline or tracker.is_stopped())
    return replace(result, check=calculate(network, result.design)) if result.design else result
