"""GeoPackage, shapefiles, KML and OpenStreetMap's own files."""

import io
import shutil
import sqlite3
import struct
import zipfile
import zlib
from contextlib import closing

import numpy as np
import pytest
import shapely
from pyogrio.raw import write as write_layer

from netdesigner import InputError
from netdesigner.formats.imports import import_files
from tests import osm_town, tile_maps
from tests.formats import samples
from tests.formats.imports.looks import demands, total_length, warned
from tests.formats.imports.test_damage import check

X, Y = 500_000, 5_600_000
HOUSES = [shapely.box(X + 10, Y + 5, X + 20, Y + 15), shapely.box(X + 60, Y + 8, X + 70, Y + 18)]
STREET = shapely.LineString([(X, Y), (X + 100, Y)])
NAMES = ["Müller", "Łódź"]


def save(path, shapes, layer=None, crs="EPSG:25832", encoding=None, **columns):
    values = [np.array(c, object if isinstance(c[0], str) else None) for c in columns.values()]
    write_layer(
        path, shapely.to_wkb(shapes), values, list(columns), layer=layer, crs=crs,
        geometry_type=shapes[0].geom_type, encoding=encoding,
    )  # fmt: skip
    return path


@pytest.fixture
def package(tmp_path):
    save(tmp_path / "town.gpkg", HOUSES, "buildings", name=NAMES, load=[4.5, np.nan])
    return save(tmp_path / "town.gpkg", [STREET], "roads")


@pytest.fixture
def shapefile(tmp_path):
    return save(tmp_path / "houses.shp", HOUSES, encoding="cp1250", name=NAMES, load=[4.5, 2])


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def sql(path, *statements):
    with closing(sqlite3.connect(path)) as database, database:
        for statement in statements:
            database.execute(statement)


def test_a_geopackage_gives_all_its_layers_or_the_chosen_ones(package):
    found = import_files(package, default_demand=1)
    assert (demands(found), total_length(found)) == ({"Müller": 4.5, "Łódź": 1}, 113)
    assert (found.network.crs, len(found.network.site.footprints)) == ("EPSG:25832", 2)
    assert total_length(import_files(package, layers=["Roads"])) == 100


def test_a_table_of_a_geopackage_is_joined_to_its_buildings(package):
    sql(
        package,
        "CREATE TABLE loads (fid INTEGER PRIMARY KEY, name TEXT, demand REAL)",
        "INSERT INTO loads VALUES (1, 'Łódź', 7)",
        "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('loads', 'attributes')",
    )
    assert demands(import_files(package)) == {"Müller": 4.5, "Łódź": 7}


def test_a_key_column_of_the_users_own_names_the_nodes(tmp_path):
    write_layer(
        tmp_path / "a.gpkg", shapely.to_wkb(HOUSES), [np.array([17, 40])], ["id"], crs="EPSG:25832",
        geometry_type="Polygon", layer_options={"FID": "id"},
    )  # fmt: skip
    assert set(demands(import_files(tmp_path / "a.gpkg", default_demand=1))) == {"17", "40"}


def test_a_view_that_never_ends_is_left_out_by_name(package):
    sql(
        package,
        "CREATE VIEW v AS WITH RECURSIVE c(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM c) "
        "SELECT fid FROM c WHERE fid < 0",
        "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'attributes')",
    )
    found = import_files(package)
    assert warned(found, "leaves out layer 'v'") and total_length(found) == 113


def test_a_shapefile_is_read_in_its_code_page_loose_or_zipped(shapefile, write):
    parts = sorted(shapefile.parent.glob("houses.*"))
    inside = {f"data/{part.name.upper()}": part.read_bytes() for part in parts}
    archive = write("all.zip", zipped(inside | {"__MACOSX/data/._HOUSES.SHP": b"x"}))
    for given in (shapefile, parts, shapefile.with_suffix(".dbf"), archive):
        found = import_files(given)
        assert (demands(found), found.network.crs) == ({"Müller": 4.5, "Łódź": 2}, "EPSG:25832")
        assert not warned(found, "code page")


def test_a_missing_part_of_a_shapefile_is_named(shapefile):
    shapefile.with_suffix(".shx").unlink()
    shapefile.with_suffix(".cpg").unlink()
    assert warned(import_files(shapefile), "no .cpg names its code page")
    assert set(demands(import_files(shapefile, encoding="cp1250"))) == set(NAMES)
    for extension in (".prj", ".dbf"):
        shapefile.with_suffix(extension).unlink()
        found = import_files(shapefile)
        assert warned(found, f"houses{extension} is missing") and len(found.network.nodes) == 2
    with pytest.raises(InputError, match=r"other\.shp is missing"):
        import_files(shapefile.with_name("other.dbf"))


def test_the_table_of_another_shapefile_is_refused(shapefile, tmp_path):
    save(tmp_path / "one.shp", HOUSES[:1], load=[1])
    shutil.copy(tmp_path / "one.dbf", shapefile.with_suffix(".dbf"))
    with pytest.raises(InputError, match=r"2 shapes, but houses\.dbf has 1 row"):
        import_files(shapefile)


KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Plan</name>
<Folder><name>Sources</name><Placemark><name>Werk &amp; Söhne</name><styleUrl>#a</styleUrl>
  <Point><coordinates>9,50.0001,0</coordinates></Point></Placemark></Folder>
<Folder><name>Houses</name>
  <Placemark><name>A</name><ExtendedData><Data name="load [kW]"><value>4.5</value></Data>
    </ExtendedData><Point><coordinates>9.001,50.0001</coordinates></Point></Placemark>
  <Placemark><name>B</name><ExtendedData><SchemaData schemaUrl="#s">
    <SimpleData name="load [kW]">2</SimpleData></SchemaData></ExtendedData>
    <Polygon><outerBoundaryIs><LinearRing><coordinates>9.002,50.0001 9.0021,50.0001
    9.0021,50.0002 9.002,50.0001</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
</Folder>
<Placemark><LineString><coordinates>9,50 9.003,50</coordinates></LineString></Placemark>
{more}</Document></kml>"""


@pytest.mark.parametrize("name", ["a.kml", "a.kmz"])
def test_the_folders_of_kml_are_layers(imported, name):
    text = KML.format(more="")
    found = imported({name: text if name == "a.kml" else zipped({"doc.kml": text})})
    assert (demands(found), found.network.units.flow) == ({"A": 4.5, "B": 2}, "kW")
    assert [node.id for node in found.network.sources] == ["Werk & Söhne"]
    assert total_length(found) == pytest.approx(215.1 + 3 * 11.12, abs=0.1)


def varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def message(*fields):
    """A protocol buffer of (number, whole number or bytes)."""
    return b"".join(
        varint(key << 3) + varint(value)
        if isinstance(value, int)
        else varint(key << 3 | 2) + varint(len(value)) + value
        for key, value in fields
    )


def pbf(claimed=None):
    """One street of 0.001 degrees."""

    def block(kind, content, size=None):
        blob = message((2, size or len(content)), (3, zlib.compress(content)))
        header = message((1, kind), (3, len(blob)))
        return struct.pack(">I", len(header)) + header + blob

    strings = message((1, b""), (1, b"highway"), (1, b"residential"))
    nodes = [message((1, 2 * at), (8, 10**9), (9, 180_000_000 + 20_000 * at)) for at in (1, 2)]
    way = message((1, 7), (2, b"\1"), (3, b"\2"), (8, b"\2\2"))
    data = message(
        (1, strings), (2, message(*((1, node) for node in nodes))), (2, message((3, way)))
    )
    return block(b"OSMHeader", message((4, b"OsmSchema-V0.6"))) + block(b"OSMData", data, claimed)


def test_a_pbf_file_is_read(imported):
    assert total_length(imported({"a.osm.pbf": pbf()})) == pytest.approx(71.7, abs=0.1)


def test_an_extract_is_read_in_any_order_and_without_what_an_editor_has_deleted(imported):
    town = osm_town.town(12)
    usual = imported({"a.osm": town.text()}, default_demand=1)
    turned = (
        town.text(order=("ways", "nodes")).replace(' id="', ' id="-').replace('ref="', 'ref="-')
    )
    assert total_length(imported({"a.osm": turned})) == pytest.approx(total_length(usual))
    edited = town.text().replace('<way id="5">', '<way id="5" action="delete">')
    assert demands(imported({"a.osm": edited}, default_demand=1)).keys() == demands(
        usual
    ).keys() - {"w5"}


@pytest.mark.parametrize(
    "name", ["a.gpkg", "a.shp", "a.kml", "a.kmz", "a.osm", "a.pbf", "a.zip"]
)  # fmt: skip
def test_a_file_is_read_only_as_what_it_claims_to_be(imported, package, name):
    pointer = (
        f"<OGRVRTDataSource><OGRVRTLayer name='roads'><SrcDataSource>{package}</SrcDataSource>"
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    inner = {"a.kmz": "doc.kml", "a.zip": "a.shp"}.get(name)
    with pytest.raises(InputError, match=f"{name}: .*not "):
        imported({name: zipped({inner: pointer}) if inner else pointer})


def test_kml_is_followed_to_no_other_file_or_address(imported, write):
    server = tile_maps.TileServer(lambda *_: 404)
    try:
        other = write("other.kml", KML.format(more="").replace(">A<", ">Other<"))
        address = server.address.format(z=0, x=0, y=0)
        links = "".join(
            f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
            for target in (other, address)
        )
        text = KML.format(more=links).replace("#a", f"{address}#a").replace("#s", f"{address}#s")
        found = imported({"a.kml": text})
    finally:
        server.stop()
    assert (set(demands(found)), server.requests) == ({"A", "B"}, [])
    assert warned(found, "not followed")


def test_a_coordinate_system_that_names_a_file_is_refused(shapefile, imported, tmp_path):
    system = f"+proj=longlat +ellps=bessel +nadgrids={tmp_path}/grid.gsb"
    shapefile.with_suffix(".prj").write_text(f'GEOGCS["a",EXTENSION["PROJ4","{system}"]]')
    with pytest.raises(InputError, match="refers to another file"):
        import_files(shapefile)
    point = f'{{"type": "Point", "coordinates": [1, 2], "crs": "{system}"}}'
    with pytest.raises(InputError, match="refers to another file"):
        imported({"a.geojson": point})


def test_limits_hold_unpacked(imported):
    for name, content in (
        ("a.kmz", zipped({"doc.kml": b" " * 100_000_001})),
        ("a.pbf", pbf(2**30)),
    ):
        with pytest.raises(InputError, match="unpacked, it is past the limit of 100 MB"):
            imported({name: content})


@pytest.mark.parametrize("name", ["a.kml", "a.osm", "a.pbf", "a.gpkg", "a.zip"])
def test_damaged_maps(imported, package, shapefile, name):
    parts = {part.name: part.read_bytes() for part in shapefile.parent.glob("houses.*")}
    whole = {
        "a.kml": KML.format(more="").encode(),
        "a.osm": osm_town.town(2).text().encode(),
        "a.pbf": pbf(),
        "a.gpkg": package.read_bytes(),
    }

    def version(seed):
        if name in whole:
            return samples.damaged(whole[name], seed)
        victim = sorted(parts)[seed % len(parts)]
        return zipped(parts | {victim: samples.damaged(parts[victim], seed)})

    check(imported, name, [*map(version, range(40)), whole.get(name) or zipped(parts)])
