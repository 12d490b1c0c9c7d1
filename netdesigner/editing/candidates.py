"""Candidate links between nodes, by a geometric rule."""

from collections.abc import Container, Iterator, Sequence
from itertools import count

import numpy as np

from netdesigner.editing.obstacles import led_round
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.wording import named
from netdesigner.model.geo.geometry import distance, is_geographic
from netdesigner.model.network import Network
from netdesigner.model.records import LENGTH_RULES, Link

RULES = ("delaunay", "nearest", "radius", "complete", "sources")

_EARTH_RADIUS = 6_371_008.8
_NO_PAIRS = np.empty((0, 2), np.intp)


def fresh_ids(prefix: str, taken: Container[str], first: int = 1) -> Iterator[str]:
    """Ids such as L7, L8, … that are not taken."""
    return (name for at in count(first) if (name := f"{prefix}{at}") not in taken)


def connect(
    network: Network,
    rule: str,
    *,
    nodes: Sequence[str] | None = None,
    k: int = 4,
    radius: float | None = None,
    length_rule: str = "straight",
    from_sources: bool = False,
) -> list[Link]:
    """The new links that the rule asks for among `nodes` (all by default).

    A pair that already has a link, either way round, gets no second one. `radius` is a
    straight distance, in metres where positions are degrees. The rule "sources" links each source
    to every other node, and `from_sources` adds that to any rule. Links go round the obstacles,
    and one that has no way round is left out.
    """
    validators.one_of(rule, "the rule", RULES)
    validators.one_of(length_rule, "the length rule", LENGTH_RULES)
    names = list(network.node_index if nodes is None else dict.fromkeys(nodes))
    if unknown := [name for name in names if name not in network.node_index]:
        raise InputError(f"the network has no {named('node', unknown)}")
    places = [place for name in names if (place := network.node(name).position) is not None]
    if len(places) < len(names):
        unplaced = (name for name in names if network.node(name).position is None)
        raise InputError(f"no position is known for {named('node', unplaced)}")
    if len(names) < 2:
        return []

    points, on_earth = np.array(places), is_geographic(network.crs)
    if on_earth:
        points = _on_sphere(points)
    if rule == "delaunay":
        pairs = _delaunay(_stereographic(points) if on_earth else points)
    elif rule == "nearest":
        pairs = _nearest(points, int(validators.number(k, "the number of neighbours", least=1)))
    elif rule == "radius":
        radius = validators.number(radius, "the radius")
        # The sphere is within 1% of the ellipsoid; the true distance decides below.
        pairs = _within(points, radius * (1.01 if on_earth else 1 + 1e-9))
    elif rule == "complete":
        validate_counts(links=len(names) * (len(names) - 1) // 2)
        pairs = np.column_stack(np.triu_indices(len(names), 1))
    else:
        pairs = _NO_PAIRS
    if rule == "radius" and radius is not None:
        reach = radius * (1 + 1e-12)
        pairs = pairs[[distance(places[a], places[b], network.crs) <= reach for a, b in pairs]]
    if from_sources or rule == "sources":
        pairs = np.vstack((pairs, _feeders(np.array([network.node(n).source for n in names]))))

    linked = {(link.start, link.end) for link in network.links}
    new = [
        (a, b)
        for a, b in np.unique(np.sort(pairs, axis=1), axis=0).tolist()
        if (names[a], names[b]) not in linked and (names[b], names[a]) not in linked
    ]
    validate_counts(links=len(network.links) + len(new))
    ids = fresh_ids("L", network.link_index, len(network.links) + 1)
    links = [
        Link(
            next(ids),
            names[a],
            names[b],
            network.map_factor * distance(places[a], places[b], network.crs, length_rule),
            length_rule=length_rule,
        )
        for a, b in new
    ]
    return list(filter(None, led_round(network, links)))


def _feeders(is_source: np.ndarray) -> np.ndarray:
    sources, others = np.flatnonzero(is_source), np.flatnonzero(~is_source)
    validate_counts(links=len(sources) * len(others))
    return np.column_stack((np.repeat(sources, len(others)), np.tile(others, len(sources))))


def _on_sphere(degrees: np.ndarray) -> np.ndarray:
    east, north = np.radians(degrees).T
    unit = (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    return _EARTH_RADIUS * np.column_stack(unit)


def _stereographic(points: np.ndarray) -> np.ndarray:
    """This projection maps circles to circles, so it keeps the sphere's Delaunay triangles."""
    centre = points.mean(axis=0)
    axes = np.linalg.svd(centre[None, :])[2]
    local = points @ axes.T
    height = local[:, 0] * (1 if axes[0] @ centre >= 0 else -1)
    return local[:, 1:] / np.maximum(1 + height / _EARTH_RADIUS, 1e-9)[:, None]


def _delaunay(points: np.ndarray) -> np.ndarray:
    from scipy.spatial import Delaunay, QhullError

    distinct, first, twin = np.unique(points, axis=0, return_index=True, return_inverse=True)
    twins = np.column_stack((np.arange(len(points)), first[twin.ravel()]))
    # Centring keeps the precision of map coordinates in the millions.
    distinct = distinct - distinct.mean(axis=0)
    _, spread, axes = np.linalg.svd(distinct, full_matrices=False)
    order = np.argsort(distinct @ axes[0])
    pairs = np.column_stack((order[:-1], order[1:]))
    if len(distinct) > 2 and spread[1] > 1e-9 * spread[0]:
        try:
            mesh = Delaunay(distinct / np.abs(distinct).max())
        except QhullError:
            pass  # Too nearly on one line for triangles, so the chain stands.
        else:
            sides = mesh.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
            pairs = np.vstack((sides, mesh.coplanar[:, [0, 2]]))
    pairs = np.vstack((first[pairs], twins))
    return pairs[pairs[:, 0] != pairs[:, 1]]


def _nearest(points: np.ndarray, k: int) -> np.ndarray:
    from scipy.spatial import KDTree

    k = min(k, len(points) - 1)
    validate_counts(links=len(points) * k // 2)
    found = KDTree(points).query(points, k + 1)[1]
    own = np.arange(len(points))[:, None]
    # Among coincident points a node need not be its own first neighbour.
    others = np.take_along_axis(found, np.argsort(found == own, axis=1, stable=True), 1)[:, :k]
    return np.column_stack((np.repeat(own, k), others.ravel()))


def _within(points: np.ndarray, radius: float) -> np.ndarray:
    from scipy.spatial import KDTree

    tree = KDTree(points)
    pairs = (int(tree.count_neighbors(tree, radius)) - len(points)) // 2
    validate_counts(links=pairs)
    return tree.query_pairs(radius, output_type="ndarray") if pairs else _NO_PAIRS
