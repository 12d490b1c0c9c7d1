"""Choosing a report's settings in the real window."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from netdesigner.gui.exchange.report_dialog import ReportDialog
from netdesigner.model.report_settings import KEY, STUDY_SECTIONS, report_settings
from tests.exported import words_in
from tests.formats import samples
from tests.reports.towns import logo, with_settings


@pytest.fixture
def ask(window, monkeypatch, tmp_path):
    def ask(dossier):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "a"), ""))
        window.document.load(dossier)
        window.table["export_html"].trigger()
        return window.findChild(ReportDialog)

    return ask


def test_the_choices_reach_the_report_and_are_one_undo_step(window, ask, qtbot, tmp_path):
    dialog = ask(samples.solved())
    assert not any(dialog.sections[name].isEnabled() for name in STUDY_SECTIONS)
    qtbot.keyClicks(dialog.texts["client"], "Ann & Co")
    dialog.sections["schedule"].click()
    dialog.paper.setCurrentIndex(dialog.paper.findData("Letter"))
    qtbot.keyClick(dialog.texts["client"], Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: not window.jobs.labels, timeout=30_000)
    words, document = words_in(tmp_path / "a.html"), window.document
    assert ("Client: Ann & Co" in words, "Schedule" in words) == (True, False)
    assert report_settings(document.network, pytest.fail).paper == "Letter"
    assert (document.modified, document.stale) == (True, False)
    document.history.undo()
    assert (document.network, document.modified) == (samples.network(), False)


def test_it_opens_with_what_the_file_remembers_and_escape_changes_nothing(window, ask, qtbot):
    dialog = ask(with_settings(samples.solved(), author="Bo", sections=("plans",), logo=logo()))
    assert dialog.texts["author"].text() == "Bo"
    assert [name for name, box in dialog.sections.items() if box.isChecked()] == ["plans"]
    dialog.remove_logo.click()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert (window.document.modified, list(window.jobs.labels)) == (False, [])


def test_a_file_that_is_no_logo_is_refused_by_name(window, ask, qtbot, monkeypatch, tmp_path):
    dialog, path = ask(samples.solved()), tmp_path / "logo.png"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    for data, error in ((b"text", "must be a PNG"), (logo()[:20], "is damaged")):
        path.write_bytes(data)
        dialog.choose_logo.click()
        assert f"logo.png: the logo {error}" in dialog.error.text()
    path.write_bytes(logo())
    dialog.choose_logo.click()
    assert not dialog.error.isVisible()
    dialog.accept()
    qtbot.waitUntil(lambda: not window.jobs.labels, timeout=30_000)
    assert report_settings(window.document.network, pytest.fail).logo == logo()


def test_damaged_settings_are_pointed_out(ask):
    dossier = samples.solved()
    dialog = ask(replace(dossier, network=replace(dossier.network, extra={KEY: 7})))
    assert (dialog.error.isVisible(), "cannot be used" in dialog.error.text()) == (True, True)
    dialog.reject()
