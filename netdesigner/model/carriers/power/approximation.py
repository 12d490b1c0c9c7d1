"""A linear voltage drop that the AC load flow never exceeds.

Per unit, let every voltage V have Re V ≥ 1 − δ and |Im V| ≤ t (1 − δ), where δ is the limit. A load
P (1 + j tan φ) then draws at most P / ((1 − δ) cos φ), at an angle whose tangent is at most t from
its own. With A = r + x tan φ and B = |x − r tan φ|, each unit of P through a line lowers Re V by at
most (A + B t) / (1 − δ), and moves Im V by at most (B + A t) / (1 − δ). A line's resistance is the
larger of the first, and of the second scaled by δ / (t (1 − δ)). If those drops add up to at most
δ, a sweep maps such voltages to such voltages, so the load flow has a solution among them.

That holds for any t > 0, which is chosen so that the first term decides. Currents, and so losses
and ratings, are taken at the lowest voltage allowed. Without a limit nothing bounds the voltage;
ratings then allow for a drop of 10%, and losses for half of that.
"""

import math
from collections.abc import Collection

from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.carriers.rates import Rates, Specification

DROP_EXPONENT = 1.0
# The proof needs δ < 1/2. A wider limit gets the rates of this one.
WIDEST_PERCENT = 40.0
_MOST_SKEW = 4.0
_USUAL_DROP = 0.1


def rates(power: Power, offered: Collection[Specification]) -> dict[Specification, Rates]:
    """For each specification, in metres and kilowatts, with drops in per cent."""
    tan_phi = math.tan(math.acos(power.power_factor))
    limit = min(power.max_drop_percent or 0.0, WIDEST_PERCENT) / 100
    parts = {(r, x, *more): (r + x * tan_phi, abs(x - r * tan_phi)) for r, x, *more in offered}
    skew = max((b / a if a else math.inf for a, b in parts.values() if b), default=0.0)
    t = max(min(skew, _MOST_SKEW) * limit / (1 - 2 * limit), 1e-12)
    nominal = math.sqrt(3) * power.voltage_kv * power.power_factor
    kw_per_ampere = nominal * (1 - (limit or _USUAL_DROP))
    for_losses = nominal * (1 - (limit or _USUAL_DROP / 2))
    found = {}
    for values, (a, b) in parts.items():
        r, _, amperes, _ = values
        ohm_per_km = max(a + b * t, limit / (1 - limit) * (a + b / t)) / (1 - limit)
        rating = math.inf if amperes is None else amperes * kw_per_ampere
        found[values] = Rates(
            congestion=power.loss_value * 3 * r * 1e-6 / for_losses**2,
            capacity=rating * power.max_loading_percent / 100,
            resistance=100 * ohm_per_km * 1e-6 / power.voltage_kv**2,
        )
    return found
