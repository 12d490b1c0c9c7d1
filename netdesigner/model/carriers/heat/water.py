"""Friction in a pair of pipes, by Darcy–Weisbach and Colebrook, with water by IAPWS-95."""

import math
from functools import lru_cache
from typing import NamedTuple

from netdesigner.model.carriers.heat.settings import Heat

# Water is liquid up to 200 °C at this pressure, on which its properties hardly depend.
_PASCALS = 16e5
# Flow is laminar below this Reynolds number.
_TRANSITION = 2040.0


class Water(NamedTuple):
    """In SI units."""

    density: float
    viscosity: float
    enthalpy: float


@lru_cache(maxsize=64)
def water_at(celsius: float) -> Water:
    from chemicals import iapws95_properties, mu_IAPWS

    kelvin = celsius + 273.15
    density, _, _, enthalpy, *_ = iapws95_properties(kelvin, _PASCALS)
    return Water(density, mu_IAPWS(kelvin, density), enthalpy)


class PipePair:
    """A supply pipe and its return pipe. Flows are the heat that they deliver, in kW."""

    def __init__(self, heat: Heat, diameter_mm: float, roughness_mm: float) -> None:
        self.waters = out, back = water_at(heat.supply_c), water_at(heat.return_c)
        self.kg_per_kj = 1000 / (out.enthalpy - back.enthalpy)
        self.diameter, self.relative_roughness = diameter_mm / 1000, roughness_mm / diameter_mm

    def velocity(self, kw: float, water: Water) -> float:
        return kw * self.kg_per_kj / (water.density * math.pi / 4 * self.diameter**2)

    def gradients(self, kw: float, smoothed: bool = False) -> list[float]:
        """Pa/m in each of the two pipes.

        The friction factor falls as flow rises, but for a jump at the transition. `smoothed`
        raises the laminar factor to the top of that jump, so that it never rises.
        """
        from fluids.friction import Clamond

        found = []
        for water in self.waters:
            velocity = self.velocity(kw, water)
            reynolds = water.density * velocity * self.diameter / water.viscosity
            factor = Clamond(max(reynolds, _TRANSITION), self.relative_roughness)
            if 0 < reynolds < _TRANSITION:
                factor = max(64 / reynolds, factor * smoothed)
            found.append(factor / self.diameter * water.density * velocity**2 / 2)
        return found

    def rating(self, pa_per_m: float | None, m_per_s: float | None = None) -> float:
        """The most kW at which neither pipe is over this gradient or this speed."""
        by_speed = (m_per_s or math.inf) / max(self.velocity(1, water) for water in self.waters)
        if pa_per_m is None:
            return by_speed
        low, high = 1e-9, 1e12
        for _ in range(50):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if max(self.gradients(middle)) <= pa_per_m else (low, middle)
        return min(low, by_speed)
