import multiprocessing

import pytest
from PySide6.QtWidgets import QApplication, QFileDialog, QScrollArea

from netdesigner import load
from netdesigner.model.dossier import Dossier
from tests.gui.user import wait_until
from tests.studies.networks import triangle
from tests.support import DATA


def test_one_action_compares_all_the_methods(study, user):
    user.window.table["study_methods"].trigger()
    study.wait()
    page = study.panel.page("methods")
    assert study.column(page.table, 3) == ["2.5"] * 5
    assert study.column(page.table, 6) == ["optimal"] * 5


def test_studies_are_saved_with_the_file_and_can_be_cleared(study, user, tmp_path):
    page = study.run("sweep")
    user.document.save(tmp_path / "n.netdesign")
    user.load(triangle())
    assert page.table.rowCount() == 0
    user.window.files.open_any([tmp_path / "n.netdesign"])
    wait_until(lambda: page.table.rowCount() == 2)
    study.click(page.clear)
    assert (page.table.rowCount(), user.document.studies) == (0, {})


def test_a_damaged_study_is_reported_and_kept(study, user):
    user.document.load(Dossier(triangle(), studies={"growth": 5}))
    study.run("sweep")
    assert "'growth' is kept in the file" in study.panel.problems.words
    assert user.document.studies["growth"] == 5


def start_long(study, key):
    study.user.load(load(DATA / "n50-heavy.netdesign"))
    page = study.open(key)
    page.go.click()
    wait_until(lambda: page.study is not None)
    return page


def test_a_stopped_study_keeps_its_part(study, user):
    page = start_long(study, "methods")
    assert page.go.text() == "Stop"
    study.click(page.go)
    assert study.column(page.table, 6)[-1] == "not run"
    assert user.document.studies["methods"]["trials"][0]["history"]


def test_opening_another_network_drops_the_running_study(study, user):
    page = start_long(study, "methods")
    user.load(triangle())
    wait_until(lambda: not user.window.jobs.running)
    assert (page.study, user.document.studies) == (None, {})


def test_closing_the_window_ends_the_processes(study, user):
    page = study.open("growth")
    page.go.click()
    wait_until(multiprocessing.active_children)
    user.window.close()
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("key", "words"), [("sweep", "Congestion rate e"), ("runs", "My design 2")]
)
def test_a_study_exports_in_every_format(study, user, tmp_path, monkeypatch, key, words):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *a: (str(tmp_path / "out"), a[3]))
    user.document.select(links=["sa", "sb"])
    for action in study.run(key).entries.values():
        action.trigger()
        wait_until(lambda: not user.window.jobs.running)
        if action.text() == "CSV…":
            (tmp_path / "out.csv").rename(tmp_path / "points.csv")
    assert {path.suffix for path in tmp_path.glob("out.*")} == {".xlsx", ".csv", ".png", ".svg"}
    assert words in (tmp_path / "out.svg").read_text("utf-8")
    assert ";0," in (tmp_path / "out.csv").read_text("utf-8")


def test_each_page_fits_a_small_screen_and_the_canvas_gets_its_room_back(study, user):
    before, area = user.canvas.height(), study.panel.findChild(QScrollArea)
    for key in study.panel.buttons:
        study.open(key)
        QApplication.processEvents()
        assert not area.horizontalScrollBar().maximum()
        assert not area.verticalScrollBar().maximum()
    user.window.show_tab(user.window.tabs.nodes)
    wait_until(lambda: user.canvas.height() == before, 5)


def test_the_canvas_gets_its_room_back_after_closing_on_the_study_tab(study, user, make_window):
    before = user.window.tabs.height()
    study.open("runs")
    assert user.window.tabs.height() > before
    user.window.close()
    again = make_window()
    wait_until(lambda: again.tabs.height() == before, 5)
