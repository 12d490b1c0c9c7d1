"""A diagram of a design: each source above its tree, with no two built links crossing.

Subtrees are pushed together until their outlines touch, as by Reingold and Tilford.
"""

from collections import defaultdict

import numpy as np

from netdesigner.model.design import Design
from netdesigner.model.network import Network

# How much wider than high the diagram should be, and a link at most.
_WIDE, _FLATTEST = 2.0, 7.0


def tree_positions(network: Network, design: Design) -> np.ndarray:
    """An (n, 2) array. The nodes that the design leaves out stand in rows below it."""
    children: dict[str | None, list[str]] = defaultdict(list)
    for link in design.links:
        children[link.start].append(link.end)
    children[None] = [node.id for node in network.sources]
    order: list[str | None] = [None]
    for name in order:
        order += children[name]
    shifts = _shifts(order, children)
    xs: dict[str | None, float] = {None: 0.0}
    depths: dict[str | None, int] = {None: -1}
    spans: dict[int, float] = defaultdict(float)
    for name in order:
        for child in children[name]:
            xs[child], depths[child] = xs[name] + shifts[child], depths[name] + 1
            spans[depths[child]] = max(spans[depths[child]], abs(shifts[child]))
    left, levels = min(xs.values()), max(depths.values())
    width = max(max(xs.values()) - left, 4.0)
    step = max(1.0, width / _WIDE / (levels + 2))
    ys = -np.cumsum([0, *(max(step, spans[at] / _FLATTEST) for at in range(1, levels + 1))])
    points, spare = [], 0
    for node in network.nodes:
        if node.id in xs:
            points.append((xs[node.id] - left, ys[depths[node.id]]))
        else:
            row, column = divmod(spare, int(width) + 1)
            points.append((column, ys[-1] - step - 1 - row))
            spare += 1
    return np.array(points, float).reshape(-1, 2).round(3) + 0.0


def _shifts(order: list[str | None], children: dict[str | None, list[str]]) -> dict[str, float]:
    """How far to the right of its parent each node stands. Parents come first in `order`."""
    shifts: dict[str, float] = {}
    # For each subtree, its leftmost and rightmost x at each depth, relative to its root.
    outlines: dict[str | None, np.ndarray] = {}
    for name in reversed(order):
        below = np.empty((0, 2))
        for child in children[name]:
            outline = outlines.pop(child)
            shared = min(len(below), len(outline))
            shifts[child] = (below[:shared, 1] - outline[:shared, 0]).max() + 1 if shared else 0.0
            outline = outline + shifts[child]
            outline[:shared, 0] = below[:shared, 0]
            below = np.vstack((outline, below[len(outline) :]))
        middle = below[0].mean() if len(below) else 0.0
        for child in children[name]:
            shifts[child] -= middle
        outlines[name] = np.vstack(([0, 0], below - middle))
    return shifts
