"""What identifies a problem: the values of the fields that bear on cost, and no others."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain, compress, repeat
from operator import attrgetter, eq, is_not
from typing import Any

from netdesigner.model.base.fields import all_fields
from netdesigner.model.records import Costs, Limits, Link, LinkType, Node

# Saved designs carry a hash of these fields in this order, so this table must never change.
# Any other field counts only where it is off its default, which keeps those designs current.
_HASHED_IN_VERSION_1: dict[type, str] = {
    Costs: "install transport congestion exponent congestion_per_length",
    Limits: "",
    Node: "id demand transport source supply",
    Link: "id start end length directed install congestion capacity status types",
    LinkType: "id install transport_factor congestion capacity",
}


# For each group, the records that were hashed last, and the text of each.
_latest: dict[int, tuple[Sequence[Any], list[str]]] = {}


def fingerprint(groups: Iterable[Sequence[Any]]) -> str:
    """A hash of the records in each group."""
    digest = hashlib.sha256()
    for at, records in enumerate(groups):
        # Most records are those of the network before an edit, in the same places.
        known = chain(zip(*_latest.get(at, ((), ())), strict=True), repeat((None, "")))
        texts = [
            text if record is before else ascii(_facts(record.__class__)(record))
            for record, (before, text) in zip(records, known, strict=False)
        ]
        _latest[at] = records, texts
        digest.update("".join(texts).encode())
    return digest.hexdigest()[:32]


def same_facts(ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
    """Whether two lists of records hash alike. Quick when they share most of their records."""
    if ours is theirs or len(ours) != len(theirs):
        return ours is theirs
    unshared = list(map(is_not, ours, theirs))
    sides = [list(compress(side, unshared)) for side in (ours, theirs)]
    if len(classes := set(map(type, chain(*sides)))) == 1:
        values_of = _values(classes.pop())
        return all(map(eq, *(map(values_of, side) for side in sides)))
    return all(
        _facts(a.__class__)(a) == _facts(b.__class__)(b) for a, b in zip(*sides, strict=True)
    )


def _always_hashed(record_type: Any) -> list[str]:
    return next(n for t, n in _HASHED_IN_VERSION_1.items() if issubclass(record_type, t)).split()


@cache
def _values(record_type: Any) -> Callable[[Any], Any]:
    """What `_facts` are made from, which is quicker to compare."""
    if record_type is tuple:
        return tuple
    first = _always_hashed(record_type)
    later = (field.name for field in all_fields(record_type) if field.bears_on_cost)
    return attrgetter(*dict.fromkeys((*first, *later)))


def has_facts(record: Any) -> bool:
    return bool(_facts(record.__class__)(record))


@cache
def _facts(record_type: Any) -> Callable[[Any], tuple[Any, ...]]:
    if record_type is tuple:  # Plain values, such as a position.
        return tuple
    first = _always_hashed(record_type)
    always = attrgetter(*first) if first else lambda record: ()
    later = sorted(
        (field.name, field.default)
        for field in all_fields(record_type)
        if field.bears_on_cost and field.name not in first
    )
    names, defaults = zip(*later, strict=True)
    values_of = attrgetter(*names, names[0])  # With one more, it gives a tuple even for one name.
    at_default = (*defaults, defaults[0])

    def facts(record: Any) -> tuple[Any, ...]:
        if (values := values_of(record)) == at_default:
            return always(record)
        own = zip(names, values, defaults, strict=False)
        return *always(record), *((name, value) for name, value, usual in own if value != usual)

    return facts
