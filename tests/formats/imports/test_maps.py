import io
import json
import random

import ezdxf
import networkx as nx
import pytest

from netdesigner import InputError


def collection(*features, crs="EPSG:25832"):
    """Each feature is (type, coordinates) or (type, coordinates, properties)."""
    record = {"type": "FeatureCollection", "features": []}
    for kind, coordinates, *properties in features:
        geometry = {"type": kind, "coordinates": coordinates}
        record["features"].append({"geometry": geometry, "properties": dict(*properties)})
    return json.dumps(record | ({"crs": {"properties": {"name": crs}}} if crs else {}))


def line(*points, **properties):
    return "LineString", points, properties


def lengths(network):
    return sorted(round(link.length, 2) for link in network.links)


def parts(network):
    return nx.number_connected_components(network.to_networkx())


def test_lines_are_split_where_they_cross_or_touch(imported):
    streets = collection(line((0, 0), (100, 0)), line((30, -10), (30, 20)), line((70, 0), (70, 5)))
    network = imported({"a.geojson": streets}).network
    assert (lengths(network), parts(network)) == ([5, 10, 20, 30, 30, 40], 1)


@pytest.mark.parametrize(("snap", "count"), [(None, 2), (0, 3), (3, 1)])
def test_near_misses_are_snapped_within_the_tolerance(imported, snap, count):
    streets = collection(
        line((0, 0), (100, 0)), line((50, 0.4), (50, 30)), line((102, 0), (150, 0))
    )
    found = imported({"a.geojson": streets}, snap=snap)
    assert parts(found.network) == count
    assert any("snapped" in note for note in found.notes) == (count < 3)


def test_a_curve_of_short_segments_is_not_collapsed_by_snapping(imported):
    steps = [line((at / 4, 0), (at / 4 + 0.25, 0)) for at in range(40)]
    assert lengths(imported({"a.geojson": collection(*steps)}).network) == [0.25] * 40


def test_a_line_that_crosses_itself_gets_a_junction(imported):
    loop = line((0, 0), (40, 0), (40, 20), (20, 20), (20, -30))
    assert lengths(imported({"a.geojson": collection(loop)}).network) == [20, 30]


def test_buildings_hang_from_the_nearest_street_and_share_its_given_length(imported):
    house = "Polygon", [[(20, 10), (30, 10), (30, 20), (20, 20), (20, 10)]], {"name": "house"}
    points = ("Point", (0, 0), {"name": "plant"}), ("Point", (75, -8), {"name": "shop", "load": 5})
    files = {
        "buildings.geojson": collection(house, *points),
        "streets.geojson": collection(line((0, 0), (100, 0), length=120), line((0, 90), (9, 90))),
    }
    network = imported(files, sources=["plant"], default_demand=2).network
    assert lengths(network) == [8, 9, 10, 30, 30, 60]
    assert {n.id: n.demand for n in network.nodes if n.demand} == {"house": 2, "shop": 5}
    assert network.links[0].start == "plant"


def test_degrees_give_metres_and_the_nearest_street_on_the_ground(imported):
    # At 60° north 0.001° is 56 m eastward and 111 m northward.
    streets = line((10, 60), (10, 60.01)), line((10, 60), (10.01, 60))
    files = {"a.geojson": collection(("Point", (10.0015, 60.001)), *streets, crs=None)}
    network = imported(files, service_links=1).network
    assert network.crs == "EPSG:4326"
    assert network.links[-1].length == pytest.approx(83.7, abs=0.1)


def test_random_streets_keep_their_length_and_end_at_their_nodes(imported):
    for seed in range(20):
        chance = random.Random(seed)
        spots = [(chance.randrange(12) * 10, chance.uniform(0, 120)) for _ in range(36)]
        streets = [line(*spots[at : at + 3]) for at in range(0, 36, 3)]
        whole = sum(_size(s[1]) for s in streets)
        network = imported({"a.geojson": collection(*streets)}, snap=0).network
        assert sum(link.length for link in network.links) == pytest.approx(whole, rel=0.02)
        for link in network.links:
            if link.geometry:
                assert link.geometry[0] == pytest.approx(network.node(link.start).position)


def _size(points):
    return sum(abs(complex(*a) - complex(*b)) for a, b in nx.utils.pairwise(points))


def test_lines_that_name_their_ends_are_not_split_and_run_from_start_to_end(imported):
    nodes = [
        ("Point", p, {"id": n})
        for n, p in zip("abcd", ((0, 0), (8, 0), (4, -4), (4, 4)), strict=True)
    ]
    pipes = (
        line((8, 0), (4, 3), (0, 0), **{"from": "a", "to": "b"}),
        line((4, -4), (4, 4), **{"from": "c", "to": "d"}),
    )
    network = imported({"a.json": collection(*nodes, *pipes)}).network
    assert lengths(network) == [8, 10]
    assert network.links[0].geometry == ((0, 0), (4, 3), (8, 0))


def test_geojson_out_of_range_for_degrees_is_a_plane(imported):
    found = imported({"a.geojson": collection(line((5e5, 6e6), (5e5, 6e6 + 7)), crs=None)})
    assert (found.network.crs, lengths(found.network)) == (None, [7])
    assert "out of range for degrees" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (collection(("Point", [1])), "feature 1: a position needs x and y"),
        (collection(line((0, 0), (1, 1)), ("Circle", [])), "feature 2: 'Circle' is not a type"),
        (collection(line((0, 0))), "no points, lines or polygons"),
        (collection(("Point", [1, 2]), crs="EPSG:0"), "not a known coordinate system"),
        (collection(), "no points, lines or polygons"),
        ("[1]", "not GeoJSON"),
    ],
)
def test_bad_geojson_is_refused(imported, text, message):
    with pytest.raises(InputError, match=f"a.geojson: .*{message}"):
        imported({"a.geojson": text})


def drawing(version="R2010"):
    document = ezdxf.new(version, units=6)
    space = document.modelspace()
    space.add_line((0, 0), (100, 0), {"layer": "Roads"})
    space.add_polyline2d([(50, 0), (50, 30), (90, 30)], dxfattribs={"layer": "Roads"})
    space.add_point((20, 9), {"layer": "Houses"})
    space.add_text("São João", height=2, dxfattribs={"insert": (21, 10)})
    space.add_polyline2d([(70, -9), (80, -9), (80, -5), (70, -5)], close=True)
    document.blocks.new("plant")
    space.add_blockref("plant", (0, 0), {"layer": "Sources"}).add_attrib("NAME", "Works")
    space.add_solid([(0, 0), (1, 0), (0, 1)])
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_drawing_gives_named_points_on_its_lines(imported, version):
    found = imported({"a.dxf": drawing(version)}, service_links=1)
    assert lengths(found.network) == [5, 9, 20, 25, 25, 30, 70]
    assert [node.id for node in found.network.sources] == ["Works"]
    assert found.network.node("São João").position == (20, 9)
    assert found.network.units.length == ("" if version == "R12" else "m")
    assert "1 SOLID" in found.notes[0]


def test_a_binary_drawing_with_an_arc_in_a_polyline_is_measured_along_it(imported):
    document, file = ezdxf.new(), io.BytesIO()
    document.modelspace().add_lwpolyline([(0, 0, 1), (20, 0, 0)], "xyb")
    document.modelspace().add_lwpolyline([(20, 0), (30, 0), (30, 5)])
    document.paperspace().add_line((0, 0), (99, 0))
    document.write(file, fmt="bin")
    assert lengths(imported({"a.dxf": file.getvalue()}).network) == pytest.approx(
        [15, 31.41], abs=0.02
    )


def test_a_drawing_that_is_cut_off_is_refused(imported):
    whole = drawing()
    with pytest.raises(InputError, match="cut off"):
        imported({"a.dxf": whole[: whole.index(b"POLYLINE")]})


def test_layers_of_a_drawing_can_be_chosen(imported):
    assert lengths(imported({"a.dxf": drawing()}, layers=["roads"]).network) == [50, 50, 70]
