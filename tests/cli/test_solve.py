import json
import os
import signal
import subprocess
import sys

import pytest

from netdesigner import Link, Network, Node, save
from netdesigner.cli import main
from netdesigner.editing.generators import geometric
from netdesigner.formats.native import load_dossier
from tests.support import DATA, ROOT

GRID = str(DATA / "grid12.netdesign")


def test_the_summary_is_readable(capsys):
    assert main(["solve", GRID]) == 0
    assert capsys.readouterr().out.startswith("Optimal design\nTotal cost    24.9\n")


def test_json_and_files_carry_the_overridden_rates(tmp_path, capsys):
    result, network = tmp_path / "r.json", tmp_path / "n.netdesign"
    words = ["solve", GRID, "--congestion", "0.9", "--json", "-o", str(result), "-o", str(network)]
    assert main(words) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["cost"]["total"] == pytest.approx(33.2)
    assert json.loads(result.read_bytes())["links"] == printed["links"]
    dossier = load_dossier(network, pytest.fail)
    assert (dossier.network.costs.congestion, dossier.stale) == (0.9, False)


@pytest.mark.parametrize(
    ("nodes", "more", "code", "message"),
    [
        ([Node("s"), Node("a", demand=1)], [], 2, "n.netdesign: the network has no source"),
        ([Node("s", source=True), Node("a"), Node("far", demand=1)], [], 3, "node 'far'"),
        ([Node("s", source=True), Node("a", demand=1)], ["--exponent", "0.5"], 2, "at least 1"),
        ([Node("s", source=True), Node("a", demand=1)], ["--time-limit", "0"], 4, "No design"),
    ],
)
def test_exit_codes(tmp_path, capsys, nodes, more, code, message):
    save(Network(nodes, [Link("L", "s", "a", 1)]), tmp_path / "n.netdesign")
    assert main(["solve", str(tmp_path / "n.netdesign"), *more]) == code
    assert message in "".join(capsys.readouterr())


def test_a_small_solve_loads_neither_qt_nor_numba():
    script = (
        "import sys; from netdesigner.cli import main; main(['solve', sys.argv[1], '--json']);"
        "print(sorted({'PySide6', 'numba', 'scipy', 'networkx'} & set(sys.modules)))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, GRID], text=True, cwd=ROOT)
    assert output.splitlines()[-1] == "[]"


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_reports_the_best_design(tmp_path):
    save(geometric(300, heavy=True), tmp_path / "n.netdesign")
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "netdesigner", "solve", tmp_path / "n.netdesign", "--json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(
        [*command, "--time-limit", "100"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        cwd=ROOT,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"upper" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, result["status"], result["stopped_by"]) == (0, "feasible", "user")
