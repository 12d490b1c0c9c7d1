import pytest

from netdesigner import InputError


def graphml(body, keys="", direction="undirected"):
    declared = "".join(
        f'<key id="{name}" for="all" attr.name="{name}" attr.type="string"/>'
        for name in keys.split()
    )
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">\n'
        f'{declared}\n<graph edgedefault="{direction}">\n{body}\n</graph></graphml>'
    )


def data(**values):
    return "".join(f'<data key="{key}">{value}</data>' for key, value in values.items())


def node(name, inside="", **values):
    return f'<node id="{name}">{inside}{data(**values)}</node>\n'


def edge(start, end, inside="", **values):
    return f'<edge id="0" source="{start}" target="{end}">{inside}{data(**values)}</edge>\n'


def drawn(label, x, y):
    box = f'<y:Geometry x="{x}" y="{y}" width="30" height="10"/>'
    return (
        f'<data key="g"><y:ShapeNode>{box}<y:NodeLabel>{label}</y:NodeLabel></y:ShapeNode></data>'
    )


def arrows(source, target):
    return f'<data key="g"><y:Line><y:Arrows source="{source}" target="{target}"/></y:Line></data>'


YED = graphml(
    node("n0", drawn("Works", 0, 0))
    + f'<node id="n1" yfiles.foldertype="group">{drawn("Estate", 0, 0)}<graph>'
    + node("n1::n0", drawn("&lt;b&gt;&amp;", 30, 40))
    + node("n1::n1", drawn("", 0, 40))
    + "</graph></node>"
    + edge("n0", "n1::n0", arrows("none", "none"))
    + edge("n0", "n1::n1", arrows("standard", "none"))
    + edge("n0", "n1"),
    direction="directed",
)
STREETS = graphml(
    data(crs="epsg:4326")
    + node("1", x="2.0", y="48.0")
    + node("2", x="2.001", y="48.0")
    + edge(1, 2, length="74.625")
    + edge(2, 1, length="74.625")
    + edge(1, 2, length="90.5", geometry="LINESTRING (2.001 48, 2.0005 48.0002, 2 48)")
    + edge(2, 2, length="30"),
    "crs x y length geometry",
    "directed",
)


def test_yed_gives_names_positions_and_directions_from_its_drawing(imported):
    found = imported({"a.graphml": YED})
    nodes = [(n.id, n.x, n.y) for n in found.network.nodes]
    assert nodes == [("Works", 15, -5), ("<b>&", 45, -45), ("n1::n1", 15, -45)]
    links = [(k.start, k.end, k.length, k.directed) for k in found.network.links]
    assert links == [("Works", "<b>&", 50, False), ("n1::n1", "Works", 40, True)]
    assert "dropped 1 edge to or from a group" in found.notes[1]


def test_a_street_graph_loses_its_loop_and_keeps_its_parallel_edge(imported):
    found = imported({"a.graphml": STREETS})
    straight, bent = found.network.links
    assert (straight.length, straight.directed, bent.length, bent.directed) == (
        74.625,
        False,
        90.5,
        True,
    )
    assert bent.geometry[0] == (2, 48)
    assert found.network.crs == "EPSG:4326"
    assert any("dropped 1 loop" in note for note in found.notes)
    assert not imported({"a.graphml": STREETS}, two_way=True).network.links[1].directed


def test_buildings_are_linked_to_a_street_graph(imported):
    files = {"a.graphml": STREETS, "b.csv": "id,lon,lat\nhouse,2.0005,47.9999\n"}
    network = imported(files, default_demand=3).network
    assert (network.total_demand, len(network.links)) == (3, 4)
    assert network.links[-1].length == pytest.approx(11.1, abs=0.1)


def test_links_of_a_node_without_a_position_get_a_length_that_is_said(imported):
    body = node(0, label="A", Latitude=0, Longitude=0) + node(1, label="B", Latitude=0, Longitude=1)
    body += node(2, label="C") + edge(0, 1) + edge(1, 2)
    found = imported({"a.graphml": graphml(body, "label Latitude Longitude")}, sources=["0"])
    assert [round(link.length) for link in found.network.links] == [111319, 111319]
    assert any("node 'C'; they got the length 111319.5 m" in note for note in found.notes)
    assert found.network.sources[0].id == "A"


def test_a_declared_encoding_is_used(imported):
    text = '<?xml version="1.0" encoding="windows-1250"?>' + graphml(node("Łódź"))
    assert imported({"a.graphml": text.encode("cp1250")}).network.nodes[0].id == "Łódź"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + graphml(node("&a;")), "entities"),
        (graphml("<a>" * 63 + "</a>" * 63), "limit of 64 levels"),
        (graphml(node("a") * 100_001), "limit of 100,000 nodes"),
        (graphml(node("a") + edge("a", "b")), "edge number 1: unknown node 'b'"),
        (graphml(node("a") + node("a")), "repeats the node id 'a'"),
        (graphml(node("a") + node("b") + edge("a", "b", length="far"), "length"), "not 'far'"),
        (graphml("<node>"), "line 5, column 3: not valid XML"),
        ("<svg/>", "not GraphML"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_graphml_is_refused(imported, text, message):
    with pytest.raises(InputError, match=f"a.graphml.*{message}"):
        imported({"a.graphml": text})


DISTANCES, FLOWS = "0 1 2\n1 0 1\n2 1 0\n", "0 9 0\n9 0 5\n0 5 0\n"


@pytest.mark.parametrize("matrices", [DISTANCES + FLOWS, FLOWS + "\n" + DISTANCES])
def test_the_qaplib_matrix_that_holds_distances_is_picked(imported, matrices):
    network = imported({"a.dat": "3\n\n" + matrices}).network
    assert [link.length for link in network.links] == [1, 2, 1]


def test_the_user_picks_between_two_qaplib_matrices_that_could_be_distances(imported):
    files = {"a.dat": "3 17\n" + DISTANCES + DISTANCES.replace("1", "3")}
    with pytest.raises(InputError, match=r"--layer.*'first' and 'second'"):
        imported(files)
    assert [k.length for k in imported(files, layers=["second"]).network.links] == [3, 2, 3]


def test_directed_may_be_written_as_1(trouble):
    links = trouble("graphs/directed_one.graphml").network.links
    assert [link.directed for link in links] == [True, False]


def test_latitude_and_longitude_come_before_a_layout(trouble):
    assert trouble("graphs/gephi_latlon.graphml").network.node("b").position == (10, 50.01)


def test_a_yed_edge_keeps_its_label_and_its_bends(trouble):
    (link,) = trouble("graphs/yed_edge_label.graphml").network.links
    assert link.extra == {"edge label": "750"}
    assert link.geometry == ((15, -15), (15, -200), (115, -200), (115, -15))
    found = trouble("graphs/yed_edge_label.graphml", columns=[("length", "edge label")])
    assert found.network.links[0].length == 750


def test_nan_is_an_empty_value(trouble):
    assert trouble("graphs/nan_demand.graphml").network.total_demand == 2
