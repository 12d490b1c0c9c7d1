"""GeoPackage and KML, read back by the system's GDAL."""

import json
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from netdesigner import InputError
from netdesigner.editing.edits import change
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.records import Node
from netdesigner.reports.registry import export
from tests.exported import Page
from tests.formats import samples
from tests.formats.samples import ACCENTS, EAST, FORMULA, MARKUP, NORTH

pytestmark = samples.needs("ogr2ogr")
KML = {"": "http://www.opengis.net/kml/2.2"}


def gdal(*command):
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert not run.stderr
    return run.stdout


def features(path, layer):
    return json.loads(gdal("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path, layer))["features"]


def filled(feature):
    return {key: value for key, value in feature["properties"].items() if value is not None}


def test_a_geopackage_has_the_rows_of_the_geojson_in_its_own_system(tmp_path):
    for name in ("a.gpkg", "a.gpkg", "a.geojson"):  # The second takes the place of the first.
        export(samples.solved(), tmp_path / name)
    path = tmp_path / "a.gpkg"
    nodes, built, others = (features(path, name) for name in ("nodes", "built_links", "candidates"))
    expected = json.loads((tmp_path / "a.geojson").read_bytes())["features"]
    for ours, theirs in zip([*nodes, *built, *others], expected, strict=True):
        assert filled(ours) == pytest.approx(theirs["properties"])
    assert [len(nodes), len(built), len(others)] == [4, 2, 3]
    assert built[1]["geometry"]["coordinates"][1] == [EAST + 350, NORTH + 200]
    about = gdal("ogrinfo", "-so", path, "nodes")
    assert 'ID["EPSG",25832]' in about
    assert '"exponent": 2.5' in about


def test_a_plane_has_no_system_and_an_unknown_one_is_refused(tmp_path):
    export(Dossier(samples.network(crs=None)), path := tmp_path / "a.gpkg")
    assert "EPSG" not in gdal("ogrinfo", "-so", path, "candidates")
    assert features(path, "built_links") == []
    with pytest.raises(InputError, match=r"b\.gpkg: 'ours' is not a known coordinate system"):
        export(Dossier(samples.network(crs="ours")), tmp_path / "b.gpkg")


def test_columns_that_clash_or_mix_types_keep_every_value(tmp_path):
    own = {
        "fid": "x",
        "GEOM": "y",
        "ID": 5,
        "zone": 1,
        "Zone": 2,
        "no": 12,
        "size": 1,
        "big": 10**30,
    }
    other = {"fid": "x", "no": "12a", "size": 2.5, 'a "b"': "c\x00d", "": True}
    network, warnings = Network([Node("a", 0, 0, extra=own), Node("b", 1, 0, extra=other)]), []
    export(Dossier(network), path := tmp_path / "a.gpkg", ExportOptions(warn=warnings.append))
    usual = {"role": "junction", "demand": 0, "design_status": "not solved", "fid": "x"}
    assert list(map(filled, features(path, "nodes"))) == [
        usual | {"id": "a", "GEOM": "y", "ID_2": 5, "zone": 1, "Zone_2": 2}
        | {"no": "12", "size": 1, "big": str(10**30)},
        usual | {"id": "b", "no": "12a", "size": 2.5, 'a "b"': "c\ufffdd", "unnamed": True},
    ]  # fmt: skip
    assert [text.split("'")[1] for text in warnings] == ["ID", "Zone", "no", "big", ""]
    assert '"Zone_2": "Zone"' in gdal("ogrinfo", "-so", path, "nodes")


def test_kml_is_in_wgs84_with_a_style_for_each_type(tmp_path):
    export(samples.solved(), path := tmp_path / "a.kml")
    (source,) = features(path, "Sources")
    assert source["geometry"]["coordinates"] == pytest.approx([9, 54.148104])
    assert [f["properties"]["Name"] for f in features(path, "Built links: thin")] == ["@2"]
    root = ElementTree.parse(path).getroot()
    marks = {mark.findtext("name", None, KML): mark for mark in root.iterfind(".//Placemark", KML)}
    styles = (marks[name].findtext("styleUrl", None, KML)[1:] for name in ("L1", "@2", "L3"))
    colours = {root.findtext(f".//Style[@id='{s}']/LineStyle/color", None, KML) for s in styles}
    assert len(colours - {None}) == 3
    assert marks["L3"].findtext("visibility", None, KML) == "0"


def test_users_text_stays_text_in_a_balloon(tmp_path):
    own = {'a "b<': "]]><img src=x>$[name]\x07"}
    dossier = samples.solved()
    dossier = replace(dossier, network=change(dossier.network, "nodes", {MARKUP: {"extra": own}}))
    export(dossier, path := tmp_path / "a.kml")
    marked, accented = (feature["properties"] for feature in features(path, "Customers"))
    assert (marked["Name"], accented["Name"]) == (MARKUP, ACCENTS)
    (balloon := tmp_path / "balloon.html").write_text(marked["description"], encoding="utf-8")
    assert Page(balloon).tags == {"table", "tr", "td"}
    assert {MARKUP, FORMULA, 'a "b<', "]]><img src=x>$[name]\ufffd"} <= set(Page(balloon).texts)
    assert "$[" not in marked["description"]


def test_kml_of_a_plane_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a\.kml: .*has no coordinate system"):
        export(samples.solved(crs=None), tmp_path / "a.kml")
    assert not list(tmp_path.iterdir())
