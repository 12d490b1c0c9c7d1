"""What a release has promised: its public names, and that its files still open whole."""

import json
from dataclasses import replace

import pytest

import netdesigner
from netdesigner.formats.native import format_dossier, load_dossier, parse_dossier
from netdesigner.model.report_settings import report_settings
from netdesigner.studies.saved import read_studies
from tests.support import DATA

RELEASED_NAMES = {
    "Costs", "Growth", "InputError", "Link", "LinkType", "Network", "Node", "Progress", "Result",
    "Sweep", "demand_growth", "load", "save", "solve", "sweep", "Heat", "Limits", "Power",
}  # fmt: skip


def test_every_released_name_is_still_public():
    assert {name for name in netdesigner.__all__ if hasattr(netdesigner, name)} >= RELEASED_NAMES


def test_a_version_1_file_opens_whole():
    path = DATA / "version1.netdesign"
    dossier = load_dossier(path, pytest.fail)
    assert (dossier.stale, dossier.result.status) == (False, "optimal")
    assert dossier.result.cost.total == pytest.approx(netdesigner.solve(dossier.network).cost.total)
    assert dossier.background.image.startswith(b"\x89PNG")
    saved = read_studies(dossier.studies, dossier.network)
    assert (set(saved.studies), len(saved.solves)) == ({"sweep", "growth", "methods"}, 1)
    assert (saved.problems, saved.stale) == ((), frozenset())


def test_a_version_1_file_is_saved_again_without_loss():
    path = DATA / "version1.netdesign"
    before = json.loads(path.read_bytes())
    after = json.loads(format_dossier(load_dossier(path, pytest.fail)))
    # A design is priced again on opening, and powers can differ in the last digit between machines.
    assert before.pop("result").keys() == after.pop("result").keys()
    assert before == after


def with_own_keys():
    """The version 1 file, with the user's own data under names that version 2 has taken."""
    record = json.loads((DATA / "version1.netdesign").read_bytes())
    record |= {"limits": {"max_drop": 0}, "engineering": "by the county"}
    record["costs"]["resistance"] = "high"
    for node in record["nodes"]:
        node |= {"revenue": 0, "max_branches": 0, "own_data": {"revenue": 1}}
    for link in (*record["links"], *record.get("link_types", ())):
        link |= {"resistance": 5, "amperes": "?"}
    return record


def test_own_keys_of_version_1_stay_data():
    record, plain = with_own_keys(), load_dossier(DATA / "version1.netdesign", pytest.fail)
    dossier = parse_dossier(json.dumps(record).encode(), pytest.fail)
    assert not dossier.stale
    assert netdesigner.solve(dossier.network).cost.total == pytest.approx(plain.result.cost.total)
    assert json.loads(format_dossier(dossier)) | {"result": 0} == record | {"result": 0}
    again = netdesigner.Network.from_networkx(dossier.network.to_networkx())
    assert (again.version, again.nodes) == (1, dossier.network.nodes)


def test_own_keys_outlast_a_real_rule():
    before = parse_dossier(json.dumps(with_own_keys()).encode(), pytest.fail)
    ruled = replace(before, network=before.network.with_limits(max_drop=3).with_costs(resistance=2))
    assert json.loads(format_dossier(ruled))["version"] == 2
    after = parse_dossier(format_dossier(ruled), pytest.fail).network
    assert after == ruled.network
    assert netdesigner.Network.from_networkx(after.to_networkx()).nodes == after.nodes
    again = after.with_limits(max_drop=None).with_costs(resistance=0)
    assert (again, again.version) == (before.network, 1)


@pytest.mark.parametrize("name", ["version2", "version2-power", "version2-heat"])
def test_a_version_2_file_opens_whole_and_is_saved_without_loss(name):
    path = DATA / f"{name}.netdesign"
    dossier = load_dossier(path, pytest.fail)
    assert not dossier.stale
    assert dossier.result.cost.total == pytest.approx(netdesigner.solve(dossier.network).cost.total)
    assert dossier.result.refined == (name == "version2-power")
    saved = read_studies(dossier.studies, dossier.network)
    assert (saved.problems, saved.solves[0].engineering) == ((), dossier.network.engineering)
    before, after = json.loads(path.read_bytes()), json.loads(format_dossier(dossier))
    assert before.pop("result").keys() == after.pop("result").keys()
    assert (before["version"], before) == (2, after)


def test_a_file_with_a_site_cost_factors_and_report_settings_opens_whole():
    path = DATA / "version2.1.netdesign"
    dossier = load_dossier(path, pytest.fail)
    network, site = dossier.network, dossier.network.site
    assert (dossier.stale, dossier.result.cost.total, network.version) == (False, 25, 2.1)
    assert (len(site.footprints), len(site.streets), site.obstacles[0].name) == (1, 1, "pond")
    assert (network.buildings, report_settings(network, pytest.fail).client) == ({"farm"}, "Ann")
    assert json.loads(format_dossier(dossier)) == json.loads(path.read_bytes())


@pytest.mark.parametrize("name", ["version1", "version2", "version2-heat"])
def test_an_own_cost_factor_stays_data_even_beside_a_real_one(name):
    record = json.loads((DATA / f"{name}.netdesign").read_bytes())
    record["links"][0]["cost_factor"] = 7
    dossier = parse_dossier(json.dumps(record).encode(), pytest.fail)
    assert (dossier.stale, dossier.network.version) == (False, record["version"])
    first, *rest = dossier.network.links
    dearer = replace(dossier.network, links=[replace(first, cost_factor=2), *rest])
    saved = format_dossier(replace(dossier, network=dearer))
    link = parse_dossier(saved, pytest.fail).network.links[0]
    assert (json.loads(saved)["version"], link.cost_factor, link.extra["cost_factor"]) == (
        2.1,
        2,
        7,
    )
