import threading
from dataclasses import replace

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

import netdesigner
from netdesigner import LinkType, Node
from netdesigner.editing import edits
from netdesigner.gui import solving, theme
from netdesigner.gui.panels.outcome import Outcome
from netdesigner.solver.solve import solve_with
from tests.gui.networks import village
from tests.gui.user import LEFT, wait_until
from tests.support import DATA


@pytest.fixture
def under_way(user, monkeypatch):
    """A real solve that dwells on its first design until it is stopped, however fast the CPU."""

    def dwelling(network, options, progress, stop, start, **arguments):
        def report(state):
            progress(state)
            if state.design is not None:
                stop.wait()

        monkeypatch.undo()
        return solve_with(network, options, report, stop, start, **arguments)

    monkeypatch.setattr(solving, "solve_with", dwelling)
    user.window.files.open(DATA / "grid14.netdesign")
    user.window.solver.method.setCurrentIndex(2)
    QTest.mouseClick(user.window.toolbar.solve_button, LEFT)
    wait_until(lambda: user.window.solving.design is not None)


def column(table, title):
    at = [one.title for one in table.rows.columns].index(title)
    return [table.rows.cell(row, at).text for row in range(table.rows.rowCount())]


def test_open_solve_stop_solve_again_and_close(user, under_way):
    window = user.window
    window.finish_loading()
    assert user.canvas.picture.design is window.solving.design
    wait_until(lambda: window.solver.convergence.plot.shapes is not None)
    QTest.mouseClick(window.toolbar.stop_button, LEFT)
    stopped = user.wait_for_solve()
    assert (stopped.status, stopped.stopped_by, stopped.method) == ("feasible", "user", "gbd")
    assert window.solver.outcome.status.text().startswith("Not proved")

    window.solver.method.setCurrentIndex(0)
    solved = user.solve()
    assert window.solver.outcome.status.text() == "Proved optimal"
    assert stopped.lower_bound <= solved.cost.total <= stopped.cost.total + 1e-9
    upper = window.solver.convergence.plot.listDataItems()[0]
    assert upper.getData()[1][-1] == pytest.approx(solved.cost.total)
    user.answer("Discard")
    assert window.close()


def test_a_second_solve_goes_on_and_from_scratch_starts_from_nothing(user):
    window = user.window
    window.files.open(DATA / "n50-heavy.netdesign")
    window.solving.options = replace(window.solving.options, max_iterations=12)
    first = user.solve()
    user.press("F5")
    assert window.solving.design is first.design
    second = user.wait_for_solve()
    assert second.history[0][2:] == (first.lower_bound, first.cost.total)
    user.press("Ctrl+Shift+F5")
    assert user.wait_for_solve().history[0].lower == 0


def test_solving_a_proved_network_keeps_its_result_and_offers_a_fresh_start(villager):
    proved = villager.solve()
    villager.press("F5")
    assert (villager.window.solving.running, villager.document.result) == (False, proved)
    (button,) = (b for b in villager.canvas.banner.findChildren(QPushButton) if b.isVisible())
    QTest.mouseClick(button, LEFT)
    assert villager.wait_for_solve() is not proved


def test_closing_in_the_middle_of_a_solve_ends_its_thread(user):
    user.window.files.open(DATA / "grid21.netdesign")
    user.window.solver.method.setCurrentIndex(2)
    user.window.solver.textbook.setChecked(True)  # It needs many minutes on this network.
    user.press("F5")
    wait_until(lambda: len(user.window.solving.bounds) > 2)
    jobs = list(user.window.jobs.running)
    assert user.window.close()
    assert jobs
    assert not any(job.isRunning() for job in jobs)


def test_a_solve_of_the_last_network_never_lands_on_the_next(user, under_way):
    user.load(village())
    wait_until(lambda: not user.window.jobs.running)
    assert user.document.result is None
    assert user.canvas.picture.design is None


def test_the_panel_and_the_table_show_the_cost_in_its_parts(villager):
    villager.type("0.5", villager.window.inspector.costs.editors["congestion"])
    villager.solve()
    outcome, table = villager.window.solver.outcome, villager.window.tabs.design
    assert outcome.total.text() == "27"
    assert [label.text() for label in outcome.parts.values()] == ["7", "15", "5"]
    villager.window.show_tab(table)
    assert dict(zip(column(table, "Link"), column(table, "Flow"), strict=True)) == {
        "A": "3",
        "B": "1",
    }


def test_a_value_still_being_typed_counts_when_solve_is_pressed(villager):
    box = villager.window.inspector.costs.editors["congestion"]
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, "0.5")
    assert villager.solve().cost.total == pytest.approx(27)


def test_hovering_a_built_link_gives_its_flow_and_three_costs(villager):
    villager.solve()
    words = villager.canvas.describe(villager.canvas.item_at(villager.middle("A")))
    assert words.splitlines()[2:] == ["Flow 3", "Install 4", "Transport 12", "Congestion 0"]


def test_selecting_a_node_lights_its_path_from_the_source(villager):
    def glows(link, aside):
        beside = villager.point(villager.middle(link) + aside)
        return villager.canvas.grab().toImage().pixelColor(beside).name() == theme.current().glow

    villager.solve()
    villager.click("school")
    assert (glows("A", 40 + 6j), glows("B", 6 + 40j)) == (True, False)
    villager.click("farm")
    assert (glows("A", 40 + 6j), glows("B", 6 + 40j)) == (True, True)


def test_hovering_the_plot_gives_the_bounds(villager):
    villager.window.finish_loading()
    villager.solve()
    plot = villager.window.solver.convergence.plot
    plot.scene().sigMouseMoved.emit(
        plot.getViewBox().sceneBoundingRect().adjusted(0, 9, -1, 0).topRight()
    )
    assert "UB 22\nLB 22" in plot.readout.toPlainText()


def test_only_an_edit_of_the_problem_makes_the_design_stale_and_undo_mends_it(villager):
    villager.solve()
    villager.drag("corner", villager.pixel("corner") + 30)
    assert not villager.document.stale
    villager.drag("farm", villager.pixel("farm") + 30)
    assert villager.canvas.picture.stale
    assert villager.window.solver.outcome.status.text().startswith("Out of date")
    villager.press("Ctrl+Z")
    assert villager.window.solver.outcome.status.text() == "Proved optimal"


def test_an_edit_during_a_solve_makes_its_design_stale(user, under_way):
    user.type("0.7", user.window.inspector.costs.editors["congestion"])
    assert user.canvas.picture.stale
    user.press("Shift+F5")
    user.wait_for_solve()
    assert user.document.stale


def test_solve_as_i_edit_follows_from_the_previous_design(villager, monkeypatch):
    starts = []

    def spy(network, options, progress, stop, start, **arguments):
        starts.append((start, threading.current_thread() is threading.main_thread()))
        return solve_with(network, options, progress, stop, start, **arguments)

    monkeypatch.setattr(solving, "solve_with", spy)
    villager.window.table["follow"].trigger()
    first = villager.wait_for_solve()
    villager.choose(villager.middle("B"), "Forbidden")
    wait_until(lambda: not villager.document.stale)
    assert villager.document.result.cost.total == pytest.approx(27)
    assert starts == [(None, False), (first.design, False)]


@pytest.mark.parametrize("solved_before", [True, False])
def test_what_if_takes_two_clicks_and_shows_the_added_cost(villager, solved_before):
    if solved_before:
        villager.solve()
    villager.choose(villager.middle("B"), "What If This Link Is Impossible")
    villager.wait_for_solve()
    assert (
        villager.banner
        == "Without link 'B', the cheapest design costs 27, which is 5 (22.7%) more."
    )
    assert [group.label for group in villager.canvas.picture.groups] == ["Kept", "Added"]
    villager.canvas.banner.buttons[0].click()
    assert villager.network == village()
    assert villager.document.result.cost.total == pytest.approx(22)
    assert not villager.document.stale


def test_an_infeasible_network_is_explained_and_marked(user):
    network = village()
    user.load(replace(network, nodes=(*network.nodes, Node("island", 9, 9, demand=1))))
    assert user.solve().status == "infeasible"
    assert "'island'" in user.banner
    assert user.canvas.faulty.nodes == {"island"}


def test_solving_without_a_source_says_what_to_do(user):
    user.load(edits.remove(village(), {"plant"}))
    assert user.solve() is None
    assert "no source" in user.banner


def test_the_bill_of_materials_adds_up_by_type(user):
    types = [LinkType("thin", install=1, capacity=1), LinkType("thick", install=1.5)]
    user.load(replace(village(), link_types=types))
    user.solve()
    table = user.window.tabs.materials
    user.window.show_tab(table)
    assert column(table, "Material") == ["thin", "thick", "Total"]
    assert column(table, "Length") == ["3", "4", "7"]
    assert column(table, "Install") == ["3", "6", "9"]
    assert [group.label for group in user.canvas.picture.groups] == ["thin", "thick"]
    user.window.table["colour_utilisation"].trigger()
    assert [group.label for group in user.canvas.picture.groups] == [
        "Over 90%",
        "No capacity limit",
    ]


def test_the_parts_of_the_cost_have_the_places_of_the_total(user):
    nodes = [Node("plant", source=True), Node("farm", demand=1)]
    costs = netdesigner.Costs(install=1234.5678, transport=12.345678, congestion=0.0012345)
    user.load(netdesigner.Network(nodes, [netdesigner.Link("A", "plant", "farm", 1)], costs=costs))
    user.solve()
    outcome = user.window.findChild(Outcome)
    assert outcome.total.text() == "1246.915"
    assert [label.text() for label in outcome.parts.values()] == ["1234.568", "12.346", "0.00123"]
