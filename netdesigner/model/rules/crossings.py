"""Two built links share no point but a common end node."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from netdesigner.model.base.errors import Fault, InputError, InvalidDesign
from netdesigner.model.base.wording import named
from netdesigner.model.design import Design
from netdesigner.model.geo.geometry import Point
from netdesigner.model.network import Network
from netdesigner.model.records import Link
from netdesigner.model.rules.rule import Quotas, Reduction, Rule

if TYPE_CHECKING:
    from numpy import ndarray

# Past this many pairs the solver's tables would take gigabytes.
MOST_CROSSINGS = 5_000_000
_LINKS_A_QUERY = 500
_MOST_FAULTS = 10


class Crossings(Rule):
    title = "the ban on crossings"
    # A folded link still counts in its quotas, and a link's types all lie on one line. Joining
    # links would be sound too, but makes parallel arcs that cross different things.
    allows = Reduction.DEAD_ENDS | Reduction.TYPES

    def applies_to(self, network: Network) -> bool:
        return network.limits.no_crossings

    def missing_data(self, network: Network) -> list[Fault]:
        ends = {end for link in filter(network.is_open, network.links) for end in _ends(link)}
        lost = tuple(node.id for node in network.nodes if node.x is None and node.id in ends)
        if not lost:
            return []
        sentence = (
            f"Crossings cannot be checked, as there is no position for {named('node', lost)}. "
            "Give x and y, or allow crossings."
        )
        return [Fault(sentence, lost)]

    def violations(self, network: Network, design: Design) -> Iterator[InvalidDesign]:
        for fault in self.missing_data(network):
            raise InvalidDesign(*fault)
        for pair in _crossing_ids(network, [network.link(link.id) for link in design.links]):
            yield InvalidDesign(f"{named('link', pair)} cross", links=pair)

    def quotas(self, network: Network) -> Quotas:
        """One for each two links that cross, with both directions of each."""
        import numpy as np

        numbers = np.flatnonzero([network.is_open(link) for link in network.links])
        pairs = numbers[crossing_pairs(network, [network.links[at] for at in numbers.tolist()])]
        each = np.arange(len(pairs))
        return Quotas(
            np.repeat(each, 4),
            np.repeat(pairs.ravel(), 2),
            np.tile([0, 1], 2 * len(pairs)),
            np.ones(len(pairs)),
        )

    def lifted(self, network: Network) -> Network:
        return network.with_limits(no_crossings=False)

    def faults(self, network: Network) -> list[Fault]:
        required = [k for k in network.links if k.status == "required" and network.is_open(k)]
        return [
            Fault(f"The required {named('link', pair)} cross.", links=pair)
            for pair in islice(_crossing_ids(network, required), _MOST_FAULTS)
        ]


def crossing_pairs(network: Network, links: Sequence[Link]) -> "ndarray":
    """Each two of these links that cross, as a row of their places in the list."""
    import numpy as np
    import shapely

    found = [np.zeros((0, 2), np.int64)]
    if len(links) < 2:
        return found[0]
    points = [_line(network, link) for link in links]
    sizes = np.array([len(line) for line in points])
    flat = np.array([point for line in points for point in line])
    lines = shapely.linestrings(flat, indices=np.repeat(np.arange(len(links)), sizes))
    # A line of no length is no valid line, and so would meet nothing.
    lines = np.where(shapely.length(lines) > 0, lines, shapely.get_point(lines, 0))
    first = np.cumsum(sizes) - sizes
    ends = np.array([[network.node_index[name] for name in _ends(link)] for link in links])
    places = np.array([node.position or (0.0, 0.0) for node in network.nodes])
    direction = np.where((sizes == 2)[:, None], flat[first + 1] - flat[first], 0)
    index, count = shapely.STRtree(lines), 0
    for low in range(0, len(links), _LINKS_A_QUERY):
        one, other = index.query(lines[low : low + _LINKS_A_QUERY], "intersects")
        one += low
        one, other = one[one < other], other[one < other]
        common = (ends[one][:, :, None] == ends[other][:, None, :]).any(axis=2)
        cross = ~common.any(axis=1)
        # Straight links from one node meet again only if they are in line.
        turn = direction[one] * direction[other][:, ::-1]
        in_line = np.abs(turn[:, 0] - turn[:, 1]) <= 1e-9 * np.abs(turn).sum(axis=1)
        unsure = np.flatnonzero(~cross & in_line)
        shared = shapely.intersection(lines[one[unsure]], lines[other[unsure]])
        for side in range(2):
            at = common[unsure, side]
            node = shapely.points(places[ends[one[unsure[at]], side]])
            shared[at] = shapely.difference(shared[at], node)
        cross[unsure] = ~shapely.is_empty(shared)
        found.append(np.column_stack([one[cross], other[cross]]))
        if (count := count + len(found[-1])) > MOST_CROSSINGS:
            raise InputError(
                f"more than {MOST_CROSSINGS:,} pairs of candidate links cross, too many to solve "
                "without crossings; use fewer candidates, such as the nearest neighbours"
            )
    return np.concatenate(found)


def _crossing_ids(network: Network, links: Sequence[Link]) -> Iterator[tuple[str, str]]:
    return ((links[one].id, links[other].id) for one, other in crossing_pairs(network, links))


def _ends(link: Link) -> tuple[str, str]:
    return link.start, link.end


def _line(network: Network, link: Link) -> Sequence[Point]:
    """Its geometry, with the positions of its ends added where that lacks them."""
    start, end = (network.node(name).position or (0.0, 0.0) for name in _ends(link))
    bends = link.geometry or ()
    if len(bends) > 1 and {bends[0], bends[-1]} == {start, end}:
        return bends
    return [start, *(point for point in bends if point not in (start, end)), end]
