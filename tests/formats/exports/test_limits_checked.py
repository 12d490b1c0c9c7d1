from dataclasses import replace

import pytest

from netdesigner.engineering.verifying import checked
from netdesigner.formats.exports.content.limits_checked import findings
from netdesigner.model.carriers.power.settings import Power
from netdesigner.model.dossier import Dossier
from netdesigner.model.pricing import price
from netdesigner.model.records import LinkType
from netdesigner.views.schedule import schedule_of
from tests.formats import samples
from tests.reports.towns import street
from tests.ruled import solved_hamlet


def found(dossier):
    design = dossier.result.design
    every = findings(dossier, design, schedule_of(dossier.network, design))
    return {each.subject: each for each in every}


def powered(amperes, ohm_per_km=0.2, **limits):
    dossier = street()
    kinds = [
        LinkType("thin", ohm_per_km=ohm_per_km),
        LinkType("thick", ohm_per_km=ohm_per_km, amperes=amperes),
    ]
    network = replace(
        dossier.network, link_types=kinds, engineering=Power(voltage_kv=0.4, **limits)
    )
    design = price(network, dossier.result.design.choices, allow_overload=True)
    return Dossier(network, checked(replace(dossier.result, network=network, design=design)))


def test_each_rule_has_its_worst_value_and_physics_is_not_checked():
    every = found(solved_hamlet())
    assert every["Drop, by the given resistances"][1:4] == ("holds", 8, 7)
    assert every["Branches at a node"][1:] == ("holds", 1, 1, "", "west")
    assert every["Ban on crossings"].verdict == "holds"
    assert every["Voltage or pressure"].verdict == "not checked"


def test_a_project_tells_a_broken_limit_from_one_not_set_and_one_not_checked():
    every = found(powered(amperes=50))
    assert (every["Loading"].verdict, every["Loading"].at) == ("BROKEN", "R1")
    assert every["Loading"].worst == pytest.approx(50_000 / (3**0.5 * 400 * 0.95) * 2, rel=0.03)
    assert (every["Voltage drop"].verdict, every["Voltage drop"].at) == (
        "no limit set", "house 3, on R3",
    )  # fmt: skip
    assert every["Loading of 7 links with no rating"].verdict == "not checked"
    every = found(powered(amperes=None, max_drop_percent=5))
    assert [each.verdict for each in every.values()] == ["holds", "not checked: no ratings"]


def test_nothing_holds_of_a_stale_design_or_a_load_flow_that_fails():
    for dossier in (samples.stale(), powered(amperes=500, ohm_per_km=900)):
        assert {each.verdict.split(":")[0] for each in found(dossier).values()} == {"not checked"}
