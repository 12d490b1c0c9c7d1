"""The exported model, read and solved by SCIP in a process of its own."""

import json
import subprocess
import sys

import pytest

from netdesigner import Link, Network, Node
from netdesigner.solver.mip.lp_file import write_lp
from tests.enumeration import optimum, random_network

READER = """
import json, sys, pyscipopt
answers = []
for path in sys.argv[1:]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.optimize()
    answers.append(model.getObjVal() if model.getNSols() else None)
print(json.dumps(answers))
"""


def optima(paths):
    return json.loads(subprocess.check_output([sys.executable, "-c", READER, *paths]))


def test_the_model_has_the_networks_optimum(tmp_path):
    networks = [random_network(seed, real=True) for seed in range(150)]
    # The file is in the user's own units, and extreme ones are beyond any solver's tolerances.
    networks = [n for n in networks if 1 <= n.total_demand < 50 and n.costs.exponent <= 3]
    networks = [n for n in networks if 1 <= max(link.length for link in n.links) < 10]
    paths = [tmp_path / f"{at}.lp" for at in range(len(networks))]
    warnings = [write_lp(network, path) for network, path in zip(networks, paths, strict=True)]
    for path, warning in zip(paths, warnings, strict=True):
        assert ("quadratic objective" in str(warning)) == ("^2" in path.read_text())
    assert len({tuple(warning) for warning in warnings}) == 3
    for network, warning, value in zip(networks, warnings, optima(paths), strict=True):
        best = optimum(network)
        assert value == (
            best and pytest.approx(best, rel=1e-2 if "lower bound" in str(warning) else 1e-5)
        )


def test_names_cannot_break_out_of_their_comment(tmp_path):
    name = "São\nMinimize\n x0 >= 5"
    network = Network([Node("s", source=True), Node(name, demand=1)], [Link(name, "s", name, 2)])
    write_lp(network, tmp_path / "model.lp")
    assert optima([tmp_path / "model.lp"]) == [4]
