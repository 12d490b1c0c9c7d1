"""Each study as the plain JSON of a .netdesign file, and back. Readers raise InputError."""

from dataclasses import asdict, fields, replace
from typing import Any

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.versions import V1, V2, V3, Version
from netdesigner.model.cost import LINK_PARTS, PART_NUMBERS, Cost
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.design import BuiltLink, Choice, Design
from netdesigner.model.records import Costs
from netdesigner.model.result import STATUSES, STOP_PHRASES, Bounds
from netdesigner.model.serialization import (
    engineering_from_record,
    engineering_to_record,
    from_record,
    to_record,
    version_needed,
)
from netdesigner.solver.options import METHODS, Options
from netdesigner.studies.designs import OWN, PastSolve
from netdesigner.studies.growth import Growth, Level, Overload
from netdesigner.studies.methods import MethodComparison, Trial, Variant
from netdesigner.studies.parameters import PARAMETERS
from netdesigner.studies.sweep import Piece, Sweep, validate_range

Record = dict[str, Any]

_STOPS = tuple(STOP_PHRASES)


def write_sweep(study: Sweep) -> Record:
    return {
        "fingerprint": study.fingerprint,
        "parameter": study.parameter,
        **({"part": study.part} if study.part != study.parameter else {}),
        "from": study.start,
        "to": study.end,
        "method": study.method,
        "stopped_by": study.stopped_by,
        "solves": study.solves,
        "seconds": study.seconds,
        "reasons": list(study.reasons),
        "pieces": [
            {
                "from": piece.start,
                "to": piece.end,
                "base": piece.base.saved_amounts,
                "slope": piece.slope,
                "bounds": list(piece.bounds),
                "links": _rows(piece.links),
            }
            for piece in study.pieces
        ],
    }


def read_sweep(record: Any) -> Sweep:
    start, end = validate_range(record["from"], record["to"])
    pieces = tuple(map(_piece, record["pieces"]))
    edges = [start, *(piece.end for piece in pieces)]
    if pieces and [*(piece.start for piece in pieces), end] != edges:
        raise InputError("its pieces do not cover its range")
    return Sweep(
        parameter=validators.one_of(record["parameter"], "parameter", tuple(PARAMETERS)),
        part=validators.one_of(
            record.get("part", record["parameter"]), "part", tuple(PART_NUMBERS)
        ),
        start=start,
        end=end,
        pieces=pieces,
        reasons=tuple(validators.text(reason, "a reason") for reason in record.get("reasons", ())),
        stopped_by=_word(record, "stopped_by", _STOPS),
        method=validators.one_of(record["method"], "method", METHODS),
        solves=int(validators.number(record["solves"], "solves")),
        seconds=validators.number(record["seconds"], "seconds"),
        fingerprint=validators.text(record["fingerprint"], "fingerprint"),
    )


def _piece(record: Any) -> Piece:
    low, high = _numbers(record["bounds"], "a bound")
    return Piece(
        Cost(*_numbers(record["base"], "a cost")),
        validators.number(record["slope"], "slope"),
        _choices(record["links"]),
        *validate_range(record["from"], record["to"]),
        (low, high),
    )


def write_growth(study: Growth) -> Record:
    return {
        "fingerprint": study.fingerprint,
        "today": None if study.today is None else _rows(study.today),
        "overload": study.overload and study.overload._asdict(),
        "levels": [vars(level) | {"links": _rows(level.links)} for level in study.levels],
    }


def read_growth(record: Any) -> Growth:
    today, limit = record.get("today"), record.get("overload")
    levels = tuple(
        Level(
            multiplier=validators.number(level["multiplier"], "multiplier"),
            today=_figure(level.get("today"), "today"),
            overloaded=validators.flag(level["overloaded"], "overloaded"),
            status=_word(level, "status", STATUSES),
            best=_figure(level.get("best"), "best"),
            lower_bound=_figure(level.get("lower_bound"), "lower_bound"),
            links=_choices(level["links"]),
        )
        for level in record["levels"]
    )
    if not levels:
        raise InputError("it has no levels")
    overload = None
    if limit is not None:
        multiplier = validators.number(limit["multiplier"], "multiplier")
        overload = Overload(multiplier, validators.text(limit["place"], "place"))
    return Growth(
        levels=levels,
        today=None if today is None else _choices(today),
        overload=overload,
        fingerprint=validators.text(record["fingerprint"], "fingerprint"),
    )


def write_methods(study: MethodComparison) -> Record:
    trials = [
        trial.variant._asdict()
        | {"status": trial.status, "stopped_by": trial.stopped_by}
        | {"history": [list(point) for point in trial.history]}
        for trial in study.trials
    ]
    return {"fingerprint": study.fingerprint, "time_limit": study.time_limit, "trials": trials}


def read_methods(record: Any) -> MethodComparison:
    return MethodComparison(
        trials=tuple(map(_trial, record["trials"])),
        time_limit=validators.number(record["time_limit"], "time_limit"),
        fingerprint=validators.text(record["fingerprint"], "fingerprint"),
    )


def _trial(record: Any) -> Trial:
    method = validators.identifier(record["method"], "method")
    history = tuple(
        Bounds(
            int(validators.number(iteration, "an iteration")),
            validators.number(seconds, "a time"),
            _figure(lower, "a bound"),
            _figure(upper, "a bound"),
        )
        for iteration, seconds, lower, upper in record["history"]
    )
    return Trial(
        Variant(method, validators.flag(record["textbook"], "textbook")),
        _word(record, "status", STATUSES),
        _word(record, "stopped_by", _STOPS),
        history,
    )


def write_past_solve(past: PastSolve) -> Record:
    """The solve as plain data. It outlives its network, so each link has its flow and cost."""
    settings = past.engineering
    version = version_needed([[past.costs], [settings] if settings else []])
    links = past.design and [
        [
            *(link.id, link.start, link.end, link.type, link.flow, link.length),
            *link.cost.saved_amounts,
            *[link.cost.standing] * bool(link.cost.standing),
        ]
        for link in past.design.links
    ]
    return {
        "number": past.number,
        "fingerprint": past.fingerprint,
        "status": past.status,
        "costs": to_record(past.costs, version),
        **({"engineering": engineering_to_record(settings, version)} if settings else {}),
        **({"diversity": to_record(past.diversity, V3)} if past.diversity else {}),
        **({"version": version.number} if version > V1 else {}),
        "options": past.options and asdict(past.options),
        "gap": past.gap,
        "seconds": past.seconds,
        "links": links,
        **(past.design.node_costs() if past.design else {}),
    }


def read_past_solve(record: Any) -> PastSolve:
    options, links, curve = record.get("options"), record.get("links"), record.get("diversity")
    if options is not None:
        options = Options(**{f.name: options[f.name] for f in fields(Options) if f.name in options})
    version = Version.written_as(validators.whole(record.get("version", 1), "version"))
    return PastSolve(
        number=int(validators.number(record["number"], "number")),
        status=validators.one_of(record["status"], "status", (*STATUSES, OWN)),
        engineering=engineering_from_record(record.get("engineering"), max(version, V2)),
        diversity=None if curve is None else from_record(Diversity, curve, V3),
        costs=from_record(Costs, record["costs"], version),
        options=options,
        design=None if links is None else Design.with_node_costs(_built(links), record),
        gap=_figure(record.get("gap"), "gap"),
        seconds=_figure(record.get("seconds"), "seconds"),
        fingerprint=validators.text(record["fingerprint"], "fingerprint"),
    )


def _built(rows: Any) -> list[BuiltLink]:
    source: dict[str, str] = {}
    links = []
    for choice, row in zip(_choices(row[:4] for row in rows), rows, strict=True):
        flow, length, *amounts = _numbers(row[4 : 6 + len(LINK_PARTS)], "a link's figure")
        if len(amounts) < len(LINK_PARTS):
            raise InputError("a link lacks a part of its cost")
        source[choice.end] = source.get(choice.start, choice.start)
        standing = sum(_numbers(row[6 + len(LINK_PARTS) :][:1], "a link's figure"))
        cost = replace(Cost(*amounts), standing=standing)
        links.append(BuiltLink(*choice, flow, length, cost, source[choice.end]))
    return links


def _rows(choices: tuple[Choice, ...]) -> list[list[Any]]:
    return [list(choice[:3] if choice.type is None else choice) for choice in choices]


def _choices(rows: Any) -> tuple[Choice, ...]:
    choices = tuple(Choice(*row) for row in rows)
    for choice in choices:
        for name in choice[:3] if choice.type is None else choice:
            validators.text(name, "an id")
    return choices


def _numbers(values: Any, name: str) -> list[float]:
    return [validators.number(value, name) for value in values]


def _figure(value: Any, name: str) -> float | None:
    return value if value is None else validators.number(value, name)


def _word(record: Any, key: str, allowed: tuple[str, ...]) -> str | None:
    return None if record.get(key) is None else validators.one_of(record[key], key, allowed)
