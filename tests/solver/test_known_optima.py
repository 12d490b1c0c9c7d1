"""The dissertation's grids and other networks whose optima are known."""

import csv
import json
import subprocess
import sys

import pytest

from netdesigner import load, solve
from netdesigner.model.base.bundled import examples
from tests.support import DATA, SHARED, needs_shared

with (DATA / "optima.csv").open() as file:
    ROWS = [row for row in csv.DictReader(file) if (DATA / f"{row['network']}.netdesign").exists()]


def grid(name, congestion):
    return load(DATA / f"{name}.netdesign").with_costs(congestion=float(congestion))


@pytest.mark.parametrize("method", ["branch-and-cut", "oa"])
@pytest.mark.parametrize("row", ROWS[::4], ids=lambda row: f"{row['network']}-{row['congestion']}")
def test_a_grid_reaches_its_optimum(row, method):
    result = solve(grid(row["network"], row["congestion"]), method=method)
    assert result.status == "optimal"
    assert result.cost.total == pytest.approx(float(row["optimum"]), abs=1e-9)


def test_gbd_proves_the_smallest_grid():
    result = solve(grid("grid12", 0.1), method="gbd")
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(24.9))


def test_textbook_gbd_takes_more_rounds_than_textbook_oa():
    oa, gbd = (solve(grid("grid12", 0.01), method=name, textbook=True) for name in ("oa", "gbd"))
    assert oa.status == gbd.status == "optimal"
    assert [oa.cost.total, gbd.cost.total] == pytest.approx([22.35, 22.35])
    assert 1 < oa.iterations < gbd.iterations


@pytest.mark.parametrize(("name", "cost"), [("n50-light", 4900.87204), ("n50-heavy", 8741.75841)])
def test_fifty_random_nodes(name, cost):
    result = solve(load(DATA / f"{name}.netdesign"))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(cost, abs=1e-5))


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_two_methods_agree_on_each_example(path):
    network = load(path)
    # Under design rules with a catalogue, oa takes minutes over the last few per cent.
    gap = 1e-4 if network.version == 1 else 0.03
    first, second = (solve(network, method=name, gap=gap) for name in ("branch-and-cut", "oa"))
    assert first.status == second.status == "optimal"
    assert first.cost.total == pytest.approx(second.cost.total, rel=gap)


@needs_shared
@pytest.mark.parametrize(
    ("name", "cost"), [("bus33", 139.02247), ("bus84", 440.20358), ("bus136", 265.06547)]
)
def test_a_feeder_reaches_its_optimum_and_passes_the_independent_check(name, cost, tmp_path):
    path = SHARED / "networks" / "feeders" / f"{name}.netdesign"
    result = solve(load(path))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(cost, abs=1e-5))
    (tmp_path / "result.json").write_text(json.dumps(result.to_dict()))
    checker = [sys.executable, SHARED / "tools" / "check_design.py", path, tmp_path / "result.json"]
    assert subprocess.check_output(checker, text=True).startswith("valid design")
