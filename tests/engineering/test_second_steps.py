"""What a planner does after the first solve, and the value that must then come out."""

from dataclasses import replace

import pytest
from pytest import approx

from netdesigner import Link, LinkType, Node, evaluate, load, set_up, solve
from netdesigner.diagnostics.problems import find_problems
from netdesigner.editing import edits
from netdesigner.editing.as_built import keep_as_built
from netdesigner.editing.unit_changes import with_unit
from netdesigner.engineering.notes import cost_note
from netdesigner.formats.exports.content.schedule_tables import lengths_of
from netdesigner.formats.exports.content.verdict import Verdict
from netdesigner.model.base.bundled import showpieces
from netdesigner.model.design import work_of
from tests.engineering.projects import feeder, heat_town, village


def with_loads(network, kw):
    return edits.change(network, "nodes", {n.id: {"demand": kw} for n in network.nodes if n.demand})


def remedy_for(network, words):
    (problem,) = (each for each in find_problems(network) if words in each.sentence)
    return problem.remedies[0].edit(network, problem.remedies[0].subject)


def test_a_design_kept_as_built_is_free_until_it_must_be_replaced():
    first = solve(feeder(kw=20))
    built = keep_as_built(first.network, first.design)
    again = solve(built)
    assert (again.build_cost, again.design.choices) == (0, first.design.choices)
    grown = solve(with_loads(built, 70))
    works = {link.id: (work_of(built, link), link.cost.build) for link in grown.links}
    price = built.type_by_id[grown.design.by_id["main"].type].install
    assert works == {"main": ("replaced", 200 * price), "service": ("kept", 0)}
    assert Verdict.of(grown).tone == "good"


def test_an_existing_link_of_unknown_type_is_never_green():
    network = edits.change(feeder(kw=120), "links", {"main": {"status": "existing"}})
    result = solve(network)
    assert "existing link 'main' is not known" in result.to_dict()["assumptions"][0]
    assert "assumed type for 1 existing link" in result.check.headline
    assert (Verdict.of(result).tone, result.summary()[:32]) == (
        "warning",
        "Optimal design, on an assumption",
    )
    assert [p.links for p in find_problems(network) if p.field == "built_type"] == [("main",)]


def test_a_built_type_outlasts_a_new_catalogue_and_a_new_name():
    network = edits.change(feeder(), "links", {"main": {"built_type": "NAYY 4x70"}})
    renamed = edits.change(network, "link_types", {"NAYY 4x70": {"id": "old"}})
    other = set_up(renamed, "power", catalogue="mv-cables")
    assert other.link("main").work_as("old") == "kept"
    assert ["old" in other.allowed_types(link) for link in other.links] == [True, False]


def test_heat_loss_follows_the_temperatures_and_the_ground():
    hot = feeder(kind="heat", supply_c=90, return_c=60)
    cooled = feeder(kind="heat").with_engineering(supply_c=90, return_c=60)
    assert hot.fingerprint == cooled.fingerprint
    for ground, kelvins in ((10, 65), (-5, 80)):
        own = evaluate(hot.with_engineering(ground_c=ground), {"main": "DN50", "service": "DN50"})
        lost = 210 * 2 * 0.2013 * kelvins / 1000
        assert own.check.to_dict()["totals"]["heat_loss_kw"] == approx(lost)
        assert own.cost.standing == approx(lost * hot.engineering.loss_value)


def test_a_fixed_heat_loss_is_warned_of_and_can_be_made_to_follow():
    old = replace(
        feeder(kind="heat"),
        link_types=[LinkType("a", install=500, diameter_mm=50, heat_loss_w_per_m=22)],
    )
    new = remedy_for(old, "fixed figure in W/m")
    assert new.link_types[0].heat_loss_w_per_m_k == 0.4
    assert solve(new).cost.total == approx(solve(old).cost.total)
    assert solve(new.with_engineering(supply_c=100)).cost.standing == approx(
        solve(old).cost.standing * 65 / 55
    )


def test_a_warm_conductor_is_one_with_more_ohms():
    warm = feeder(conductor_c=50)
    types = [replace(each, ohm_per_km=each.ohm_per_km * 1.12) for each in warm.link_types]
    cold = replace(warm.with_engineering(conductor_c=20), link_types=types)
    ours, theirs = solve(warm), solve(cold)
    assert ours.cost.total == approx(theirs.cost.total)
    assert ours.check.limits[0].worst == approx(theirs.check.limits[0].worst)


def test_new_projects_start_warm_with_fittings_and_without_widening():
    power, heat = feeder(), feeder(kind="heat")
    assert (power.engineering.conductor_c, power.limits.no_widening) == (50, True)
    assert (heat.engineering.max_pa_per_m, heat.engineering.fittings_percent) == (250, 15)
    assert not set_up(power.with_limits(no_widening=False), "power").limits.no_widening


def test_fittings_add_to_drop_and_pumping_but_not_to_the_gradient():
    def figures(percent):
        own = evaluate(
            feeder(kind="heat", fittings_percent=percent), {"main": "DN25", "service": "DN25"}
        )
        drop, gradient, _ = (limit.worst for limit in own.check.limits)
        assert own.design.worst_drop.drop >= drop
        return drop, own.check.to_dict()["totals"]["pumping_kw"], gradient

    drop, pumping, gradient = figures(0)
    assert figures(20) == approx((1.2 * drop, 1.2 * pumping, gradient))


@pytest.mark.parametrize("gradient", [250, None])
def test_a_limit_on_speed_widens_the_pipes(gradient):
    free = feeder(kw=900, kind="heat", max_pa_per_m=gradient)
    slow = solve(free.with_engineering(max_m_per_s=0.6))
    (speed,) = (limit for limit in slow.check.limits if limit.quantity.name == "m_per_s")
    assert 0.35 < speed.worst <= 0.6
    assert slow.build_cost > solve(free).build_cost


@pytest.mark.parametrize("kind", ["power", "heat"])
def test_a_source_must_give_the_losses_too(kind):
    network = edits.change(feeder(kind=kind), "nodes", {"s": {"supply": 40.01}})
    result = solve(network)
    lost = next(iter(result.check.totals.values()))
    assert result.check.outputs == {"s": approx(40 + lost)}
    assert result.summary().startswith("The design fails its check")
    assert Verdict.of(result).sentence.startswith("The design fails its check")
    assert "output at node 's'" in result.reasons[0]


def test_a_supply_that_the_losses_would_pass_is_met_by_a_thicker_cable():
    loose = solve(feeder())
    supply = 40 + 0.7 * (loose.check.outputs["s"] - 40)
    result = solve(edits.change(feeder(), "nodes", {"s": {"supply": supply}}))
    assert (result.status, result.check.holds) == ("feasible", True)
    assert result.lower_bound == approx(loose.cost.total) != result.cost.total


@pytest.mark.parametrize("crs", [None, "EPSG:25832"])
@pytest.mark.parametrize("kind", ["power", "heat"])
def test_other_units_leave_a_project_as_it_is(kind, crs):
    network = replace(feeder(kind=kind), crs=crs)
    other = with_unit(with_unit(network, "length", "km"), "flow", "MW")
    assert (other.link("main").length, other.node("house").demand) == (0.2, 0.04)
    assert solve(other).cost.total == approx(solve(network).cost.total)
    assert edits.add_link(other, "s", "tap").links[-1].length == approx(0.2)
    assert with_unit(with_unit(other, "length", "m"), "flow", "kW") == network


def test_the_build_cost_has_no_loss_in_it():
    network = replace(
        feeder(metres=90, kind="heat"),
        link_types=[LinkType("a", install=500, diameter_mm=50, heat_loss_w_per_m=20)],
    )
    result = solve(edits.change(network, "nodes", {"s": {"opening_cost": 7000, "supply_cost": 9}}))
    assert result.to_dict()["build_cost"] == approx(57_000)
    assert result.to_dict()["cost"]["install"] == approx(58_080)
    lines = result.summary().splitlines()
    assert lines[1].split() == ["Build", "cost", "57000", "EUR"]
    assert ["heat", "loss", "8080"] in map(str.split, lines)


def test_no_profit_is_given_where_a_customer_has_no_revenue():
    network = feeder()
    nodes = [*network.nodes, Node("shop", 200, -10, demand=5, revenue=9000)]
    mixed = replace(network, nodes=nodes, links=[*network.links, Link("s2", "tap", "shop", 10)])
    assert (solve(mixed).service.revenue, solve(mixed).service.profit) == (9000, None)
    every = solve(edits.change(mixed, "nodes", {"house": {"revenue": 20_000}}))
    assert every.service.profit == approx(29_000 - every.cost.total)


@pytest.mark.parametrize("no_widening", [False, True])
def test_a_link_of_no_length_is_as_thin_as_it_may_be(no_widening):
    network = edits.change(feeder(kind="heat"), "links", {"service": {"length": 0}})
    assert (
        solve(network.with_limits(no_widening=no_widening)).design.by_id["service"].type == "DN25"
    )


def test_types_for_mains_and_services_are_named_at_once():
    network = set_up(feeder(kind="heat"), "heat", main_types="DN50; DN80", service_types=["DN32"])
    assert [link.type for link in solve(network).links] == ["DN50", "DN32"]
    assert set_up(network, "heat", main_types=None, service_types=None) == feeder(kind="heat")


def test_offering_more_sites_costs_no_more_once_they_are_candidates():
    town = heat_town(3)
    names = [n.id for n in town.nodes if n.id.startswith("J")][3:6]
    site = {"source": True, "opening_cost": 1e6, "candidate": False}
    bare = edits.change(town, "nodes", {town.sources[0].id: {"source": False}})
    offered = edits.change(bare, "nodes", dict.fromkeys(names, site))
    alone = min(solve(edits.change(bare, "nodes", {name: site})).cost.total for name in names)
    assert solve(offered).cost.total > alone * 1.001
    result = solve(remedy_for(offered, "even when shut"))
    assert result.cost.total == approx(alone, rel=2e-4)
    assert (result.check.holds, len(result.to_dict()["sources"])) == (True, 1)


def test_a_limit_out_of_reach_names_one_that_has_a_design(compiled):
    network = village(3)
    result = solve(network.with_limits(max_drop=0.05))
    assert (result.status, "no design exists" in result.summary()) == ("infeasible", False)
    least = float(result.reasons[0].split("found is ")[1].split()[0])
    assert solve(network.with_limits(max_drop=least), time_limit=3).check.holds
    assert solve(network.with_limits(max_drop=0.97 * least)).status == "infeasible"


def test_the_true_cause_is_named_and_a_looser_limit_loses_no_design():
    cable = feeder(kw=135, metres=300, conductor_c=20).type_by_id["NAYY 4x95"]
    network = replace(feeder(kw=128, metres=300, conductor_c=20), link_types=[cable])
    assert "drop limit of 5 % is out of reach" in solve(network).reasons[0]
    for limit in (9.6, 10, 12, 20, 40, None):
        assert solve(network.with_limits(max_drop=limit)).check.holds
    overloaded = solve(with_loads(network, 150).with_limits(max_drop=20))
    assert "loading at link 'main'" in overloaded.reasons[1]


def test_a_design_that_fails_its_check_gives_way_to_one_that_holds():
    network = feeder(kw=68, metres=420, max_drop_percent=None, loss_value=0)
    assert not solve(network, refine=False).check.holds
    result = solve(network)
    assert (result.status, result.check.holds) == ("feasible", True)


def test_demand_that_is_cut_off_has_no_design_in_any_model():
    result = solve(edits.change(feeder(), "links", {"main": {"status": "forbidden"}}))
    assert result.summary().startswith("Infeasible: no design exists.\n- No source can reach")


def test_the_shipped_projects_hold_no_stale_or_assumed_value():
    for path in showpieces().values():
        assert find_problems(load(path)) == []


def test_cables_that_were_chosen_for_a_lower_voltage_are_named():
    network = feeder().with_engineering(voltage_kv=20)
    note = cost_note(network, solve(network).design)
    assert note.startswith("At 20 kV, type 'NAYY 4x35' cannot be used (at most 1 kV)")
    fit = set_up(network, "power", catalogue="mv-cables")
    assert "kV" not in cost_note(fit, solve(fit).design)


def test_the_length_to_build_leaves_out_what_is_kept():
    network = edits.change(feeder(kw=5), "links", {"main": {"built_type": "NAYY 4x95"}})
    lengths = lengths_of(network, solve(network).design)
    assert lengths == [("Length to build", 10), ("Length kept", 200)]


def test_a_given_design_says_when_an_open_type_replaces_a_link():
    network = edits.change(feeder(kw=70), "links", {"main": {"built_type": "NAYY 4x35"}})
    with pytest.warns(UserWarning, match="replaces the existing link 'main'"):
        assert evaluate(network, ["main", "service"]).status == "feasible"
