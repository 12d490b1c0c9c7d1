from dataclasses import replace

from PySide6.QtCore import QLocale, QPoint
from PySide6.QtTest import QTest

from netdesigner import LinkType
from tests.gui.user import LEFT
from tests.studies.networks import triangle


def test_one_key_sweeps_and_says_how_long_the_design_stays_optimal(study, user):
    user.press("F6")
    study.wait()
    page = study.panel.page("sweep")
    assert study.column(page.table, 3) == ["2 + 5 e", "3 + 2 e"]
    assert page.note.words.startswith("Design 1 stays optimal for e from 0 to 0.333333.")
    assert study.drawn == ("ab sa", None)
    assert user.banner == "At e = 0.1, design 1 of 2 costs 2.5."


def test_the_slider_the_plot_and_the_table_each_change_the_canvas(study, user):
    page = study.run("sweep")
    QTest.mouseClick(page.slider, LEFT, pos=QPoint(page.slider.width() - 1, 5))
    assert (page.value, study.drawn) == (1, ("sa sb", "ab sa"))
    study.click_row(page.table, 0)
    assert (page.value, study.drawn) == (0.2, ("ab sa", None))
    page.changes.click()
    QTest.mouseClick(page.plot.viewport(), LEFT, pos=QPoint(page.plot.width() - 60, 50))
    assert study.drawn == ("sa sb", None)
    user.window.show_tab(user.window.tabs.nodes)
    assert study.drawn == (None, None)


def test_a_large_design_is_priced_off_the_windows_thread(study, monkeypatch):
    monkeypatch.setattr("netdesigner.gui.study.sweep_page._QUICK_LINKS", 0)
    study.run("sweep").move_to(0.9)
    assert study.drawn == ("ab sa", None)
    study.wait()
    assert study.drawn == ("sa sb", "ab sa")


def test_using_a_rate_is_an_undoable_edit_with_a_proved_result(study, user):
    page = study.run("sweep")
    page.move_to(0.5)
    study.click(page.adopt)
    result = user.document.result
    assert (user.network.costs.congestion, result.status, result.cost.total) == (0.5, "optimal", 4)
    assert not user.document.stale
    assert "stays optimal" in page.note.words
    user.document.history.undo()
    assert user.network.costs.congestion == 0.1


def test_an_edit_makes_it_stale_and_undo_renews_it(study, user):
    page = study.run("sweep")
    user.document.set_values("Forbid", "links", {"sb": {"status": "forbidden"}})
    page.move_to(0.9)
    study.wait()
    page.move_to(0.8)
    assert page.note.words.startswith("Out of date")
    assert (study.drawn, page.adopt.isEnabled()) == ((None, None), False)
    user.document.history.undo()
    study.wait()
    assert page.note.words.startswith("Design 2 stays optimal")


def test_a_bad_range_gets_a_message(study, user):
    page = study.open("sweep")
    refusals = {"1": "range is empty", "2": "reversed", "": "type a number", "<b>": "'<b>' is not"}
    for start, message in refusals.items():
        user.type(start, page.low)
        assert message in page.note.words
    assert not user.document.studies


def test_decimal_commas_and_tiny_rates_are_read_and_shown(study, user):
    QLocale.setDefault(QLocale("de_DE"))
    page = study.open("sweep")
    user.type("6,2e-6", page.low)
    study.wait()
    assert study.column(page.table, 1) == ["6,2e-6", "0,33333"]


def test_an_infeasible_network_is_explained(study, user):
    user.load(triangle(supply=1))
    assert study.run("sweep").note.words.startswith("No design exists, at any rate")


def test_only_what_has_an_effect_is_offered(study, user):
    kinds = [LinkType("thin", install=1, congestion=0.4, transport_factor=0)]
    user.load(replace(triangle(), link_types=kinds))
    page = study.run("sweep")
    assert [page.parameter.itemData(at) for at in range(page.parameter.count())] == [
        "prices",
        "losses",
    ]
    assert study.column(page.table, 3) == ["0.8 + 3 k", "2 + 2 k"]
    page.move_to(2)
    study.click(page.adopt)
    assert (user.network.link_types[0].install, user.document.result.cost.total) == (2, 6)
    assert not user.document.stale


def test_a_saved_sweep_is_replaced_only_when_the_user_agrees(study, user):
    page = study.run("sweep")
    page.high.setText("2")
    asked = user.answer("Cancel")
    study.click(page.go)
    assert "Replace the sweep of the congestion rate from 0 to 1?" in asked[0]
    assert user.document.studies["sweep"]["to"] == 1
    user.answer("Replace")
    study.click(page.go)
    assert user.document.studies["sweep"]["to"] == 2
