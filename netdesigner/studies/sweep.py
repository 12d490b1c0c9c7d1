"""Every optimal design over a range of one parameter, by the method of Eisner and Severance.

Each design's cost is a line in it, so the optimal cost is their lower envelope, which is
concave. A design that is optimal at both ends of a stretch is therefore optimal all along it, and
it is enough to solve at the corners of the envelope of the designs known so far.
"""

import math
import time
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from netdesigner.engineering.verifying import check_design
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import figure
from netdesigner.model.cost import Cost
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.result import Progress, Result
from netdesigner.solver.options import METHODS, Options
from netdesigner.solver.solve import solve
from netdesigner.solver.tracker import PRECISION, StopFlag
from netdesigner.studies.lines import Line, envelope
from netdesigner.studies.parameters import DEFAULT_PARAMETER, PARAMETERS, Pricer, no_effect


@dataclass(frozen=True)
class Piece(Line):
    """A design and its stretch of the range. `bounds` are lower bounds at `start` and `end`."""

    start: float
    end: float
    bounds: tuple[float, float]

    @property
    def middle(self) -> float:
        return self.start + (self.end - self.start) / 2

    @property
    def open_ends(self) -> list[float]:
        """The ends at which the bound falls short of the cost."""
        ends = zip((self.start, self.end), self.bounds, strict=True)
        return [value for value, bound in ends if bound < self.total_at(value) * (1 - PRECISION)]

    @property
    def proved(self) -> bool:
        return not self.open_ends


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """The pieces cover the range in order. There are none if no design was found.

    `part` is the part of the cost that the parameter multiplies, if that has another name.
    `solving` is the value and the gap of the solve that is under way, if one is.
    """

    parameter: str
    part: str = ""
    start: float
    end: float
    pieces: tuple[Piece, ...] = ()
    reasons: tuple[str, ...] = ()
    stopped_by: str | None = None
    method: str = METHODS[0]
    solves: int = 0
    seconds: float = 0.0
    solving: tuple[float, float | None] | None = field(default=None, compare=False)
    fingerprint: str = field(default="", repr=False)
    network: Network | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "part", self.part or self.parameter)

    @property
    def status(self) -> str:
        """As a result's; optimal only if every piece is proved."""
        if not self.pieces:
            return "infeasible" if self.reasons else "unknown"
        return "optimal" if all(piece.proved for piece in self.pieces) else "feasible"

    def belongs_to(self, network: Network) -> bool:
        return self.fingerprint == sweep_fingerprint(network, self.parameter)

    def piece_at(self, value: float) -> Piece:
        """At a breakpoint, where two are optimal, the later."""
        if not self.start <= validators.number(value, "the rate") <= self.end:
            span = f"{figure(self.start)} to {figure(self.end)}"
            raise InputError(f"{figure(value)} is outside the swept range, {span}")
        if not self.pieces:
            raise InputError("the sweep found no design")
        return self.pieces[bisect_right([piece.start for piece in self.pieces], value) - 1]

    def cost_of(self, piece: Piece, value: float) -> Cost:
        swept = getattr(piece.base, self.part) + piece.slope * value
        return replace(piece.base, **{self.part: swept})

    def result_at(self, value: float) -> Result:
        """The best design at that rate, with the bound that the sweep proves there."""
        return self._result(self.piece_at(value), value)

    def to_dict(self) -> dict[str, Any]:
        """Each piece's result is priced at the middle of the piece."""
        pieces = [
            {
                "from": piece.start,
                "to": piece.end,
                "intercept": piece.intercept,
                "slope": piece.slope,
                "at": piece.middle,
                "result": self._result(piece, piece.middle).to_dict(),
            }
            for piece in self.pieces
        ]
        record = {"parameter": self.parameter, "status": self.status, "pieces": pieces}
        return record | {"reasons": list(self.reasons)} if self.reasons else record

    def _result(self, piece: Piece, value: float) -> Result:
        if self.network is None:
            raise InputError("the network has changed since this sweep; sweep again")
        network = PARAMETERS[self.parameter].set_to(self.network, value)
        design = price(network, piece.links)
        bound = design.cost.total
        if not piece.proved:
            ends = zip((piece.start, piece.end), piece.bounds, strict=True)
            bound = min(bound, _bound_at(value, dict(ends)))
        return Result(
            check=check_design(network, design),
            status="optimal" if piece.proved else "feasible",
            stopped_by="gap" if piece.proved else self.stopped_by or "user",
            method=self.method,
            design=design,
            lower_bound=bound,
            iterations=self.solves,
            seconds=self.seconds,
            fingerprint=network.fingerprint,
            network=network,
        )


def validate_range(start: float, end: float) -> tuple[float, float]:
    start, end = (
        validators.number(start, "the start of the range"),
        validators.number(end, "the end of the range"),
    )
    if start == end:
        raise InputError(f"the range is empty: it starts and ends at {figure(start)}")
    if start > end:
        raise InputError(
            f"the range is reversed: {figure(start)} is above {figure(end)}; "
            "put the smaller value first"
        )
    return start, end


def sweep(
    network: Network,
    start: float,
    end: float,
    *,
    parameter: str = DEFAULT_PARAMETER,
    method: str = METHODS[0],
    time_limit: float | None = None,
    progress: Callable[[Sweep], object] | None = None,
    stop: StopFlag | None = None,
) -> Sweep:
    """Find every optimal design as one of PARAMETERS varies, such as "congestion" or "prices".

    `time_limit` holds for each solve. `progress` gets the sweep so far whenever it moves. After a
    limit or a `stop`, the pieces still cover the range, and those without proof say so.
    """
    swept = PARAMETERS[validators.one_of(parameter, "the parameter", tuple(PARAMETERS))]
    if not swept.applies_to(network):
        raise InputError(no_effect(network, swept))
    start, end = validate_range(start, end)
    Options(method=method, time_limit=time_limit)
    began, pricer = time.perf_counter(), Pricer(network, swept)
    study = Sweep(
        parameter=parameter,
        part=swept.part_in(network),
        start=start,
        end=end,
        method=method,
        fingerprint=sweep_fingerprint(network, parameter),
        network=network,
    )
    known: dict[Line, Design] = {}
    bounds: dict[float, float] = {}

    def follow(value: float, now: Progress) -> None:
        if progress is not None:
            progress(replace(study, solving=(value, now.gap)))

    while (value := _next_corner(study, bounds)) is not None:
        nearest = sorted(known, key=lambda line: line.total_at(value))[:4]
        result = solve(
            swept.set_to(network, value),
            method=method,
            gap=0,
            time_limit=time_limit,
            progress=partial(follow, value),
            stop=stop,
            start=[known[line] for line in nearest],
            refine=False,
        )
        bounds[value] = result.lower_bound or 0.0
        if result.design is not None:
            line = pricer.line(result.design.choices)
            if not math.isfinite(line.total_at(end)):
                raise InputError(f"at {figure(end)} the cost is too large to compute")
            known[line] = result.design
        pieces = tuple(
            Piece(c.base, c.slope, c.links, a, b, (_bound_at(a, bounds), _bound_at(b, bounds)))
            for a, b, c in envelope(known, start, end)
        )
        study = replace(
            study,
            pieces=pieces,
            reasons=tuple(result.reasons),
            stopped_by=study.stopped_by if result.status == "optimal" else result.stopped_by,
            solves=study.solves + 1,
            seconds=time.perf_counter() - began,
        )
        if progress is not None:
            progress(study)
        if stop is not None and stop.is_set() and _next_corner(study, bounds) is not None:
            return replace(study, stopped_by="user")
    return replace(study, stopped_by="gap") if study.status == "optimal" else study


def sweep_fingerprint(network: Network, parameter: str) -> str:
    """The swept rate's own value plays no part in it."""
    return PARAMETERS[parameter].without(network).fingerprint


def _next_corner(study: Sweep, solved: dict[float, float]) -> float | None:
    if study.reasons:  # Rates bear on no constraint, so one infeasible solve settles the range.
        return None
    # A corner that a new, tied design has moved by a rounding error is proved already.
    corners = [study.start, study.end, *(x for piece in study.pieces for x in piece.open_ends)]
    return next((value for value in corners if value not in solved), None)


def _bound_at(value: float, solved: dict[float, float]) -> float:
    """The optimal cost is concave and never falls, so it lies above every chord of its bounds."""
    below = [point for point in solved.items() if point[0] <= value]
    if not below:
        return 0.0
    left, low = max(below)
    above = [point for point in solved.items() if point[0] > value]
    chords = (low + (high - low) * ((value - left) / (right - left)) for right, high in above)
    return max(*(bound for _, bound in below), *chords, 0.0)
