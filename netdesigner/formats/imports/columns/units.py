"""The units in headers and cells, and the factors between them.

A rate is written with slashes, as "EUR/km" or "EUR/kW/km", or as "/km" with no currency.
"""

import re
from functools import lru_cache

from netdesigner.formats.imports.columns.vocabulary import BRACKETS, plain
from netdesigner.model.base.units import KILOWATT_HOURS, METRES, WATTS, YEARS

CURRENCIES = {"EUR": "€", "USD": "$", "GBP": "£", "CHF": "sfr", "BRL": "r$", "DKK": "dkr"}
# For each kind of quantity, the size of its units.
_SIZES: dict[str, dict[str, float]] = {
    "length": METRES,
    "power": WATTS,
    "energy": KILOWATT_HOURS,
    "volume flow": {
        "l/s": 1, "l/min": 1 / 60, "l/h": 1 / 3600, "l/d": 1 / 86400, "gpm": 3.785411784 / 60,
        "m³/s": 1e3, "m³/h": 1e3 / 3600, "m³/d": 1e3 / 86400,
    },
    "mass flow": {"kg/s": 1, "kg/h": 1 / 3600, "t/h": 1e3 / 3600},
    "data rate": {"kbit/s": 1e3, "Mbit/s": 1e6, "Gbit/s": 1e9},
    "current": {"A": 1, "kA": 1e3},
    "conductance": {"W/m/K": 1},
    "susceptance": {"µS": 1},
    "resistance": {"ohm": 1, "milliohm": 1e-3},
    **{name: {name: 1, f"k{name}": 1e3, f"M{name}": 1e6} for name in CURRENCIES},
}  # fmt: skip
_DIMENSIONS = {unit: dimension for dimension, sizes in _SIZES.items() for unit in sizes}
_OTHER_SPELLINGS = {
    "m": "metre metres meter meters metro metros metri lfm",
    "km": "kilometre kilometres kilometer kilometers",
    "ft": "feet foot", "mi": "mile miles", "in": "inch inches", "yd": "yard yards",
    "l/s": "lps", "m³/h": "m3h cmh", "m³/d": "m3/day", "ohm": "ω ohms", "milliohm": "mω mohm",
    "EUR": "euro euros", "therm": "therms", "W/m/K": "w/mk",
    "kbit/s": "kbps", "Mbit/s": "mbps", "Gbit/s": "gbps", "kEUR": "teur t€",
}  # fmt: skip
_SPELLINGS = (
    {plain(unit): unit for unit in _DIMENSIONS}
    | {other: unit for unit, others in _OTHER_SPELLINGS.items() for other in others.split()}
    | {plain(unit) + use: unit for unit in ("kW", "MW", "kWh", "MWh") for use in ("th", "el")}
    | {
        f"{plain(unit)}{use}{year}": unit
        for unit in KILOWATT_HOURS
        for use in ("", "th", "el", "/th", "/el")
        for year in ("", "/pa", "/p/a", *(f"/{word}" for word in YEARS))
    }
    | {
        size.lower() + sign: size + name
        for name, sign in CURRENCIES.items()
        for size in ("", "k", "M")
    }
)
_PER = {"/", "per", "pro", "je", "par", "por", "al"}
_TOKEN = re.compile(r"(?:\b[kmtr])?[€$£]|[^\W_]+|/")
# At the end of a header these are words, as in "node a" and "flow in".
_ONLY_IN_BRACKETS = {"A", "in", "therm"}


def known_unit(text: str) -> str:
    """The standard spelling of a unit, such as "EUR/km" for "€ per km", or "" if it is unknown."""
    tokens = _TOKEN.findall(plain(text))
    parts = [token for token in tokens if token not in _PER]
    if not parts:
        return ""
    if tokens[0] not in _PER and (unit := _SPELLINGS.get("/".join(parts))):
        return unit
    top = "" if tokens[0] in _PER or parts[0] == "1" else _SPELLINGS.get(parts[0])
    below = [_SPELLINGS.get(part, "") for part in parts[tokens[0] not in _PER :]]
    is_rate = len(parts) < len(tokens) or dimension_of(top or "") in CURRENCIES
    return "/".join([top, *below]) if is_rate and top is not None and below and all(below) else ""


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str]:
    """The name and the unit in "Length [m]", "length_km" or "Cost per km (€)".

    What is in brackets counts as the unit even if it is not a known one.
    """
    name, tokens = header, _TOKEN.findall(plain(BRACKETS.sub(" ", header[:200])))
    suffix = ""
    for start in range(max(0, len(tokens) - 5), len(tokens)):
        if (found := known_unit(" ".join(tokens[start:]))) and found not in _ONLY_IN_BRACKETS:
            name, suffix = " ".join(tokens[:start]), found
            break
    inside = [text.strip() for text in BRACKETS.findall(header[:200]) if not text.isdigit()]
    if unit := next(filter(None, map(known_unit, inside)), ""):
        return name, unit + suffix if suffix.startswith("/") and "/" not in unit else unit
    return name, suffix or next(iter(inside), "")


def unit_of(header: str) -> str:
    return split_unit(header)[1]


def dimension_of(unit: str) -> str:
    """Such as "length", "power" or "EUR"; "" for a rate or an unknown unit."""
    return _DIMENSIONS.get(unit, "")


def rate_parts(unit: str) -> list[str]:
    """What is above the slash, then each unit below it. "l/s" is one unit, not a rate."""
    return [unit] if dimension_of(unit) else unit.split("/")


def ratio(own: str, target: str) -> float | None:
    """What to multiply by to go from one unit to the other; None if they are not of one kind."""
    if own == target:
        return 1.0
    sizes = _SIZES.get(dimension_of(own), {})
    return sizes[own] / sizes[target] if target in sizes else None


def rate_ratio(own: str, target: str) -> float | None:
    """The same for rates too. One with nothing above its slash has the target's unit there."""
    ours, theirs = rate_parts(own), rate_parts(target)
    if len(ours) != len(theirs):
        return None
    total = 1.0
    for at, (unit, wanted) in enumerate(zip(ours, theirs, strict=True)):
        if (factor := ratio(unit or wanted, wanted)) is None:
            return None
        total = total / factor if at else factor
    return total
