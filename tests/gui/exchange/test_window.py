"""Importing and exporting through the real window."""

import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QProgressDialog, QPushButton

from netdesigner.formats.exports import tables
from netdesigner.formats.progress import report
from netdesigner.gui.exchange import import_dialog
from netdesigner.gui.exchange.import_dialog import ImportDialog
from netdesigner.gui.exchange.report_dialog import ReportDialog
from tests.formats import samples
from tests.formats.imports.test_tables import LINK_ROWS, NODE_ROWS, workbook
from tests.support import DATA

HOUSES = (
    "name,x,y,load,winter\n<b>&,500000,6000500,1,10\nb,500030,6000540,2,20\nc,500090,6000500,3,30\n"
)
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


@pytest.fixture
def drop(window, settle, tmp_path):
    def drop(name, content, wait=True):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        window.files.open_any([path])
        dialog = window.findChild(ImportDialog)
        if wait:
            settle(dialog)
        return dialog

    return drop


@pytest.fixture
def choose(window, qtbot, monkeypatch, tmp_path):
    """Runs an action whose file dialog is answered with that name and filter."""

    def choose(action, name, kind=0, wait=True):
        def answer(parent, title, offered, filters):
            return str(tmp_path / name), filters.split(";;")[kind]

        monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
        window.table[action].trigger()
        if (dialog := window.findChild(ReportDialog)) and dialog.isVisible():
            dialog.accept()
        if wait:
            qtbot.waitUntil(lambda: not window.jobs.labels, timeout=30_000)

    return choose


def endless(started):
    def work(*_):
        started.set()
        while not threading.Event().wait(0.01):
            report("Working")

    return work


def test_the_user_corrects_a_column_clicks_a_source_and_imports(window, drop, settle, qtbot):
    dialog = drop("houses.csv", HOUSES)
    assert dialog.totals.text().startswith("3 nodes, 3 links, 0 sources, total demand 6,")
    qtbot.keyClicks(dialog.layers.boxes["demand"], "w")
    settle(dialog)
    qtbot.waitUntil(lambda: dialog.preview.rendering.size == dialog.preview.size())
    spot = dialog.preview.rendering.points[0]
    qtbot.mouseClick(dialog.preview, LEFT, pos=QPoint(round(spot.real), round(spot.imag)))
    assert not dialog.button.isEnabled()
    settle(dialog)
    assert "'<b>&' is a source, so it loses its demand of 10" in dialog.notes.toPlainText()
    qtbot.mouseClick(dialog.button, LEFT)
    network = window.document.network
    assert ([node.id for node in network.sources], network.total_demand) == (["<b>&"], 50)
    assert window.document.modified


def test_adding_to_the_open_network_is_one_undo_step(window, drop, settle, qtbot):
    window.document.load(samples.solved())
    dialog = drop("houses.csv", HOUSES.replace("<b>&", "a"))
    dialog.add.click()
    settle(dialog)
    qtbot.mouseClick(dialog.button, LEFT)
    assert (len(window.document.network.nodes), window.document.stale) == (7, True)
    window.document.history.undo()
    assert (window.document.network, window.document.stale) == (samples.network(), False)


def test_an_ambiguous_number_is_asked_about(drop, settle):
    dialog = drop("a.csv", 'from,to,length\na,b,"1,234"\n')
    assert "ambiguous" in dialog.error.text()
    assert "see Decimal mark" in dialog.error.text()
    dialog.options.decimal.setCurrentIndex(dialog.options.decimal.findData("point"))
    settle(dialog)
    assert dialog.imported.network.links[0].length == 1234


def test_a_workbook_of_several_networks_waits_for_the_choice_of_sheets(drop, settle):
    dialog = drop("a.xlsx", workbook(Small=NODE_ROWS[:-1], Large=NODE_ROWS, Links=LINK_ROWS))
    assert "several networks" in dialog.error.text()
    dialog.layers.list.item(0).setCheckState(Qt.CheckState.Unchecked)
    settle(dialog)
    assert dialog.totals.text().startswith("3 nodes, 2 links")


def test_a_failed_import_leaves_the_document_as_it_was(window, drop, qtbot):
    window.document.load(samples.solved())
    dialog = drop("a.geojson", "{")
    assert "not valid JSON" in dialog.error.text()
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.isVisible()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert (window.document.dossier, window.document.modified) == (samples.solved(), False)


def test_an_added_file_that_cannot_be_read_is_left_out(window, drop, settle, tmp_path, monkeypatch):
    errors = []
    monkeypatch.setattr(window, "show_error", errors.append)
    dialog = drop("houses.csv", HOUSES)
    dialog.add_files([tmp_path / "none.csv"])
    settle(dialog)
    assert "none.csv: cannot be read" in str(errors[0])
    assert dialog.button.isEnabled()


def test_a_long_import_can_be_cancelled(window, drop, qtbot, monkeypatch):
    monkeypatch.setattr(import_dialog, "read_files", endless(started := threading.Event()))
    dialog = drop("a.csv", HOUSES, wait=False)
    qtbot.waitUntil(started.is_set)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: not window.jobs.running)
    assert not window.document.network.nodes


def test_exports_get_their_extension_and_the_chosen_kind_of_csv(window, choose, tmp_path):
    assert not window.table["export_pdf"].isEnabled()
    window.document.load(samples.solved())
    choose("export_csv", "links", kind=1)
    choose("export_pdf", "report.pdf")
    choose("export_lp", "model")
    assert "minimize" in (tmp_path / "model.lp").read_text(encoding="utf-8").lower()
    assert ";412,5;" in (tmp_path / "links.csv").read_text(encoding="utf-8")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_every_export_is_of_the_built_design_while_that_is_ticked(window, choose, tmp_path):
    window.document.load(samples.solved())
    for links in (2, 5):
        window.table["export_built_only"].trigger()
        assert window.table["export_built_only"].isChecked() == (links == 2)
        choose("export_kml", "a.kml")
        choose("export_svg", "a.svg")
        assert (tmp_path / "a.kml").read_text(encoding="utf-8").count("<LineString>") == links
        assert ("Candidate" in (tmp_path / "a.svg").read_text(encoding="utf-8")) == (links == 5)


def test_the_plot_is_saved_as_a_picture_and_as_csv(window, choose, tmp_path):
    window.document.load(samples.stale())
    choose("export_plot", "plot.svg")
    choose("export_plot", "plot.csv")
    assert "Stale" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    lines = (tmp_path / "plot.csv").read_text(encoding="utf-8-sig").splitlines()
    assert (lines[0], len(lines)) == ("iteration,seconds,lower_bound,upper_bound,gap,Note", 4)


def test_the_saved_plot_has_the_axis_that_the_window_shows(window, choose, tmp_path):
    window.document.load(samples.solved())
    for at, title in enumerate(("Time (s)", "Iteration")):
        window.solver.convergence.axis.setCurrentIndex(at)
        choose("export_plot", "plot.svg")
        assert title in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_the_drawing_is_copied(window, choose):
    window.document.load(samples.solved())
    choose("copy_drawing", "")
    assert QApplication.clipboard().image().width() == 2200


def test_a_long_export_shows_progress_and_cancelling_leaves_no_file(
    window, choose, qtbot, monkeypatch, tmp_path
):
    monkeypatch.setattr(tables, "write_sheets", endless(threading.Event()))
    window.document.load(samples.solved())
    choose("export_xlsx", "a.xlsx", wait=False)
    progress = window.findChild(QProgressDialog)
    qtbot.waitUntil(lambda: progress.isVisible() and progress.labelText() == "Working…")
    qtbot.mouseClick(progress.findChild(QPushButton), LEFT)
    qtbot.waitUntil(lambda: not window.jobs.labels)
    assert not list(tmp_path.glob("*.xlsx"))


def test_warnings_come_first_and_a_click_shows_the_item(drop, qtbot):
    rows = "".join(f"n{at},{500000 + at},6000000,1\n" for at in range(50))
    dialog = drop("a.csv", f"id,x,y,load\n{rows}<i>,0,0,1\n")
    text = dialog.notes.toPlainText()
    assert text.index("Needs a look") < text.index("'<i>' lies far") < text.index("What was done")
    spot = dialog.notes.cursorRect(dialog.notes.document().find("lies")).center()
    qtbot.mouseClick(dialog.notes.viewport(), LEFT, pos=spot)
    assert dialog.layers.sample.selectedItems()[0].text() == "<i>"
    assert dialog.preview.ringed == ("<i>",)


def test_geojson_named_json_is_imported_whatever_the_order_of_its_keys(drop):
    dialog = drop("a.json", (DATA / "troubles" / "graphs" / "sorted_keys.json").read_bytes())
    assert len(dialog.imported.network.links) == 25
