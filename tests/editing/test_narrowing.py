"""A result outlasts the loss of what its design does not use, and no other edit."""

from dataclasses import replace

import pytest
from pytest import approx

from netdesigner import Link, solve
from netdesigner.editing import edits
from netdesigner.editing.narrowing import narrowed_to
from netdesigner.model.pricing import price
from tests.gui.networks import village
from tests.rule_enumeration import best_cost, ruled_network
from tests.studies.test_parameters import project


def forbidding(network, names):
    return edits.change(network, "links", {name: {"status": "forbidden"} for name in names})


@pytest.mark.parametrize("seed", range(30))
def test_what_is_carried_over_is_the_optimum_by_enumeration(seed):
    network = ruled_network(seed)
    result = solve(network, gap=1e-9)
    built = {link.id for link in result.links}
    cases = [(edits.remove(network, [node.id]), None) for node in network.nodes]
    for name in network.link_index:
        holds = result.design is not None and name not in built
        cases += [
            (edits.remove(network, (), [name]), holds),
            (forbidding(network, [name]), holds),
        ]
    for edited, holds in cases:
        carried = narrowed_to(result, edited)
        assert holds in (None, carried is not None)
        if carried is not None:
            assert carried.design == price(edited, carried.design.choices)
            assert carried.lower_bound == approx(best_cost(edited))
            assert (carried.problem, carried.belongs_to(edited)) == (edited.fingerprint, True)


def test_an_unused_junction_may_go_with_its_links_but_no_customer():
    result = solve(village())
    assert narrowed_to(result, forbidding(edits.remove(village(), ["corner"]), ["C"])) is not None
    assert narrowed_to(result, edits.remove(village(), ["farm"])) is None
    optional = edits.change(village(), "nodes", {"corner": {"demand": 1, "revenue": 2}})
    assert narrowed_to(solve(optional), edits.remove(optional, ["corner"])) is None


@pytest.mark.parametrize(
    "other",
    [
        lambda network: network.with_costs(transport=9),
        lambda network: edits.change(network, "links", {"C": {"install": 0}}),
        lambda network: edits.add_link(network, "corner", "farm"),
        lambda network: replace(network, links=network.links[::-1]),
    ],
)
def test_with_any_other_change_nothing_is_carried_over(other):
    result = solve(village())
    assert narrowed_to(result, other(forbidding(village(), ["D"]))) is None
    assert narrowed_to(result, other(edits.remove(village(), (), ["D"]))) is None


def test_a_cable_that_the_others_rates_depend_on_cannot_go():
    plain = project("power")
    odd = Link("odd", "s", "c", 9000, ohm_per_km=0.05, reactance_per_km=0.4)
    wider = replace(plain, links=(*plain.links, odd))
    assert wider.terms(plain.links[0], "thin") != plain.terms(plain.links[0], "thin")
    result = solve(wider)
    assert narrowed_to(result, plain) is None
    assert narrowed_to(result, forbidding(wider, ["odd"])).check == result.check


def test_nothing_is_carried_over_to_a_wider_network():
    assert narrowed_to(solve(forbidding(village(), ["B"])), village()) is None
