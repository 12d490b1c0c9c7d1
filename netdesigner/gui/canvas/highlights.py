"""What the screen adds to a picture: the grid, and marks on selected, hovered and faulty items."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import from_qt
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.theme import faded, mixed
from netdesigner.gui.document import Selection


def paint_grid(drawing: Drawing, step: complex) -> None:
    """`step` holds the spacing across and up, in the plane."""
    camera, rect = drawing.camera, drawing.rect
    low, high = (camera.to_plane(from_qt(p)) for p in (rect.bottomLeft(), rect.topRight()))
    across = np.arange(np.ceil(low.real / step.real), high.real / step.real) * step.real
    up = np.arange(np.ceil(low.imag / step.imag), high.imag / step.imag) * step.imag
    columns = across[:, None] + 1j * np.array([low.imag, high.imag])
    rows = np.array([low.real, high.real]) + 1j * up[:, None]
    lines = np.round(camera.to_screen(np.vstack((columns, rows)))) + (0.5 + 0.5j)
    batches.draw_segments(drawing.painter, lines, pen(faded(drawing.theme.muted, 0.13)), rect)


def _radius(drawing: Drawing, count: int, gap: float) -> float:
    """A few marks must catch the eye. Many shrink with their nodes, or they would run together."""
    return symbols.NODE_RADIUS * drawing.size + gap * (
        1 if count <= 20 else max(drawing.size, 0.35)
    )


def paint_glow(drawing: Drawing, items: Selection, colour: QColor, spread: float) -> None:
    """A band under the items' links and a disc under their nodes."""
    scene, painter = drawing.scene, drawing.painter
    links = scene.link_rows(items.links)
    built = np.isin(links, drawing.picture.bold)
    for chosen, width in ((links[~built], spread), (links[built], spread + 9)):
        thin = len(chosen) > batches.MANY and drawing.size < 0.5
        drawing.stroke(chosen, pen(colour, 0 if thin else width * max(drawing.size, 0.4)))
    points = drawing.points[scene.node_rows(items.nodes)]
    points = points[batches.visible(points, drawing.rect, 20)]
    radius = _radius(drawing, len(points), spread)
    if len(points) > 800:
        batches.draw_dots(painter, points, 1.2 * radius * drawing.size + 3, colour)
    else:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        batches.draw_discs(painter, points, radius)


def paint_rings(drawing: Drawing, nodes: frozenset[str], colour: str, gap: float) -> None:
    points = drawing.points[drawing.scene.node_rows(nodes)]
    points = points[batches.visible(points, drawing.rect, 20)]
    if len(points) <= 800:
        drawing.painter.setPen(pen(colour, 1.8))
        drawing.painter.setBrush(Qt.BrushStyle.NoBrush)
        batches.draw_discs(drawing.painter, points, _radius(drawing, len(points), gap))


def paint_faulty_nodes(drawing: Drawing, nodes: frozenset[str]) -> None:
    """Ring them, unless a town's many rings would hide the links whose colour says the same."""
    picture = drawing.picture
    is_crowded = drawing.scene.is_town and drawing.room < 24 and len(nodes) > 100
    if not (is_crowded and picture.faults and picture.colouring == "drop"):
        paint_rings(drawing, nodes, drawing.theme.error, 4.5)


def paint_hover(drawing: Drawing, items: Selection) -> None:
    paint_glow(drawing, Selection(links=items.links), faded(drawing.theme.accent, 0.25), 5)
    paint_rings(drawing, items.nodes, drawing.theme.accent, 6)


def paint_underlay(drawing: Drawing, selection: Selection, faulty: Selection) -> None:
    theme, design = drawing.theme, drawing.picture.design
    outlined = {name for fault in drawing.picture.faults for name in fault.links}
    paint_glow(
        drawing, Selection(links=faulty.links - outlined), mixed(theme.error, theme.canvas, 0.6), 7
    )
    if design is not None and drawing.picture.marks is None and len(selection.nodes) == 1:
        path = frozenset(link.id for link in design.path_to(next(iter(selection.nodes))))
        paint_glow(drawing, Selection(links=path), QColor(theme.glow), 7)
    paint_glow(drawing, selection, mixed(theme.accent, theme.canvas, 0.62), 6)
