"""The factors and project values: each sweep against enumeration, and what is offered."""

from dataclasses import replace
from itertools import product

import pytest
from pytest import approx

from netdesigner import Costs, Heat, InputError, Link, LinkType, Network, Node, Power, sweep
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.design import Choice
from netdesigner.model.pricing import price
from netdesigner.model.records import Units
from netdesigner.studies.parameters import offered
from netdesigner.studies.saved import read_studies, with_study
from tests.enumeration import optimum, random_network
from tests.rule_enumeration import best_cost, ruled_network
from tests.studies.networks import triangle


def times(network, rate, factor):
    def scaled(record):
        own = getattr(record, rate)
        return record if own is None else replace(record, **{rate: own * factor})

    links, kinds = (list(map(scaled, group)) for group in (network.links, network.link_types))
    return replace(network, costs=scaled(network.costs), links=links, link_types=kinds)


def project(kind):
    """One link exists already, one has its own price, and the drop limit rules designs out."""
    load = {"power": 20, "heat": 60}[kind]
    nodes = [Node("s", source=True), *(Node(n, demand=load * k) for k, n in enumerate("abc", 1))]
    links = [
        Link("sa", "s", "a", 100, status="existing"),
        Link("ab", "a", "b", 60),
        Link("bc", "b", "c", 50),
        Link("sb", "s", "b", 120, install=55),
        Link("sc", "s", "c", 140),
    ]
    if kind == "power":
        engineering = Power(voltage_kv=0.4, max_drop_percent=4, loss_value=800)
        kinds = [
            LinkType("thin", install=30, ohm_per_km=0.64, reactance_per_km=0.08, amperes=140),
            LinkType("thick", install=50, ohm_per_km=0.2, reactance_per_km=0.08, amperes=270),
        ]
    else:
        values = {"pump_value": 9000, "loss_value": 2000, "max_drop_bar": 2}
        engineering = Heat(supply_c=80, return_c=50, **values)
        kinds = [
            LinkType("thin", install=40, diameter_mm=37, heat_loss_w_per_m=10),
            LinkType("thick", install=50, diameter_mm=54, heat_loss_w_per_m=25),
        ]
    units = Units(length="m", flow="kW")
    return Network(nodes, links, link_types=kinds, engineering=engineering, units=units)


def valid_designs(network):
    """Every way to feed each node by one link of one type → its cost."""
    arcs = [
        Choice(link.id, *ends, kind)
        for link in network.links
        for ends in ((link.start, link.end), (link.end, link.start))
        for kind in network.type_by_id
    ]
    costs = {}
    for choices in product(*([arc for arc in arcs if arc.end == name] for name in "abc")):
        try:
            costs[choices] = price(network, choices).cost.total
        except InvalidDesign:
            continue
    return costs


@pytest.mark.parametrize(("parameter", "rate"), [("prices", "install"), ("losses", "congestion")])
@pytest.mark.parametrize("seed", range(12))
def test_a_factor_agrees_with_enumeration(seed, parameter, rate):
    make, best = (ruled_network, best_cost) if seed % 2 else (random_network, optimum)
    network = make(seed)
    study = sweep(network, 0, 8, parameter=parameter)
    assert study.status == ("infeasible" if best(network) is None else "optimal")
    for piece in study.pieces:
        for value in (piece.start, piece.end):
            assert piece.total_at(value) == approx(best(times(network, rate, value)), rel=1e-8)


@pytest.mark.parametrize(
    ("kind", "parameter", "top"),
    [
        ("power", "prices", 5),
        ("power", "losses", 20),
        ("power", "loss_value", 20_000),
        ("heat", "prices", 20),
        ("heat", "losses", 20),
        ("heat", "loss_value", 40_000),
        ("heat", "pump_value", 200_000),
    ],
)
def test_a_sweep_of_a_project_agrees_with_enumeration(kind, parameter, top):
    network = project(kind)

    def at(value):
        if parameter == "prices":
            return times(network, "install", value)
        if parameter == "losses":
            return network.with_engineering(loss_value=value * network.engineering.loss_value)
        return network.with_engineering(**{parameter: value})

    # What the proof needs: the same designs are valid throughout, and each one's cost is a line.
    low, middle, high = (valid_designs(at(value)) for value in (0, top / 4, top))
    assert low.keys() == middle.keys() == high.keys()
    assert len(low) < len(valid_designs(network.with_limits(max_drop=None)))
    assert middle == approx({key: 0.75 * low[key] + 0.25 * high[key] for key in low}, rel=1e-12)

    study = sweep(network, 0, top, parameter=parameter)
    assert (study.status, len(study.pieces) > 1) == ("optimal", True)
    for piece in study.pieces:
        for value in (piece.start, piece.end):
            assert piece.total_at(value) == approx(min(valid_designs(at(value)).values()), rel=1e-9)
        priced = study.result_at(piece.middle).cost
        assert priced.amounts == approx(study.cost_of(piece, piece.middle).amounts)
    saved = read_studies(with_study({}, study), network)
    assert (saved.studies["sweep"], saved.stale, saved.problems) == (study, set(), ())
    assert study.belongs_to(at(3)) == parameter.endswith("value")
    assert not study.belongs_to(triangle())


@pytest.mark.parametrize(
    ("network", "names"),
    [
        (triangle(), "congestion install transport prices losses"),
        (replace(triangle(), costs=Costs(install=0)), "congestion install transport"),
        (
            replace(triangle(), link_types=[LinkType("a", install=2, congestion=0)]),
            "transport prices",
        ),
        (project("power"), "prices losses loss_value"),
        (project("heat").with_engineering(loss_value=0), "prices loss_value pump_value"),
        (replace(triangle(), links=()), ""),
    ],
)
def test_only_what_has_an_effect_is_offered(network, names):
    assert " ".join(parameter.name for parameter in offered(network)) == names


def test_a_value_that_the_network_does_not_have_is_refused_with_those_that_it_has():
    with pytest.raises(InputError, match="no part of a power project; prices, losses and loss_v"):
        sweep(project("power"), 0, 1, parameter="pump_value")
