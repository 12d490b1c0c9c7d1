"""Tables join on the column that refers to the nodes, and nothing is lost or counted twice."""

import pytest

from netdesigner import InputError
from tests.formats.imports.looks import demands, ends, warned
from tests.formats.imports.test_maps import collection
from tests.formats.imports.test_tables import workbook

BUSES = "id,name,x,y\n1,Sub,0,0\n2,Mill,1,0\n3,Farm,2,0\n"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("tables/loads_join_by_row_id", {"3": 0.4, "1": 0.2}),
        ("tables/pandas_index_header", {"1": 0.4, "2": 0.5}),
        ("tables/second_load_overwrites", {"A": 49, "B": 26}),
        ("maps/plant_and_house_share_id", {"1": 40, "2": 60}),
        ("maps/collection_demand.geojson", {"school": 4}),
    ],
)
def test_the_loads_of_the_troubles(trouble, name, expected):
    found = trouble(name)
    assert demands(found) == expected
    assert not any(node.source for node in found.network.nodes if node.id in expected)


def test_the_buses_of_pandas_are_named_by_the_index_and_found_by_name(trouble):
    found = trouble("tables/pandas_index_header", sources=["Sub"])
    assert ([n.source for n in found.network.nodes], found.gaps) == ([True, False, False], ())


@pytest.mark.parametrize(
    "loads",
    [
        "load_id,bus_id,p_kw\n1,3,4\n2,2,2\n3,3,1\n",
        "id,connected to,p_kw\n1,Farm,4\n2,Mill,2\n3,Farm,1\n",
        "name,Knoten,Leistung\nshop,3,5\nbarn,2,2\n",
        "customer,at,demand\nAnn,3,5\nBo,2,2\n",
        "id,floors,demand\n3,1,5\n2,1,2\n",
        "name,fed by,demand\nFarm,Sub,5\nMill,Sub,2\n",
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_loads_land_on_the_nodes_that_they_refer_to(imported, loads, order):
    found = imported(dict([("n.csv", BUSES), ("t.csv", loads)][::order]))
    assert (demands(found), len(found.network.nodes)) == ({"3": 5, "2": 2}, 3)


def test_a_doubt_between_two_columns_of_numbers_is_named_and_can_be_settled(imported):
    files = {"n.csv": BUSES, "t.csv": "id,at,demand\n1,3,5\n2,2,2\n"}
    assert warned(imported(files), "'id' was taken to name its nodes, and not column 'at'")
    assert demands(imported(files, columns=[("id", "at")])) == {"3": 5, "2": 2}


def test_loads_join_the_ends_of_links_where_no_table_lists_the_nodes(imported):
    files = {
        "line.csv": "from,to,length\n1,2,1\n2,3,1\n",
        "load.csv": "id,bus,p_kw\n1,3,4\n2,3,1\n",
        "more.csv": "bus,p_mw\n3,0.002\n2,0.001\n",
    }
    found = imported(files)
    assert (demands(found), len(found.network.nodes)) == ({"3": 7, "2": 1}, 3)


def test_rows_that_links_end_at_stay_nodes_of_their_own(imported):
    files = {
        "n.csv": "id\nP\n",
        "t.csv": "id,bus,demand\nA,P,5\n",
        "l.csv": "from,to,length\nP,A,1\n",
    }
    assert demands(imported(files)) == {"A": 5}


def test_a_node_column_that_matches_nothing_is_named(imported):
    found = imported({"n.csv": BUSES, "t.csv": "id,bus,demand\n1,30,5\n2,20,2\n"})
    assert warned(found, "'id' was taken to name its nodes, and not column 'bus'")


def test_sheets_of_loads_add_up_and_that_is_named(imported):
    loads = [["node", "load"], ["a", 4]]
    book = workbook(N=[["id", "x", "y"], ["a", 0, 0]], Homes=loads, Pumps=loads)
    found = imported({"a.xlsx": book})
    assert demands(found) == {"a": 8}
    assert warned(found, "added to the equal one in a.xlsx, sheet 'Homes' at node 'a'")


def test_a_node_that_two_maps_repeat_counts_once(imported):
    found = imported(dict.fromkeys(("a.csv", "b.csv"), "id,x,y,demand\nA,1,2,5\n"))
    assert (demands(found), warned(found, "counts once")) == ({"A": 5}, True)


def test_demand_under_two_names_in_one_place_is_named(imported):
    found = imported({"a.csv": "id,x,y,demand\nA,1,2,5\n", "b.csv": "id,x,y,demand\nB,1,2,5\n"})
    assert warned(found, "in the very place of node 'B'")


def test_a_repeated_row_and_a_load_on_no_node_are_named(imported):
    found = imported({"n.csv": BUSES, "t.csv": "bus,demand\n2,5\n2,5\n3,1\n9,1\n"})
    assert warned(found, "t.csv: row 3: a row is repeated in full")
    assert warned(found, "t.csv: row 5: n.csv does not list node '9'")


def test_other_values_are_joined_and_never_overwritten(trouble, imported):
    assert trouble("tables/attribute_table").network.node("A").extra == {"phase": "2"}
    files = {"a.csv": "id,x,y,supply,owner\nP,0,0,5,Ann\n", "b.csv": "id,supply,owner\nP,9,Bo\n"}
    found = imported(files)
    node = found.network.node("P")
    assert (node.supply, sorted(node.extra.values())) == (5, ["Ann", "Bo"])
    assert warned(found, "its supply differs")


def test_ids_that_two_maps_share_need_a_word_on_which_is_meant(imported):
    files = {"houses.csv": "id,x,y\n1,0,0\n", "shops.csv": "id,x,y\n1,5,5\n"}
    with pytest.raises(InputError, match=r"may be a node of houses\.csv or of shops\.csv"):
        imported(files | {"t.csv": "id,demand\n1,7\n"})
    assert demands(imported(files | {"t.csv": "shop_id,demand\n1,7\n"})) == {"shops-1": 7}


def test_nodes_are_placed_through_a_table_of_coordinates(trouble, imported):
    nodes = trouble("tables/coordinates_in_other_table").network.nodes
    assert [(node.id, node.position) for node in nodes] == [("S", (0, 0)), ("A", (1, 0))]
    files = {
        "xy.csv": "id,x,y\n1,0,0\n2,3,4\n",
        "n.csv": "id,coord_id,demand\n1,2,5\n2,1,0\n",
        "l.csv": "from,to\n1,2\n",
    }
    found = imported(files)
    assert (found.network.node("1").position, ends(found)) == ((3, 4), [("1", "2")])
    with pytest.raises(InputError, match=r"n\.csv: row 4: xy\.csv has no '7'"):
        imported(files | {"n.csv": files["n.csv"] + "3,7,1\n"})


def test_the_parts_of_a_building_are_not_further_consumers(trouble, imported):
    found = trouble("maps/building_parts", sources=["P"], default_demand=10)
    assert found.network.total_demand == 10
    alone = "Polygon", [[(0, 0), (9, 0), (9, 9), (0, 0)]], {"building:part": "yes"}
    assert len(imported({"a.geojson": collection(alone)}).network.nodes) == 1
