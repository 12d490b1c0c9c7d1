"""What a feature is, and how it is joined to the streets."""

import pytest
import shapely

from netdesigner import InputError, solve
from netdesigner.editing.obstacles import course_of, trespasses
from netdesigner.formats.imports import import_files
from tests import osm_town
from tests.formats.imports.looks import demands, warned
from tests.formats.imports.test_maps import collection, line


def box(x, y, width, height, **properties):
    right, top = x + width, y + height
    return "Polygon", [[(x, y), (right, y), (right, top), (x, top), (x, y)]], properties


def point(x, y, **properties):
    return "Point", (x, y), properties


def built(found):
    """What the cheapest design costs to build, at 1 a metre."""
    return solve(found.network.with_costs(transport=0)).cost.install


def services(found, name):
    return sorted(round(link.length, 2) for link in found.network.links if link.end == name)


@pytest.mark.parametrize(
    ("folder", "source", "demand", "length"),
    [
        ("osm_rail_river_park", "Plant", 10, 695),
        ("roundabout_polygon", "P", 10, 340),
        ("plant_drawn_as_line", "Plant", 50, 220),
        ("one_point_line", "P", 5, 400.6),
        ("bridge_junction", "P", 5, 574.1),
        ("one_service_link", "P", 5, 211),
        ("service_to_centroid", "P", 500, 162),
        ("footway_island", "P", 10, 243),
        ("existing_pipe_beside_street", "P", 5, 110),
    ],
)
def test_the_maps_of_the_troubles(trouble, folder, source, demand, length):
    found = trouble(f"maps/{folder}", sources=[source], default_demand=10)
    assert (found.network.total_demand, built(found)) == (demand, pytest.approx(length, abs=0.1))


def test_a_line_of_one_point_is_named(trouble):
    assert warned(trouble("maps/one_point_line"), "dropped feature 2, a line of only one point")


def test_a_gap_is_placed_and_the_snap_that_is_named_closes_it(trouble):
    found = trouble("maps/street_gap_not_located", sources=["P"])
    assert warned(found, "gap of 3 m at 500200, 5600000") and warned(found, "(--snap 3.2)")
    assert services(found, "B") == [10, 100.5]
    closed = trouble("maps/street_gap_not_located", sources=["P"], snap=3.2)
    assert (warned(closed, "gap"), built(closed)) == (False, pytest.approx(330))


def test_candidates_go_round_an_obstacle(trouble):
    found = trouble(
        "maps/obstacle_polygon", sources=["OSS"], default_demand=1, candidates="complete"
    )
    network = found.network
    assert (demands(found), trespasses(network)) == ({"T1": 1, "T2": 1}, [])
    direct = next(link for link in network.links if (link.start, link.end) == ("OSS", "T1"))
    assert direct.length == pytest.approx(600 + 2 * abs(700 + 300j), abs=0.5)
    zone = shapely.Polygon(network.site.obstacles[0].area[0])
    assert not any(
        zone.intersects(shapely.LineString(course_of(network, k))) for k in network.links
    )


RING = (
    line((0, 0), (60, 0)),
    line((60, 0), (60, 40)),
    line((60, 40), (0, 40)),
    line((0, 40), (0, 0)),
)


@pytest.mark.parametrize(("most", "lengths"), [(3, [5, 12, 15]), (2, [5, 12]), (1, [5])])
def test_a_building_has_one_way_links_from_its_walls_to_different_streets(imported, most, lengths):
    files = {"a.geojson": collection(box(12, 5, 30, 20, name="hall", load=4), *RING)}
    found = imported(files, service_links=most)
    assert services(found, "hall") == lengths
    assert all(link.directed == (link.end == "hall") for link in found.network.links)


def test_no_main_runs_through_a_house(imported):
    streets = line((0, 0), (500, 0)), line((500, 0), (500, 20)), line((500, 20), (0, 20))
    houses = box(0, 2, 9, 16, name="a", load=1), box(0, 22, 9, 9, name="b", load=1)
    found = imported(
        {"a.geojson": collection(point(0, 0, name="P"), *houses, *streets)}, sources=["P"]
    )
    assert built(found) > 1000


def test_the_next_stretch_of_a_street_or_one_behind_a_neighbour_is_no_choice(imported):
    streets = line((0, 0), (30, 0)), line((30, 0), (90, 0)), line((0, 30), (90, 30))
    houses = box(15, 5, 10, 8, name="a"), box(15, 16, 10, 9, name="b")
    found = imported({"a.geojson": collection(*houses, *streets, line((0, 0), (-90, 30), (0, 30)))})
    assert services(found, "a") == services(found, "b") == [5]


def test_a_plant_beside_a_stray_path_is_joined_to_the_streets(imported):
    lines = line((0, 0), (300, 0)), line((0, 205), (20, 205))
    nodes = point(10, 200, name="P"), point(200, 9, name="a", load=1)
    found = imported({"a.geojson": collection(*nodes, *lines)}, sources=["P"])
    assert (services(found, "P"), found.gaps) == ([5, 200], ())


def test_the_link_from_a_stray_path_goes_round_the_house_in_its_way(imported):
    lines = line((0, 0), (300, 0)), line((90, 125), (120, 125))
    houses = box(100, 100, 10, 10, name="far", load=1), box(80, 20, 60, 20, name="near", load=1)
    found = imported(
        {"a.geojson": collection(point(10, 5, name="P"), *houses, *lines)}, sources=["P"]
    )
    network = found.network
    way = max((k for k in network.links if k.end == "far"), key=lambda k: k.length)
    assert not shapely.LineString(course_of(network, way)).intersects(shapely.box(80, 20, 140, 40))
    assert way.length == pytest.approx(abs(20 + 20j) + 20 + abs(20 + 60j), abs=0.1)


def test_two_villages_with_a_source_each_stay_apart(imported):
    lines = line((0, 0), (90, 0)), line((900, 0), (990, 0))
    nodes = [point(x, 9, name=f"n{x}", load=1) for x in (10, 50, 80, 910, 950)]
    found = imported({"a.geojson": collection(*nodes, *lines)}, sources=["n10", "n910"])
    assert not warned(found, "cut off") and max(k.length for k in found.network.links) < 50


def test_a_junction_keeps_its_name_when_it_is_chosen_as_the_source(trouble):
    before = trouble("maps/street_gap_not_located").network
    name = next(node.id for node in before.nodes if node.position == (500400, 5600000))
    (source,) = trouble("maps/street_gap_not_located", sources=[name]).network.sources
    assert source.position == (500400, 5600000)


@pytest.mark.parametrize(
    "tags",
    [{"tunnel": "yes"}, {"layer": -1}, {"bridge": "viaduct"}, {"bridge": "T", "tunnel": "F"}],
)
def test_lines_on_other_levels_join_only_at_their_ends(imported, tags):
    lines = line((0, 0), (90, 0)), line((0, 30), (90, 30)), line((40, -20), (40, 30), **tags)
    network = imported({"a.geojson": collection(*lines)}).network
    positions = {node.position for node in network.nodes}
    assert (40, 30) in positions and (40, 0) not in positions


def test_a_street_is_cut_by_an_obstacle_and_a_bridge_is_not(imported):
    lines = line((0, 0), (100, 0)), line((0, 9), (100, 9), bridge="yes")
    files = {"roads.geojson": collection(*lines), "lakes.geojson": collection(box(40, -5, 20, 30))}
    found = imported(files, obstacles=["lakes"])
    assert sorted(link.length for link in found.network.links) == [40, 40, 100]
    assert warned(found, "within an obstacle") and not trespasses(found.network)


def test_the_node_of_an_l_shaped_building_lies_inside_it(imported):
    corners = [(0, 0), (40, 0), (40, 5), (5, 5), (5, 40), (0, 40), (0, 0)]
    network = imported({"a.geojson": collection(("Polygon", [corners]))}).network
    assert shapely.Polygon(corners).contains(shapely.Point(network.nodes[0].position))


def test_the_source_can_be_linked_to_every_node(imported):
    spots = [point(10 * (at % 5), 10 * (at // 5) + at / 9, name=f"n{at}") for at in range(25)]
    options = {"sources": ["n0"], "candidates": "delaunay", "from_sources": True}
    network = imported({"a.geojson": collection(*spots)}, **options).network
    assert sum("n0" in (link.start, link.end) for link in network.links) == 24 < len(network.links)


def test_adding_houses_keeps_the_site_and_taps_no_service_link(imported, write):
    first = collection(box(10, 50, 10, 10, name="a"), line((0, 0), (90, 0)))
    base = imported({"a.geojson": first}).network
    more = import_files(write("b.geojson", collection(box(17, 30, 5, 5, name="b"))), base)
    assert services(more, "b") == [30] and len(more.network.site.footprints) == 2
    assert more.network.site.streets == base.site.streets


@pytest.fixture
def extract():
    found = osm_town.Extract()
    found.way((0, 0), (200, 0), highway="primary", source="survey")
    found.way((200, 0), (200, 90), highway="residential")
    found.way((0, -30), (250, -30), railway="rail")
    found.way((100, 0), (100, 50), highway="steps")
    found.box(0, 10, name="Plant", power="plant")
    found.box(50, 10, 10, 20, building="house", building__levels=3)
    found.box(52, 12, 3, 3, building__part="yes")
    found.box(80, 10, building="garage")
    found.box(120, 40, 50, 50, leisure="park")
    yard = found.box(210, 20, 40, 40), found.box(220, 30, 20, 20)
    found.multipolygon(*yard, building="apartments", building__levels="2;3")
    found.node(55, 15, shop="bakery")
    found.node(20, 90, place="village", population=900)
    return {"a.osm": found.text()}


def test_a_raw_extract_gives_buildings_and_streets(imported, extract):
    found = imported(extract, sources=["Plant"], default_demand=1)
    assert demands(found) == {"w6": 1, "r1": 1}
    assert {link.extra.get("highway") for link in found.network.links} == {
        "primary", "residential", None,
    }  # fmt: skip
    assert len(found.network.site.footprints) == 4  # The garage is drawn, too.
    assert any("railway=rail (1)" in note and "highway=steps (1)" in note for note in found.notes)


def test_classes_are_ticked_and_given_cost_factors(imported, extract):
    classes = {"railway": True, "highway=residential": False, "garage": True}
    found = imported(extract, classes=classes, cost_factors={"primary": 1.8}, default_demand=1)
    kinds = {
        (k.extra.get("highway") or k.extra.get("railway"), k.cost_factor)
        for k in found.network.links
    }
    assert (kinds, len(demands(found))) == ({("primary", 1.8), ("rail", 1), (None, 1)}, 3)
    with pytest.raises(InputError, match=r"no feature is of the class 'primery'.*highway=primary"):
        imported(extract, cost_factors={"primery": 2})


def test_demand_is_footprint_times_storeys_times_rate(imported, extract):
    found = imported(extract, area_demands={"": 40, "house": 60}, storeys=4)
    expected = {"w6": 200 * 3 * 0.060, "r1": (1600 - 400) * 4 * 0.040}
    assert (demands(found), found.network.units.flow) == (pytest.approx(expected, rel=2e-3), "kW")
    assert warned(found, "no storeys are given for building 'r1'")


@pytest.mark.parametrize(("crs", "side"), [("EPSG:2263", 1200 / 3937), ("EPSG:25832", 1)])
def test_floor_area_is_in_square_metres_whatever_the_map(imported, crs, side):
    x, y = (1_000_000, 200_000) if side < 1 else (500_000, 5_600_000)
    files = {"a.geojson": collection(box(x, y, 50, 20, name="a", Geschosse=1), crs=crs)}
    found = imported(files, area_demands={"": 1000})
    assert demands(found) == {"a": pytest.approx(1000 * side**2, rel=2e-3)}


def test_a_file_of_schools_is_not_taken_for_an_extract(imported):
    schools = collection(point(5, 5, amenity="school", osm_id=1), box(9, 9, 5, 5, landuse="grass"))
    files = {
        "schools.geojson": schools,
        "roads.geojson": collection(line((0, 0), (9, 0), highway="path")),
    }
    assert imported(files, default_demand=2).network.total_demand == 2
