import errno
import os
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

import netdesigner
from netdesigner.model.base.bundled import examples
from tests.gui.networks import village
from tests.gui.user import LEFT, PLAIN, User


@pytest.fixture
def path(user, tmp_path):
    """The village's file, open in the window with an unsaved edit."""
    path = tmp_path / "work" / "village.netdesign"
    path.parent.mkdir()
    netdesigner.save(village(), path)
    user.window.files.open(path)
    user.click("corner")
    user.press("Del")
    return path


def drop(window, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    QApplication.processEvents()


def test_the_title_shows_unsaved_changes_until_they_are_saved(user, path):
    assert user.window.windowHandle().title().startswith("village.netdesign")
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    assert not user.window.isWindowModified()
    assert netdesigner.load(path) == user.network


@pytest.mark.parametrize(
    ("answer", "closes", "nodes"), [("Cancel", False, 4), ("Discard", True, 4), ("Save", True, 3)]
)
def test_closing_asks_about_unsaved_changes(user, path, answer, closes, nodes):
    user.answer(answer)
    assert user.window.close() == closes
    assert len(netdesigner.load(path).nodes) == nodes


def test_save_as_adds_the_extension(villager, tmp_path):
    def choose(dialog):
        dialog.setDirectory(str(tmp_path))
        villager.type("plan", dialog.focusWidget())

    villager.in_dialog(choose)
    villager.press("Ctrl+S")
    assert netdesigner.load(tmp_path / "plan.netdesign") == village()


def test_the_design_and_its_history_come_back_with_the_file(user, path, make_window):
    solved = user.solve()
    user.press("Ctrl+S")
    user.window.close()
    window = make_window()
    assert window.files.recent() == [path]
    window.files.open(path)
    assert window.canvas.picture.design.choices == solved.design.choices
    assert window.solver.convergence.history == solved.history
    assert window.solver.outcome.status.text() == "Proved optimal"


@pytest.mark.parametrize(("step", "code"), [("write_bytes", errno.ENOSPC), ("touch", errno.EACCES)])
def test_a_full_disk_or_read_only_folder_leaves_file_and_document(
    user, path, monkeypatch, step, code
):
    def fail(file, data=None, **_):
        if data:
            with file.open("wb") as half:
                half.write(data[: len(data) // 2])
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, step, fail)
    user.answer("Save")
    assert not user.window.close()
    message = user.read_message()
    assert f"{path}: cannot be written: {os.strerror(code).lower()}" in message
    assert netdesigner.load(path) == village()
    assert list(path.parent.iterdir()) == [path]
    assert user.window.isWindowModified()
    assert len(user.network.nodes) == 3


@pytest.mark.parametrize(("answer", "congestion"), [("Cancel", 0.125), ("Overwrite", 0)])
def test_saving_over_another_programs_changes_asks_first(user, path, answer, congestion):
    netdesigner.save(village(congestion=0.125), path)
    asked = user.answer(answer)
    user.press("Ctrl+S")
    assert "Another program has changed village.netdesign" in asked[0]
    assert netdesigner.load(path).costs.congestion == congestion


def test_a_bad_file_gets_a_dialog_with_its_place_and_changes_nothing(villager, tmp_path):
    bad = tmp_path / "bad.netdesign"
    bad.write_text('{"nodes": [{"id": "a", "demand": -1}]}')
    villager.window.files.open(bad)
    assert villager.read_message() == f"{bad}: node 'a': demand must not be negative, but is -1"
    assert villager.network == village()


def test_a_drop_opens_a_network_and_other_files_go_to_their_handler(window, tmp_path):
    netdesigner.save(village(), tmp_path / "a.netdesign")
    drop(window, tmp_path / "a.netdesign")
    assert window.document.network == village()
    handled = []
    window.accept_files({".probe"}, handled.extend)
    drop(window, tmp_path / "b.PROBE")
    assert handled == [tmp_path / "b.PROBE"]


def test_every_example_is_in_the_menu_and_solving_one_is_not_unsaved_work(user):
    menu = user.window.table.menu("File/Examples")
    menu.aboutToShow.emit()
    assert len(menu.actions()) == len(examples())
    menu.actions()[0].trigger()
    assert user.solve().status == "optimal"
    assert not user.window.isWindowModified()


def test_a_generator_explains_a_bad_value_and_then_makes_the_network(window):
    user, errors = User(window), []

    def fill(dialog):
        user.type("0", dialog.form.editors["rows"])
        errors.append(dialog.error.text())
        user.type("2", dialog.form.editors["rows"])

    user.in_dialog(fill)
    window.table["new_grid"].trigger()
    assert errors == ["Rows must be at least 1, but is 0."]
    assert len(user.network.nodes) == 12
