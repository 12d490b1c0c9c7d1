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
# The units that an engineering project may have.
LENGTH_UNITS, FLOW_UNITS = ("m", "km"), ("kW", "MW")


def times(value: float, factor: float) -> float:
    """Without the noise of binary fractions, by which 0.3 MW would not fit in 300 kW."""
    return float(f"{value * factor:.15g}")
