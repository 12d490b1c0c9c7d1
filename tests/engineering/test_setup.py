"""Setting a project up, and its file."""

import json
from dataclasses import replace

import pytest

from netdesigner import Heat, InputError, Network, Power, solve
from netdesigner.diagnostics.assumptions import cautions
from netdesigner.editing.edits import change
from netdesigner.engineering.catalogues import catalogues
from netdesigner.engineering.notes import cost_note
from netdesigner.engineering.setup import OWN, PRESETS, default_engineering, set_up
from netdesigner.formats.native import format_dossier, parse_dossier
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.carriers.prices import Prices, present_value
from netdesigner.model.dossier import Dossier
from netdesigner.model.records import Units
from tests.engineering.projects import heat_town, village
from tests.gui.networks import village as plain


def test_present_values():
    assert present_value(0.1, 1000, 30, 5) == pytest.approx(1537.245, abs=0.001)
    assert present_value(0.1, 1000, 30, 0) == 3000
    prices = Prices(electricity=0.2, heat=0.05, hours=500, efficiency=50, years=1, interest=0)
    assert CARRIERS["heat"].present_values(prices) == {"loss_value": 438, "pump_value": 200}


@pytest.mark.parametrize("name", catalogues())
def test_a_dearer_type_carries_more(name):
    network = set_up(plain(), default_engineering(catalogues()[name].kind), name, str)
    terms = [network.terms(network.link("A"), kind) for kind in network.type_by_id]
    for key, way in (("install", 1), ("capacity", 1), ("resistance", -1)):
        values = [way * getattr(each, key) for each in terms]
        assert values == sorted(set(values))


def test_the_shipped_pipes_lose_heat_by_the_kelvin():
    pipe = heat_town(2).link_types[0]
    assert (pipe.heat_loss_w_per_m, pipe.heat_loss_w_per_m_k) == (None, pytest.approx(2 * 0.1295))


def test_the_general_rates_come_back():
    general = plain(congestion=0.3, exponent=3).with_limits(max_drop=7)
    dossier = replace(general, engineering=PRESETS["400 V"])
    assert (dossier.costs.transport, dossier.costs.exponent, dossier.limits.max_drop) == (0, 2, 5)
    again = parse_dossier(format_dossier(Dossier(dossier)), pytest.fail).network
    assert replace(again, engineering=None) == general
    with pytest.raises(InputError, match="follows from the engineering data"):
        dossier.with_costs(congestion=1)


def test_other_units_are_converted_or_refused():
    said = []
    network = replace(plain(), units=Units(length="ft", flow="kVA"))
    dossier = set_up(network, PRESETS["400 V"], None, said.append)
    assert (dossier.link("A").length, dossier.node("school").demand) == (1.2192, 1.9)
    assert dossier.link("C").install == pytest.approx(2 / 0.3048)
    assert "The demands were converted from kVA to kW, at a power factor of 0.95." in said
    with pytest.raises(InputError, match=r"sized for peak loads.*'litres'"):
        set_up(replace(network, units=Units(flow="litres")), PRESETS["80/50 °C"], None, str)


def test_what_is_missing_is_named():
    bare = set_up(plain(), PRESETS["80/50 °C"], OWN, str)
    with pytest.raises(InputError, match=r"No inner diameter .* 'A', .* no catalogue"):
        solve(bare)
    with pytest.raises(InputError, match="needs lengths in m or km"):
        solve(replace(heat_town(2), units=Units(length="ft", flow="kW")))
    rough = change(heat_town(2), "link_types", {"DN20": {"roughness_mm": None, "capacity": 3}})
    assumed, unused = cautions(rough)
    assert assumed == "No roughness is given for link type 'DN20', so 0.1 mm is assumed."
    assert "capacity" in unused


@pytest.mark.parametrize(
    ("make", "values", "cause"),
    [
        (Power, {"voltage_kv": 0}, "above 0"),
        (Power, {"voltage_kv": 1, "power_factor": 1.1}, "at most 1"),
        (Heat, {"supply_c": 50, "return_c": 80}, "above return_c"),
    ],
)
def test_impossible_values_are_refused(make, values, cause):
    with pytest.raises(InputError, match=cause):
        make(**values)


def test_a_saved_design_is_checked_again_and_goes_stale_with_its_data():
    for network, value in ((village(3), {"power_factor": 0.9}), (heat_town(3), {"return_c": 45})):
        result = solve(network, gap=0.05)
        data = format_dossier(Dossier(network, result))
        assert json.loads(data)["version"] == 3
        again = parse_dossier(data, pytest.fail)
        assert (again.network, again.check) == (network, result.check)
        assert not result.belongs_to(network.with_engineering(**value))
        assert not result.belongs_to(replace(network, units=Units(length="km", flow="kW")))
        assert Network.from_networkx(network.to_networkx()).engineering == network.engineering


def test_an_infeasible_project_speaks_in_its_own_unit():
    reason = solve(village(3, max_drop_percent=0.01)).reasons[0]
    assert "The drop limit of 0.01 % is out of reach" in reason
    assert "found is 0.598 %" in reason


def test_example_prices_are_pointed_out_until_they_are_replaced():
    network = village(3)
    design = solve(network, gap=0.05).design
    assert "examples" in cost_note(network, design)
    own = {kind.id: {"install": kind.install + 1} for kind in network.link_types}
    assert cost_note(change(network, "link_types", own), design) == ""
