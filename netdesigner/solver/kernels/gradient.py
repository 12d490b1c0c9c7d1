"""The primal-dual hybrid gradient method, with Halpern's anchor and reflection (Lu and Yang)."""

import numpy as np

from netdesigner.solver.kernels.types import Flags, Floats, Indices


def descend(
    starts: Indices,
    columns: Indices,
    values: Floats,
    side: Floats,
    floor: Floats,
    cost: Floats,
    upper: Floats,
    primal_step: Floats,
    dual_step: Floats,
    primal: Floats,
    dual: Floats,
    steps: int,
    halt: Flags,
) -> tuple[Floats, Floats]:
    """Move `primal` and `dual` towards an optimum of min cost z, A z ≥ side, 0 ≤ z ≤ upper.

    `floor` is the least value of each dual: 0, or minus infinity for an equation.
    """
    z, y = primal.copy(), dual.copy()
    next_z, next_y, reflected = primal.copy(), dual.copy(), primal.copy()
    reduced = cost.copy()
    for row in range(len(side)):
        for at in range(starts[row], starts[row + 1]):
            reduced[columns[at]] -= values[at] * y[row]
    for step in range(steps):
        if halt[0]:
            break
        anchor = 1.0 / (step + 2)
        for column in range(len(cost)):
            moved = min(max(z[column] - primal_step[column] * reduced[column], 0.0), upper[column])
            next_z[column], reflected[column] = moved, 2 * moved - z[column]
            z[column] = reflected[column] + anchor * (primal[column] - reflected[column])
        for row in range(len(side)):
            lack = side[row]
            for at in range(starts[row], starts[row + 1]):
                lack -= values[at] * reflected[columns[at]]
            next_y[row] = max(y[row] + dual_step[row] * lack, floor[row])
            mirror = 2 * next_y[row] - y[row]
            change = mirror + anchor * (dual[row] - mirror) - y[row]
            if change != 0.0:
                y[row] += change
                for at in range(starts[row], starts[row + 1]):
                    reduced[columns[at]] -= values[at] * change
    return next_z, np.maximum(next_y, floor)
