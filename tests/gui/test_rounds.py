"""Stepping, replaying and presenting a solve in the real window."""

import csv
from dataclasses import replace

import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget, QFileDialog

from netdesigner.gui.solving import PACES
from netdesigner.model.base.bundled import resource
from netdesigner.solver.options import Options
from netdesigner.teaching.outline import Stage
from tests.gui.user import LEFT, PLAIN, wait_until
from tests.towns import town


@pytest.fixture
def lecturer(user):
    user.window.files.open(resource("examples", "9-teaching.netdesign"))
    user.window.solver.set_options(Options(method="gbd", textbook=True))
    user.window.finish_loading()
    user.replay = user.window.rounds.replay
    return user


def step(user, rounds=1):
    for _ in range(rounds):
        count = user.replay.count if user.window.solving.running else 0
        user.press("F8")
        wait_until(
            lambda count=count: user.replay.count == count + 1 and user.window.solving.pacer.holding
        )
    wait_until(lambda: user.replay.stage == Stage.CUT)


def row(user, at):
    rows = user.window.rounds.tab.table.rows
    return [rows.data(rows.index(at, column)) for column in range(rows.columnCount())]


def test_a_step_shows_the_round_on_the_canvas_in_the_table_and_in_the_method(lecturer):
    window = lecturer.window
    step(lecturer, 2)
    words = "The master expected 24 for this tree; it costs 89, so a cut now tells it so."
    assert lecturer.banner == f"Round 2. {words}"
    assert row(lecturer, 1) == ["2", "24", "89", "24", "75", "1 Benders cut", words]
    picture = window.canvas.picture
    assert len(picture.marks.proposed) == 7
    assert picture.marks.cuts[0].weights
    assert picture.design.cost.total == pytest.approx(75)
    wait_until(lambda: window.solver.outcome.status.text() == "Paused")
    method = window.rounds.method
    assert method.isVisible()
    wait_until(lambda: method.lit == "cut")
    assert method.cards["cut"].instance.text().startswith("t ≥ 65 −")
    QTest.mouseClick(method.cards["master"], LEFT)
    assert method.lit == "master"
    assert not window.canvas.picture.marks.cuts[0].weights


def test_solve_goes_on_from_a_pause_and_the_rounds_can_be_replayed(lecturer):
    window, replay = lecturer.window, lecturer.replay
    step(lecturer)
    result = lecturer.solve()
    assert (result.status, replay.count, replay.at) == (
        "optimal",
        result.iterations,
        replay.count - 1,
    )
    lecturer.press("Left", "Left", "Right")
    assert replay.at == replay.count - 2
    window.rounds.tab.slider.setValue(3)
    assert lecturer.banner.startswith("Round 4. ")
    assert window.rounds.tab.table.currentIndex().row() == 3
    window.show_tab(window.tabs.design)
    assert window.canvas.picture.marks is None
    assert window.canvas.picture.design is result.design
    assert not window.rounds.method.isVisible()


def test_a_click_on_the_plot_goes_to_that_round_of_an_ordinary_solve(lecturer):
    convergence = lecturer.window.solver.convergence
    lecturer.solve()
    assert lecturer.canvas.picture.marks is None
    convergence.axis.setCurrentIndex(1)
    plot = convergence.plot
    plot.grab()
    place = plot.getViewBox().mapViewToScene(QPoint(7, 100).toPointF())
    QTest.mouseClick(plot.viewport(), LEFT, PLAIN, plot.mapFromScene(place))
    assert lecturer.banner.startswith("Round 7. ")
    assert plot._under(place)[1][2:] == lecturer.replay.round.bounds[2:]


def test_another_method_solves_again_and_a_pace_opens_the_rounds(lecturer):
    window = lecturer.window
    lecturer.solve()
    window.solver.set_options(Options(method="oa", textbook=True))
    assert lecturer.solve().iterations == lecturer.replay.count > 3
    window.table[f"pace_{max(filter(None, PACES))}"].trigger()
    assert lecturer.solve().method == "oa"
    assert window.solving.pacer.held_seconds > 0
    assert window.rounds.tab.isVisible()


def test_a_selected_link_shows_its_tangents_and_the_masters_error(lecturer):
    lecturer.window.solver.set_options(Options(method="oa", textbook=True))
    step(lecturer)
    lecturer.click(lecturer.middle("SB"))
    card = lecturer.window.solver.tangents
    assert card.isVisible()
    # The first master has no tangent, and sends all 10 units of demand this way: 0.2 × 10².
    assert card.value.text() == "1 tangent; error 20 at load 10. The master counts 0 of 20."
    lecturer.solve()
    assert card.value.text().endswith("The master is exact.")
    lecturer.press("Esc")
    assert not card.isVisible()


def test_stop_works_while_paused(lecturer):
    step(lecturer, 2)
    lecturer.press("Shift+F5")
    result = lecturer.wait_for_solve()
    assert (result.stopped_by, result.iterations, lecturer.replay.count) == ("user", 2, 2)


def test_a_stopped_run_does_not_replace_a_better_result(lecturer):
    proved = lecturer.solve()
    step(lecturer)
    lecturer.press("Shift+F5")
    assert lecturer.wait_for_solve() is proved
    assert "earlier result, which is kept" in lecturer.banner
    assert lecturer.window.solver.convergence.history[-1].upper == pytest.approx(75)


@pytest.mark.parametrize("key", ["F8", "F5"])
def test_another_method_starts_afresh_from_a_pause(lecturer, key):
    step(lecturer, 2)
    lecturer.window.solver.set_options(Options(method="oa", textbook=True))
    lecturer.press(key)
    wait_until(lambda: lecturer.replay.count)
    assert row(lecturer, 0)[5] == "7 Benders cuts, 7 tangents"


def test_arrow_keys_turn_rounds_even_with_a_node_selected(lecturer):
    step(lecturer, 2)
    lecturer.click("F")
    lecturer.press("Left")
    assert (lecturer.replay.at, lecturer.document.modified) == (0, False)


def test_solve_as_i_edit_takes_over_from_a_pause(lecturer):
    step(lecturer)
    lecturer.window.table["follow"].trigger()
    lecturer.document.set_values("Demand", "nodes", {"F": {"demand": 3}})
    wait_until(lambda: lecturer.document.result and not lecturer.document.stale)
    assert lecturer.document.result.status == "optimal"


def test_an_edit_while_paused_ends_the_solve_and_undo_brings_its_rounds_back(lecturer):
    step(lecturer, 2)
    lecturer.document.edit("Delete", replace(lecturer.network, links=lecturer.network.links[2:]))
    assert lecturer.canvas.picture.marks is None
    lecturer.canvas.repaint()
    lecturer.wait_for_solve()
    assert lecturer.document.stale
    assert "has changed" in lecturer.window.rounds.tab.note.text()
    lecturer.press("Ctrl+Z")
    assert lecturer.banner.startswith("Round 2. ")


def test_a_renaming_while_paused_keeps_the_solve_and_shows_the_new_name(lecturer):
    step(lecturer)
    lecturer.document.set_values("Rename", "nodes", {"C": {"id": "<b>mill"}})
    step(lecturer)
    assert "<b>mill" in lecturer.canvas.picture.design.feeder
    rows = lecturer.window.rounds.tab.table.rows
    assert "&lt;b&gt;mill" in rows.data(rows.index(0, 5), Qt.ItemDataRole.ToolTipRole)
    assert lecturer.solve().status == "optimal"


def test_the_window_closes_while_paused_and_presenting(lecturer, make_window):
    step(lecturer)
    lecturer.press("F11")
    (job,) = (job for job in lecturer.window.jobs.running if job.label)
    assert lecturer.window.close()
    assert job.isFinished()
    again = make_window()
    assert not again.isFullScreen()
    assert again.solver.isVisible() and again.toolbar.isVisible()


def test_a_large_network_pauses_without_a_recording(lecturer):
    window = lecturer.window
    lecturer.load(town(6))
    window.solver.set_options(Options())
    lecturer.press("F8")
    wait_until(lambda: window.solving.pacer.holding)
    window.show_tab(window.rounds.tab)
    assert window.rounds.tab.note.text().startswith("Rounds are recorded for networks of up to")
    lecturer.press("F11")
    wait_until(lambda: window.rounds.presenter.caption.words.startswith("Paused. The best design"))


def test_presenting_shows_three_things_and_puts_the_rest_back(lecturer):
    window, presenter = lecturer.window, lecturer.window.rounds.presenter

    def shown():
        return {dock.widget() for dock in window.findChildren(QDockWidget) if dock.isVisible()}

    before = shown()
    lecturer.press("F11")
    lecturer.activate()
    assert shown() == {presenter.caption, presenter.plot}
    assert not (window.toolbar.isVisible() or window.menuBar().isVisible() or lecturer.banner)
    lecturer.press("Right")
    wait_until(lambda: presenter.caption.words.startswith("The master expected 23 "))
    assert not window.grab().isNull()
    lecturer.click(lecturer.pixel("E") * window.canvas.magnification)
    assert lecturer.document.selection.nodes == {"E"}
    lecturer.press("Esc")
    assert shown() == before
    assert window.canvas.magnification == 1 and not window.isFullScreen()


def test_a_run_exports_as_a_table_and_as_an_animation(lecturer, tmp_path, monkeypatch):
    lecturer.window.solver.set_options(Options(method="oa", textbook=True))
    count = lecturer.solve().iterations
    for key, name in (("export_rounds", "r.csv"), ("export_animation", "r.gif")):
        monkeypatch.setattr(
            QFileDialog, "getSaveFileName", lambda *_, n=name: (str(tmp_path / n), "")
        )
        lecturer.window.table[key].trigger()
        wait_until(lambda name=name: lecturer.banner == f"Wrote {name}.")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == count
    assert [
        float(rows[0][key]) for key in ("Master's value", "True cost", "Tangents")
    ] == pytest.approx([23, 75, 7])
    with Image.open(tmp_path / "r.gif") as animation:
        assert animation.n_frames == 2 * count - 1
