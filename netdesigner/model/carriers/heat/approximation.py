"""A pressure drop R × flow ** n that Darcy–Weisbach with Colebrook never exceeds.

No such law with n > 1 lies above laminar friction as the flow nears 0. So a small share of the
limit is set aside, as an allowance for each metre of a path of up to LONGEST_PATH. R is the least
for which the law plus that allowance is above the true gradient at every flow that the pipe can
carry, and is then scaled up by the share set aside.

Flows are covered in steps. The friction factor does not rise with flow, so over a step the true
gradient grows at most with the square of the flow, which bounds it between the points.
"""

import math
from functools import lru_cache

from netdesigner.model.carriers.heat.settings import Heat
from netdesigner.model.carriers.heat.water import PipePair
from netdesigner.model.carriers.rates import Rates

LONGEST_PATH = 10_000.0
_SET_ASIDE = 0.015
_STEP = 1.02
# In Pa/m, where there is no limit to take a share of. The law then only prices the pumping.
_ALLOWANCE = 0.3
# In m/s. Without a limit on the gradient, the law is fitted up to this speed.
_FASTEST = 10.0


def drop_exponent(heat: Heat) -> float:
    """Without a limit on the gradient a pipe may run fully rough, where friction is quadratic."""
    return 1.95 if heat.max_pa_per_m is None else 1.87


@lru_cache(maxsize=4096)
def rates(heat: Heat, diameter_mm: float, roughness_mm: float, heat_loss_w_per_m: float) -> Rates:
    """In metres and kilowatts, with drops in bar."""
    allowance = _ALLOWANCE
    if heat.max_drop_bar:
        allowance = _SET_ASIDE * heat.max_drop_bar * 1e5 / LONGEST_PATH / heat.fittings_factor
    pipes = PipePair(heat, diameter_mm, roughness_mm)
    capacity = most = (
        pipes.rating(heat.max_pa_per_m, heat.max_m_per_s) * heat.max_loading_percent / 100
    )
    if math.isinf(capacity):
        most = _FASTEST / pipes.velocity(1, pipes.waters[0])
    pascals = _coefficient(pipes, most, drop_exponent(heat), allowance) / (1 - _SET_ASIDE)
    pascals *= heat.fittings_factor
    cubic_metres_per_kj = pipes.kg_per_kj / min(water.density for water in pipes.waters)
    return Rates(
        standing=heat.loss_value * heat_loss_w_per_m / 1000,
        congestion=heat.pump_value * pascals * cubic_metres_per_kj / 1000,
        capacity=capacity,
        resistance=pascals / 1e5,
    )


def _coefficient(pipes: PipePair, most_kw: float, exponent: float, allowance: float) -> float:
    coefficient, flow = 0.0, most_kw
    while (bound := sum(pipes.gradients(flow / _STEP, smoothed=True)) * _STEP**2) > allowance:
        coefficient = max(coefficient, (bound - allowance) / flow**exponent)
        flow /= _STEP
    return coefficient
