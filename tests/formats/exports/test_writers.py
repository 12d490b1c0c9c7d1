"""Each writer's file is read with a reader that netdesigner did not write."""

import csv
import json
import subprocess
from dataclasses import replace

import ezdxf
import networkx as nx
import openpyxl
import pyogrio.raw
import pytest

from netdesigner import InputError, import_network
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import Cancelled, watching
from netdesigner.model.base.errors import Fault
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node, Units
from netdesigner.model.result import Result
from netdesigner.reports.registry import export
from tests.formats import samples
from tests.formats.samples import ACCENTS, FORMULA, MARKUP
from tests.reports.towns import street

TOTAL = samples.solved().result.cost.total
DATA_FORMATS = [".csv", ".xlsx", ".geojson", ".gpkg", ".graphml", ".dxf", ".json"]


@pytest.fixture
def exported(tmp_path):
    def exported(extension, dossier=None, **options):
        path = tmp_path / f"out{extension}"
        export(dossier or samples.solved(), path, ExportOptions(**options))
        return path

    return exported


def test_csv_lists_the_built_links_in_the_direction_of_flow(exported):
    rows = list(csv.DictReader(exported(".csv").read_text(encoding="utf-8-sig").splitlines()))
    ends = [(row["from"], row["to"], row["flow"]) for row in rows]
    assert ends == [(f"'{FORMULA}", MARKUP, "6.5"), (MARKUP, ACCENTS, "4")]
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(TOTAL)


@pytest.mark.parametrize("comma", [False, True])
def test_csv_reads_back_with_its_names_and_lengths(exported, comma):
    path = exported(".csv", decimal_comma=comma)
    assert (";412,5;" in path.read_text(encoding="utf-8")) == comma
    links = [(k.id, k.start, k.end, k.length) for k in import_network(path).links]
    assert links == [("L1", FORMULA, MARKUP, 300), ("@2", MARKUP, ACCENTS, 412.5)]


def test_a_workbook_has_real_numbers_and_no_formulas(exported):
    book = openpyxl.load_workbook(exported(".xlsx"))
    assert book.sheetnames[:4] == ["Summary", "Links", "Nodes", "Bill of materials"]
    assert {row[0]: row[1] for row in book["Summary"].values}["Total cost"] == pytest.approx(TOTAL)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert book["Nodes"]["A2"].value == FORMULA
    materials = [row[:4] for row in book["Bill of materials"].values][1:]
    by_type = [("thin", "new", 1, 412.5), ("thick", "kept", 1, 300)]
    assert materials == [*by_type, ("Total", None, 2, 712.5)]


def test_a_workbook_has_the_schedule_with_units_formats_and_totals(exported):
    book = openpyxl.load_workbook(exported(".xlsx", street()))
    headers, *runs, total = book["Schedule"].values
    length, cost = headers.index("Length (m)"), headers.index("Cost (EUR)")
    assert [(run[0], run[1], run[length]) for run in runs] == [
        ("R1", "plant", 200), ("R2", "R1", 100), ("R3", "R2", 100), ("R4", "R1", 100),
    ]  # fmt: skip
    services = list(book["Service links"].values)[-1]
    assert total[cost] + services[-1] == pytest.approx(street().result.cost.total)
    assert book["Schedule"].cell(6, 1).font.bold
    formats = {
        head.value: cell.number_format for head, cell in zip(*book["Links"][1:2], strict=True)
    }
    assert formats["length"].startswith('#,##0.0" m"')
    assert formats["cost"].startswith('#,##0" EUR"')
    assert list(book["Limits checked"].values)[-1][::5] == ("Voltage or pressure", "not checked")


def test_a_unit_cannot_break_a_number_format(exported):
    network = replace(samples.network(), units=Units(length='" yy;', flow="h"))
    path = exported(".xlsx", Dossier(network))
    assert [cell.value for cell in openpyxl.load_workbook(path)["Links"]["D"]][1:3] == [300, 412.5]
    assert import_network(path).total_demand == 6.5


def test_networkx_reads_the_graphml(exported):
    path = exported(".graphml")
    graph = nx.read_graphml(path)
    assert list(graph) == [FORMULA, MARKUP, ACCENTS, "007"]
    assert (graph.nodes[ACCENTS]["demand"], graph.nodes[ACCENTS]["x"]) == (4, 500300)
    built = [(d["from"], d["to"], d["flow"]) for *_, d in graph.edges(data=True) if d["built"]]
    assert built == [(FORMULA, MARKUP, 6.5), (MARKUP, ACCENTS, 4)]
    assert graph.number_of_edges() == 5


def test_graphml_is_laid_out_for_yed_with_y_downward(exported, write):
    foreign = exported(".graphml").read_text(encoding="utf-8")
    for name in ("netdesigner", "x", "y", "crs", "geometry"):
        foreign = foreign.replace(f'attr.name="{name}"', f'attr.name="other {name} value"')
    drawn = import_network(write("a.graphml", foreign))
    assert drawn.node(ACCENTS).position == (180, 0)
    assert drawn.node(FORMULA).position == (0, -240)


def test_geojson_is_in_wgs84_with_no_crs_member(exported):
    record = json.loads(exported(".geojson").read_bytes())
    assert "crs" not in record
    assert record["features"][0]["geometry"]["coordinates"] == pytest.approx([9, 54.148104])
    bent = record["features"][5]
    assert (bent["properties"]["from"], len(bent["geometry"]["coordinates"])) == (MARKUP, 3)
    assert bent["geometry"]["coordinates"][0] == record["features"][1]["geometry"]["coordinates"]


def test_geojson_of_a_plane_is_written_as_it_is_with_a_warning(exported):
    warnings = []
    path = exported(".geojson", samples.solved(crs=None), warn=warnings.append)
    assert json.loads(path.read_bytes())["features"][0]["geometry"]["coordinates"] == [5e5, 6e6]
    assert "no coordinate system" in warnings[0]


@samples.needs("ogrinfo")
@pytest.mark.parametrize("extension", [".geojson", ".dxf", ".gpkg", ".kml"])
def test_gdal_reads_maps_and_drawings(exported, extension):
    command = ["ogrinfo", "-al", exported(extension)]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert not run.stderr
    assert all(f"= {name}\n" in run.stdout for name in (FORMULA, MARKUP, ACCENTS))


def test_dxf_passes_the_audit_and_has_layers(exported):
    document = ezdxf.readfile(exported(".dxf"))
    auditor = document.audit()
    assert (auditor.errors, auditor.fixes) == ([], [])
    layers = [line.dxf.layer for line in document.modelspace().query("LWPOLYLINE")]
    assert layers == [
        "DESIGN-EXISTING-thick",
        "DESIGN-thin",
        "CANDIDATES",
        "FORBIDDEN",
        "CANDIDATES",
    ]
    names = document.modelspace().query('TEXT[layer=="NODE_LABELS"]')
    assert [text.plain_text() for text in names] == [FORMULA, MARKUP, ACCENTS, "007"]


def test_gdal_reads_the_letters_of_a_dxf_as_typed(exported):
    names = ["Łódź", "Müller", "北京 {1}", "Жук\\Pond"]
    path = exported(".dxf", Dossier(Network([Node(k, at, 0) for at, k in enumerate(names)], [])))
    _, _, _, (texts,) = pyogrio.raw.read(path, columns=["Text"])
    assert set(names) <= set(texts)


def test_dxf_of_degrees_is_in_metres(exported):
    nodes = [Node("a", 10, 60), Node("b", 10.001, 60)]
    dossier = Dossier(Network(nodes, [Link("L", "a", "b", 1)], crs="EPSG:4326"))
    line = ezdxf.readfile(exported(".dxf", dossier)).modelspace().query("LWPOLYLINE")[0]
    assert line[1][0] - line[0][0] == pytest.approx(55.8, abs=0.1)


def rounded(network):
    def near(points):
        return points and tuple((round(x, 3), round(y, 3)) for x, y in points)

    nodes = [replace(n, x=n.x and round(n.x, 3), y=n.y and round(n.y, 3)) for n in network.nodes]
    return replace(
        network, nodes=nodes, links=[replace(k, geometry=near(k.geometry)) for k in network.links]
    )


NAMES = [" a ", "1.0", "1", "'=x", "#N/A", "a\nb", "Total", '"q"', "北京", "TRUE"]
UNPLACED = Network(
    [Node(name, demand=1, extra={"GraphML id": "n0"}) for name in NAMES],
    [Link(name, NAMES[0], name, 0.1 + 0.2) for name in NAMES[1:]],
    name="=A1",
)


@pytest.mark.parametrize("extension", [".xlsx", ".graphml", ".gpkg", ".geojson"])
@pytest.mark.parametrize(
    "dossier",
    [samples.solved(), samples.solved(crs=None), Dossier(UNPLACED), Dossier(Network([Node("a")]))],
    ids=["projected", "plane", "no positions", "one node"],
)
def test_the_network_survives_a_round_trip(exported, extension, dossier):
    again = import_network(exported(extension, dossier))
    assert again.fingerprint == dossier.network.fingerprint
    assert rounded(again) == dossier.network


def text_of(path):
    if path.suffix == ".xlsx":
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(path)]).lower()
    return path.read_text(encoding="latin-1").lower()


@pytest.mark.parametrize("extension", DATA_FORMATS)
def test_a_stale_or_unproved_design_is_labelled_and_never_called_optimal(exported, extension):
    unproved = "feasible" if extension == ".json" else "unproved"
    for dossier, word in ((samples.stale(), "stale"), (samples.solved("feasible"), unproved)):
        text = text_of(exported(extension, dossier))
        assert word in text
        assert "optimal" not in text
    assert "optimal" in text_of(exported(extension))


@pytest.mark.parametrize("extension", DATA_FORMATS)
def test_an_infeasible_result_and_an_empty_network_are_written(exported, extension):
    network, warnings = Network(), []
    result = Result(
        status="infeasible", stopped_by=None, method="oa", faults=(Fault("No."),), network=network
    )
    path = exported(extension, Dossier(network, result), warn=warnings.append)
    assert "infeasible" in text_of(path) + str(warnings).lower()


def test_a_result_cannot_be_written_before_there_is_one(exported):
    with pytest.raises(InputError, match="has not been solved"):
        exported(".json", Dossier(samples.network()))


@pytest.mark.parametrize("extension", DATA_FORMATS)
def test_a_cancelled_export_leaves_the_old_file(exported, write, tmp_path, extension):
    def cancel(activity, share):
        if activity.startswith(("Writing", "Finishing")):
            raise Cancelled

    old = write(f"out{extension}", "old")
    with watching(cancel), pytest.raises(Cancelled):
        exported(extension)
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")
