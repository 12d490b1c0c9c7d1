"""The keys of version 3: in files, in exports and in imports."""

import json
from dataclasses import replace

import jsonschema
import pytest
from pytest import approx

from netdesigner import InputError, evaluate, export, import_network, load, save, set_up, solve
from netdesigner.editing import edits
from netdesigner.formats.native import load_dossier
from netdesigner.formats.schema import schema
from netdesigner.model.base.versions import V2_1, Version
from netdesigner.model.geo.ground import ground_lengths
from tests.engineering.projects import feeder

OWN_KEYS = {
    "": {"diversity": "none", "economics": 1, "variants": [], "source_types": "x"},
    "engineering": {"conductor_c": "warm", "max_rise_percent": -1},
    "limits": {"no_widening": "maybe"},
    "nodes": {"z": 5, "energy": 1, "customers": 3, "phase": "L1", "types": "x", "candidate": "y"},
    "links": {"built_type": "old"},
    "link_types": {"heat_loss_w_per_m_k": "?", "used_for": "all sorts"},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)


def reinforced():
    network = set_up(feeder(kw=70), "power", service_types="NAYY 4x35; NAYY 4x50")
    network = edits.change(network, "links", {"main": {"built_type": "NAYY 4x35"}})
    return replace(edits.change(network, "nodes", {"s": {"opening_cost": 900}}), crs="EPSG:25832")


def test_versions_compare_part_by_part():
    assert (
        Version(2, 10) > Version(2, 9) > V2_1 == Version.written_as(2.1) != Version.written_as(2.01)
    )


def test_own_keys_of_an_older_file_stay_own_when_it_becomes_version_3(tmp_path):
    plain = feeder(conductor_c=20).with_limits(no_widening=False)
    save(plain, path := tmp_path / "a.netdesign")
    record = json.loads(path.read_text("utf-8"))
    for place, keys in OWN_KEYS.items():
        part = record.setdefault(place, {}) if place else record
        (part[0] if isinstance(part, list) else part).update(keys)
    path.write_text(json.dumps(record))
    old = load(path)
    assert (record["version"], old.version, old.fingerprint) == (2, 2, plain.fingerprint)
    save(old.with_limits(no_widening=True), path)
    assert json.loads(path.read_text("utf-8"))["version"] == 3
    assert load(path).with_limits(no_widening=False) == old


def test_a_key_that_is_not_supported_is_refused_and_not_passed_over(tmp_path):
    save(feeder(), path := tmp_path / "a.netdesign")
    record = json.loads(path.read_text("utf-8")) | {"economics": {"years": 30}}
    path.write_text(json.dumps(record))
    with pytest.raises(InputError, match=r'a\.netdesign: .*"economics" has a meaning'):
        load(path)


@pytest.mark.parametrize("extension", [".netdesign", ".xlsx", ".geojson", ".gpkg", ".graphml"])
def test_the_keys_survive_an_export(extension):
    export(network := reinforced(), f"a{extension}", solve(network))
    assert import_network(f"a{extension}").fingerprint == network.fingerprint


def test_the_file_meets_the_schema(tmp_path):
    save(reinforced(), path := tmp_path / "a.netdesign")
    jsonschema.validate(record := json.loads(path.read_text("utf-8")), schema())
    record["links"][0]["built_type"] = 35
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(record, schema())


@pytest.mark.parametrize("kind", ["power", "heat"])
def test_a_catalogue_comes_back_from_its_table(kind):
    network = feeder(kind=kind)
    network = set_up(network, kind, service_types=network.link_types[0].id)
    export(network, "types.csv", catalogue=True)
    assert set_up(feeder(kind=kind), kind, catalogue="types.csv").link_types == network.link_types


def test_the_own_design_stays_beside_every_solve(tmp_path):
    network, path = reinforced(), tmp_path / "a.netdesign"
    own = evaluate(network, {"main": "NAYY 4x35", "service": "NAYY 4x35"})
    save(network, path, own)
    for _ in range(2):
        save(load(path), path, solve(network))
    dossier = load_dossier(path, pytest.fail)
    assert (dossier.result.status, dossier.beside) == ("optimal", own)
    export(load(path), "a.html")
    assert "less than the optimum in all" in (tmp_path / "a.html").read_text("utf-8")


def test_a_failing_design_is_reported_with_its_breaches_and_its_existing_links(tmp_path):
    own = evaluate(network := reinforced(), {"main": "NAYY 4x35", "service": "NAYY 4x50"})
    for name in ("a.html", "a.pdf", "a.xlsx", "a.dxf", "a.kml", "a.png", "a.csv", "a.netdesign"):
        with pytest.warns(UserWarning, match="breaks a rule"):
            export(network, name, own, built_only=name == "a.netdesign")
    page = (tmp_path / "a.html").read_text("utf-8")
    for words in ("over the limit of 5 %", "Existing links", "kept", "conductors are at 50 °C"):
        assert words in page
    assert not any(word in page for word in ("Transport", "Congestion", "Optimal", "True cost"))
    assert load_dossier("a.netdesign", pytest.fail).result.status == "violated"


@pytest.mark.parametrize(
    ("column", "cells"),
    [("Built type", "DN50,"), ("status,DN", "existing,50|planned,"), ("Existing size", "dn 50,")],
)
def test_a_built_type_is_read_from_a_column(tmp_path, caplog, column, cells):
    caplog.set_level("INFO", "netdesigner")
    first, second = cells.split("|" if "|" in cells else ",")
    (tmp_path / "n.csv").write_text("id,Load (kW)\ns,\na,20\nb,20\n")
    (tmp_path / "l.csv").write_text(f"from,to,length,{column}\ns,a,50,{first}\na,b,9,{second}\n")
    network = import_network(["n.csv", "l.csv"], source="s", kind="heat")
    assert [(k.status, k.built_type) for k in network.links] == [
        ("existing", "DN50"),
        ("optional", None),
    ]
    assert "read as links" in caplog.text
    assert "not used" not in caplog.text
    with pytest.warns(UserWarning, match="lacks the built type"):
        assert (
            import_network(["n.csv", "l.csv"], source="s", kind="power").links[0].built_type is None
        )


def town_files(folder, **plant):
    def feature(shape, points, **properties):
        return {
            "type": "Feature",
            "geometry": {"type": shape, "coordinates": points},
            "properties": properties,
        }

    def building(x, **properties):
        ring = [
            [9 + (x + dx) / 1e4, 50 + dy / 1e4]
            for dx, dy in ((0, 1), (2, 1), (2, 3), (0, 3), (0, 1))
        ]
        return feature("Polygon", [ring], **properties)

    houses = [building(1, id="a", demand=10), building(6, id="b", demand=30, **plant)]
    street = feature("LineString", [[9, 50], [9.001, 50]])
    for name, features in (("houses", houses), ("streets", [street])):
        record = {"type": "FeatureCollection", "features": features}
        (folder / f"{name}.geojson").write_text(json.dumps(record))
    return ["houses.geojson", "streets.geojson"]


def test_a_building_that_is_a_site_is_a_candidate_and_keeps_its_demand(tmp_path):
    network = import_network(town_files(tmp_path, opening_cost=5000), source="b", kind="heat")
    assert (network.node("b").candidate, network.total_demand) == (True, 40)
    assert solve(network).design.supplied == {"b": 40}


def test_a_service_link_is_exported_as_long_as_it_is_priced(tmp_path):
    network = import_network(town_files(tmp_path), source="b", kind="heat")
    export(network, "a.geojson", solve(network))
    features = json.loads((tmp_path / "a.geojson").read_text("utf-8"))["features"]
    lines = [each for each in features if each["geometry"]["type"] == "LineString"]
    drawn = ground_lengths([each["geometry"]["coordinates"] for each in lines], "EPSG:4326")
    assert drawn == approx([each["properties"]["length"] for each in lines], abs=1e-3)
    again = import_network("a.geojson")
    assert [len(k.geometry or ()) for k in again.links] == [
        len(k.geometry or ()) for k in network.links
    ]


def test_advice_on_rates_is_not_given_for_an_unknown_type(tmp_path):
    (tmp_path / "l.csv").write_text("from,to,length,status\ns,a,50,existing\n")
    (tmp_path / "t.csv").write_text("type,install\nthin,1\nthick,2\n")
    with pytest.warns(UserWarning, match=r"No built type .* at no cost\.$"):
        import_network(["l.csv", "t.csv"], source="s", default_demand=1)
