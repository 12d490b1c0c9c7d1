from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from netdesigner import Link, Network, Node
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.painting import Drawing, fitted, paint_picture
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.drawing.theme import LIGHT
from netdesigner.drawing.words.labels import BOLD, Labels
from netdesigner.editing import edits, generators
from netdesigner.model.design import Choice
from netdesigner.model.pricing import price
from netdesigner.model.records import STATUSES
from tests.gui.networks import village

RECT = QRectF(0, 0, 800, 500)
BEST = [Choice("A", "plant", "school"), Choice("B", "school", "farm")]

pytestmark = pytest.mark.usefixtures("qapp")


def blank():
    return QImage(800, 500, QImage.Format.Format_RGB32)


def painted(picture):
    image = blank()
    with QPainter(image) as painter:
        paint_picture(painter, RECT, picture, legend=False)
    return image


def test_built_links_are_wider_with_more_flow():
    picture = Picture(Scene(village()), price(village(), BEST), names=False, flows=False)
    image, camera = painted(picture), fitted(picture, RECT)

    def thickness(point, across):
        pixels = (camera.to_screen(point) + across * step for step in range(-12, 13))
        return sum(
            image.pixelColor(int(p.real), int(p.imag)).name() == LIGHT.accent for p in pixels
        )

    assert thickness(1 + 0j, 1j) > thickness(4 + 0.7j, 1) > thickness(0 + 1j, 1) == 0


def test_each_status_has_its_own_look():
    networks = [edits.change(village(), "links", {"C": {"status": s}}) for s in STATUSES]
    images = [painted(Picture(Scene(network))) for network in networks]
    assert all(one != other for one, other in combinations(images, 2))


@pytest.mark.parametrize("count", [30, 120])
def test_labels_never_overlap(count):
    network = generators.geometric(count)
    named = {node.id: {"id": f"Long street {node.id}", "demand": 1} for node in network.nodes[1:]}
    picture, image = Picture(Scene(edits.change(network, "nodes", named))), blank()
    with QPainter(image) as painter:
        boxes = Drawing(painter, RECT, picture, fitted(picture, RECT), LIGHT).labels()
    assert len(boxes) > 15
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


def test_only_a_link_that_passes_over_nodes_bows_and_it_is_picked_where_it_is_drawn():
    scene = Scene(generators.grid(1, 3, complete=True))
    every = np.arange(3)
    ((over, line),) = scene.lines(every).items()
    assert scene.network.links[over].length == 2
    assert scene.link_at(line[len(line) // 2], 0.02, every) == over
    assert scene.network.links[scene.link_at(0.5 + 0j, 0.02, every[:0])].length == 1


def test_the_legend_lists_only_what_is_drawn():
    network = edits.change(village(), "links", {"D": {"status": "forbidden"}})
    picture = Picture(Scene(network), price(network, BEST), colour_by="source")
    assert Legend(picture, LIGHT, RECT).labels == [
        "Source", "Demand", "Junction", "Candidate", "Forbidden", "From plant",
        "Width: flow, up to 3",
    ]  # fmt: skip


def test_a_stale_design_is_drawn_without_the_links_that_are_gone():
    picture = Picture(Scene(edits.remove(village(), {"farm"})), price(village(), BEST), stale=True)
    assert [group.links.tolist() for group in picture.groups] == [[0]]
    assert "Design out of date" in Legend(picture, LIGHT, RECT).labels


@pytest.mark.parametrize(
    "network",
    [
        Network([Node("a", 1, 1)]),
        Network(
            [Node("a", 1, 1), Node("b", 1, 1)], [Link("l", "a", "b", 0), Link("m", "a", "a", 0)]
        ),
        Network([Node("a", -1e15, 0), Node("b", 1e15, 1e-9)], [Link("l", "a", "b", 1)]),
        Network([Node("a", 0, 0), Node("b", 1e-9, 0)], [Link("l", "a", "b", 1, geometry=())]),
        Network([Node("a"), Node("b", 2, 2)], [Link("l", "a", "b", 1, status="required")]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_degenerate_networks_are_drawn(network):
    assert painted(Picture(Scene(network))) != painted(Picture(Scene(Network())))


def test_a_scene_built_on_an_earlier_one_equals_a_fresh_one():
    network = generators.geometric(20)
    scene = Scene(network)
    for edit in (
        lambda n: edits.change(n, "links", {"L3": {"status": "required", "directed": True}}),
        lambda n: edits.change(n, "links", {"L7": {"geometry": ((1, 2), (3, 4))}}),
        lambda n: edits.split(n, "L5", (0, 0)),
        lambda n: replace(n, nodes=[replace(node, x=node.x + 1) for node in n.nodes]),
        lambda n: edits.remove(n, links={"L2"}),
        lambda n: edits.remove(n, {"4"}),
        lambda n: replace(n, nodes=n.nodes[::-1]),
    ):
        network = edit(network)
        scene, fresh = Scene(network, earlier=scene), Scene(network)
        for name in ("ends", "status", "one_way", "points"):
            assert np.array_equal(getattr(scene, name), getattr(fresh, name))
        assert np.array_equal(scene.segments[0], fresh.segments[0])


def test_a_label_with_no_free_side_hides_as_little_as_it_can():
    image, point = blank(), 400 + 250j
    with QPainter(image) as painter:
        labels = Labels(painter, RECT, LIGHT)
        along_the_right, across_the_left = [point, point + 200], [380 + 200j, 380 + 300j]
        labels.avoid_lines(np.array([along_the_right, across_the_left]), BOLD)
        labels.add("Millbrook Farm", point, 8, (1, -1), QColor("black"))
    (box,) = labels.placed
    assert box.right() < point.real
