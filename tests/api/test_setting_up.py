from dataclasses import replace

import pytest

from netdesigner import Costs, InputError, Link, Network, Node, Units, set_up, solve

BARE = Network(
    [Node("plant", source=True), Node("school", demand=50)],
    [Link("L1", "plant", "school", 400)],
    Costs(congestion=0.5),
)


def test_a_project_starts_from_the_preset_and_says_what_it_assumes():
    with pytest.warns(UserWarning) as heard:
        heat = set_up(BARE, "heat", supply_c=45, return_c=25, no_crossings=True)
    assert {each.filename for each in heard} == {__file__}
    assert "taken to be in m" in str(heard[0].message)
    assert (heat.engineering.supply_c, heat.engineering.max_drop_bar) == (45, 6)
    assert (heat.limits.no_crossings, heat.link_types[0].id) == (True, "DN20")


def test_a_project_keeps_its_own_values_and_catalogue(folder):
    heat = set_up(BARE, "heat", catalogue=folder / "own.csv", supply_c=90)
    again = set_up(heat, "heat", max_drop_bar=None)
    assert again == heat.with_engineering(max_drop_bar=None)
    assert solve(again).links[0].type == "wide"


def test_general_takes_the_engineering_away():
    general = set_up(set_up(BARE, "power"), "general", transport=0)
    assert (general.engineering, general.costs) == (None, Costs(congestion=0.5, transport=0))


@pytest.mark.parametrize(
    ("kind", "values", "cause"),
    [
        ("gas", {}, "kind must be one of power, heat, general"),
        (None, {}, "kind must be text"),
        ("heat", {"voltage_kv": 1}, "^a heat network has no 'voltage_kv'"),
        ("heat", {"supply_c": "hot"}, "^supply_c: 'hot' is not a number"),
        ("heat", {"supply_c": [70]}, "supply_c must be a number"),
        ("heat", {"supply_c": None}, "must not be empty"),
        ("heat", {"catalogue": "pipes"}, "^catalogue: pipes is no file"),
        ("heat", {"catalogue": []}, "catalogue must be text or a Path"),
        ("general", {"catalogue": "heat-pipes"}, 'needs kind="heat"'),
    ],
)
def test_a_bad_value_is_refused(kind, values, cause):
    with pytest.raises(InputError, match=cause):
        set_up(BARE, kind, **values)


def test_a_project_without_units_is_told_how_to_give_them():
    with pytest.raises(InputError, match=r'units=Units\(length="m", flow="kW"\)'):
        solve(replace(set_up(BARE, "power"), units=Units()))
