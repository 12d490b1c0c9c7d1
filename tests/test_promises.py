"""What a release has promised: its public names, and that its files still open whole."""

import json

import pytest

import netdesigner
from netdesigner.formats.native import format_project, load_project
from netdesigner.studies.saved import read_studies
from tests.support import DATA

RELEASED_NAMES = {
    "Costs", "Growth", "InputError", "Link", "LinkType", "Network", "Node", "Progress", "Result",
    "Sweep", "demand_growth", "load", "save", "solve", "sweep",
}  # fmt: skip


def test_every_released_name_is_still_public():
    assert {name for name in netdesigner.__all__ if hasattr(netdesigner, name)} >= RELEASED_NAMES


def test_a_version_1_file_opens_whole():
    path = DATA / "version1.netdesign"
    project = load_project(path, pytest.fail)
    assert (project.stale, project.result.status) == (False, "optimal")
    assert project.result.cost.total == pytest.approx(netdesigner.solve(project.network).cost.total)
    assert project.background.image.startswith(b"\x89PNG")
    saved = read_studies(project.studies, project.network)
    assert (set(saved.studies), len(saved.runs)) == ({"sweep", "growth", "methods"}, 1)
    assert (saved.problems, saved.stale) == ((), frozenset())


def test_a_version_1_file_is_saved_again_without_loss():
    path = DATA / "version1.netdesign"
    before = json.loads(path.read_bytes())
    after = json.loads(format_project(load_project(path, pytest.fail)))
    # A design is priced again on opening, and powers can differ in the last digit between machines.
    assert before.pop("result").keys() == after.pop("result").keys()
    assert before == after
