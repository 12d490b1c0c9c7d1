"""Yearly energy, dwellings and load classes in imported tables."""

import json
import warnings

import pytest

import netdesigner
from netdesigner import InputError
from netdesigner.formats.imports import import_files
from netdesigner.model.demand.origins import origins_of
from tests.formats.imports.looks import warned

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def table(headers, *rows):
    lines = [f"id;x;y;{headers}", "P;0;0", *(f"H{at};{at};1;{k}" for at, k in enumerate(rows, 1))]
    return {"town.csv": "\n".join(lines)}


def values(found, name):
    return [getattr(node, name) for node in getattr(found, "network", found).nodes[1:]]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Wärmebedarf", "18000"), ("Jahresverbrauch", "18000"), ("Jahresverbrauch", "18"),
        ("heat demand [MWh/a]", "18"), ("heat demand", "18000"), ("annual consumption", "18000"),
        ("Heat (GJ)", "64,8"), ("energy", "18000"), ("energy", "18 MWh"), ("Q_MWh_th_a", "18"),
        ("Wärmemenge MWh p.a.", "18"), ("Verbrauch pro Jahr", "18000"), ("kWh/Jahr", "18000"),
        ("Consommation annuelle", "18000"), ("Besoin de chaleur", "18000"),
        ("Consumo anual (kWh/año)", "18000"), ("Energia anual", "18000"),
        ("Fabbisogno termico annuo", "18000"), ("Warmtevraag [GJ/jaar]", "64,8"),
        ("Jaarverbruik", "18000"), ("Stromverbrauch", "18000"),
    ],
)  # fmt: skip
def test_a_project_reads_energy_and_derives_the_peak(imported, header, cell):
    found = imported(table(header, cell), kind="heat")
    assert (values(found, "energy"), values(found, "demand")) == ([18000], [9])
    assert found.network.units.flow == "kW"


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Wärmebedarf", 12), ("Wärmebedarf [kW]", 4000), ("Leistungsbedarf", 4000), ("demand", 4000),
     ("Jahreshöchstleistung", 12)],
)  # fmt: skip
def test_a_peak_stays_a_peak(imported, header, cell):
    found = imported(table(header, cell), kind="heat")
    assert (values(found, "energy"), values(found, "demand")) == ([None], [cell])
    assert not warned(found, "which is energy")


def test_a_guess_by_the_figures_says_how_to_choose_otherwise(imported):
    large, small = table("Wärmebedarf", 18000), table("Wärmebedarf", 18)
    assert warned(imported(large, kind="heat"), "(--column demand='Wärmebedarf')")
    assert warned(imported(small, kind="heat"), "(--column energy='Wärmebedarf')")
    as_peak = imported(large, kind="heat", columns=[("demand", "Wärmebedarf")])
    assert (values(as_peak, "demand"), values(as_peak, "energy")) == ([18000], [None])
    assert values(imported(small, columns=[("energy", "Wärmebedarf")]), "energy") == [18000]


@pytest.mark.parametrize("header", ["Wärmebedarf [kWh/m²a]", "Gasverbrauch [m³]", "use [kWh/d]"])
def test_other_figures_are_no_yearly_energy(imported, header):
    found = imported(table(header, 2400), kind="heat")
    assert (values(found, "energy"), values(found, "demand")) == ([None], [0])


@pytest.mark.parametrize("kind", [None, "heat"])
def test_both_are_kept_and_only_a_missing_peak_is_derived(imported, kind):
    found = imported(table("Wärmebedarf;Heizlast [kW]", "18000;12", "30000;"), kind=kind)
    assert (values(found, "energy"), values(found, "demand")) == ([18000, 30000], [12, 15])


@pytest.mark.parametrize("header", ["Wärmebedarf", "heat demand", "Verbrauch [kWh/a]"])
def test_a_general_network_keeps_energy_as_demand_until_it_is_set_up(imported, header):
    network = imported(table(header, 18000), sources=["P"]).network
    assert (values(network, "demand"), network.version) == ([18000], 1)
    project = netdesigner.set_up(network, "heat", full_load_hours=1800)
    assert (values(project, "energy"), values(project, "demand")) == ([18000], [10])


def test_dwellings_are_customers_and_a_shop_with_none_is_one(imported):
    rows = "40;8", "20;0", "9;", "0;0", ";4"
    found = imported(table("Heizlast;Wohneinheiten", *rows), sources=["P"], default_demand=5)
    assert values(found, "customers") == [8, 1, 1, 1, 4]
    assert values(found, "demand") == [40, 20, 9, 0, 5]
    assert warned(found, "the default demand is for a whole building")


def test_households_are_no_peak_beside_energy(imported):
    found = imported(table("households;annual kWh", "4;18000"), kind="power")
    assert (values(found, "customers"), values(found, "demand")) == ([4], [9])


@pytest.mark.parametrize(
    ("headers", "row", "message"),
    [
        ("demand;energy", "5;-1", "'energy' must not be negative"),
        ("demand;customers", "5;0", "'customers' must be at least 1"),
        ("demand;flats", "5;2,5", "'flats' must be a whole number"),
        ("demand;coincidence", "5;1,2", "'coincidence' must be at most 1"),
    ],
)
def test_bad_values_are_refused_with_their_row(imported, headers, row, message):
    with pytest.raises(InputError, match=f"town.csv.* 4: {message}"):
        imported(table(headers, "5;1", row))


def test_the_meters_of_one_building_add_up(imported):
    meters = "node;Jahresverbrauch [kWh];WE\nH1;10000;2\nH1;8000;1\n"
    found = imported({"town.csv": "id;x;y\nP;0;0\nH1;1;1", "meters.csv": meters}, kind="heat")
    assert [values(found, name) for name in ("energy", "customers", "demand")] == [
        [18000],
        [3],
        [9],
    ]


def test_a_column_of_load_classes(imported):
    found = imported(table("load class;flats", "home + charger;", "flat;6"), kind="power")
    assert values(found, "demand") == [41, 126]
    assert warned(imported(table("demand;load class", "3;H0"), kind="power"), "kept as data")


def test_a_default_is_recorded_in_version_1(imported):
    network = imported(table("demand", "7", ""), sources=["P"], default_demand=5).network
    assert [(each.words, each.demand) for each in origins_of(network)] == [
        ("Given", 7), ("A default", 5),
    ]  # fmt: skip
    assert network.version == 1


def test_added_tables_replace_estimates(imported, write):
    base = imported(table("energy", "18000", ""), kind="heat", sources=["P"], default_demand=5)
    more = write("more.csv", "id;peak [kW];energy\nH1;12;\nH2;;4000")
    network = import_files([more], base.network, kind="heat").network
    assert (values(network, "demand"), values(network, "peak_from")) == ([12, 2], [None, "energy"])


@pytest.fixture
def project(write):
    rows = "house;19210;1", "school;140000;0", "hut;2000;1", "apartments;;6"
    ((name, text),) = table("building;energy;flats", *rows).items()
    return netdesigner.import_network(write(name, text), source="P", kind="heat", from_sources=True)


def test_values_set_the_hours_and_the_classes(project):
    def peaks(**more):
        return values(netdesigner.set_up(project, "heat", **more), "demand")

    assert peaks(full_load_hours="1000") == [19.21, 140, 2, 0]
    assert peaks(hours_by="Building") == [10, 100, 1, 0]
    assert peaks(class_hours="hut: 500; school: 2000") == [10, 70, 4, 0]
    assert peaks(load_classes="apartments: flat; H3: shop")[2:] == [17.6, 24]
    assert peaks(load_classes="home", class_peaks={"home": 10}) == [10, 10, 10, 60]
    with pytest.raises(InputError, match="load_classes: there is no load class 'charger'"):
        peaks(load_classes="charger")
    with pytest.raises(InputError, match="hours_by: no node has the attribute 'use'"):
        peaks(hours_by="use")


def test_hours_that_change_nothing_say_so(project):
    fixed = netdesigner.set_up(project, "heat", peak_from="given")
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        netdesigner.set_up(fixed, "heat", full_load_hours=1000)
    assert any("changes no peak" in str(each.message) for each in heard)


@pytest.mark.parametrize("extension", ["netdesign", "xlsx", "geojson", "graphml"])
def test_an_export_gives_the_loads_back(project, tmp_path, extension):
    network = netdesigner.set_up(
        project, "heat", full_load_hours=1500, hours_by="building", load_classes={"H4": "flat"},
        class_hours={"hut": 700}, class_peaks={"flat": 5},
    )  # fmt: skip
    netdesigner.export(network, path := tmp_path / f"out.{extension}")
    again = netdesigner.import_network(path)
    assert (again.peaks, again.nodes) == (network.peaks, network.nodes)
    assert again.diversity == network.diversity


def test_buildings_of_a_map_have_their_flats_and_an_estimate_from_floor_area(imported):
    def building(east, flats):
        ring = [[east, 54], [east + 2e-4, 54], [east + 2e-4, 54.0001], [east, 54.0001], [east, 54]]
        tags = {"building": "apartments", "building:flats": flats}
        shape = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": tags, "geometry": shape}

    features = [building(9, "12"), building(9.001, "4;6")]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    found = imported({"houses.geojson": text}, area_demands={"": 50})
    assert [node.customers for node in found.network.nodes] == [12, 1]
    assert warned(found, "not always a count")
    assert [(k.words, k.nodes) for k in origins_of(found.network)] == [("From floor area", 2)]
