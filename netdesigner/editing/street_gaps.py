"""Finding where the streets of a map fail to meet, and closing such a gap."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from netdesigner.editing import edits
from netdesigner.editing.obstacles import course_of, led_round
from netdesigner.model.base.reach import reachable
from netdesigner.model.base.units import METRES
from netdesigner.model.base.wording import counted, figure
from netdesigner.model.geo.crs import map_unit
from netdesigner.model.geo.geometry import Point, is_geographic
from netdesigner.model.geo.ground import SERVICE_LINK, Ground, ground_lengths, linestrings
from netdesigner.model.network import Network
from netdesigner.model.records import Link

_MOST_PIECES = 200
# A gap of up to this many metres is a slip of the pen, even where nobody lives behind it.
_SLIP = 5.0


class Shore(NamedTuple):
    """One side of a gap: a place on a link."""

    link: str
    point: Point


class Gap(NamedTuple):
    """`size` is in the map's unit, and `consumers` counts those that the far side would serve."""

    near: Shore
    far: Shore
    size: float
    consumers: int

    def sentence(self, network: Network) -> str:
        digits = 6 if is_geographic(network.crs) else 2
        place = ", ".join(figure(round(value, digits), 12) for value in self.near.point)
        size = f"{figure(self.size, 3)} {map_unit(network.crs)}".strip()
        behind = f"a piece with {counted(self.consumers, 'consumer')}" if self.consumers else ""
        return f"the streets have a gap of {size} at {place}, which cuts off {behind or 'a piece'}"


def street_gaps(network: Network) -> list[Gap]:
    """The narrowest gaps whose closing would join the pieces that no source reaches.

    A piece is left alone if it is not close, and its buildings are better served from another.
    """
    if not (network.crs or network.site.streets):  # The positions may be a mere diagram.
        return []
    links = list(filter(network.is_open, network.links))
    services = [link for link in links if link.extra.get(SERVICE_LINK)]
    streets = [link for link in links if not link.extra.get(SERVICE_LINK)]
    plants = [link.start for link in services if network.node(link.end).source]
    origins = [*(node.id for node in network.sources), *plants]
    joined = reachable(origins, ((link.start, link.end, False) for link in streets))
    if all(link.start in joined for link in streets):
        return []
    piece_of = _pieces(network, streets)
    members: dict[int, list[Link]] = defaultdict(list)
    for link in streets:
        members[piece_of[link.start]].append(link)
    fed = {piece_of[name] for name in origins}
    gains = _gains(network, services, piece_of, fed)
    chosen = sorted(members.keys() - fed, key=lambda piece: (-sum(gains[piece]), piece))[
        :_MOST_PIECES
    ]
    reached = [link for piece in fed & members.keys() for link in members[piece]]
    joins = list(_joins(network, [reached, *(members[piece] for piece in chosen)]))
    slip = _SLIP / METRES[unit] if (unit := map_unit(network.crs)) else 0.0
    behind, found = [[], *(gains[piece] for piece in chosen)], []
    for piece, parent, near, far in reversed(joins):
        (size,) = ground_lengths([(near.point, far.point)], network.crs)
        if sum(behind[piece]) > size * _scale(network) or size <= slip:
            found.append(Gap(near, far, size, len(behind[piece])))
            behind[parent] = behind[parent] + behind[piece]
    return sorted(found, key=lambda gap: (-gap.consumers, gap.size))


def _pieces(network: Network, links: Sequence[Link]) -> dict[str, int]:
    """For each node, the number of the connected piece that these links put it in."""
    import numpy as np
    from scipy.sparse import coo_array, csgraph

    index, count = network.node_index, len(network.nodes)
    ends = np.array([(index[link.start], index[link.end]) for link in links], int).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), ends.T), (count, count))
    return dict(zip(index, csgraph.connected_components(graph, False)[1].tolist(), strict=True))


def _gains(
    network: Network, services: Sequence[Link], piece_of: dict[str, int], fed: set[int]
) -> dict[int, list[float]]:
    """For each piece, how much length each of its consumers would save if it were fed."""
    gains: dict[int, list[float]] = defaultdict(list)
    offers = defaultdict(list)
    for link in services:
        offers[link.end].append((link.length, piece_of[link.start]))
    for node in (node for node in network.nodes if node.demand or node.required):
        choices = offers.get(node.id) or [(0.0, piece_of[node.id])]
        shortest, piece = min(choices)
        instead = min((length for length, other in choices if other in fed), default=math.inf)
        if instead > shortest:
            gains[piece].append(instead - shortest)
    return gains


def _joins(
    network: Network, pieces: Sequence[Sequence[Link]]
) -> Iterator[tuple[int, int, Shore, Shore]]:
    """Prim's algorithm from piece 0: each piece, the one that it joins, and where on both."""
    import shapely

    drawn = [{k.id: line for k in piece if (line := course_of(network, k))} for piece in pieces]
    if not drawn[0]:
        return
    ground = Ground(network.crs, next(iter(drawn[0].values()))[0])
    flat = iter(linestrings(ground.flat([line for piece in drawn for line in piece.values()])))
    lines = [[next(flat) for _ in piece] for piece in drawn]
    # For each piece still to join: the distance, the piece at that distance, and a link of each.
    best: dict[int, Any] = {at: (math.inf,) for at in range(1, len(pieces)) if drawn[at]}
    latest = 0
    while best:
        tree = shapely.STRtree(lines[latest])
        for at in best:
            (own, other), gaps = tree.query_nearest(
                lines[at], return_distance=True, all_matches=False
            )
            nearest = gaps.argmin()
            best[at] = min(best[at], (gaps[nearest], latest, other[nearest], own[nearest]))
        latest = min(best, key=best.__getitem__)
        _, parent, there, here = best.pop(latest)
        across = shapely.shortest_line(lines[parent][there], lines[latest][here])
        ((near, far),) = ground.on_map([tuple(across.coords)])
        names = list(drawn[parent])[there], list(drawn[latest])[here]
        yield latest, parent, Shore(names[0], near), Shore(names[1], far)


def _scale(network: Network) -> float:
    """The map's unit in the network's unit of length."""
    own, wanted = map_unit(network.crs), network.units.length
    return METRES[own] / METRES[wanted] if own and wanted in METRES else 1.0


def close_gap(network: Network, gap: Gap) -> Network:
    """Add a candidate link across the gap, and a junction where it meets the middle of a link."""
    network, start = _with_node_at(network, gap.near)
    network, end = _with_node_at(network, gap.far)
    link = Link(edits.new_link_id(network), start, end, gap.size * _scale(network))
    return replace(network, links=(*network.links, led_round(network, [link])[0] or link))


def _with_node_at(network: Network, shore: Shore) -> tuple[Network, str]:
    link = network.link(shore.link)
    course = course_of(network, link)
    to_start, to_end, whole = ground_lengths(
        [(course[0], shore.point), (course[-1], shore.point), course], network.crs
    )
    if min(to_start, to_end) <= 1e-4 * whole:
        return network, link.start if to_start < to_end else link.end
    network = edits.split(network, link.id, shore.point)
    return network, network.nodes[-1].id
