"""From streets and buildings to a checked design, in the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from netdesigner.gui.dialogs.setup import SetupDialog
from netdesigner.gui.exchange.commands import Exchange
from netdesigner.model.base.bundled import examples
from tests.engineering.projects import heat_town, village
from tests.gui.user import wait_until


def dialog_of(user):
    (dialog,) = (each for each in user.window.findChildren(SetupDialog) if each.isVisible())
    return dialog


def test_new_asks_and_a_preset_fills_the_form(user):
    user.press("Ctrl+N")
    dialog = dialog_of(user)
    dialog.kinds["power"].click()
    dialog.page.presets["20 kV"].click()
    dialog.page.diversity.diversified.click()
    dialog.accept()
    network = user.network
    assert (network.engineering.voltage_kv, network.link_types[0].id) == (20, "NA2XS2Y 70")
    assert (network.units.length, network.units.flow) == ("m", "kW")


def test_changing_kind_is_one_undo_step(villager):
    before = villager.network
    villager.window.inspector.kind.click()
    dialog = dialog_of(villager)
    dialog.kinds["heat"].click()
    dialog.page.form.editors["return_c"].setText("90")
    dialog.page.form.editors["return_c"].committed.emit("90")
    dialog.accept()
    assert "above return_c" in dialog.error.text()
    dialog.page.form.editors["supply_c"].committed.emit("120")

    def prices(box):
        box.form.editors["interest"].committed.emit("0")
        box.accept()

    villager.in_dialog(prices)
    dialog.page.helper.click()
    dialog.accept()
    heat = villager.network.engineering
    assert (heat.supply_c, heat.return_c, heat.loss_value) == (120, 90, 7880)
    villager.document.history.undo()
    assert villager.network == before


def test_an_import_ends_by_asking_and_then_reads_the_bores(user, tmp_path):
    files = {
        "nodes.csv": "id,x,y,source,Load (kW)\nplant,0,0,yes,\nschool,30,40,,50\n",
        "links.csv": "from,to,Length (m)\nplant,school,50\n",
        "pipes.csv": "DN,Inner diameter (mm),EUR/m\nDN20,21.7,400\nDN32,36,500\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    importing = Exchange(user.window).import_files([tmp_path / name for name in files])
    wait_until(lambda: importing.imported is not None)
    importing.accept()
    dialog = dialog_of(user)
    dialog.kinds["general"].click()
    assert "Nobody has set the transport rate" in dialog.notes.text()
    dialog.kinds["heat"].click()
    dialog.accept()
    user.activate()
    result = user.solve()
    assert (result.links[0].type, result.check.holds) == ("DN32", True)
    assert "every limit holds" in user.window.solver.outcome.check.text()


@pytest.mark.parametrize("make", [village, heat_town])
def test_the_window_speaks_the_language_of_the_field(user, make):
    user.load(make(2))
    user.solve()
    tabs, texts = user.window.tabs, []
    for table in (tabs.nodes, tabs.links, tabs.design, tabs.materials, tabs.types):
        tabs.setCurrentWidget(table)
        texts += [column.title for column in table.rows.columns]
    built = user.document.result.links[-1]
    for selection in (((), ()), ([built.end], ()), ((), [built.id])):
        user.document.select(*selection)
        QApplication.processEvents()
        texts += [label.text() for label in user.window.findChildren(QLabel) if label.isVisible()]
    words = " ".join(texts)
    assert [
        word for word in ("ζ", "γ", "Congestion", "Transport", "xponent") if word in words
    ] == []
    assert all(word in words for word in ("Price (EUR/m)", "Carries (kW)", "Loading", "Peak load"))
    derived = next(at for at, column in enumerate(tabs.types.rows.columns) if column.derived)
    assert not tabs.types.rows.flags(tabs.types.rows.index(0, derived)) & Qt.ItemFlag.ItemIsEditable


def test_a_catalogue_is_copied_and_pasted_with_its_units(user):
    user.load(before := heat_town(2))
    table = user.window.tabs.types
    user.window.tabs.setCurrentWidget(table)
    table.selectAll()
    table.copy()
    table.paste()
    assert user.network == before
    QApplication.clipboard().setText("DN\tInner diameter (m)\tEUR/m\nDN350\t0.3444\t2900\n")
    table.paste()
    assert user.network.type_by_id["DN350"].diameter_mm == 344.4


def test_the_welcome_banner_offers_the_examples(user):
    user.window.files.open(examples()[0])
    offered = [button for button in user.canvas.banner.buttons if button.isVisible()]
    texts = ["Solve", "400 V village", "Heat network", "Wind farm", "Import…", "Draw"]
    assert [button.text() for button in offered] == texts
    offered[2].click()
    assert user.network.kind == "heat"


def test_a_type_without_its_data_is_named_in_the_banner_and_opens_no_dialog(user):
    user.load(heat_town(2))
    user.window.solving.toggle_following()
    user.window.tabs.types.add_type()
    wait_until(lambda: "No inner diameter" in user.banner)
    assert not user.window.solving.running
    assert QApplication.activeModalWidget() is None
