"""Today's design against the best design, as all demand grows by the same factor."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import figure, quoted
from netdesigner.model.design import Choice, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import overloads, price
from netdesigner.model.result import Result
from netdesigner.solver.options import METHODS, Options
from netdesigner.solver.solve import solve
from netdesigner.solver.tracker import StopFlag


class Overload(NamedTuple):
    """The multiplier past which a design breaks a limit, and the place where it does."""

    multiplier: float
    place: str


@dataclass(frozen=True, kw_only=True)
class Level:
    """One multiplier. `status` is that of the solve there, or None if it did not run."""

    multiplier: float
    today: float | None = None
    overloaded: bool = False
    status: str | None = None
    best: float | None = None
    lower_bound: float | None = None
    links: tuple[Choice, ...] = field(default=(), repr=False)

    @property
    def extra(self) -> float | None:
        """What keeping today's design adds; None where it overloads, and so is no design."""
        if self.today is None or self.best is None or self.overloaded:
            return None
        return 0.0 if math.isclose(self.today, self.best, rel_tol=1e-12) else self.today - self.best


@dataclass(frozen=True, kw_only=True)
class Growth:
    """`today` is None if there is no design for today's demand."""

    levels: tuple[Level, ...]
    today: tuple[Choice, ...] | None = field(default=None, repr=False)
    overload: Overload | None = None
    fingerprint: str = field(default="", repr=False)

    def belongs_to(self, network: Network) -> bool:
        return self.fingerprint == network.fingerprint


def validate_multipliers(multipliers: Iterable[float]) -> list[float]:
    values = sorted({validators.number(value, "a multiplier") for value in multipliers})
    if not values:
        raise InputError("the list of multipliers is empty; give at least one, such as 1.5")
    return values


def grown(network: Network, multiplier: float) -> Network:
    """The network with every demand multiplied. Its revenue and its energy grow with it.

    A derived peak is multiplied like any other, so that flows grow in proportion.
    """
    try:
        exponent = max(network.costs.exponent, network.limits.drop_exponent)
        load = (network.total_demand * multiplier) ** exponent
    except OverflowError:
        load = math.inf
    if not math.isfinite(load):
        raise InputError(
            f"at {figure(multiplier)} times the demand, costs are too large to compute"
        )
    nodes = [
        replace(
            n,
            demand=n.demand * multiplier,
            revenue=n.revenue and n.revenue * multiplier,
            energy=n.energy and n.energy * multiplier,
        )
        if n.demand
        else n
        for n in network.nodes
    ]
    return replace(network, nodes=nodes)


def first_overload(network: Network, design: Design) -> Overload | None:
    """Flows grow in proportion, so this is exact, whatever multipliers are solved."""
    limits = [
        Overload(link.capacity / link.flow, f"link {quoted(link.id)}")
        for link in design.links
        if link.capacity is not None and link.flow
    ]
    for name, given in design.supplied.items():
        if (supply := network.node(name).supply) is not None and given:
            limits.append(Overload(supply / given, f"source {quoted(name)}"))
    worst, limit = design.worst_drop, network.limits
    if worst is not None and worst.drop and limit.max_drop is not None:
        multiplier = (limit.max_drop / worst.drop) ** (1 / limit.drop_exponent)
        limits.append(Overload(multiplier, f"node {quoted(worst.end)}, by its drop"))
    return min((limit for limit in limits if math.isfinite(limit.multiplier)), default=None)


def demand_growth(
    network: Network,
    multipliers: Iterable[float],
    *,
    today: Result | None = None,
    method: str = METHODS[0],
    time_limit: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[Growth], object] | None = None,
    stop: StopFlag | None = None,
) -> Growth:
    """Solve at each multiple of the demand, and price today's design there.

    `today` is solved for unless it is given. `time_limit` holds for each solve. The solves run on
    `executor`, which is left open, or else on a process pool.
    """
    from netdesigner.studies.pool import solve_each

    networks = {value: grown(network, value) for value in validate_multipliers(multipliers)}
    Options(method=method, time_limit=time_limit)
    if today is None:
        today = solve(network, method=method, time_limit=time_limit, stop=stop, refine=False)
    elif not isinstance(today, Result):
        raise InputError("today must be the result of a solve")
    design = today.design and price(network, today.design.choices, allow_overload=True)
    levels = {value: _unsolved(value, scaled, design) for value, scaled in networks.items()}
    study = Growth(
        levels=tuple(levels.values()),
        today=tuple(design.choices) if design else None,
        overload=first_overload(network, design) if design else None,
        fingerprint=network.fingerprint,
    )

    def deliver(multiplier: float, result: Result) -> None:
        nonlocal study
        levels[multiplier] = replace(
            levels[multiplier],
            status=result.status,
            best=result.cost.total if result.cost else None,
            lower_bound=result.lower_bound,
            links=tuple(result.design.choices) if result.design else (),
        )
        study = replace(study, levels=tuple(levels.values()))
        if progress is not None:
            progress(study)

    if progress is not None:
        progress(study)
    if 1 in networks and today.status == "optimal" and not today.gap and today.belongs_to(network):
        del networks[1]
        deliver(1.0, today)
    settings = {"method": method, "time_limit": time_limit, "start": design, "refine": False}
    solve_each(networks, settings, deliver, executor, stop)
    return study


def _unsolved(multiplier: float, network: Network, today: Design | None) -> Level:
    if today is None:
        return Level(multiplier=multiplier)
    kept = price(network, today.choices, allow_overload=True)
    return Level(
        multiplier=multiplier, today=kept.cost.total, overloaded=bool(overloads(network, kept))
    )
