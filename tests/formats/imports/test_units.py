"""A unit counts on every quantity."""

from dataclasses import replace

import pytest

from netdesigner import InputError, solve
from netdesigner.formats.imports.columns.units import unit_of
from netdesigner.model.records import Units
from tests.formats import samples
from tests.formats.imports.looks import demands, warned

NODES = "id,x [m],y [m],demand [kW]\nP,0,0,\nA,500,0,300\n"


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("length_km", "km"), ("LoadKW", "kW"), ("Leistung in kWth", "kW"),
        ("Load (peak) [MW]", "MW"),
        ("Verbrauch [kWh/a]", "kWh"), ("demand_m3_h", "m³/h"), ("Débit (l/s)", "l/s"),
        ("cost_eur_per_km", "EUR/km"), ("Kosten €/m", "EUR/m"), ("Cost per mile ($)", "USD/mi"),
        ("Coût (k€/km)", "kEUR/km"), ("transport [EUR/(MW km)]", "EUR/MW/km"),
        ("install per metre", "/m"), ("node a", ""), ("Demand (2030)", ""), ("rating [A]", "A"),
    ],
)  # fmt: skip
def test_the_unit_of_a_header(header, unit):
    assert unit_of(header) == unit


def test_a_capacity_in_kilowatts_stops_megawatts(trouble):
    assert (
        solve(trouble("tables/capacity_unit_ignored", sources=["P"]).network).status == "infeasible"
    )


@pytest.mark.parametrize("name", ["install_per_km", "install_total_as_rate"])
def test_the_install_cost_of_the_troubles(trouble, name):
    network = trouble(f"tables/{name}", sources=["P"]).network
    assert network.terms(network.links[0]).install == pytest.approx(20_000)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("length [km],install [€/m]", "0.5,40"),
        ("length [m],cost_keur_per_km", "500,40"),
        ("length [m],Baukosten (TEUR)", "500,20"),
        ("length [ft],Cost per km", "1640.41994751,40000"),
        ("length [km],install", "0.5,40000"),
        ("total install cost", "20000"),
        ("Tiefbau [€/m]", "40"),
        ("length,install", "500,40000 €/km"),
    ],
)
def test_an_install_cost_is_the_same_however_it_is_given(imported, headers, cells):
    network = imported({"n.csv": NODES, "l.csv": f"from,to,{headers}\nP,A,{cells}\n"}).network
    assert network.terms(network.links[0]).install == pytest.approx(20_000)


def test_a_total_cost_is_shared_by_the_pieces_of_a_street(imported):
    files = {
        "s.csv": 'wkt,cost [EUR]\n"LINESTRING (0 0, 100 0)",5000\n',
        "b.csv": "id,x,y,demand\nA,30,0,1\n",
    }
    network = imported(files).network
    assert [network.terms(link).install for link in network.links] == [1500, 3500]


def test_supply_capacity_and_transport_follow_the_demand(imported):
    network = imported(
        {
            "n.csv": "id,x [m],y [m],demand [kW],transport [EUR/MW/km]\nA,500,0,300,2000\n",
            "plants.csv": "id,x [km],y [km],capacity_mw\nP,0.1,0,0.3\n",
            "l.csv": "from,to,capacity [W]\nP,A,450000\n",
        }
    ).network
    assert (network.node("P").supply, network.node("A").transport) == (300, 0.002)
    assert (network.links[0].capacity, network.links[0].length) == (450, 400)
    assert network.units == Units(length="m", flow="kW", cost="EUR")


def test_cells_may_differ_in_unit_only_if_each_has_one(imported):
    table = "id,x,y,demand\nA,0,0,500 kW\nB,1,0,1.2 MW\n"
    assert demands(imported({"a.csv": table})) == {"A": 500, "B": 1200}
    with pytest.raises(InputError, match=r"row 3: '1\.2 MW' is in MW"):
        imported({"a.csv": table + "C,2,0,7\n"})


def test_volume_flows_are_converted(imported):
    files = {
        "n.csv": "id,demand [l/s]\nA,5\n",
        "l.csv": "from,to,length,capacity (m³/h)\nP,A,1,36\n",
    }
    assert imported(files).network.links[0].capacity == 10


def test_a_capacity_of_another_kind_is_named_and_not_used(imported):
    found = imported({"n.csv": NODES, "l.csv": "from,to,rating [A]\nP,A,200\n"})
    assert found.network.links[0].capacity is None
    assert warned(found, "'rating [A]' was not used as the capacity: it is current, not power")


def test_a_flow_without_a_unit_beside_one_with_is_named(imported):
    found = imported({"n.csv": NODES, "l.csv": "from,to,capacity\nP,A,2\n"})
    assert warned(found, "'capacity' names no unit, and was taken to be in kW")


def test_a_rate_that_cannot_be_converted_is_named(imported):
    found = imported({"l.csv": "from,to,length,install [EUR/km]\nP,A,500,40000\n"})
    assert warned(found, "was not converted from km")


def test_the_peak_is_taken_and_the_annual_energy_kept(trouble):
    found = trouble("tables/annual_beats_peak_en")
    assert (found.network.total_demand, found.network.units.flow) == (42, "kW")
    assert found.mappings[0].columns["energy"] == "annual_demand_kwh"


@pytest.mark.parametrize(
    "headers",
    [
        "demand [MWh/a],Winter [kW]", "Jahreswärmebedarf,Heizlast", "annual demand,peak_kw",
        "Consommation annuelle (kWh),Puissance souscrite (kVA)", "Consumo anual,Potencia pico",
        "jaarverbruik,piekvermogen", "base load [kW],peak load [kW]", "load_id,p_kw",
        "demand [W/m²],power", "Demand (annual),Demand (peak)",
    ],
)  # fmt: skip
def test_power_comes_before_energy(imported, headers):
    assert demands(imported({"a.csv": f"id,x,y,{headers}\nA,0,0,24000,12\n"})) == {"A": 12}


def test_energy_gives_way_to_power_in_another_table_and_is_named_alone(imported):
    energy = {"a.csv": "id,x,y,demand_kwh\nA,0,0,24000\n"}
    assert demands(imported(energy | {"b.csv": "id,load_kw\nA,12\n"})) == {"A": 12}
    assert warned(imported(energy), "which is energy")


def test_a_catalogue_gives_link_types(trouble):
    types = trouble("tables/catalogue_csv").network.link_types
    assert [(k.id, k.install, k.capacity) for k in types] == [("DN25", 450, 40), ("DN40", 520, 200)]


def test_a_catalogue_has_units_and_links_refer_to_it(imported):
    network = imported(
        {
            "n.csv": NODES,
            "k.csv": "Nennweite;Kosten [€/km];Kapazität [MW]\n25;450000;0,04\n40;520000;0,5\n",
            "l.csv": "from,to,DN\nP,A,40\n",
        }
    ).network
    assert [(k.install, k.capacity) for k in network.link_types] == [(450, 40), (520, 500)]
    assert network.links[0].types == ("40",)


def test_an_existing_pipe_and_the_capacity_0_of_new_ones(trouble):
    found = trouble("tables/dhnx_existing_pipes")
    links = [(link.status, link.capacity) for link in found.network.links]
    assert links == [("existing", 100), ("optional", None), ("optional", None)]
    assert warned(found, "'active' is no")


def test_generation_is_named_with_two_ways_on(trouble):
    with pytest.raises(InputError, match=r"row 4: .* generation at node 'PV'.*--ignore-generation"):
        trouble("tables/negative_load")
    assert trouble("tables/negative_load", sources=["PV"]).network.node("PV").supply == 0.3
    found = trouble("tables/negative_load", ignore_generation=True)
    assert (demands(found), warned(found, "generation of 0.3")) == ({"A": 0.4}, True)


def test_what_is_added_takes_the_units_of_the_open_network(imported):
    base = replace(samples.network(), units=Units(length="m", flow="kW"))
    found = imported({"a.csv": "node,load_mw\n007,0.2\n007,0.1\n"}, base=base)
    assert (found.network.node("007").demand, len(found.network.nodes)) == (300, 4)
