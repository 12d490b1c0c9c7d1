"""What the laws of electricity and of heat have in common."""

import math
from typing import Any, NamedTuple

# A link's engineering values, its own or else its type's, in the order of their declaration.
Specification = tuple[Any, ...]


class Rates(NamedTuple):
    """Of one specification. All but `capacity` are per unit of length.

    `standing` is the cost of merely being in use, which an existing link pays too.
    """

    standing: float = 0.0
    congestion: float = 0.0
    capacity: float = math.inf
    resistance: float = 0.0

    def in_units(self, metres: float, kilowatts: float, drop_exponent: float) -> "Rates":
        """From metres and kilowatts to units that are this many of each."""
        return Rates(
            self.standing * metres,
            self.congestion * metres * kilowatts ** (drop_exponent + 1),
            self.capacity / kilowatts,
            self.resistance * metres * kilowatts**drop_exponent,
        )
