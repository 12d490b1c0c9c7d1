"""The sizes of the units of length and of power."""

METRES = {
    "mm": 1e-3, "cm": 0.01, "dm": 0.1, "m": 1.0, "km": 1e3, "in": 0.0254, "ft": 0.3048,
    "US survey ft": 1200 / 3937, "yd": 0.9144, "mi": 1609.344,
}  # fmt: skip
_BTU = 1055.056
WATTS = {
    "W": 1, "kW": 1e3, "MW": 1e6, "GW": 1e9, "VA": 1, "kVA": 1e3, "MVA": 1e6,
    "Btu/h": _BTU / 3600, "kBtu/h": _BTU / 3.6, "MMBtu/h": _BTU / 3.6e-3, "GJ/h": 1e9 / 3600,
}  # fmt: skip
KILOWATT_HOURS = {
    "Wh": 1e-3, "kWh": 1.0, "MWh": 1e3, "GWh": 1e6, "MJ": 1 / 3.6, "GJ": 1e3 / 3.6, "TJ": 1e6 / 3.6,
    "kBtu": _BTU / 3600, "MMBtu": _BTU / 3.6, "therm": _BTU / 36, "Gcal": 1163.0,
}  # fmt: skip
# The words for the year in "kWh/a".
YEARS = ("a", "y", "yr", "year", "annum", "jahr", "an", "ano", "anno", "jaar", "j")
# The units that an engineering project may have.
LENGTH_UNITS, FLOW_UNITS = ("m", "km"), ("kW", "MW")


def energy_unit(label: str) -> str:
    """The unit of KILOWATT_HOURS that a label such as "MWh/a" names; empty if it names none."""
    unit, _, period = (part.strip().casefold() for part in label.partition("/"))
    found = (name for name in KILOWATT_HOURS if name.casefold() == unit)
    return next(found, "") if period in ("", *YEARS) else ""


def times(value: float, factor: float) -> float:
    """Without the noise of binary fractions, by which 0.3 MW would not fit in 300 kW."""
    return float(f"{value * factor:.15g}")
