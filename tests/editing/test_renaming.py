from dataclasses import replace

import pytest

from netdesigner import InputError, solve
from netdesigner.editing import edits
from netdesigner.editing.renaming import carried_over, renaming_between
from netdesigner.engineering.verifying import check_design
from netdesigner.model.pricing import price
from tests.gui.networks import village
from tests.rule_enumeration import ruled_network
from tests.studies.networks import triangle
from tests.studies.test_parameters import project


def rotated(network):
    """Every node, link and type takes the name of the one before it."""
    for kind in ("nodes", "links", "link_types"):
        names = [record.id for record in getattr(network, kind)]
        changes = {name: {"id": names[at - 1]} for at, name in enumerate(names)}
        network = edits.change(network, kind, changes)
    return network


@pytest.mark.parametrize("network", [*map(ruled_network, range(12)), project("heat")])
def test_a_result_is_the_same_under_other_names(network):
    result, renamed = solve(network), rotated(network)
    carried = carried_over(result, renamed)
    if result.design is None:
        assert (carried is None) == any("'" in reason for reason in result.reasons)
        return
    assert carried.design == price(renamed, carried.design.choices)
    assert carried.check == check_design(renamed, carried.design)
    assert (carried.cost, carried.lower_bound) == (result.cost, result.lower_bound)
    assert carried.problem == renamed.fingerprint
    assert carried_over(carried, network) == replace(result, fingerprint="")


@pytest.mark.parametrize("network", [*map(ruled_network, range(12)), project("heat")])
def test_only_a_two_way_link_can_be_reversed_with_its_result_kept(network):
    two_way = [link.id for link in network.links if not link.directed]
    result, turned = solve(network), rotated(edits.reverse(network, two_way))
    if result.design is not None:
        carried = carried_over(result, turned)
        assert carried.design == price(turned, carried.design.choices)
        assert carried.check == check_design(turned, carried.design)
        assert carried.belongs_to(turned)
    one_way = edits.change(network, "links", {two_way[0]: {"directed": True}})
    assert renaming_between(one_way, edits.reverse(one_way, two_way[:1])) is None


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("nodes", {"farm": {"id": "barn", "demand": 1.5}}),
        ("nodes", {"farm": {"id": "barn", "x": 5}}),
        ("links", {"C": {"id": "E", "install": 0}}),
        ("links", {"D": {"id": "E", "end": "farm"}}),
    ],
)
def test_a_rename_with_any_other_change_to_the_problem_carries_nothing(kind, changes):
    assert renaming_between(village(), edits.change(village(), kind, changes)) is None


def test_names_that_trade_places_without_their_links_are_another_problem():
    plant, school, farm, corner = village().nodes
    nodes = plant, replace(school, id="farm"), replace(farm, id="school"), corner
    assert renaming_between(village(), replace(village(), nodes=nodes)) is None


def test_two_nodes_cannot_be_given_one_name():
    with pytest.raises(InputError, match="another node is already called 'x'"):
        edits.change(village(), "nodes", {"farm": {"id": "x"}, "school": {"id": "x"}})


def test_a_reason_is_not_carried_over_with_an_old_name_in_it():
    network = triangle(supply=1)
    result = solve(network)
    assert carried_over(result, edits.change(network, "links", {"ab": {"id": "x"}})) is not None
    cut = edits.remove(triangle(), links=["ab", "sb"])
    assert carried_over(solve(cut), edits.change(cut, "nodes", {"b": {"id": "x"}})) is None
