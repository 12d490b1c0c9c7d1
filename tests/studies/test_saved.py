import copy
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from netdesigner import LinkType, demand_growth, evaluate, solve, sweep
from netdesigner.formats.native import format_dossier, parse_dossier
from netdesigner.model.dossier import Dossier
from netdesigner.solver.options import Options
from netdesigner.studies.designs import OWN, PastSolve
from netdesigner.studies.exhibits import dossier_exhibits
from netdesigner.studies.methods import VARIANTS, compare_methods
from netdesigner.studies.saved import (
    SOLVES_KEPT,
    read_studies,
    with_own_design,
    with_solves,
    with_study,
)
from netdesigner.studies.wording import STALE
from tests.studies.networks import triangle

NETWORK = replace(triangle(capacity=5), link_types=[LinkType("thin")])


def run_on(network):
    return PastSolve.of(solve(network), Options(time_limit=5), network.costs)


def mine():
    design = evaluate(NETWORK, ["sa", "sb"]).design
    return PastSolve(
        status=OWN, costs=NETWORK.costs, design=design, fingerprint=NETWORK.fingerprint
    )


@pytest.fixture(scope="module")
def studies():
    with ThreadPoolExecutor(1) as executor:
        growth = demand_growth(NETWORK, [1, 3], executor=executor)
    methods = compare_methods(NETWORK, VARIANTS[:1])
    return {"sweep": sweep(NETWORK, 0, 1), "growth": growth, "methods": methods}


@pytest.fixture(scope="module")
def raw(studies):
    raw = with_own_design(with_solves({}, [run_on(NETWORK)]), mine(), run_on(NETWORK))
    for study in studies.values():
        raw = with_study(raw, study)
    return parse_dossier(format_dossier(Dossier(NETWORK, studies=raw)), pytest.fail).studies


def test_studies_come_back_from_the_file_as_they_were(studies, raw):
    saved = read_studies(raw, NETWORK)
    assert (saved.studies, saved.stale, saved.problems) == (studies, frozenset(), ())
    assert [run.name for run in saved.pair] == ["Run 1", "My design 2"]
    assert saved.solves[0].options == Options(time_limit=5)
    assert saved.solves[1].design.choices == mine().design.choices


def test_the_exhibits_hold_the_figures(raw):
    swept, growth, methods, runs = dossier_exhibits(Dossier(NETWORK, studies=raw))
    assert [row[3:5] for row in swept.tables[0].rows] == [(2, 5), (3, 2)]
    assert swept.tables[1].rows[1][2:4] == ("sb", "ab")
    assert "past 2.5 times the demand, at link 'sa'" in growth.notes[0]
    assert [curve.label for curve in growth.chart.curves if curve.dashed] == ["Overloaded"]
    assert methods.tables[0].rows[0][2:5] == (2.5, 2.5, 0)
    assert runs.notes[0] == "My design 2 costs 0.7 (28%) more than the optimum (Run 1)."
    assert [row[3] for row in runs.tables[0].rows] == pytest.approx([1, 0, -0.3, 0.7])


def test_an_edit_makes_them_stale_but_still_readable(raw):
    assert read_studies(raw, NETWORK.with_costs(congestion=2)).stale == {"growth", "methods", 1, 2}
    exhibits = dossier_exhibits(Dossier(replace(NETWORK, links=()), studies=raw))
    assert [exhibit.notes[0] for exhibit in exhibits[:3]] == [STALE] * 3
    assert "Run 1 is of an earlier network." in exhibits[3].notes


def test_an_unknown_study_is_reported_and_kept(studies):
    raw = with_study({"weather": [1]}, studies["sweep"])
    assert raw["weather"] == [1]
    assert "'weather' is kept" in dossier_exhibits(Dossier(NETWORK, studies=raw))[-1].notes[0]


def test_a_cost_that_its_links_do_not_give_is_not_shown(raw):
    forged = copy.deepcopy(raw)
    forged["sweep"]["pieces"][0]["slope"] = 4
    forged["growth"]["levels"][0]["best"] = 1
    saved = read_studies(forged, NETWORK)
    assert list(saved.studies) == ["methods"]
    assert all("do not add up" in problem for problem in saved.problems)


def places(value, path=()):
    children = value.items() if isinstance(value, dict) else ()
    for key, child in enumerate(value[:2]) if isinstance(value, list) else children:
        yield (*path, key)
        yield from places(child, (*path, key))


@pytest.mark.parametrize("junk", [None, "x", -1, 0, 1e308, True, [], {}, [[]], ...], ids=repr)
def test_damage_anywhere_costs_at_most_that_study(raw, junk):
    for *path, last in places(raw):
        damaged = holder = json.loads(json.dumps(raw))
        for key in path:
            holder = holder[key]
        if junk is ...:
            del holder[last]
        else:
            holder[last] = junk
        assert len(dossier_exhibits(Dossier(NETWORK, studies=damaged))) >= 3, (path, last)
        assert with_solves(damaged, [mine()])["runs"][-1]["status"] == OWN


def test_a_new_run_does_not_overwrite_what_cannot_be_read():
    assert "junk" in with_solves({"runs": "junk"}, [mine()]).values()
    assert with_solves({"runs": ["junk"]}, [mine()])["runs"][0] == "junk"


def test_the_oldest_runs_go_but_not_the_users_design():
    raw = with_solves({}, [mine(), *[run_on(NETWORK)] * (SOLVES_KEPT + 2)])
    assert [run.number for run in read_studies(raw, NETWORK).solves] == [
        1,
        *range(4, SOLVES_KEPT + 4),
    ]
