"""Engineering projects through the importer and the exports."""

import json
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

from netdesigner import InputError, import_network, load, solve
from netdesigner.diagnostics.assumptions import cautions
from netdesigner.engineering.notes import cost_note
from netdesigner.formats.catalogue_files import paste_catalogue, read_catalogue, write_catalogue
from netdesigner.model.dossier import Dossier
from netdesigner.model.records import Units
from netdesigner.reports.registry import export
from tests.engineering.projects import heat_town, village
from tests.exported import words_in


@cache
def solved(make):
    return Dossier(make(3), solve(make(3), gap=0.05))


@pytest.mark.parametrize(
    "table",
    [
        "DN,Inner diameter (mm),EUR/m,Roughness (mm),Heat loss (W/m)\nDN50,53.9,625.5,0.05,20\n",
        "Pipes 2026\n\n"
        "Nennweite;Innendurchmesser [m];Preis [€/km];Rauheit [mm];Wärmeverlust [kW/km]\n"
        "DN50;0,0539;625500;0,05;20\n",
        "id\tdiameter_mm\tinstall\troughness_mm\theat_loss_w_per_m\nDN50\t53.9\t625.5\t0.05\t20\n",
    ],
)
def test_a_pipe_catalogue_is_read_in_its_own_words(write, table):
    network = heat_town(2)
    pasted = paste_catalogue(table, network)[0]
    assert len(pasted.link_types) == len(network.link_types)
    for kind in (
        *read_catalogue(write("t.csv", table), network).link_types,
        pasted.type_by_id["DN50"],
    ):
        values = kind.diameter_mm, kind.install, kind.roughness_mm, kind.heat_loss_w_per_m
        assert (kind.id, *values) == ("DN50", 53.9, 625.5, 0.05, 20)


def test_a_cable_catalogue_is_read_in_its_own_words(write):
    table = (
        "Cable,R (mΩ/m),X (Ω/km),Rating (kA),Price (EUR/m),Colour\nAl 70,0.443,0.08,0.179,45,red\n"
    )
    network = replace(village(2), units=Units(length="km", flow="MW", cost="EUR"))
    read = read_catalogue(write("t.csv", table), network)
    (kind,) = read.link_types
    assert (kind.ohm_per_km, kind.reactance_per_km, kind.amperes, kind.install) == (
        0.443,
        0.08,
        179,
        45000,
    )
    assert read.warnings == ["t.csv: no field takes the column 'Colour'"]


def test_a_catalogue_without_its_chief_column_is_refused(write):
    with pytest.raises(InputError, match=r"t\.csv: .* 'Inner diameter \(mm\)'"):
        read_catalogue(
            write("t.csv", "DN,Outer diameter (mm),EUR/m\nDN50,60.3,600\n"), heat_town(2)
        )


@pytest.mark.parametrize("make", [village, heat_town])
@pytest.mark.parametrize("comma", [False, True])
def test_a_written_catalogue_reads_back(tmp_path, make, comma):
    write_catalogue(network := make(2), path := tmp_path / "types.csv", comma)
    read = read_catalogue(path, network)
    assert (read.link_types, read.warnings) == (network.link_types, [])


def test_engineering_columns_are_read_only_for_their_kind(imported):
    files = {
        "n.csv": "id,source,demand\ns,yes,\na,,4\n",
        "l.csv": "from,to,length,Resistance (ohm/km),Diameter (mm)\ns,a,5,0.4,30\n",
    }
    (heat,), (power,) = (imported(files, kind=kind).network.links for kind in ("heat", "power"))
    assert (heat.diameter_mm, heat.ohm_per_km, heat.resistance) == (30, None, None)
    assert (power.diameter_mm, power.ohm_per_km, power.resistance) == (None, 0.4, None)
    assert imported(files).network.links[0].extra == {"Diameter (mm)": "30"}


def test_placeholder_rates_are_pointed_out_until_they_are_set(imported, tmp_path):
    files = {"n.csv": "id,source,demand\ns,yes,\na,,99\n", "l.csv": "from,to,length\ns,a,5\n"}
    export(Dossier(imported(files).network), path := tmp_path / "n.netdesign")
    network = load(path).with_costs(install=1)
    assert cautions(network) == [
        "Nobody has set the transport rate, which is still the placeholder 1."
    ]
    note = cost_note(network, solve(network).design)
    assert note == "99% of this cost is transport, whose rate is still a placeholder."
    assert network.with_costs(transport=1).costs.extra == {}


@pytest.mark.parametrize("make", [village, heat_town])
@pytest.mark.parametrize("extension", [".xlsx", ".graphml", ".gpkg", ".geojson"])
def test_an_export_reads_back_as_the_same_project(tmp_path, make, extension):
    export(dossier := solved(make), path := tmp_path / f"out{extension}")
    again = import_network(path)
    assert again.same_problem(dossier.network)
    assert not any(item.extra for item in (*again.nodes, *again.links))


def test_a_workbook_has_the_figures_of_the_check(tmp_path):
    export(dossier := solved(village), path := tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(path)
    for sheet, key, figures in (
        ("Nodes", "volts", dossier.check.nodes),
        ("Links", "current_a", dossier.check.links),
    ):
        headers, *rows = book[sheet].values
        found = {row[0]: row[headers.index(key)] for row in rows if row[0] in figures}
        assert found == pytest.approx({name: own[key] for name, own in figures.items()})


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(
    ("make", "word"), [(village, "Current (A)"), (heat_town, "Gradient (Pa/m)")]
)
def test_the_report_says_what_was_checked_in_the_words_of_the_field(tmp_path, make, word):
    export(solved(make), path := tmp_path / "out.html")
    words = words_in(path)
    expected = (
        word,
        "every limit holds",
        "approximate model",
        "Not considered",
        "prices are examples",
    )
    assert [text for text in expected if text not in words] == []
    assert "ongestion" not in words


def frame(columns, *rows):
    table = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
    return {"_class": "DataFrame", "_object": json.dumps(table)}


def small_net(**tables):
    """110 kV feeds a ring at 20 kV. Bus 3 has no load, and bus 4 is at 400 V behind bus 2."""
    line = [2, 0.2, 0.1, 0.3, 1, True]
    switches = [1, 0, "l", True], [3, 2, "l", False], [3, 5, "b", True]
    net = {
        "bus": frame("vn_kv in_service", *([kv, True] for kv in (110, 20, 20, 20, 0.4, 20))),
        "ext_grid": frame("bus", [0]),
        "trafo": frame("hv_bus lv_bus sn_mva", [0, 1, 10], [2, 4, 0.63]),
        "line": frame(
            "from_bus to_bus length_km r_ohm_per_km x_ohm_per_km max_i_ka parallel in_service",
            [1, 2, *line], [2, 3, *line], [3, 1, *line[:4], 2, True], [1, 2, *line[:5], False],
        ),
        "switch": frame("bus element et closed", *switches),
        "load": frame("bus p_mw q_mvar scaling", [2, 1, 0.5, 0.5], [4, 0.1, 0.05, 1], [1, 9, 0, 1]),
        "sgen": frame("bus p_mw scaling", [2, 0.25, 1]),
    }  # fmt: skip
    return json.dumps({"_class": "pandapowerNet", "_object": net | tables})


def test_a_pandapower_net_becomes_one_voltage_level(imported):
    done = imported({"net.json": small_net()})
    network = done.network
    assert (network.engineering.voltage_kv, [node.id for node in network.sources]) == (20, ["1"])
    assert (network.node("2").demand, network.node("2").tan_phi, network.node("3").required) == (
        600,
        0.5,
        True,
    )
    statuses = {link.id: link.status for link in network.links}
    assert statuses == {
        "L0": "existing",
        "L1": "required",
        "L2": "existing",
        "L3": "forbidden",
        "S2": "existing",
    }
    assert (network.link("L2").ohm_per_km, network.link("L2").amperes) == (0.1, 600)
    warnings = " ".join(warning.text for warning in done.warnings)
    assert "left out load '2'" in warnings
    assert "250 kW of generation" in warnings
    assert set(solve(network).design.by_id) == {"L0", "L1", "S2"}


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"load": frame("bus p_mw", [9, 1])}, "load 0: its bus 9 is not in the table of buses"),
        ({"load": frame("bus p_mw", [2, "much"])}, "load 0: p_mw"),
        ({"load": frame("bus p_mw", [2])}, "the table load is not laid out"),
        ({"line": {"_object": "{"}}, "the table line"),
        ({"line": frame("from_bus")}, "no lines"),
    ],
)
def test_a_damaged_net_is_refused_by_its_place(imported, tables, cause):
    with pytest.raises(InputError, match=f"net.json: .*{cause}"):
        imported({"net.json": small_net(**tables)})


def test_only_a_solved_power_project_is_written_for_pandapower(tmp_path, write):
    with pytest.raises(InputError, match="needs a power project"):
        export(solved(heat_town), tmp_path / "net.pandapower.json")
    with pytest.raises(InputError, match="import it instead"):
        load(write("net.json", small_net()))
