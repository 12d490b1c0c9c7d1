from dataclasses import replace

import pytest

from netdesigner import solve
from netdesigner.engineering.checking import check_design
from netdesigner.model import editing
from netdesigner.model.pricing import price
from netdesigner.model.renaming import carried_over, renaming_between
from tests.gui.networks import village
from tests.rule_enumeration import ruled_network
from tests.studies.networks import triangle
from tests.studies.test_parameters import project


def rotated(network):
    """Every node, link and type takes the name of the one before it."""
    for kind in ("nodes", "links", "link_types"):
        names = [record.id for record in getattr(network, kind)]
        changes = {name: {"id": names[at - 1]} for at, name in enumerate(names)}
        network = editing.change(network, kind, changes)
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
    assert carried.fingerprint == renamed.fingerprint
    assert carried_over(carried, network) == result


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
    assert renaming_between(village(), editing.change(village(), kind, changes)) is None


def test_names_that_trade_places_without_their_links_are_another_problem():
    plant, school, farm, corner = village().nodes
    nodes = plant, replace(school, id="farm"), replace(farm, id="school"), corner
    assert renaming_between(village(), replace(village(), nodes=nodes)) is None


def test_a_reason_is_not_carried_over_with_an_old_name_in_it():
    network = triangle(supply=1)
    result = solve(network)
    assert carried_over(result, editing.change(network, "links", {"ab": {"id": "x"}})) is not None
    cut = editing.remove(triangle(), links=["ab", "sb"])
    assert carried_over(solve(cut), editing.change(cut, "nodes", {"b": {"id": "x"}})) is None
