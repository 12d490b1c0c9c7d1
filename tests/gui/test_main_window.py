import re
import subprocess
import sys
from collections import Counter

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QTextBrowser, QToolButton, QToolTip

from netdesigner import __version__
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.theme import DARK, LIGHT
from netdesigner.gui.actions import Action
from netdesigner.gui.app import show_unexpected_errors
from netdesigner.gui.canvas.banner import Message
from netdesigner.gui.document import Selection
from netdesigner.model.base.bundled import examples
from tests.gui.networks import village
from tests.support import ROOT


def test_the_opening_example_offers_the_next_step(user):
    user.window.files.open(examples()[0])
    assert "example" in user.banner
    assert user.canvas.banner.buttons[0].text() == "Solve"
    assert user.document.path is None


def test_about_names_the_version_the_licences_and_the_dissertation(window):
    window.table["about"].trigger()
    page = window.findChild(QTextBrowser).toPlainText()
    assert all(words in page for words in (__version__, "LGPL", "Dias"))


def test_the_list_of_shortcuts_comes_from_the_action_table(window):
    window.add_actions([Action("probe", "&Probe…", print, "Solve", 99, "Ctrl+Alt+9")])
    window.table["shortcuts"].trigger()
    page = window.findChild(QTextBrowser).toPlainText()
    assert all(words in page for words in ("Probe\n", "Undo\n", "F5"))


def test_no_two_actions_share_a_key(window):
    keys = [key.toString() for action in window.actions() for key in action.shortcuts()]
    assert [key for key, count in Counter(keys).items() if count > 1] == []


def test_no_two_entries_of_a_menu_share_a_letter(window):
    for menu in (window.menuBar(), *window.findChildren(QMenu)):
        letters = re.findall(r"&(\w)", " ".join(action.text() for action in menu.actions()).lower())
        assert sorted(letters) == sorted(set(letters)), [action.text() for action in menu.actions()]


def test_the_canvas_dominates_and_nothing_is_pushed_off_a_small_screen(window):
    window.finish_loading()
    window.files.open(examples()[1])
    QApplication.processEvents()
    QApplication.processEvents()
    assert (window.width(), window.height()) == (1366, 740)
    assert window.solver.verticalScrollBar().maximum() == 0
    assert window.canvas.width() > window.width() / 2
    assert window.canvas.height() > window.height() / 2


def test_solve_stays_in_sight_on_a_full_hd_screen_at_double_scale(window):
    window.resize(960, 500)
    QApplication.processEvents()
    QApplication.processEvents()
    assert (window.width(), window.height()) == (960, 500)
    assert window.toolbar.stop_button.isVisible()


def test_the_layout_is_remembered_and_can_be_reset(make_window):
    first = make_window()
    first.table["panel_inspector"].trigger()
    first.close()
    second = make_window()
    assert not second.inspector.isVisible()
    second.table["reset_layout"].trigger()
    assert second.inspector.isVisible()


def test_the_dark_theme_reaches_the_canvas(window):
    window.table["theme_dark"].trigger()
    dark = window.canvas.grab().toImage().pixelColor(2, 2).name()
    window.table["theme_light"].trigger()
    light = window.canvas.grab().toImage().pixelColor(2, 2).name()
    assert (dark, light) == (DARK.canvas, LIGHT.canvas)


def test_an_unexpected_exception_gets_a_dialog_and_keeps_the_document(villager, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    show_unexpected_errors(villager.window)
    villager.window.add_actions([Action("fail", "Fail", lambda: 1 / 0, shortcut="Ctrl+Alt+8")])
    villager.press("Ctrl+Alt+8")
    assert "ZeroDivisionError" in villager.read_message()
    assert villager.network == village()


def test_a_name_stays_text_everywhere(villager):
    name = "<b>&x"
    villager.click("school")
    villager.press("F2")
    villager.type(name)
    labels = [label for label in villager.window.findChildren(QLabel) if name in label.text()]
    assert labels
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)
    at = villager.point(name)
    QApplication.sendEvent(villager.canvas, QHelpEvent(QEvent.Type.ToolTip, at, at))
    assert name in QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()


def test_a_short_soak_finds_no_fault():
    command = [sys.executable, "-m", "tests.benchmarks.soak", "--rounds", "25", "--seed", "1"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "0 faults" in done.stdout


@pytest.mark.parametrize(("words", "shown"), [("News.", 12), ("Long news. " * 36, 8)])
def test_the_banner_covers_no_label_on_a_low_canvas(user, monkeypatch, words, shown):
    user.window.files.open(examples()[0])
    user.canvas.setFixedHeight(300)
    QApplication.processEvents()
    user.canvas.grab()
    placed, place = [], Drawing.labels
    monkeypatch.setattr(Drawing, "labels", lambda *arguments: placed.extend(place(*arguments)))
    user.canvas.banner.present(Message(words, (("Close", print),)))
    user.canvas.grab()
    assert len(placed) >= shown
    assert not any(box.intersects(user.canvas.banner.box) for box in placed)


def test_a_toolbar_button_is_not_left_lit_by_its_menu(window):
    (button,) = (b for b in window.toolbar.findChildren(QToolButton) if b.text() == "Examples")
    button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
    button.menu().popup(button.mapToGlobal(button.rect().bottomLeft()))
    button.menu().close()
    assert not button.underMouse()


def test_the_view_moves_only_for_an_item_that_is_not_in_plain_view(villager):
    canvas, farm = villager.canvas, Selection(nodes=frozenset(["farm"]))
    fitted = canvas.camera
    canvas.reveal(farm)
    assert canvas.camera == fitted
    canvas.look(fitted.panned(5000))
    canvas.reveal(farm)
    assert canvas.rect().contains(villager.point("farm"))


def test_a_network_without_a_source_says_how_to_get_one(villager):
    villager.document.set_values("Set source", "nodes", {"plant": {"source": False}})
    assert "needs a source" in villager.banner
    villager.choose("plant", "Source")
    assert villager.banner == ""
