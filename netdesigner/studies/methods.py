"""The methods side by side on one network."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network
from netdesigner.model.result import Bounds, Progress, relative_gap
from netdesigner.solver.options import DEFAULT_GAP, Options
from netdesigner.solver.solve import solve
from netdesigner.solver.tracker import StopFlag

DEFAULT_SECONDS = 10.0
_MOST_POINTS = 200
# Redrawing more often would take time from the method that is being timed.
_REPORT_SECONDS = 0.25
_SHORT_NAMES = {"branch-and-cut": "Branch and cut", "oa": "OA", "gbd": "GBD"}


class Variant(NamedTuple):
    method: str
    textbook: bool = False

    @property
    def name(self) -> str:
        return _SHORT_NAMES.get(self.method, self.method) + " textbook" * self.textbook


VARIANTS = (
    Variant("branch-and-cut"),
    Variant("oa"),
    Variant("gbd"),
    Variant("oa", True),
    Variant("gbd", True),
)


@dataclass(frozen=True)
class Trial:
    """One method's solve. `status` is None until it has ended; `last` is where it stands."""

    variant: Variant
    status: str | None = None
    stopped_by: str | None = None
    history: tuple[Bounds, ...] = ()

    @property
    def last(self) -> Bounds | None:
        return self.history[-1] if self.history else None

    @property
    def gap(self) -> float | None:
        return self.last and relative_gap(self.last.lower, self.last.upper)


@dataclass(frozen=True, kw_only=True)
class MethodComparison:
    trials: tuple[Trial, ...]
    time_limit: float
    fingerprint: str = field(default="", repr=False)

    def belongs_to(self, network: Network) -> bool:
        return self.fingerprint == network.fingerprint


def validate_methods(variants: Sequence[Variant], time_limit: float) -> None:
    if not variants:
        raise InputError("choose at least one method to run")
    for variant in variants:
        Options(method=variant.method, textbook=variant.textbook, time_limit=time_limit)
    if not time_limit:
        raise InputError("the time limit must be above 0")


def compare_methods(
    network: Network,
    variants: Iterable[Variant] = VARIANTS,
    *,
    time_limit: float = DEFAULT_SECONDS,
    gap: float = DEFAULT_GAP,
    progress: Callable[[MethodComparison], object] | None = None,
    stop: StopFlag | None = None,
) -> MethodComparison:
    """Run each method from nothing, one after another, so that none slows or helps the next."""
    trials = {variant: Trial(variant) for variant in variants}
    validate_methods(list(trials), time_limit)
    study = MethodComparison(
        trials=tuple(trials.values()), time_limit=time_limit, fingerprint=network.fingerprint
    )

    def record(trial: Trial) -> None:
        nonlocal study
        trials[trial.variant] = trial
        study = replace(study, trials=tuple(trials.values()))
        if progress is not None:
            progress(study)

    for variant in trials:
        if stop is not None and stop.is_set():
            break
        result = solve(
            network,
            **variant._asdict(),
            gap=gap,
            time_limit=time_limit,
            progress=_follower(variant, record),
            stop=stop,
            refine=False,
        )
        upper = result.cost.total if result.cost else None
        last = Bounds(result.iterations, result.seconds, result.lower_bound, upper)
        record(Trial(variant, result.status, result.stopped_by, _thinned([*result.history, last])))
    return study


def _follower(variant: Variant, record: Callable[[Trial], None]) -> Callable[[Progress], None]:
    history: list[Bounds] = []
    due = 0.0

    def follow(now: Progress) -> None:
        nonlocal due
        history.append(Bounds(now.iteration, now.seconds, now.lower, now.upper))
        if time.monotonic() >= due:
            due = time.monotonic() + _REPORT_SECONDS
            record(Trial(variant, history=_thinned(history)))

    return follow


def _thinned(history: Sequence[Bounds]) -> tuple[Bounds, ...]:
    """Both bounds are monotone, so a staircase through fewer points never claims too much."""
    head = _MOST_POINTS // 4  # The bounds move most at first.
    step = len(history) // (_MOST_POINTS - head) + 1
    return (*history[:-1][:head], *history[head:-1:step], *history[-1:])
