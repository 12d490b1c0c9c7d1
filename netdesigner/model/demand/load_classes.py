"""Load classes, such as a home or a charger, and the one load that stands for several of them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import declare, validate
from netdesigner.model.base.versions import V3
from netdesigner.model.base.wording import quoted
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.demand.typical import class_key, typical_classes
from netdesigner.model.records import unknown_keys

# Each class's name and its count, which is None where the text gives none.
Counts = tuple[tuple[str, int | None], ...]

_PART = re.compile(r"(?:(\d{1,7})\s*(?:[×*]|x\s)?\s*)?([^\W\d_].*)", re.DOTALL)


# fmt: off
@dataclass(frozen=True, slots=True)
class LoadClass:
    """One kind of customer or appliance."""

    id: str = declare("Name", "text", "The class's name, such as home", since=V3)
    peak_kw: float = declare(
        "Peak", "number", "The own peak of one, before diversity", since=V3, fixed_unit="kW")
    coincidence: float | None = declare(
        "Coincidence", "number", "The share of that peak that is always there",
        default=None, blank="the curve's", most=1, since=V3)
    kind: str = declare(
        "Kind", "text", "The kind of project that the figures are for", default="", since=V3)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
        if not self.id[0].isalpha() or class_key(self.id) != self.id:
            raise InputError(f"a load class is named in lower-case words, not {quoted(self.id)}")
# fmt: on


class Mix(NamedTuple):
    """The figures of a node that has several classes."""

    peak_kw: float
    customers: int
    coincidence: float | None


@cache
def shipped_classes(kind: str) -> dict[str, LoadClass]:
    return {
        name: LoadClass(name, entry["peak_kw"], entry.get("coincidence"), kind)
        for name, entry in typical_classes(kind).items()
    }


def basis_of(load_class: LoadClass) -> str:
    """Where its figures are from."""
    if shipped_classes(load_class.kind).get(load_class.id) == load_class:
        return str(typical_classes(load_class.kind)[load_class.id]["basis"])
    return "your own figures"


def is_dwelling(load_class: LoadClass) -> bool:
    return bool(typical_classes(load_class.kind).get(load_class.id, {}).get("dwelling"))


@lru_cache(maxsize=4096)
def read_counts(text: str) -> Counts:
    """Read text such as "12 flats + heat pump"."""
    counts = []
    for part in filter(None, map(str.strip, re.split(r"[+;]|,(?!\d)", text))):
        if not (found := _PART.fullmatch(part)) or (found[1] and not int(found[1])):
            raise InputError(
                f"write load classes as in '12 flat + heat pump', with whole counts of at least 1, "
                f"not {quoted(part)}"
            )
        counts.append((class_key(found[2]), int(found[1]) if found[1] else None))
    if not counts:
        raise InputError(f"{quoted(text)} names no load class")
    return tuple(counts)


def counts_text(counts: Counts) -> str:
    return " + ".join(name if count in (None, 1) else f"{count} {name}" for name, count in counts)


def class_called(name: str, known: Mapping[str, LoadClass]) -> LoadClass:
    """The class of that name, which may be in the plural."""
    if found := known.get(name) or known.get(name.removesuffix("s")):
        return found
    if not known:
        raise InputError(f"the load class {quoted(name)} needs a project; set one up first")
    raise InputError(f"there is no load class {quoted(name)}; there are {', '.join(known)}")


def mixed(parts: Sequence[tuple[LoadClass, int]], diversity: Diversity | None) -> Mix:
    """One load that needs at least as much as these classes do apart, on any link.

    Its peak is their sum and its coincidence their mean by peak, so its steady part is exact. With
    v = (1 − a) × peak for one of a class, n equal customers have the varying part
    (Σ v) n^(1/r − 1), and the classes apart (Σ vʳ)^(1/r). It takes the largest n that is no less.
    """
    curve = diversity or Diversity(coincidence=0)
    peak = math.fsum(each.peak_kw * count for each, count in parts)
    shares = [curve.coincidence if k.coincidence is None else k.coincidence for k, _ in parts]
    swings = [((1 - a) * k.peak_kw, count) for (k, count), a in zip(parts, shares, strict=True)]
    whole, power = math.fsum(swing * count for swing, count in swings), curve.exponent
    customers = max(count for _, count in parts)
    if whole:
        apart = math.fsum(count * (swing / whole) ** power for swing, count in swings)
        customers = max(1, math.floor(apart ** (1 / (1 - power)) * (1 + 1e-9)))
    if not peak or all(each.coincidence is None for each, _ in parts):
        return Mix(peak, customers, None)
    return Mix(peak, customers, float(f"{max(0.0, 1 - whole / peak):.12g}"))
