import math
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

import netdesigner
from netdesigner import Link, Network, Node
from tests.gui.networks import village
from tests.gui.user import MIDDLE, SHIFT


def test_a_newcomer_draws_connects_solves_and_saves(user, tmp_path):
    for at in range(15):
        user.double_click(complex(100 + 120 * (at % 5), 120 + 100 * (at // 5) + 7 * at % 20))
    assert [node.source for node in user.network.nodes] == [True] + [False] * 14
    user.in_dialog(lambda dialog: dialog.accept())
    user.canvas.banner.buttons[0].click()
    user.activate()
    assert len(user.solve().links) == 14
    assert user.window.files.save_to(tmp_path / "mine.netdesign")
    assert netdesigner.load(tmp_path / "mine.netdesign").total_demand == 14


def test_links_chain_until_escape(user):
    user.press("L")
    for pixel in (100 + 200j, 220 + 200j, 220 + 360j, "1"):
        user.click(pixel)
    user.press("Esc")
    user.click(400 + 300j)
    drawn = [(link.start, link.end, round(link.length, 1)) for link in user.network.links]
    assert drawn == [("1", "2", 3), ("2", "3", 4), ("3", "1", 5)]
    user.press("Esc", "Esc")
    assert user.window.table["select_tool"].isChecked()


def test_a_second_link_between_two_nodes_needs_shift(villager):
    villager.press("L")
    villager.drag("plant", "school")
    assert "linked already" in villager.banner
    villager.click("plant")
    villager.click("school", SHIFT)
    villager.press("V")
    villager.click(villager.middle("L5"))
    assert villager.document.selection.links == {"L5"}


def test_the_node_tool_splits_a_link_with_a_junction(villager):
    villager.press("N")
    villager.click(villager.middle("C"))
    first, second = villager.network.link("C"), villager.network.links[-1]
    assert (first.start, first.end, second.end) == ("plant", second.start, "farm")
    assert first.length + second.length == pytest.approx(5)
    assert villager.network.node(first.end).demand == 0


def test_click_shift_click_and_box_select(villager):
    villager.click("farm")
    villager.click(villager.middle("A"), SHIFT)
    assert villager.document.selection == ({"farm"}, {"A"})
    villager.click("farm", SHIFT)
    assert villager.document.selection == (set(), {"A"})
    villager.drag(villager.pixel("school") + 30 + 20j, villager.pixel("farm") - 40 - 20j)
    assert villager.document.selection == ({"school", "farm"}, {"B"})
    villager.press("Esc")
    assert not villager.document.selection


def test_a_drag_is_one_step_and_changes_only_measured_lengths(villager):
    villager.drag("farm", villager.pixel("farm") + 60)
    farm = villager.network.node("farm")
    assert farm.x > 4
    assert villager.network.link("B").length == pytest.approx(math.dist((4, 0), farm.position))
    assert villager.network.link("C").length == 5
    assert villager.window.table["undo"].text() == "&Undo Move 1 node"
    villager.press("Ctrl+Z")
    assert villager.network == village()


def test_escape_cancels_a_drag(villager):
    villager.drag("farm", villager.pixel("farm") + 60, midway=lambda: villager.press("Esc"))
    assert villager.network == village()


def test_arrow_keys_move_by_the_grid_and_undo_together(villager):
    villager.click("farm")
    villager.press("G", "Right", "Right", "Up")
    step = villager.canvas.grid_step
    assert villager.network.node("farm").position == pytest.approx((4 + 2 * step, 3 + step))
    assert villager.document.history.count() == 1


def test_a_drag_snaps_to_the_grid(villager):
    villager.press("G")
    villager.drag("farm", villager.pixel("farm") + 67 + 41j)
    steps = [value / villager.canvas.grid_step for value in villager.network.node("farm").position]
    assert steps == pytest.approx([round(value) for value in steps])


def test_the_wheel_zooms_at_the_pointer_and_two_ways_pan(villager):
    fitted, farm = villager.canvas.camera, villager.pixel("farm")
    villager.wheel("farm", 2)
    assert villager.canvas.camera.scale > 1.3 * fitted.scale
    assert villager.pixel("farm") == pytest.approx(farm, abs=1)
    villager.drag(300 + 300j, 340 + 300j, MIDDLE)
    QTest.keyPress(villager.canvas, Qt.Key.Key_Space)
    villager.drag(300 + 300j, 300 + 320j)
    QTest.keyRelease(villager.canvas, Qt.Key.Key_Space)
    assert villager.pixel("farm") == pytest.approx(farm + 40 + 20j, abs=1)
    villager.press("F")
    assert villager.canvas.camera == fitted


def test_context_menus_set_source_demand_direction_and_status(villager):
    villager.choose("farm", "Source")
    assert (villager.network.node("farm").source, villager.network.total_demand) == (True, 2)
    assert "cleared at node 'farm'" in villager.banner
    villager.choose("corner", "Set Demand")
    villager.type("7")
    assert villager.network.node("corner").demand == 7
    for entry in ("One-way", "Reverse", "Existing", "Measure"):
        villager.choose(villager.middle("D"), entry)
    link = villager.network.link("D")
    assert (link.start, link.directed, link.status, link.length) == ("corner", True, "existing", 3)


def test_nodes_without_positions_stay_put_and_keep_their_lengths(user):
    names = "abcde"
    links = [Link(a + b, a, b, 2) for a, b in ("ab", "bc", "cd", "de", "ea")]
    user.load(Network([Node(name) for name in names], links))
    before = {name: user.pixel(name) for name in "abc"}
    user.click("e")
    user.press("Del")
    assert user.network.node("a").position is None
    user.drag("d", user.pixel("d") + 25)
    assert {name: user.pixel(name) for name in "abc"} == before
    assert {link.length for link in user.network.links} == {2}


def test_degrees_are_drawn_undistorted_and_measured_in_metres(user):
    nodes = [Node("o", 10, 60), Node("east", 10.02, 60), Node("north", 10, 60.01)]
    user.load(Network(nodes, crs="EPSG:4326"))
    sides = [abs(user.pixel(name) - user.pixel("o")) for name in ("east", "north")]
    assert sides[0] == pytest.approx(sides[1], rel=0.01)
    user.press("L")
    user.drag("o", "east")
    assert user.network.links[0].length == pytest.approx(1116, abs=1)


def test_a_background_is_scaled_by_two_points_and_kept_with_the_file(user, tmp_path):
    image = QImage(200, 100, QImage.Format.Format_RGB32)
    image.fill("green")
    image.save(str(tmp_path / "plan.png"))
    user.window.files.open_any([tmp_path / "plan.png"])
    pixels = user.document.background.width * user.canvas.camera.scale
    user.click(200 + 200j)
    user.in_dialog(lambda dialog: user.type("50", dialog.form.editors["value"]))
    user.click(300 + 200j)
    scaled = user.document.background
    assert (scaled.width, scaled.height) == pytest.approx((pixels / 2, pixels / 4))

    user.window.table["background_move"].trigger()
    user.drag(300 + 200j, 340 + 200j)
    moved = user.document.background
    assert moved == replace(scaled, x=moved.x)
    assert moved.x - scaled.x == pytest.approx(40 / user.canvas.camera.scale)
    user.window.files.save_to(tmp_path / "site.netdesign")
    user.window.files.open(tmp_path / "site.netdesign")
    assert user.document.background == moved
    colour = user.canvas.grab().toImage().pixelColor(user.canvas.rect().center())
    assert colour.green() > colour.red() + 40


def test_a_file_that_is_no_image_is_refused_by_name(user, tmp_path):
    (tmp_path / "plan.png").write_text("words")
    user.window.files.open_any([tmp_path / "plan.png"])
    assert "plan.png: it is not an image" in user.read_message()
    assert user.document.background is None
