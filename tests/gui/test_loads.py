"""The Peak Loads dialog, and changing many values at once."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QItemSelectionModel
from PySide6.QtTest import QTest

from netdesigner import Node
from netdesigner.engineering.setup import set_up
from netdesigner.gui.dialogs.loads import LoadsDialog
from tests.gui.tables.test_tables import click_cell, paste
from tests.model.test_peaks import town

BUILDINGS = "house", "school", "hall"


def values(user, name="demand"):
    return [getattr(node, name) for node in user.network.nodes[1:]]


def column(table, name):
    return [each.field.name for each in table.rows.columns].index(name)


@pytest.fixture
def planner(user):
    network = town()
    user.load(replace(network, nodes=[*network.nodes, Node("fork", 4, 0)]))
    return user


def type_over_all(user, name, text):
    table = user.window.tabs.nodes
    click_cell(user, table, 1, 0)
    table.selectAll()
    index = table.rows.index(1, column(table, name))
    table.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
    QTest.keyClicks(table, text[0])
    QTest.keyClicks(table.focusWidget(), text[1:])
    user.press("Return")


def test_typing_over_a_selection_changes_each_value_in_one_step(planner):
    type_over_all(planner, "demand", "+11")
    assert values(planner) == [21, 151, 61, 0]
    assert values(planner, "x") == [1, 2, 3, 4]
    assert len(planner.document.selection.nodes) == 5
    planner.document.history.undo()
    assert values(planner, "peak_from") == ["energy", "energy", None, None]
    type_over_all(planner, "energy", "-20%")
    assert values(planner) == [8, 112, 50, 0]
    assert values(planner, "energy") == [16000, 224000, 48000, None]


def test_a_negative_number_is_a_value_and_so_is_all_that_is_pasted(planner):
    type_over_all(planner, "x", "-20")
    assert values(planner, "x") == [-20, 2, 3, 4]
    type_over_all(planner, "energy", "-5")
    assert planner.banner.startswith("Node 'house': energy must not be negative")
    assert "-=5" in planner.banner
    click_cell(planner, table := planner.window.tabs.nodes, 3, column(table, "demand"))
    paste(planner, "+11")
    assert planner.network.node("hall").demand == 11


def test_the_inspector_changes_each_value(planner):
    planner.document.select(nodes=planner.network.node_index)
    planner.type("*1,5", planner.window.inspector.nodes.editors["demand"])
    assert values(planner) == [15, 210, 75, 0]


def test_pasted_rows_with_energy_get_a_peak(planner):
    click_cell(planner, planner.window.tabs.nodes, 1, 0)
    paste(planner, "Name\tEnergy (MWh/a)\ninn\t30\nhouse\t40\n")
    assert values(planner) == [20, 140, 50, 0, 15]


def test_new_hours_leave_given_peaks_unless_asked(planner):
    def act(dialog):
        dialog.energy.hours.setText("1000")
        dialog.accept()

    planner.in_dialog(act)
    planner.window.table["loads"].trigger()
    assert values(planner) == [20, 280, 50, 0]
    dialog = LoadsDialog(planner.window, planner.network, BUILDINGS)
    dialog.energy.replace_others.setChecked(True)
    assert dialog.outcome.node("hall").demand == 60
    dialog.energy.hours.setText("0")
    assert dialog.outcome is None
    assert "at least 1" in dialog.error.text()


def test_the_result_names_hours_that_were_assumed(user):
    user.load(set_up(town(), town().engineering, "heat-pipes", str))
    user.solve()
    assert "an assumed 2000 full-load hours" in user.window.solver.outcome.note.text()


def test_classes_for_a_selection(window):
    dialog = LoadsDialog(window, town("power"), ["house"])
    dialog.ways.button(1).click()
    dialog.classes.counts["home"].setValue(1)
    dialog.classes.counts["heat pump"].setValue(1)
    dialog.classes.peak_boxes["home"].setText("21")
    house = dialog.outcome.node("house")
    assert (house.load_classes, house.demand) == ("home + heat pump", 25)
    assert "diversity" in dialog.cautions.text()


def test_a_building_that_becomes_a_source_keeps_its_load_beside_it(planner):
    planner.document.set_values("Set source", "nodes", {"house": {"source": True}})
    load = planner.network.node("house (load)")
    assert (load.demand, load.energy, load.peak_from) == (10, 20000, "energy")


def test_a_plain_network_shows_nothing_of_this(villager):
    villager.window.show_tab(table := villager.window.tabs.nodes)
    names = {each.field.name for each in table.rows.columns}
    assert not names & {"energy", "peak_from", "load_classes", "customers"}
