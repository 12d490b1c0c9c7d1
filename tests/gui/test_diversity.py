"""Diversity in the window."""

from dataclasses import replace

from PySide6.QtWidgets import QMessageBox

from netdesigner.gui.dialogs.diversity import DiversityDialog
from netdesigner.gui.exchange import commands
from netdesigner.gui.exchange.choosing import FileType
from netdesigner.model.demand.diversity import CURVES
from netdesigner.reports.registry import format_for
from tests.engineering.projects import street
from tests.gui.test_engineering import dialog_of
from tests.gui.user import wait_until


def titles(user, table):
    user.window.tabs.setCurrentWidget(table)
    return [column.title for column in table.rows.columns]


def test_a_new_power_project_must_say_what_its_loads_are(user):
    user.load(street("general", kw=2))
    user.window.set_up()
    dialog = dialog_of(user)
    dialog.kinds["heat"].click()
    dialog.kinds["power"].click()
    dialog.accept()
    assert "what the loads are" in dialog.error.text()
    dialog.page.diversity.own_peaks.click()
    assert "already after diversity" in dialog.page.diversity.doubt.text()
    dialog.accept()
    assert user.network.diversity == CURVES["kerber"].diversity


def test_a_plain_network_shows_nothing_of_it(villager):
    window = villager.window
    assert not window.inspector.diversity.isVisible()
    assert not {"Customers", "Coincidence a"} & {*titles(villager, window.tabs.nodes)}
    villager.document.select([villager.network.nodes[-1].id])
    assert window.inspector.nodes.editors["customers"].isHidden()


def test_own_figures_are_one_undo_step_and_make_the_design_stale(user):
    user.load(before := street())
    user.solve()
    assert {"Customers", "Sum of peaks (kW)", "Design flow (kW)"} <= {
        *titles(user, user.window.tabs.design)
    }
    assert user.window.solver.outcome.rules["peaks"].text() == "147 kW"
    user.window.inspector.diversity.click()
    form = (dialog := user.window.findChild(DiversityDialog)).form
    form.curves.activated.emit(form.curves.count() - 1)
    form.figures.editors["coincidence"].committed.emit("2")
    dialog.accept()
    assert user.network == before
    form.figures.editors["coincidence"].committed.emit("0.3")
    dialog.accept()
    assert (user.network.diversity.coincidence, user.document.stale) == (0.3, True)
    user.document.history.undo()
    assert (user.network, user.document.stale) == (before, False)


def test_a_slow_method_offers_the_ways_out(user):
    user.load(street())
    panel = user.window.solver
    panel.method.setCurrentIndex(1)
    assert panel.slow.isVisible()
    panel.slow.turn_off.click()
    assert (user.network.diversity, panel.slow.isVisible()) == (None, False)
    user.document.history.undo()
    panel.slow.default.click()
    assert (panel.method.currentData(), panel.slow.isVisible()) == ("branch-and-cut", False)


def test_the_model_is_exported_without_it_if_the_user_agrees(user, tmp_path, monkeypatch):
    user.load(network := replace(street(), name="Street"))
    path = tmp_path / "a.lp"
    monkeypatch.setattr(commands, "choose_target", lambda *_: (path, FileType("LP", ".lp")))
    accept = QMessageBox.ButtonRole.AcceptRole
    user.in_dialog(
        lambda box: next(b for b in box.buttons() if box.buttonRole(b) == accept).click()
    )
    commands.Exchange(user.window).choose_and_export(format_for(path))
    wait_until(path.exists)
    assert user.network == network
