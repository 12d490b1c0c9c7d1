"""Imported attributes in the tables and the inspector, and the filter that compares columns."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

from netdesigner.gui.tables.columns import record_columns
from netdesigner.gui.tables.row_filter import filtered
from netdesigner.model.base.errors import InputError
from tests.gui.networks import village

EXTRAS = (
    {"building": "plant", "name": "<b>Works</b>", "levels": None, "tags": {"a": [1]}},
    {"building": "House", "levels": "3", "addr:street": "Rock and Roll Road", "listed": True},
    {"building": "house", "levels": 1.5, "osm": 2**70},
    {},
)


def mapped():
    nodes = zip(village().nodes, EXTRAS, strict=True)
    return replace(village(), nodes=[replace(node, extra=extra) for node, extra in nodes])


def shown(text, kind="nodes", decimal="."):
    network = mapped()
    rows = filtered(getattr(network, kind), record_columns(network, kind), text, decimal)
    return " ".join(record.id for record in rows.items)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("building = house", "school farm"),
        ("Building!=house", "plant corner"),
        ("building =", "corner"),
        ("levels !=", "school farm"),
        ("demand > 1", "school"),
        ("demand = 1.0", "farm"),
        ("levels >= 1.5 AND levels < 3", "farm"),
        ("levels > 2", "school"),
        ('addr:street ~ "rock and roll"', "school"),
        ("listed = yes", "school"),
        ("source = true", "plant"),
        ("name = farm", "farm"),
        ("imported name ~ works", "plant"),
        (f"osm = {2**70}", "farm"),
        ("roll school", "school"),
        ("house and x = 4 and y > 0", "farm"),
        ("building = house and", "school farm"),
    ],
)
def test_a_filter_compares_columns(text, expected):
    assert shown(text) == expected


def test_a_filter_reads_the_files_keys_and_decimal_commas():
    assert shown("from = plant and length <= 4,5 and status = optional", "links", ",") == "A"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("bulding = house", "no column 'bulding'; did you mean 'building'"),
        ("demand > lots", "'lots' is not a number"),
        ("demand = lots", "'lots' is not a number"),
        ("demand >", "put a number after >"),
        ("> 3", "put a column before"),
        ("source > 3", "holds no numbers"),
        ("source = perhaps", "yes or no"),
    ],
)
def test_a_filter_that_cannot_be_read_says_why(text, reason):
    with pytest.raises(InputError, match=reason):
        shown(text)


def test_attributes_of_any_type_are_shown_sorted_and_copied_as_rows(user):
    user.load(mapped())
    table = user.window.tabs.nodes
    titles = [column.title for column in table.rows.columns]
    first = titles.index("building")
    assert titles[first : first + 4] == ["building", "levels", "imported name", "tags"]
    assert table.rows.data(table.rows.index(0, first + 3)) == '{"a": [1]}'
    table.sortByColumn(first + 1, Qt.SortOrder.AscendingOrder)
    assert table.rows.ids == ["farm", "school", "plant", "corner"]
    table.setFocus()
    user.press("Ctrl+A", "Ctrl+C", "Ctrl+V")
    assert (user.network, "unknown columns" in user.banner) == (mapped(), True)


def test_what_the_filter_shows_can_be_selected(user):
    user.load(mapped())
    tabs = user.window.tabs
    user.type("building = house", tabs.filter)
    assert tabs.select_shown.text() == "Select 2"
    assert user.document.selection.nodes == {"school", "farm"}
    user.type("colour = red", tabs.filter)
    assert tabs.nodes.rows.complaint == "There is no column 'colour'."
    assert not tabs.select_shown.isEnabled()


def test_the_inspector_shows_attributes_as_text_and_selects_by_them(user):
    user.load(mapped())
    label = user.window.inspector.attributes["nodes"]

    def words():
        return QTextDocumentFragment.fromHtml(label.text()).toPlainText().split()

    user.document.select(["plant"])
    assert words()[:5] == ["Attributes", "building", "plant", "name", "<b>Works</b>"]
    user.document.select(["plant", "farm"])
    assert words()[1:3] == ["building", "mixed"]
    user.document.set_values("Set", "nodes", {"corner": {"extra": {"building": "house"}}})
    user.document.select(["corner"])
    label.linkActivated.emit("0")
    assert user.document.selection.nodes == {"farm", "corner"}
