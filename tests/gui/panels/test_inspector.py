from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale

from netdesigner import Costs, Link, LinkType, Node
from netdesigner.model.base.fields import fields_of
from tests.gui.networks import village
from tests.gui.user import SHIFT


def test_every_field_has_an_editor(window):
    inspector = window.inspector
    for kind, form in ((Node, inspector.nodes), (Link, inspector.links), (Costs, inspector.costs)):
        assert set(form.editors) == {field.name for field in fields_of(kind)}


def test_many_nodes_are_edited_in_one_step(villager):
    villager.press("Ctrl+A")
    box = villager.window.inspector.nodes.editors["demand"]
    assert (box.text(), box.placeholderText()) == ("", "mixed")
    villager.type("4", box)
    assert [node.demand for node in villager.network.nodes] == [0, 4, 4, 0]
    assert villager.document.history.count() == 1
    assert (box.text(), villager.document.history.undoText()) == ("4", "Set demand of 2 nodes")


def test_junctions_take_a_demand_only_when_asked(villager):
    inspector = villager.window.inspector
    kinds, box = inspector.roles, inspector.nodes.editors["demand"]
    villager.press("Ctrl+A")
    assert kinds.note.text() == "A demand typed below goes to 2 consumers."
    kinds.junctions.click()
    assert kinds.note.text() == "A demand typed below goes to 2 consumers and 1 junction."
    villager.type("4", box)
    assert [node.demand for node in villager.network.nodes] == [0, 4, 4, 4]
    villager.press("Ctrl+Z")
    villager.document.select(["plant", "corner"])
    assert not kinds.junctions.isChecked()
    assert kinds.note.text() == "A demand typed below goes to 1 junction."
    villager.type("5", box)
    assert [node.demand for node in villager.network.nodes] == [0, 2, 1, 5]


def test_a_selection_is_narrowed_by_kind(villager):
    kinds, document = villager.window.inspector.roles, villager.document
    document.select(["plant", "school", "corner"], ["A"])
    texts = [button.text() for button in kinds.buttons.values()]
    assert texts == ["1 consumer", "1 junction", "1 source", "1 link"]
    kinds.buttons["consumer"].click()
    assert (document.selection, kinds.isVisible()) == (({"school"}, set()), False)
    document.select()
    villager.window.table["only_consumers"].trigger()
    assert document.selection == ({"school", "farm"}, set())


@pytest.mark.parametrize(
    ("name", "typed", "reason"),
    [
        ("demand", "-1", "must not be negative"),
        ("demand", "lots", "'lots' is not a number"),
        ("demand", "1e999", "finite"),
        ("demand", "1,234", "two ways"),
        ("id", "farm", "already called 'farm'"),
        ("id", "", "must not be empty"),
    ],
)
def test_a_refused_value_says_why_and_leaves_the_old_one(villager, name, typed, reason):
    villager.click("school")
    form = villager.window.inspector.nodes
    shown = form.editors[name].text()
    villager.type(typed, form.editors[name])
    assert form.error.isVisible()
    assert reason in form.error.text()
    assert form.editors[name].text() == shown
    assert villager.network == village()


def test_a_tiny_rate_can_be_typed_and_read(villager):
    box = villager.window.inspector.costs.editors["congestion"]
    villager.type("0.0000062", box)
    assert (villager.network.costs.congestion, box.text()) == (6.2e-6, "6.2e-6")


def test_a_value_left_half_typed_goes_to_the_item_it_was_typed_for(villager):
    villager.double_click("school")
    villager.press("9")
    villager.click("farm")
    assert [node.demand for node in villager.network.nodes] == [0, 9, 1, 0]


def test_a_typed_length_is_fixed_until_it_is_emptied(villager):
    villager.click(villager.middle("A"))
    editors = villager.window.inspector.links.editors
    villager.type("10", editors["length"])
    assert editors["length_rule"].currentText() == "fixed"
    villager.drag("school", villager.pixel("school") + 20)
    villager.click(villager.middle("A"))
    assert villager.network.link("A").length == 10
    villager.type("", editors["length"])
    assert editors["length_rule"].currentText() == "measured"
    assert villager.network.link("A").length == pytest.approx(
        villager.network.node("school").x, 0.01
    )


def test_allowed_types_are_ticked_for_several_links(user):
    user.load(replace(village(), link_types=[LinkType("thin"), LinkType("R&D")]))
    user.click(user.middle("A"))
    user.click(user.middle("B"), SHIFT)
    button = user.window.inspector.links.editors["types"]
    button.fill_menu()
    button.choices.actions()[2].trigger()
    assert [link.types for link in user.network.links] == [("R&D",), ("R&D",), None, None]


def test_a_rate_that_every_type_overrides_is_pointed_out(user):
    user.load(replace(village(), link_types=[LinkType("thin", install=2)]))
    assert user.window.inspector.overridden.text() == "Link types set their own install."


def test_a_decimal_comma_locale_reads_and_shows_commas(user):
    QLocale.setDefault(QLocale("de_DE"))
    user.load(village(congestion=0.25))
    box = user.window.inspector.costs.editors["congestion"]
    assert box.text() == "0,25"
    user.type("1,125", box)
    assert user.network.costs.congestion == 1.125
    user.type("0.25", box)
    user.solve()
    assert user.window.solver.outcome.total.text() == "24,5"
