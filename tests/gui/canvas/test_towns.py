"""A town in the real window: its classes, footprints, labels, obstacles and gaps."""

from itertools import combinations

import pytest
import shapely
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QPushButton

from netdesigner import Link, Network, Node, import_network, solve
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.drawing.site import footprint_colour
from netdesigner.drawing.words.captions import link_caption, node_caption
from netdesigner.editing import generators
from netdesigner.gui import theme
from netdesigner.gui.exchange.import_dialog import ImportDialog
from netdesigner.gui.exchange.preview import Preview, render
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.site import Obstacle, Site
from tests import osm_town
from tests.gui.user import wait_until
from tests.support import DATA


@pytest.fixture
def osm(tmp_path):
    (path := tmp_path / "town.osm").write_text(osm_town.town(36).text())
    return path


def trouble(name, **options):
    return import_network(sorted((DATA / "troubles" / "maps" / name).glob("*")), **options)


def pixel_at(user, place):
    return complex(user.canvas.camera.to_screen(user.canvas.scene.to_plane(place)))


def mend(user, label):
    user.problems()
    buttons = user.window.tabs.problems.findChildren(QPushButton)
    next(button for button in reversed(buttons) if button.text() == label).click()


def test_the_import_dialog_ticks_classes_and_takes_their_values(window, osm):
    window.files.open_any([osm])
    dialog = window.findChild(ImportDialog)
    wait_until(lambda: not dialog.busy)
    assert dialog.pages.currentWidget() is dialog.classes
    items = dialog.classes.items
    items["waterway=river", True].setCheckState(0, Qt.CheckState.Checked)
    items["highway=secondary", True].setText(2, "1.5")
    items["building=house", False].setText(2, "60")
    wait_until(lambda: not dialog.busy)
    network = dialog.imported.network
    assert any("waterway" in link.extra for link in network.links)
    assert {k.extra["highway"] for k in network.links if k.cost_factor == 1.5} == {"secondary"}
    assert {node.extra["building"] for node in network.nodes if node.demand} == {"house"}
    items["building=house", False].setText(2, "lots")
    wait_until(lambda: not dialog.busy)
    assert "building=house" in dialog.error.text() and not dialog.button.isEnabled()


def test_a_footprint_is_drawn_and_a_click_on_it_selects_its_node(user, osm):
    user.load(import_network(osm, source=["Plant"], default_demand=1))
    corner = pixel_at(user, osm_town.degrees(-43, 48))
    seen = user.canvas.grab().toImage().pixelColor(user.point(corner))
    assert seen.name() == footprint_colour(theme.current()).name()
    user.click(corner)
    assert user.document.selection.nodes == {user.network.sources[0].id}
    before = user.network
    user.drag(corner, corner - 9 - 9j)
    assert user.network is before


def test_a_town_is_labelled_by_house_number_or_as_the_user_chooses(user, osm):
    user.load(import_network(osm, source=["Plant"], default_demand=1))
    house = next(node for node in user.network.nodes if node.demand)
    street = user.network.links[0]
    captions = [node_caption(user.canvas.picture, n) for n in (house, *user.network.sources)]
    assert (captions, node_caption(user.canvas.picture, user.network.node("J1"))) == (
        ["1", "Plant"],
        "",
    )

    def choose(dialog):
        dialog.values |= {"nodes": "attribute:building", "links": "attribute:name"}
        dialog.accept()

    user.in_dialog(choose)
    user.window.table["labels"].trigger()
    assert node_caption(user.canvas.picture, house) == house.extra["building"]
    assert link_caption(user.canvas.picture, street) == "Row 0"


def test_ordered_types_grow_darker_and_are_not_the_consumers_colour(user):
    from netdesigner import load
    from netdesigner.model.base.bundled import resource

    network = load(resource("examples") / "7-heat-network.netdesign")
    user.document.load(Dossier(network, solve(network, gap=0.2)))
    user.window.table["colour_type"].trigger()
    groups = user.canvas.picture.groups
    sizes = [network.type_by_id[group.label].diameter_mm for group in groups]
    colours = [QColor(group.colour(theme.current())) for group in groups]
    greys = [0.3 * c.red() + 0.59 * c.green() + 0.11 * c.blue() for c in colours]
    assert len(sizes) > 3 and sizes == sorted(sizes) and greys == sorted(greys, reverse=True)
    assert all(abs(colour.hue() - QColor(theme.current().demand).hue()) > 90 for colour in colours)


def test_fit_frames_the_design_and_fit_everything_the_streets(user):
    user.load(trouble("picture_frame", source=["P"]))
    user.solve()
    assert abs(user.pixel("P") - user.pixel("B")) > 400
    user.window.table["fit_all"].trigger()
    assert abs(user.pixel("P") - user.pixel("B")) < 10


def test_a_gap_is_shown_and_closed_from_the_problems_list(user):
    user.load(trouble("street_gap_not_located", source=["P"]).with_costs(install=1, transport=0))
    assert user.problems()[0].startswith("the streets have a gap of 3 m at 500200, 5600000")
    problems = user.window.tabs.problems
    problems.itemClicked.emit(problems.item(0))
    assert abs(pixel_at(user, (500200, 5600000)) - pixel_at(user, (500203, 5600000))) > 20
    mend(user, "Close the gap")
    assert (user.problems(), user.solve().cost.total) == ([], pytest.approx(320.5, abs=0.01))
    assert 3 in [link.length for link in user.network.links]


def test_an_obstacle_is_drawn_gone_round_and_removed(villager):
    middle, lengths = villager.middle("A"), [link.length for link in villager.network.links]
    villager.press("O")
    for corner in (-30 - 30j, 30 - 30j, 30 + 30j, -30 + 30j):
        villager.click(middle + corner)
    villager.press("Return")
    assert "'Obstacle 1' lies in the way of link 'A'" in villager.problems()[0]
    mend(villager, "Go round")
    assert villager.problems() == [] and villager.network.link("A").length > lengths[0]
    villager.choose(middle, "Remove Obstacle")
    assert not villager.network.site


@pytest.mark.parametrize("seed", range(3))
def test_the_layout_by_the_design_has_no_crossings_and_keeps_the_design(user, seed):
    network = generators.geometric(60, seed=seed)
    user.document.load(Dossier(network, solve(network, gap=0.2)))
    user.window.table["lay_out_tree"].trigger()
    design, scene = user.document.result.design, user.canvas.scene
    assert not user.document.stale and not scene.lines(scene.link_rows(design.by_id))
    lines = {
        (k.start, k.end): shapely.LineString(
            [user.network.node(n).position for n in (k.start, k.end)]
        )
        for k in design.links
    }
    for (ends, line), (others, other) in combinations(lines.items(), 2):
        assert line.intersects(other) == bool({*ends} & {*others})
    feeders = [group for group in user.canvas.picture.groups if group.label.startswith("Feeder")]
    assert len(feeders) == sum(link.start == link.source for link in design.links) > 1


def test_a_building_can_become_the_source_and_a_consumer_again(user, osm):
    user.load(before := import_network(osm, default_demand=1))
    user.click(name := min(before.buildings))
    user.press("S")
    assert user.solve().status == "optimal"
    user.press("S")
    assert [k.directed for k in user.network.links if k.end == name] == [True] * sum(
        link.end == name for link in before.links
    )


def test_a_first_demand_for_everything_goes_to_the_buildings_alone(user, osm):
    user.load(import_network(osm, source=["Plant"]))
    user.window.table["select_all"].trigger()
    user.type("7", user.window.inspector.nodes.editors["demand"])
    assert user.network.total_demand == 36 * 7


def test_a_way_round_keeps_out_of_houses_and_a_link_with_none_is_named(user):
    def box(left, right, low, high):
        return (((left, low), (right, low), (right, high), (left, high), (left, low)),)

    house, pond = box(4, 16, 4, 8), Obstacle("Pond", box(9, 11, -30, 5))
    nodes = [Node("S", 0, 0, source=True), Node("A", 20, 0, demand=1), Node("In", 10, -9)]
    links = [Link("main", "S", "A", 20), Link("wet", "S", "In", 14)]
    user.load(Network(nodes, links, site=Site((house,), (), (pond,))))
    mend(user, "Go round")
    main = shapely.LineString(user.network.link("main").geometry)
    assert not main.intersects(shapely.Polygon(house[0]))
    assert main.length == pytest.approx(12 + 2 * 80**0.5, rel=1e-3)
    assert user.banner == "There is no way round for link 'wet', now forbidden."


def test_a_click_on_a_footprint_in_the_preview_chooses_the_source(window, osm, qtbot):
    picture = Picture(Scene(import_network([osm])))
    qtbot.addWidget(preview := Preview())
    preview.resize(3000, 2000)
    preview.show_rendering(render(picture, preview.size(), 1, theme.current()))
    (plant,) = (node for node in picture.scene.network.nodes if node.extra.get("name") == "Plant")
    corner = picture.scene.network.site.footprint_at(plant.position).exterior.coords[0]
    inside = 0.9 * picture.scene.to_plane(corner) + 0.1 * picture.scene.to_plane(plant.position)
    spot = preview.rendering.camera.to_screen(inside)
    with qtbot.waitSignal(preview.picked) as picked:
        qtbot.mouseClick(
            preview, Qt.MouseButton.LeftButton, pos=QPoint(int(spot.real), int(spot.imag))
        )
    assert picked.args == [plant.id]


def test_labels_that_were_chosen_for_one_project_do_not_follow_into_the_next(villager):
    villager.canvas.restyle(node_labels="drop")
    villager.load(generators.geometric(5))
    assert villager.canvas.picture.node_labels == "auto"
