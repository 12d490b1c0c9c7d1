"""The user's own design: priced, completed at least cost, and told where it fails."""

import random
from dataclasses import replace

import pytest

from netdesigner import InputError, Link, Node, evaluate, solve
from netdesigner.editing.edits import change
from tests.engineering.projects import feeder
from tests.rule_enumeration import best_cost, ruled_network
from tests.ruled import hamlet
from tests.solver.test_built_networks import built_network
from tests.studies.networks import triangle


def test_flow_runs_away_from_the_source():
    result = evaluate(triangle(), ["ab", "sb"])
    assert [(k.start, k.end, k.flow) for k in result.links] == [("s", "b", 2), ("b", "a", 1)]
    assert (result.status, result.cost.total, result.lower_bound) == ("feasible", 3.5, None)


@pytest.mark.parametrize("make", [ruled_network, built_network])
def test_the_optimum_prices_to_itself_with_its_types_fixed_or_open(make):
    solved = [r for seed in range(60) if (r := solve(make(seed), gap=0)).design]
    for best in solved:
        for given in (best, best.to_dict(), list(best.design.by_id)):
            own = evaluate(best.network, given)
            assert (own.status, own.cost.total) == ("feasible", pytest.approx(best.cost.total))
    assert len(solved) > 25


def test_a_part_of_a_route_is_completed_at_least_cost_or_shown_to_fail():
    outcomes = []
    for seed in range(150):
        network = ruled_network(seed)
        link = random.Random(seed).choice(network.links)
        needed = sum(node.must_be_fed for node in network.nodes)
        if link.status != "optional" or needed < 2 or link.types == ():
            continue
        least = best_cost(change(network, "links", {link.id: {"status": "required"}}))
        try:
            result = evaluate(network, [link.id])
        except InputError:
            assert least is None
            continue
        assert link.id in result.design.by_id
        if least is None:
            assert (result.status, bool(result.reasons)) == ("violated", True)
        else:
            assert (result.status, result.cost.total) == (
                "feasible",
                pytest.approx(least, rel=2e-4),
            )
        outcomes.append(result.status)
    assert min(outcomes.count("feasible"), outcomes.count("violated")) >= 12


def test_open_types_are_chosen_for_the_drop_limit_and_fixed_ones_stay():
    result = evaluate(hamlet(), list("ABE"))
    assert ([k.type for k in result.links], result.cost.total) == (["thick", "thin", "thin"], 22.5)
    fixed = evaluate(hamlet(), {"A": None, "B": "thick", "E": None})
    assert fixed.design.by_id["B"].type == "thick"
    tight = evaluate(hamlet().with_limits(max_drop=3.5), list("ABE"))
    assert tight.status == "violated"
    assert tight.reasons[0].startswith("The drop at node 'mill' is 4, over the limit of 3.5")


def changed(name, **values):
    return change(triangle(), "links", {name: values})


def extended(nodes, *links):
    return replace(triangle(), nodes=[*triangle().nodes, *nodes], links=[*triangle().links, *links])


@pytest.mark.parametrize(
    ("network", "links", "reason", "place"),
    [
        (triangle(capacity=1), "sa ab", "Link 'sa' carries 2, over its capacity of 1", "sa"),
        (triangle(supply=1), "sa ab", "over its supply", "s"),
        (changed("ab", directed=True), "sb ab", "cannot run from 'b' to 'a'", "ab"),
        (changed("ab", status="forbidden"), "sa ab", "is forbidden", "ab"),
        (changed("sb", status="required"), "sa ab", "leaves out the required link 'sb'", "sb"),
        (extended([Node("x", demand=1)]), "sa ab", "No source reaches node 'x'", "x"),
    ],
)
def test_a_design_that_breaks_a_rule_is_priced_and_told_where(network, links, reason, place):
    result = evaluate(network, links.split())
    (fault,) = result.faults
    assert (result.status, reason in fault.sentence) == ("violated", True)
    assert place in fault.nodes + fault.links
    assert set(result.design.by_id) == set(links.split())
    assert result.cost.total == evaluate(triangle(), links.split()).cost.total


@pytest.mark.parametrize(
    ("network", "links", "message"),
    [
        (triangle(), "sa ab sb", "there is a loop, along links"),
        (triangle(), "sa zz", "has no link 'zz'"),
        (extended([Node("t", source=True)], Link("tb", "t", "b", 1)), "sa ab tb", "between the"),
        (extended([Node("x"), Node("y")], Link("xy", "x", "y", 1)), "sa ab xy", "link 'xy'"),
    ],
)
def test_links_that_make_no_tree_are_refused(network, links, message):
    with pytest.raises(InputError, match=message):
        evaluate(network, links.split())


def test_a_project_is_judged_by_its_true_calculation():
    thin = evaluate(feeder(kw=120), {"main": "NAYY 4x35", "service": None})
    drop, loading, widening = thin.faults
    assert widening.links == ("service", "main")
    assert (thin.status, drop.nodes, loading.links) == ("violated", ("house", "tap"), ("main",))
    assert thin.design.by_id["service"].type != "NAYY 4x35"
    # It holds, though the safe-side model reckons more than the limit.
    near = evaluate(
        feeder(kw=37, conductor_c=20, max_drop_percent=4.57),
        {"main": "NAYY 4x35", "service": "NAYY 4x35"},
        time_limit=5,
    )
    assert near.check.limits[0].worst < 4.57 < near.design.worst_drop.drop
    assert near.status == "feasible"
