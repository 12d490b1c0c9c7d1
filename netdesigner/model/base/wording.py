"""Numbers and lists as they appear in sentences, labels and summaries."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, Decimal


def figure(value: float | None, digits: int = 7) -> str:
    """A number for reading: no trailing zeros, and an exponent only when tiny or huge."""
    if value is None:
        return "–"
    if math.isfinite(value) and 10**digits <= abs(value) + 0.5 < 1e15:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}".replace("e-0", "e-").replace("e+", "e")


def percent(share: float | None) -> str:
    if share is None:
        return "–"
    if 0 < share < 1e-5:
        return "<0.001%"
    return f"{figure(100 * share, 3)}%"


def quoted(value: object, longest: int = 60) -> str:
    """A user's text or value inside a message, cut short if it would swamp the message."""
    text = str(value)
    return f"'{text}'" if len(text) <= longest else f"'{text[:longest]}…'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def named(noun: str, names: Iterable[str], most: int = 12) -> str:
    """For example "nodes 'a', 'b' and 'c'"."""
    every = list(names)
    shown = [quoted(name) for name in every[:most]]
    if len(every) > most:
        shown.append(f"{len(every) - most:,} more")
    return f"{noun}{'s' * (len(shown) != 1)} {listed(shown)}"


def listed(words: Iterable[str], last_word: str = "and") -> str:
    """For example "a, b and c"."""
    *first, last = words
    return f"{', '.join(first)} {last_word} {last}" if first else last


def rounded_up(value: float, digits: int) -> float:
    """The least number of so many digits that is not under it, float error aside."""
    near = Decimal(f"{value:.11e}")
    return float(near.quantize(Decimal(1).scaleb(near.adjusted() - digits + 1), ROUND_CEILING))
