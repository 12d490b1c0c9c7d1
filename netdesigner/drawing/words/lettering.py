"""Choosing which nodes and links of a frame get a label, and in which order."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.frame import Frame
from netdesigner.drawing.numbers import number
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import DEMAND, JUNCTION, SOURCE
from netdesigner.drawing.theme import font, mixed
from netdesigner.drawing.words.captions import link_caption, node_caption
from netdesigner.drawing.words.labels import AROUND, BOLD, FAINT, Labels

_MOST_LABELS = 220
# In a town a main is many short links. Their labels keep this many pixels apart, and equal ones
# three times as many.
_APART = 60
# A size is written only where the main keeps it for this many pixels both ways.
_OWN_STRETCH = 16
_OF_DESIGN = ("flow", "type", "drop", "peaks", "customers")


def paint_labels(frame: Frame, picture: Picture, keep_clear: tuple[QRectF, ...]) -> list[QRectF]:
    """Paint the labels outside `keep_clear`, and return the boxes of those that fit."""
    scene, theme, camera = frame.scene, frame.theme, frame.camera
    labels = Labels(frame.painter, frame.rect, theme)
    shown = np.flatnonzero(batches.visible(frame.points, frame.rect))
    crowded = frame.room < 13 or len(shown) > 1200
    for box in keep_clear:
        labels.avoid_box(box)
    if crowded:
        shown = shown[scene.roles[shown] == SOURCE]
    elif picture.candidates and len(scene.ends) < min(400, 4 * len(scene.points)):
        labels.avoid_lines(camera.to_screen(scene.segments[0]), FAINT)
    if scene.is_town:
        shown = shown[scene.roles[shown] != JUNCTION] if frame.hides_junctions else shown
    if not crowded or (scene.is_town and frame.room > 3):
        labels.avoid_lines(camera.to_screen(picture.bold_segments), BOLD)
    radius, roles = symbols.NODE_RADIUS * frame.size, scene.roles[shown]
    labels.avoid_points(frame.points[shown], radius)
    _worst_drop(frame, picture, labels)
    if picture.names:
        _nodes(
            frame,
            picture,
            labels,
            shown[roles == SOURCE],
            symbols.NODE_RADIUS + 5,
            theme.text,
            True,
        )
    if picture.marks is not None:
        picture.marks.add_labels(frame, labels)
    elif picture.flows and (not crowded or (scene.is_town and frame.room > 3)):
        _links(frame, picture, labels)
    # Labels for some nodes and not their neighbours would only be clutter.
    least = 24 if scene.is_town else 0
    for role, colour, room in ((DEMAND, theme.text, least), (JUNCTION, theme.muted, 34 + least)):
        if picture.names and frame.room >= room and (roles >= role).sum() <= _MOST_LABELS:
            _nodes(frame, picture, labels, shown[roles == role], radius + 2.5, colour)
    return labels.placed


def _worst_drop(frame: Frame, picture: Picture, labels: Labels) -> None:
    if (drops := picture.drops) is None:
        return
    points, gap = frame.points[picture.worst_node], frame.target_radius + 4
    labels.avoid_points(points, gap - 3)
    labels.set_font(font(12, bold=True))
    text = f"Worst drop {number(drops.at[drops.worst], 3, drops.unit)}"
    for point in points.tolist():
        labels.add(text, point, gap, AROUND, QColor(frame.theme.text))


def _nodes(
    frame: Frame,
    picture: Picture,
    labels: Labels,
    rows: np.ndarray,
    gap: float,
    colour: str,
    bold: bool = False,
) -> None:
    labels.set_font(font(12 if bold else 11, bold=bold))
    for at in rows[:_MOST_LABELS].tolist():
        if text := node_caption(picture, frame.scene.network.nodes[at]):
            labels.add(text, complex(frame.points[at]), gap, AROUND, QColor(colour))


def _room_in_size(picture: Picture) -> np.ndarray:
    """For each built main, how far its type goes on from its middle, in the nearer direction."""
    scene, design = picture.scene, picture.design
    assert design is not None
    if (known := picture.strokes.get("room in size")) is not None:
        return known
    chords, index = np.abs(np.diff(scene.points[scene.ends])[:, 0]), scene.network.link_index
    mains = [k for k in design.links if k.id in index and not scene.services[index[k.id]]]
    # By the node and type where a stretch of one type ends: its length before, and beyond.
    before: dict[tuple[str, str | None], float] = defaultdict(float)
    beyond: dict[tuple[str, str | None], float] = defaultdict(float)
    for link in mains:
        before[link.end, link.type] = before[link.start, link.type] + chords[index[link.id]]
    room = np.zeros(len(chords))
    for link in reversed(mains):
        start, chord, onward = (
            (link.start, link.type),
            chords[index[link.id]],
            beyond[link.end, link.type],
        )
        beyond[start] = max(beyond[start], onward + chord)
        room[index[link.id]] = min(before[start], onward) + chord / 2
    picture.strokes["room in size"] = room
    return room


def _links(frame: Frame, picture: Picture, labels: Labels) -> None:
    """The built links come first, the fullest before the others."""
    scene, theme = frame.scene, frame.theme
    flows, shades = np.full(len(scene.ends), -1.0), np.zeros(len(scene.ends), int)
    colours = [QColor(theme.muted)]
    for group in picture.groups:
        flows[group.links], shades[group.links] = group.flows, len(colours)
        colours.append(mixed(group.colour(theme), theme.text, 0.45 if scene.is_town else 0.2))
    wanted = (flows >= 0) | (picture.candidates and picture.link_labelling not in _OF_DESIGN)
    if scene.is_town and frame.room < 70:
        wanted &= ~scene.services
    if scene.is_town and picture.link_labelling == "type" and picture.design is not None:
        wanted &= scene.services | (_room_in_size(picture) * frame.camera.scale >= _OWN_STRETCH)
    links = np.flatnonzero(wanted)
    rows, middles, headings = frame.midpoints(links, 4 if scene.is_town else 44)
    order = np.argsort(-flows[links[rows]], stable=True)
    if scene.is_town:  # Of those in one square of the screen, only the first need be tried.
        squares = np.floor((middles[order] - frame.points[0]).view(float) / _APART).view(complex)
        order = order[np.sort(np.unique(squares, return_index=True)[1])]
    else:
        labels.avoid_points(middles[flows[links[rows]] >= 0], 4)
    order = order[:_MOST_LABELS]
    links, middles, headings = links[rows[order]], middles[order], headings[order]
    gaps = picture.widths(np.maximum(flows[links], 0), frame) * 0.9 + 4
    labels.set_font(font(10 if scene.is_town else 11, bold=True))
    placed: dict[str, list[complex]] = defaultdict(list)
    for at, middle, heading, gap in zip(
        links.tolist(), middles.tolist(), headings.tolist(), gaps.tolist(), strict=True
    ):
        text = link_caption(picture, scene.network.links[at])
        if text and all(abs(middle - other) > 3 * _APART for other in placed[text]):
            side = heading * (-1j if heading.real >= 0 else 1j)
            if labels.add(text, middle, gap, (side, -side), colours[shades[at]]) and scene.is_town:
                placed[text].append(middle)
