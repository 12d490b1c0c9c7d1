"""Positions for nodes that have none.

Each connected part starts from pivot MDS (Brandes and Pich) and is improved by stress
majorization, against all nodes when the part is small and against the pivots when it is large.
"""

import math
from typing import Any

import numpy as np

from netdesigner.model.network import Network

_ALL_PAIRS_UP_TO = 450
_PIVOTS = 40
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def positions(network: Network) -> np.ndarray:
    """An (n, 2) array: stored positions where present, and an automatic layout for the rest."""
    points = np.array([(node.x, node.y) for node in network.nodes], float).reshape(-1, 2)
    missing = np.isnan(points[:, 0])
    if missing.all():
        return automatic(network)
    return _among_placed(network, points, missing) if missing.any() else points


def automatic(network: Network) -> np.ndarray:
    """A layout of every node that ignores stored positions."""
    if not network.nodes:
        return np.empty((0, 2))
    from scipy.sparse.csgraph import connected_components

    graph, step = _graph(network)
    labels = connected_components(graph, directed=False)[1]
    order = np.argsort(labels, stable=True)
    graph = graph[order][:, order]
    stops = np.cumsum(np.bincount(labels)).tolist()
    parts = [
        _part(graph[a:b, a:b]) if b - a > 3 else _spiral(b - a)
        for a, b in zip([0, *stops], stops, strict=False)
    ]
    points = np.empty((len(order), 2))
    points[order] = np.vstack(_packed(parts))
    return points.round(3) * step


def _graph(network: Network) -> tuple[Any, float]:
    """The wanted drawn length of each link, in steps, and the size of a step."""
    from scipy.sparse import csr_array

    index, count = network.node_index, len(network.nodes)
    links = [link for link in network.links if link.start != link.end]
    ends = np.array([(index[link.start], index[link.end]) for link in links], int).reshape(-1, 2)
    ends, first = np.unique(np.sort(ends, axis=1), axis=0, return_index=True)
    lengths = np.array([link.length for link in links])[first]
    step = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
    # A dense graph is a table of distances. In a sparse one, lengths may be resistances that
    # span decades, and even links read better.
    wanted = np.maximum(lengths / step, 0.05) if len(ends) > 2 * count else np.ones(len(ends))
    graph = csr_array((wanted, (ends[:, 0], ends[:, 1])), (count, count))
    return (graph + graph.T).tocsr(), step


def _spiral(count: int) -> np.ndarray:
    at = np.arange(count)
    turn = at * _GOLDEN_ANGLE
    return np.sqrt(at)[:, None] * np.column_stack((np.cos(turn), np.sin(turn)))


def _part(graph: Any) -> np.ndarray:
    from scipy.sparse.csgraph import dijkstra

    count = graph.shape[0]
    if count <= _ALL_PAIRS_UP_TO:
        pivots, far = np.arange(count), dijkstra(graph)
    else:
        chosen, rows, nearest = [], [], np.full(count, np.inf)
        for _ in range(_PIVOTS):
            chosen.append(int(nearest.argmax()))
            rows.append(dijkstra(graph, indices=chosen[-1]))
            nearest = np.minimum(nearest, rows[-1])
        pivots, far = np.array(chosen), np.array(rows).T
    squares = far**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(centred.T @ centred)
    flat = centred @ vectors[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-12 * values[-1]) ** 0.25
    points = flat[:, 0] + 1j * flat[:, 1]
    points *= far.sum() / max(np.abs(points[:, None] - points[pivots]).sum(), 1e-300)
    # Leaves of one parent start on one spot, and need a nudge to part.
    points += 0.1 * np.exp(1j * _GOLDEN_ANGLE * np.arange(count))
    points = _majorize(points, pivots, far, graph.tocoo())
    spread = np.column_stack((points.real, points.imag)) - (points.real.mean(), points.imag.mean())
    # Screens are wide: lay the long side flat, and stretch a round drawing a little.
    spread = spread @ np.linalg.svd(spread, full_matrices=False)[2].T
    width, height = np.ptp(spread, axis=0)
    return spread * (np.clip(1.8 * height / width, 1, 1.6), 1)


def _majorize(points: np.ndarray, pivots: np.ndarray, far: np.ndarray, links: Any) -> np.ndarray:
    """Move each node to the mean of where its neighbours and the pivots want it, weighted 1/d²."""
    count, sparse = len(points), len(pivots) < len(points)
    weight = np.divide(1, far**2, out=np.zeros_like(far), where=far > 0)
    weight *= math.sqrt(count / len(pivots))
    link_weight = sparse / links.data**2
    total = weight.sum(1) + np.bincount(links.row, link_weight, count)
    pull = weight * far
    for _ in range(int(np.clip(4e6 / far.size, 8, 100))):
        offset = points[:, None] - points[pivots]
        wanted = weight @ points[pivots] + (offset * (pull / (np.abs(offset) + 1e-9))).sum(1)
        along = points[links.row] - points[links.col]
        asked = link_weight * (points[links.col] + along * links.data / (np.abs(along) + 1e-9))
        wanted += np.bincount(links.row, asked.real, count)
        wanted += 1j * np.bincount(links.row, asked.imag, count)
        points += 0.9 * (wanted / total - points)
    return points


def _packed(parts: list[np.ndarray]) -> list[np.ndarray]:
    """The parts side by side on shelves, tallest first."""
    sizes = np.array([np.ptp(part, axis=0) + 1.5 for part in parts])
    shelf = max(sizes[:, 0].max(), math.sqrt(1.6 * sizes.prod(axis=1).sum()))
    placed, x, top, height = list(parts), 0.0, 0.0, 0.0
    for at in np.argsort(-sizes[:, 1], stable=True):
        if x + sizes[at, 0] > shelf:
            x, top, height = 0.0, top - height, 0.0
        placed[at] = parts[at] - (parts[at][:, 0].min() - x, parts[at][:, 1].max() - top)
        x, height = x + sizes[at, 0], max(height, sizes[at, 1])
    return placed


def _among_placed(network: Network, points: np.ndarray, missing: np.ndarray) -> np.ndarray:
    """Put each node without a position near the mean of its neighbours."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import spsolve

    known = points[~missing]
    step = float(np.ptp(known, axis=0).max()) / math.sqrt(len(points)) or 1.0
    linked = (_graph(network)[0] > 0).astype(float)[missing]
    # A faint pull to a spot beside the drawing settles nodes that no placed node reaches.
    count, faint = int(missing.sum()), 1e-6
    aside = _spiral(count) * step
    aside += (known[:, 0].max() + step - aside[:, 0].min(), known[:, 1].mean())
    system = diags_array(linked.sum(axis=1) + faint) - linked[:, missing]
    solved = spsolve(system.tocsc(), linked[:, ~missing] @ known + faint * aside).reshape(-1, 2)
    turn = _GOLDEN_ANGLE * np.arange(1, count + 1)
    points[missing] = solved + 0.4 * step * np.column_stack((np.cos(turn), np.sin(turn)))
    return points
