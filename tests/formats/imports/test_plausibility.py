"""Figures that cannot be true are mended or named."""

import pytest

from tests.formats.imports.looks import total_length, warned
from tests.formats.imports.test_maps import collection, line

TOWN = "id,x,y\na,500000,5600000\nb,500100,5600000\nc,500100,5600200\nd,500300,5600200\n"


@pytest.mark.parametrize(
    ("names", "length"),
    [
        (["feet_as_metres"], 300),
        (["mercator_shape_length"], 602 + 2 * 60),
        (["compound_mercator.geojson"], 501),
        (["arcgis/arcgis_houses.geojson", "arcgis/arcgis_streets.geojson"], 1328),
        (["arcgis/arcgis_houses.geojson", "arcgis/arcgis_streets_crs.geojson"], 1328),
    ],
)
def test_the_lengths_of_the_troubles(trouble, names, length):
    found = trouble(*(f"maps/{name}" for name in names))
    assert total_length(found) == pytest.approx(length, abs=1)


def links(header, *lengths):
    rows = zip(("a,b", "b,c", "c,d"), lengths, strict=True)
    return {"n.csv": TOWN, "l.csv": f"from,to,{header}\n" + "".join(f"{a},{b}\n" for a, b in rows)}


@pytest.mark.parametrize(
    ("unit", "size"), [("km", 1e3), ("ft", 0.3048), ("mi", 1609.344), ("mm", 1e-3)]
)
def test_a_steady_ratio_names_the_unit(imported, unit, size):
    found = imported(links("length", 110 / size, 200 / size, 240 / size), crs="EPSG:25832")
    assert (total_length(found), warned(found, f"read as {unit}")) == (pytest.approx(550), True)


def test_a_unit_in_the_header_is_obeyed_but_doubted(imported):
    found = imported(links("length [m]", 0.1, 0.2, 0.2), crs="EPSG:25832")
    assert (total_length(found), warned(found, "Length [km]")) == (pytest.approx(0.5), True)


def test_lengths_in_km_show_that_a_plane_is_in_metres(imported):
    found = imported(links("length [km]", 0.1, 0.2, 0.2), candidates="complete")
    assert max(link.length for link in found.network.links) == pytest.approx(0.3606, abs=1e-4)


def test_detours_pass_and_one_impossible_length_is_named(imported):
    assert not warned(imported(links("length", 150, 210, 390), crs="EPSG:25832"), "'length'")
    found = imported(links("length", 100, 20, 200), crs="EPSG:25832")
    remark = next(r for r in found.warnings if "is 20, but the link measures 200" in r.text)
    assert (remark.layer.file, remark.row, remark.nodes) == ("l.csv", 1, ("b", "c"))


def test_a_mercator_length_is_caught_after_the_map_was_exported_in_degrees(imported):
    street = collection(line((10, 60), (10.01, 60), Shape__Length=1113.19), crs=None)
    assert total_length(imported({"a.geojson": street})) == pytest.approx(558, abs=1)


def test_the_far_points_of_the_troubles(trouble):
    assert warned(trouble("maps/lat_lon_swapped"), "seem to be swapped")
    assert warned(trouble("maps/building_at_0_0"), "row 4: node 'B' lies far from every street")
    found = trouble("tables/lat_lon_swapped_us")
    assert (found.network.nodes[0].position, found.network.crs) == (
        (-93.5181, 42.0101),
        "EPSG:4326",
    )
    assert warned(found, "swapped")


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        ("0,0", "missing position"),
        ("5600100,500100", "swapped"),
        ("32500100,5600100", "zone prefix 32"),
        ("-500100,5600100", "minus sign"),
        ("500100,56001000", "decimal mark"),
        ("9.001,50.55", "in degrees"),
    ],
)
def test_a_far_point_is_named_with_the_likely_cause(imported, position, cause):
    found = imported({"a.csv": f"{TOWN}z,{position}\n"})
    (remark,) = (r for r in found.warnings if "far from" in r.text)
    assert (remark.nodes, remark.row, cause in remark.text) == (("z",), 4, True)


def test_a_swap_in_degrees_is_named_on_a_projected_map(imported):
    street = collection(line((500000, 5600000), (500300, 5600000)))
    files = {"s.geojson": street, "b.csv": "id,lat,lon\na,9.001,50.552\nb,9.002,50.552\n"}
    assert warned(imported(files), "swapped")


def test_missing_positions_are_named_even_where_they_are_the_most(imported):
    found = imported({"a.csv": "id,lat,lon\na,50.01,9.5\nb,50.02,9.5\nc,0,0\nd,0,0\ne,0,0\n"})
    assert warned(found, "nodes 'c', 'd' and 'e' lie far")


def test_a_plant_outside_the_town_is_not_far(imported):
    assert not warned(imported({"a.csv": TOWN + "P,502000,5601000\n"}), "far from")


def test_the_default_snap_is_small_beside_the_lines_whatever_the_unit(trouble):
    found = trouble("drawings/town_by_gdal.dxf")
    assert (len(found.network.nodes), total_length(found)) == (12, 420)
    assert warned(found, "inches")
