"""Where nodes and links go in the formats that are drawings."""

from netdesigner.formats.exports.content.rows import TURNED, LinkRow
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.base.wording import counted
from netdesigner.model.geo.geometry import Point
from netdesigner.model.network import Network
from netdesigner.views.layout import positions


def node_places(network: Network, options: ExportOptions) -> dict[str, Point]:
    if unplaced := sum(node.position is None for node in network.nodes):
        options.warn(f"{counted(unplaced, 'node')} without a position were placed automatically")
    points = positions(network).tolist()
    return {node.id: (x, y) for node, (x, y) in zip(network.nodes, points, strict=True)}


def link_line(entry: LinkRow, places: dict[str, Point]) -> tuple[Point, ...]:
    """The link's line, as long as it is priced."""
    line = places[str(entry.row["from"])], *entry.bends, places[str(entry.row["to"])]
    return line if not entry.at_wall else line[1:] if TURNED in entry.row else line[:-1]
