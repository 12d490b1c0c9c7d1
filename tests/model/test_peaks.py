"""Peaks that follow from energy and from load classes."""

import json
import pickle
from dataclasses import replace
from itertools import product

import pytest

import netdesigner
from netdesigner.editing import edits, loads
from netdesigner.editing.unit_changes import with_unit
from netdesigner.model.base.errors import InputError
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.demand.load_classes import mixed, shipped_classes
from netdesigner.model.demand.origins import origins_of
from netdesigner.model.demand.peaks import Peaks, loads_in_use
from netdesigner.model.loads import NO_LOAD, load_of
from netdesigner.model.network import Network, network_from_record, network_to_record
from netdesigner.model.records import DEMAND_FROM, Link, Node, Units
from netdesigner.studies.growth import grown


def town(kind="heat", **more):
    nodes = [
        Node("plant", 0, 0, source=True),
        Node("house", 1, 0, energy=20000, peak_from="energy", extra={"building": "House"}),
        Node("school", 2, 0, energy=280000, peak_from="energy", extra={"building": "Schule"}),
        Node("hall", 3, 0, demand=50, energy=60000),
    ]
    links = [Link(node.id, "plant", node.id, 10) for node in nodes[1:]]
    engineering = next(iter(CARRIERS[kind].presets.values()))
    return Network(
        nodes, links, engineering=engineering, units=Units(length="m", flow="kW"), **more
    )


def demands(network):
    return [node.demand for node in network.nodes[1:]]


def with_house(network, **values):
    plant, house, *others = network.nodes
    return replace(network, nodes=[plant, replace(house, **values), *others])


def test_the_peak_follows_the_hours_the_energy_and_the_unit():
    assert demands(town()) == [10, 140, 50]
    assert demands(replace(town(), peaks=Peaks(full_load_hours=1000))) == [20, 280, 50]
    assert demands(with_house(town(), energy=30000)) == [15, 140, 50]
    in_megawatts = with_unit(town(), "flow", "MW")
    assert demands(in_megawatts) == [0.01, 0.14, 0.05]
    assert with_unit(in_megawatts, "flow", "kW") == town()


def test_hours_by_class_are_copied_into_the_network():
    network = town(peaks=Peaks(hours_by="building"))
    assert network.peaks.class_hours == {"house": 1921, "schule": 1400}
    assert demands(network) == [10.4112, 200, 50]
    assert demands(town("power", peaks=Peaks(hours_by="building"))) == [10, 140, 50]


def test_the_formula_of_thermos_is_for_each_customer():
    network = town(peaks=Peaks(peak_rule="thermos"))
    assert network.node("house").demand == 31.766
    assert with_house(network, customers=2).node("house").demand == 53.606


@pytest.mark.parametrize("peak", [0, 12])
def test_another_peak_stays_as_it_is_given(peak):
    typed = edits.change(town(), "nodes", {"house": {"demand": peak}})
    assert typed == with_house(town(), demand=peak)
    assert demands(replace(typed, peaks=Peaks(full_load_hours=1000))) == [peak, 280, 50]
    assert edits.change(typed, "nodes", {"house": {"peak_from": "energy"}}) == town()


def test_a_fixed_peak_follows_nothing_and_is_still_an_estimate():
    fixed = edits.change(town(), "nodes", {"house": {"peak_from": None}})
    fixed = edits.change(fixed, "nodes", {"house": {"energy": 5}})
    assert demands(replace(fixed, peaks=Peaks(full_load_hours=1000))) == [10, 280, 50]
    assert origins_of(fixed)[-1].words == "From energy, then fixed"


def test_a_pasted_row_with_the_old_peak_still_follows_its_energy():
    pasted = edits.change(town(), "nodes", {"house": {"demand": 10, "energy": 40000}})
    assert pasted.node("house").demand == 20


def test_a_derived_peak_goes_with_its_energy():
    house = edits.change(town(), "nodes", {"house": {"energy": None}}).node("house")
    assert (house.demand, house.peak_from) == (0, None)


def test_a_building_that_becomes_a_source_has_no_load_left():
    house = edits.change(town(), "nodes", {"house": {"source": True}}).node("house")
    assert (house.demand, house.energy, house.peak_from) == (0, None, None)


def test_a_copy_follows_the_network_that_it_is_pasted_into():
    part = edits.extract(with_unit(town(), "flow", "MW"), {"house"}, ())
    pasted = edits.insert(town(peaks=Peaks(full_load_hours=1000)), part).nodes[-1]
    assert (pasted.demand, pasted.peak_from) == (20, "energy")


def test_growth_multiplies_every_peak_alike():
    network = town(peaks=Peaks(peak_rule="thermos"))
    assert demands(grown(network, 2)) == [2 * demand for demand in demands(network)]
    assert grown(network, 2).node("house").energy == 40000


def test_the_file_holds_the_derived_figures_and_gives_the_network_back():
    network = town("power", diversity=CURVES["kerber"].diversity)
    network = loads.with_load_classes(network, {"hall": "12 flats + heat pump"})
    record = json.loads(json.dumps(network_to_record(network)))
    assert (record["nodes"][3]["demand"], record["nodes"][3]["customers"]) == (256, 12)
    assert record["nodes"][3]["coincidence"] == pytest.approx((252 * 0.07 + 4) / 256)
    assert network_from_record(record) == network == pickle.loads(pickle.dumps(network))


def test_a_peak_that_was_changed_in_the_file_is_named(tmp_path):
    netdesigner.save(town(), path := tmp_path / "town.netdesign")
    path.write_text(path.read_text().replace('"demand": 140', '"demand": 150'))
    with pytest.warns(UserWarning, match="node 'school'.*peak_from"):
        assert demands(netdesigner.load(path)) == [10, 140, 50]


def test_energy_in_an_earlier_file_is_own_data():
    record = {"version": 2, "nodes": [{"id": "a", "energy": -1}], "peaks": "high"}
    network = network_from_record(record)
    assert (network.nodes[0].energy, network.peaks, network.version) == (None, None, 1)
    assert network.fingerprint == Network([Node("a")]).fingerprint


@pytest.mark.parametrize(
    ("node", "peaks", "message"),
    [
        ({"energy": -1}, None, "node 'a': energy must not be negative"),
        ({"customers": 0}, None, "node 'a': customers must be at least 1"),
        ({"coincidence": 1.2}, None, "node 'a': coincidence must be at most 1"),
        ({"peak_from": "energy"}, None, "node 'a': its peak cannot follow from energy"),
        ({"peak_from": "classes", "load_classes": "0 home"}, None, "node 'a': write load classes"),
        ({}, {"full_load_hours": 9000}, "peaks: full_load_hours must be at most 8760"),
        ({}, {"class_hours": {"inn": 0}}, "peaks: the hours of 'inn' must be at least 1"),
        ({}, {"classes": [{"id": "inn"}]}, "peaks: class 'inn': \"peak_kw\" is missing"),
    ],
)
def test_bad_values_are_refused_with_their_place(node, peaks, message):
    with pytest.raises(InputError, match=message):
        network_from_record({"version": 3, "nodes": [{"id": "a", **node}], "peaks": peaks})


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_a_mix_has_the_most_customers_that_are_on_the_safe_side(curve):
    network, known = Network(diversity=curve.diversity), shipped_classes("power")

    def load(peak, customers, coincidence):
        node = Node("a", demand=peak, customers=customers, coincidence=coincidence)
        return load_of(network, node)

    for counts in product((1, 12), (1, 3), (1, 5)):
        parts = list(zip((known["flat"], known["shop"], known["charger"]), counts, strict=True))
        apart = sum((load(k.peak_kw * n, n, k.coincidence) for k, n in parts), NO_LOAD)
        peak, customers, share = mixed(parts, curve.diversity)
        assert load(peak, customers, share).steady == pytest.approx(apart.steady)
        assert load(peak, customers, share).varying >= apart.varying * (1 - 1e-9)
        assert load(peak, customers + 1, share).varying < apart.varying


def test_a_class_of_dwelling_counts_the_flats_and_follows_the_kind():
    network = with_house(town("power"), customers=8)
    network = loads.with_load_classes(network, {"house": "flat + shop"})
    network = loads.with_load_classes(network, {"house": "flat"})
    assert (network.node("house").load_classes, network.node("house").demand) == ("8 flat", 168)
    assert replace(network, engineering=None).node("house").demand == 168
    assert replace(network, engineering=town().engineering).node("house").demand == 32


def test_yearly_demands_become_energy_and_peaks():
    nodes = [Node("plant", source=True, supply=100), Node("a", demand=20)]
    said = []
    network = loads.peaks_from_yearly_demands(
        Network(nodes, units=Units(flow="MWh/a")), said.append
    )
    assert (network.units.flow, network.node("plant").supply) == ("kW", 50)
    assert (network.node("a").energy, network.node("a").demand) == (20000, 10)
    assert "a year's energy, in MWh" in said[0]
    assert "an assumed 2000 full-load hours" in loads.load_cautions(network)[0]
    assert loads.peaks_from_yearly_demands(network, said.append) is network


def test_an_estimate_is_marked_until_it_is_typed_over():
    network = with_house(with_house(town(), demand=12), extra={DEMAND_FROM: "default"})
    assert [(each.words, each.demand) for each in origins_of(network)] == [
        ("Given", 50), ("From energy, by an assumed 2,000 full-load hours", 140), ("A default", 12),
    ]  # fmt: skip
    assert DEMAND_FROM in with_unit(network, "flow", "MW").node("house").extra
    assert DEMAND_FROM not in with_house(network, demand=13).node("house").extra


def test_a_plain_network_has_no_use_for_the_fields():
    plain = Network([Node("a", demand=1)])
    assert not any(loads_in_use(plain, name) for name in ("energy", "peak_from", "load_classes"))
    assert loads_in_use(plain, "demand")
    assert loads_in_use(town(), "energy")
