"""Between places on the canvas and items: what is under a pixel, and how to bring it into view."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from netdesigner.diagnostics.problems import Place
from netdesigner.drawing.batches import visible
from netdesigner.drawing.camera import Camera
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.gui.document import Selection

# How many pixels from a node or a link a click still picks it.
NODE_REACH, _LINK_REACH = 11, 6


def item_at(
    picture: Picture, camera: Camera, pixel: complex, *, links: bool, footprints: bool
) -> Selection:
    scene, point, scale = picture.scene, camera.to_plane(pixel), camera.scale
    reach = min(NODE_REACH, max(4, scene.spacing * scale * 0.4))
    if (at := scene.node_at(point, reach / scale)) is not None:
        return Selection(nodes=frozenset([scene.network.nodes[at].id]))
    if links and (at := scene.link_at(point, _LINK_REACH / scale, picture.bold)) is not None:
        return Selection(links=frozenset([scene.network.links[at].id]))
    if footprints and picture.site and (at := scene.building_at(point)) is not None:
        return Selection(nodes=frozenset([scene.network.nodes[at].id]))
    return Selection()


def revealing(
    scene: Scene, camera: Camera, free: QRectF, items: Selection | Place
) -> Camera | None:
    """A camera that centres the items, zooming no more than it must. None if they are in view."""
    area = free.adjusted(50, 40, -50, -40)
    if isinstance(items, Place):
        close = Camera.fitting(np.array(list(map(scene.to_plane, items.line))), area)
        return replace(close, scale=min(close.scale / 3, 120 / scene.spacing))
    ends = scene.ends[scene.link_rows(items.links)].ravel()
    points = scene.points[np.concatenate((scene.node_rows(items.nodes), ends))]
    legible = max(camera.scale, 40 / scene.spacing)
    in_view = visible(camera.to_screen(points), free, -NODE_REACH).all()
    if not len(points) or (in_view and legible == camera.scale):
        return None
    close = Camera.fitting(points, area, legible)
    return replace(close, scale=min(close.scale, legible))
