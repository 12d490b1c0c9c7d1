import pytest

from netdesigner import InputError
from netdesigner.formats.progress import Cancelled, watching
from tests.formats import samples

VILLAGES = (
    "Name,Latitude,Longitude,Population\nAda,15.001,-16,30\nBel,15.011,-16,20\nAda,15,-16.01,5\n"
)


def said(found, words):
    return any(words in sentence for sentence in (*found.notes, *found.gaps))


def test_file_names_give_roles_and_links_refer_to_file_and_id(imported):
    found = imported(
        {
            "consumers.csv": "id,lat,lon,P_heat_max\n0,30,40,15\n",
            "forks.csv": "id,lat,lon\n0,30,20\n",
            "producers.csv": "id,lat,lon\n0,30,0\n",
            "pipes.csv": "id,from_node,to_node,length\n0,producers-0,forks-0,20\n"
            "1,forks-0,consumers-0,20\n",
        },
        default_demand=9,
    )
    nodes = [(n.id, n.demand, n.source) for n in found.network.nodes]
    assert nodes == [("consumers-0", 15, False), ("forks-0", 0, False), ("producers-0", 0, True)]
    assert found.network.crs is None
    assert said(found, "not read as degrees")


@pytest.mark.parametrize(
    ("name", "columns", "source"),
    [
        ("heat_plants_2024", "", True),
        ("source nodes", "", True),
        ("water_supply", "", False),
        ("plant_buildings", "", False),
        ("plants", ",load", False),
    ],
)
def test_only_a_name_that_means_it_makes_sources(imported, name, columns, source):
    network = imported({f"{name}.csv": f"id,x,y{columns}\na,0,0\n"}).network
    assert network.nodes[0].source == source


def test_the_id_is_the_column_that_links_refer_to(imported):
    nodes = "id,tag,x,y\n0,north,0,0\n1,south,0,-2\n"
    network = imported({"a.csv": nodes, "b.csv": "from,to\nnorth,south\n"}).network
    assert list(network.node_index) == ["north", "south"]


def test_repeated_names_are_both_kept_unless_a_link_refers_to_them(imported):
    found = imported({"a.csv": VILLAGES})
    assert list(found.network.node_index) == ["Ada", "Bel", "Ada (2)"]
    assert said(found, "repeats the name 'Ada'")
    with pytest.raises(InputError, match=r"'Ada' is listed twice \(a.csv: row 2 and a.csv: row 4"):
        imported({"a.csv": VILLAGES, "b.csv": "from,to\nAda,Bel\n"})


def test_points_alone_get_geodesic_candidates_and_a_source_loses_its_demand(imported):
    found = imported({"a.csv": VILLAGES}, candidates="complete", sources=["bel"])
    assert (found.network.crs, found.network.units.length) == ("EPSG:4326", "m")
    assert found.network.links[0].length == pytest.approx(1106.5, abs=0.1)
    assert (len(found.network.links), found.network.total_demand) == (3, 35)
    assert said(found, "'Bel' is a source, so it loses its demand of 20")
    assert not found.gaps


def test_what_is_still_missing_is_said(imported):
    assert len(imported({"a.csv": "id,x,y\na,0,0\n"}).gaps) == 3
    found = imported({"a.csv": "from,to,length\na,b,1\nc,d,1\n"}, sources=["a"], default_demand=1)
    assert found.gaps == ("no source reaches the demand at nodes 'c' and 'd'",)


def test_an_unknown_source_is_refused(imported):
    with pytest.raises(InputError, match="the source 'Zed' is not a node"):
        imported({"a.csv": VILLAGES}, sources=["Zed"])


def test_a_table_of_demands_joins_a_table_of_positions(imported):
    network = imported({"a.csv": "id,x,y\na,0,0\nb,1,1\n", "b.csv": "id,demand\nb,4\n"}).network
    assert [(n.id, n.x, n.demand) for n in network.nodes] == [("a", 0, 0), ("b", 1, 4)]


def test_layers_in_different_systems_meet_in_the_projected_one(imported):
    grid = '"+proj=utm +zone=32 +datum=WGS84 +units=m",,\nid,x,y\ngrid,500000,0\n'
    found = imported({"a.csv": "id,lon,lat\nglobe,9,0.001\n", "b.csv": grid})
    assert found.network.crs == "EPSG:32632"
    assert found.network.node("globe").position == pytest.approx((500000, 110.53), abs=0.01)
    assert said(found, "reprojected from EPSG:4326")


def test_web_mercator_lengths_are_measured_on_the_earth(imported):
    files = {"a.csv": "id,x,y\na,0,8399738\nb,1000,8399738\n", "b.csv": "from,to\na,b\n"}
    assert imported(files, crs="EPSG:3857").network.links[0].length == pytest.approx(501, abs=1)
    network = imported({"a.csv": files["a.csv"]}, crs="EPSG:3857", candidates="complete").network
    assert network.links[0].length == pytest.approx(501, abs=1)


def test_adding_keeps_the_open_network_and_may_refer_to_it(imported):
    base = samples.network()
    files = {"a.csv": "id,x,y,demand\nnew,500000,6000500,1\n", "b.csv": "id,from,to\nL1,007,new\n"}
    network = imported(files, base=base).network
    assert (network.nodes[:4], network.links[:5]) == (base.nodes, base.links)
    assert (network.costs, network.link_types, network.crs) == (
        base.costs,
        base.link_types,
        base.crs,
    )
    assert (network.links[5].id, network.links[5].length) == ("L2", 100)


def test_a_watcher_sees_progress_and_can_cancel(imported):
    def cancel(activity, share):
        if activity == "Checking nodes":
            raise Cancelled

    with watching(cancel), pytest.raises(Cancelled):
        imported({"a.csv": VILLAGES})


@pytest.mark.parametrize(("name", "message"), [("a.dwg", "save it as .dxf"), ("a.doc", ".csv")])
def test_a_format_that_cannot_be_read_says_what_can(imported, name, message):
    with pytest.raises(InputError, match=message):
        imported({name: "x"})
