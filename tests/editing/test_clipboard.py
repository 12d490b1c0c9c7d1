import pytest

from netdesigner import InputError, Network, Node
from netdesigner.editing import clipboard
from netdesigner.editing.clipboard import Cell
from netdesigner.model.labels import columns_in

PAIR = Network([Node("a", 0, 0), Node("b", 3, 4)])


def paste(text, kind="nodes", network=PAIR):
    return clipboard.paste_table(network, kind, clipboard.read_block(text, kind))


@pytest.mark.parametrize(
    "text",
    [
        "Name\tX\tY\tDemand\r\nc\t1\t2\t1.5\r\n",
        "\ufeffID;x;y;DEMAND [kW]\nc;1;2;1,5\n\n",
        'node,easting,northing,load\n"c",1,2,"1,5"',
        "Customers 2031\t\t\t\n\t\t\t\n Name \tX (m)\tY (m)\tDemand\t\n\t\t\t\nc \t1\t2\t1,50\t\n",
    ],
)
def test_tables_paste_as_people_copy_them(text):
    pasted = paste(text)
    assert pasted.network.nodes[2:] == (Node("c", 1, 2, demand=1.5),)
    assert pasted.note == "Added 1 node."


def test_a_known_name_updates_its_item_and_a_missing_one_is_made_up():
    pasted = paste("Name\tDemand\nb\t2\n\t3\n")
    assert pasted.network.nodes[1:] == (Node("b", 3, 4, demand=2), Node("3", demand=3))


@pytest.mark.parametrize(("other", "value"), [("0,5", 1.234), ("0.5", 1234)])
def test_another_cell_settles_the_decimal_mark(other, value):
    assert paste(f"Name\tDemand\na\t1,234\nb\t{other}").network.nodes[0].demand == value


def test_links_without_a_length_are_measured_and_that_is_said():
    pasted = paste("Source\tTarget\tLength\na\tb\t\nb\ta\t0\n", "links")
    assert [(k.length, k.length_rule) for k in pasted.network.links] == [(5, "straight"), (0, None)]
    assert "Measured 1 length" in pasted.note


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("Name\tDemand\n\nc\t1,234", "nodes", "row 3, Demand: '1,234' can be read two ways"),
        ("Name\tDemand\nc\t1\nc\t2", "nodes", "row 3: the name 'c' is also in row 2"),
        ("Name\tDemand\nc\t1\t2", "nodes", "row 2 has more cells"),
        ("Name\tDemand\tLoad\nc\t1\t2", "nodes", "both mean Demand"),
        ("c\t1\t2", "nodes", "needs a header"),
        ("From\tTo\na\tz", "links", "row 2: there is no node 'z'"),
        ("Name\tLength\nl\t1", "links", "needs the columns From and To"),
    ],
)
def test_a_bad_block_is_refused_with_its_place(text, kind, message):
    with pytest.raises(InputError, match=message):
        paste(text, kind)


@pytest.mark.parametrize(
    ("text", "kind"),
    [("source\t1\t2\n", "nodes"), ("x\ny\n", "nodes"), ("source\tschool\nschool\tfarm\n", "links")],
)
def test_names_that_look_like_headers_are_still_cells(text, kind):
    assert clipboard.header_row(clipboard.read_block(text, kind), kind) is None


def test_a_single_column_may_come_with_its_heading():
    changes = clipboard.cell_changes(
        [["Demand (kW)"], ["4"]], ["a"], columns_in("general", "nodes")[3:]
    )
    assert changes == {"a": {"demand": 4}}


def test_a_block_longer_than_the_table_is_not_cut_short():
    with pytest.raises(InputError, match="has 2 rows"):
        clipboard.cell_changes([["1"], ["2"]], ["a"], columns_in("general", "nodes")[1:])


@pytest.mark.parametrize("name", ["=1+1", "'=1", "-x", "@a", 'say "hi"', "a\tb", "<b>&", "'t Hof"])
def test_names_travel_as_text(name):
    row = [Cell(name), Cell("-1", True)]
    text = clipboard.block_text([row])
    assert text[0] not in "=+-@"
    assert clipboard.read_block(text, "nodes") == [[name, "-1"]]
    assert "<b>" not in clipboard.block_html([row])
