"""The "studies" of a file. What cannot be read is reported, and stays in the file as it is."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.studies import records
from netdesigner.studies.designs import PastSolve, on_equal_terms
from netdesigner.studies.growth import Growth, grown
from netdesigner.studies.methods import MethodComparison
from netdesigner.studies.parameters import PARAMETERS, Pricer
from netdesigner.studies.sweep import Sweep

T = TypeVar("T")
Study = Sweep | Growth | MethodComparison
Raw = Mapping[str, Any]

SOLVES_KEPT = 20
# What reading a damaged record may raise. An InputError is a ValueError.
UNREADABLE = (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError)
_STUDIES: dict[str, tuple[type, Callable[[Any], Study], Callable[[Any], records.Record]]] = {
    "sweep": (Sweep, records.read_sweep, records.write_sweep),
    "growth": (Growth, records.read_growth, records.write_growth),
    "methods": (MethodComparison, records.read_methods, records.write_methods),
}


@dataclass(frozen=True)
class Saved:
    """`stale` holds the keys of the studies, and the numbers of the runs, of another network.

    Where the `pair` was run on different networks or rates, `repriced` has both of its designs
    priced on the present network, if both are valid there.
    """

    studies: Mapping[str, Any] = field(default_factory=dict)
    solves: tuple[PastSolve, ...] = ()
    pair: tuple[PastSolve, PastSolve] | None = None
    stale: frozenset[str | int] = frozenset()
    problems: tuple[str, ...] = ()
    repriced: tuple[PastSolve, PastSolve] | None = None


def read_studies(raw: Raw, network: Network) -> Saved:
    problems: list[str] = []

    def tolerantly(name: str, read: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return read(*arguments)
        except InputError as error:
            cause = str(error)
        except KeyError as error:
            cause = f"{error} is missing"
        except UNREADABLE:
            cause = "it is not laid out as expected"
        problems.append(f"{name} is kept in the file but cannot be shown: {cause}.")
        return None

    studies: dict[str, Study] = {}
    stale: set[str | int] = set()
    for key in raw:
        if key in ("runs", "compared"):
            continue
        if found := tolerantly(f"The saved study {quoted(key)}", _study, key, raw[key], network):
            studies[key], fresh = found
            stale |= set() if fresh else {key}
    entries = tolerantly("The list of runs", _list, raw.get("runs", [])) or []
    read = (tolerantly("A saved run", records.read_past_solve, entry) for entry in entries)
    solves = tuple(past for past in read if past is not None)
    stale |= {past.number for past in solves if not past.belongs_to(network)}
    pair = _pair(solves, raw.get("compared"))
    repriced = pair and on_equal_terms(*pair, network)
    return Saved(studies, solves, pair, frozenset(stale), (*problems,), repriced)


def read_study(key: str, record: Any) -> Study:
    """One study, unchecked against any network. Raises one of UNREADABLE."""
    if key not in _STUDIES:
        raise InputError("this version of netdesigner does not know that kind of study")
    return _STUDIES[key][1](record)


def with_study(raw: Raw, study: Study) -> dict[str, Any]:
    """There is one study of each kind, so this takes the place of the last."""
    key = next(
        key for key, (study_class, _, _) in _STUDIES.items() if isinstance(study, study_class)
    )
    return {**raw, key: _STUDIES[key][2](study)}


def with_solves(raw: Raw, solves: Sequence[PastSolve]) -> dict[str, Any]:
    """Number and add the runs. Past RUNS_KEPT the oldest go, but never the user's own design."""
    changed, entries = dict(raw), raw.get("runs", [])
    if not isinstance(entries, list):
        changed["unreadable runs"], entries = entries, []
    last = max(map(_number, entries), default=0)
    added = [
        records.write_past_solve(replace(past, number=last + at))
        for at, past in enumerate(solves, 1)
    ]
    solved = [e for e in (*entries, *added) if _number(e) and e.get("options") is not None]
    dropped = set(map(id, solved[:-SOLVES_KEPT]))
    changed["runs"] = [entry for entry in (*entries, *added) if id(entry) not in dropped]
    changed.pop("compared", None)
    return changed


def with_own_design(raw: Raw, own: PastSolve, optimum: PastSolve) -> dict[str, Any]:
    """Add the user's design, to be compared with the optimum, which is added if it is new."""
    entries, record = raw.get("runs"), records.write_past_solve(optimum)
    twins = [
        number
        for entry in (entries if isinstance(entries, list) else [])
        if (number := _number(entry))
        and all(entry.get(key) == record[key] for key in ("fingerprint", "status", "links"))
    ]
    changed = with_solves(raw, [own] if twins else [optimum, own])
    return changed | {"compared": [twins[-1], changed["runs"][-1]["number"]]} if twins else changed


def _number(entry: Any) -> int:
    number = entry.get("number") if isinstance(entry, dict) else None
    return int(number) if isinstance(number, int | float) and number > 0 else 0


def _list(entries: Any) -> list[Any]:
    if not isinstance(entries, list):
        raise InputError("it must be a list")
    return entries


def _pair(solves: Sequence[PastSolve], chosen: Any) -> tuple[PastSolve, PastSolve] | None:
    """The two that were picked, or else the last two."""
    usable = [past for past in solves if past.design is not None]
    numbers = chosen if isinstance(chosen, list) else []
    picked = [past for number in numbers for past in usable if past.number == number]
    pair = picked if len(picked) == 2 else usable[-2:]
    return (pair[0], pair[1]) if len(pair) == 2 else None


def _study(key: str, record: Any, network: Network) -> tuple[Study, bool]:
    """The study, and whether it is this network's; if so, its designs must match its costs."""
    study = read_study(key, record)
    if not study.belongs_to(network):
        return study, False
    if isinstance(study, Sweep):
        pricer = Pricer(network, PARAMETERS[study.parameter])
        for piece in study.pieces:
            line = pricer.line(piece.links)
            _validate_cost(line.intercept, piece.intercept)
            _validate_cost(line.slope, piece.slope)
        study = replace(study, network=network)
    elif isinstance(study, Growth):
        for level in study.levels:
            scaled = grown(network, level.multiplier)
            if level.best is not None:
                _validate_cost(price(scaled, level.links).cost.total, level.best)
            if study.today is not None:
                _validate_cost(
                    price(scaled, study.today, allow_overload=True).cost.total, level.today
                )
    return study, True


def _validate_cost(priced: float, saved: float | None) -> None:
    if saved is None or not math.isclose(priced, saved, rel_tol=1e-9):
        raise InputError("its links do not add up to its cost")
