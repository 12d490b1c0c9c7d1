"""Whatever is done to a file, importing it gives a network that saves, or the one clear error."""

import io
import zipfile

import pytest

from netdesigner import InputError
from netdesigner.formats.native import format_dossier, parse_dossier
from netdesigner.model.dossier import Dossier
from netdesigner.reports.registry import export
from tests.formats import samples
from tests.formats.imports import test_graphs, test_maps, test_tables
from tests.formats.test_steinlib import STAR

SEEDS = 120
FILES = {
    "nodes.csv": test_tables.NODES,
    "places.csv": "Survey\nname;lat;lon;load [kW];type\n"
    "a;54,1;9,1;1.200;plant\nb;54,2;9,2;3,5;house\n",
    "links.csv": 'from,to,length,status,wkt\na,b,5,new,"LINESTRING (0 0, 1 1, 2 0)"\nb,c,2,,\n',
    "matrix.csv": ",a,b,c\na,0,5,7\nb,5,0,2.5\nc,7,2.5,0\n",
    "yed.graphml": test_graphs.YED,
    "streets.graphml": test_graphs.STREETS,
    "town.geojson": test_maps.collection(
        ("MultiPolygon", [[[(9, 54.001), (9.001, 54.001), (9, 54.002), (9, 54.001)]]], {"load": 2}),
        ("MultiLineString", [[(9, 54), (9.01, 54)], [(9.005, 53.9), (9.005, 54.1)]], {"length": 9}),
        ("Point", (9.002, 54), {"id": "a"}),
        crs=None,
    ),
    "plane.geojson": test_maps.collection(
        test_maps.line((0, 0), (40, 0), (40, 20), (20, -30)), ("Point", (5, 5))
    ),
    "star.stp": STAR,
    "q.dat": "3\n" + test_graphs.DISTANCES + test_graphs.FLOWS,
}


def check(imported, name, versions):
    refused = 0
    for seed, content in enumerate(versions):
        try:
            network = imported({name: content}).network
        except InputError as error:
            assert name in str(error), seed
            refused += 1
        else:
            saved = parse_dossier(format_dossier(Dossier(network)), lambda _: None)
            assert saved.network.fingerprint == network.fingerprint, seed
    assert 0 < refused <= seed


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_damaged_text(imported, name):
    check(imported, name, (samples.damaged(FILES[name].encode(), seed) for seed in range(SEEDS)))


@pytest.mark.parametrize("name", ["own.geojson", "own.graphml"])
def test_damaged_exports(imported, tmp_path, name):
    export(samples.solved(), tmp_path / name)
    whole = (tmp_path / name).read_bytes()
    check(imported, name, (samples.damaged(whole, seed) for seed in range(SEEDS)))


def test_damaged_drawings(imported):
    whole = test_maps.drawing()
    start = whole.index(b"ENTITIES")
    entities = whole[start : whole.index(b"ENDSEC", start)]
    wrapped = b"0\nSECTION\n2\n" + entities + b"ENDSEC\n0\nEOF\n"
    check(imported, "a.dxf", (samples.damaged(wrapped, seed) for seed in range(SEEDS)))


def test_damaged_workbooks(imported, tmp_path):
    export(samples.solved(), tmp_path / "own.xlsx")
    with zipfile.ZipFile(tmp_path / "own.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def version(seed):
        file, victim = io.BytesIO(), list(parts)[seed % len(parts)]
        with zipfile.ZipFile(file, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, samples.damaged(part, seed) if name == victim else part)
        return file.getvalue()

    check(imported, "a.xlsx", map(version, range(SEEDS)))
