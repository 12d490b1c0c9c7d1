"""Choosing a curve of diversity, and the doubts about loads that do not suit it."""

import json
import warnings
from dataclasses import replace

import pytest

import netdesigner
from netdesigner import Diversity, InputError
from netdesigner.cli import main
from netdesigner.diagnostics.diversity import diversity_doubts
from netdesigner.diagnostics.problems import find_problems
from netdesigner.model.demand.diversity import CURVES
from netdesigner.solver.options import Options
from netdesigner.studies import records, wording
from netdesigner.studies.designs import PastSolve
from tests.engineering.projects import street

KERBER, WINTER = CURVES["kerber"].diversity, CURVES["winter"].diversity


def set_up(network, kind, **values):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        network = netdesigner.set_up(network, kind, **values)
    return network, " ".join(str(each.message) for each in heard)


def test_heat_starts_with_winter_and_keeps_what_it_is_given():
    heat, _ = set_up(street("general"), "heat")
    assert heat.diversity == WINTER
    without, _ = set_up(heat, "heat", diversity=None)
    assert set_up(without, "heat", supply_c=70)[0].diversity is None


def test_power_starts_with_none_and_says_how_to_choose():
    power, said = set_up(street("general"), "power")
    assert power.diversity is None
    assert 'diversity="kerber"' in said
    assert "look like homes' own peaks" in said
    assert "diversity" not in set_up(street("general"), "power", diversity="Kerber")[1]


def test_a_curve_does_not_follow_into_another_kind():
    heat, _ = set_up(street("general"), "heat")
    assert set_up(heat, "power")[0].diversity is None
    assert set_up(set_up(heat, "general")[0], "power")[0].diversity is None
    assert set_up(set_up(heat, "heat", spread=3)[0], "power")[0].diversity is None
    assert set_up(street(), "heat")[0].diversity == WINTER


def test_figures_change_a_curve_or_make_one():
    general = replace(street("general"), diversity=None)
    own, _ = set_up(general, "general", coincidence="0.3", diversity_exponent=3)
    assert own.diversity == Diversity(coincidence=0.3, exponent=3)
    changed, _ = set_up(general, "general", spread=2, diversity=KERBER)
    assert changed.diversity == replace(KERBER, spread=2)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"diversity": "summer"}, "must be winter, thermos, ds439, kerber, rusck or none"),
        ({"diversity": 3}, "not '3'"),
        ({"diversity": None, "spread": 2}, "spread: the network has no diversity"),
        ({"coincidence": 1.2}, "coincidence"),
        ({"coincidence": None}, "coincidence"),
        ({"diversity_exponent": 1}, "diversity_exponent must be over 1"),
    ],
)
def test_bad_values_are_refused_by_their_key(values, words):
    with pytest.raises(InputError, match=words):
        set_up(street(), "power", **values)


@pytest.mark.parametrize(
    ("kind", "kw", "curve", "words", "instead"),
    [
        ("power", 2, "kerber", "already after diversity", "none"),
        ("power", 21, "none", "homes' own peaks", "kerber"),
        ("power", 21, "winter", "is for heat, not for electricity", "none"),
        ("power", 200, "kerber", "may be undersized", ""),
        ("heat", 8, "thermos", "may be undersized", "winter"),
        ("heat", 8, "ds439", "may be undersized", "winter"),
    ],
)
def test_loads_that_do_not_suit_the_curve_are_doubted(kind, kw, curve, words, instead):
    network, said = set_up(street(kind, kw), kind, diversity=curve)
    (doubt,) = diversity_doubts(network)
    assert (words in doubt.sentence, words in said, doubt.instead) == (True, True, instead)
    (problem,) = (each for each in find_problems(network) if each.sentence == doubt.sentence)
    for remedy in problem.remedies:
        assert remedy.edit(network, remedy.subject).diversity == doubt.diversity


@pytest.mark.parametrize(
    ("kind", "kw", "curve"),
    [("power", 21, KERBER), ("power", 2, None), ("heat", 8, WINTER), ("heat", 25, None)],
)
def test_loads_that_suit_are_not(kind, kw, curve):
    assert diversity_doubts(replace(street(kind, kw), diversity=curve)) == []


def test_yearly_energy_becomes_peaks_by_the_hours_given():
    yearly = replace(street("general", kw=16), units=netdesigner.Units(length="m", flow="MWh"))
    heat, said = set_up(yearly, "heat", full_load_hours=1600)
    assert (heat.node("h1").demand, "a year's energy" in said) == (10, True)
    assert "belong together" in set_up(yearly, "heat", peak_rule="thermos")[1]


def test_the_command_sets_the_curve_and_warns(tmp_path, capsys):
    netdesigner.save(street(kw=2), path := tmp_path / "a.netdesign")
    assert main(["solve", str(path), "--json"]) == 0
    assert "Try --set diversity=none" in capsys.readouterr().err
    assert main(["solve", str(path), "--json", "--set", "diversity=none"]) == 0
    assert json.loads(capsys.readouterr().out)["links"][0]["flow"] == 2 * 7


def test_a_past_solve_tells_that_its_curve_differed():
    def past(number, network):
        solve = PastSolve.of(netdesigner.solve(network), Options(), network.costs)
        return records.read_past_solve(records.write_past_solve(replace(solve, number=number)))

    one, other = past(1, street()), past(2, replace(street(), diversity=None))
    assert "different diversity, Kerber against none" in wording.pair_notes(one, other)[0]
