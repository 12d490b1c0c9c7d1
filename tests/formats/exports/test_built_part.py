from dataclasses import replace

import pytest

from netdesigner import InputError, import_network
from netdesigner.editing.edits import change
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.native import load_dossier
from netdesigner.model.dossier import Dossier
from netdesigner.model.report_settings import KEY
from netdesigner.reports.registry import FORMATS, export
from tests.formats import samples
from tests.formats.exports.test_limits_checked import powered
from tests.formats.exports.test_writers import text_of
from tests.reports.towns import logo, street, with_settings
from tests.ruled import solved_hamlet

BUILT = ExportOptions(built_only=True)
DATA = [".xlsx", ".csv", ".geojson", ".gpkg", ".kml", ".dxf", ".graphml", ".json", ".lp"]


@pytest.mark.parametrize("extension", [".xlsx", ".geojson", ".graphml", ".netdesign"])
def test_only_the_built_links_and_their_nodes_are_written(tmp_path, extension):
    export(dossier := street(), path := tmp_path / f"out{extension}", BUILT)
    network = import_network(path)
    assert network.link_index.keys() == dossier.result.design.by_id.keys()
    assert dossier.network.node_index.keys() - network.node_index.keys() == {"far"}


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize("extension", [known.extension for known in FORMATS if not known.kind])
def test_every_format_takes_it_and_refuses_it_without_a_current_design(tmp_path, extension):
    for dossier, cause in ((Dossier(samples.network()), "has none"), (samples.stale(), "changed")):
        with pytest.raises(
            InputError, match=f"out.*cannot be limited to the built design.*{cause}"
        ):
            export(dossier, tmp_path / f"out{extension}", BUILT)
    assert not list(tmp_path.iterdir())
    export(street("EPSG:25832"), path := tmp_path / f"out{extension}", BUILT)
    assert b"d-far" not in path.read_bytes()


def test_a_saved_part_has_the_same_cost_and_proof(tmp_path):
    export(solved_hamlet(), path := tmp_path / "out.netdesign", BUILT)
    again = load_dossier(path, pytest.fail)
    assert (again.stale, again.result.status, again.result.cost.total) == (False, "optimal", 22.5)
    assert again.result.unserved == ("hut",)


def test_a_proof_is_not_saved_for_a_part_whose_rates_differ(tmp_path):
    dossier, warnings = powered(amperes=500, max_drop_percent=5), []
    network = change(dossier.network, "links", {"d-far": {"reactance_per_km": 0.9}})
    total = dossier.result.cost.total
    result = replace(dossier.result, network=network, status="optimal", lower_bound=total)
    path = tmp_path / "out.netdesign"
    export(Dossier(network, result), path, replace(BUILT, warn=warnings.append))
    again = load_dossier(path, pytest.fail).result
    assert (again.status, again.lower_bound) == ("feasible", None)
    assert "unproved" in warnings[0]


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize("extension", DATA)
def test_the_report_settings_reach_no_other_export(tmp_path, extension):
    dossier = with_settings(samples.solved(), client="Quixote", logo=logo())
    export(dossier, path := tmp_path / f"out{extension}")
    assert [word for word in (KEY, "quixote", "ivborw0") if word in text_of(path)] == []
