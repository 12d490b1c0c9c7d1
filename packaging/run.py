"""Run netdesigner from a checkout, with nothing but Python installed.

    python3 packaging/run.py [ARGUMENTS]       the netdesigner command
    python3 packaging/run.py --test [OPTIONS]  the tests; options go to pytest

The first run makes the environment .venv, or the one that NETDESIGNER_ENV names.
"""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
ENVIRONMENT = Path(os.environ.get("NETDESIGNER_ENV") or ROOT / ".venv").absolute()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = (3, 11)


def step(command: "list[object]", advice: str) -> None:
    """Set-up talks on standard error, which leaves standard output to the command itself."""
    if subprocess.call([str(word) for word in command], stdout=sys.stderr, cwd=ROOT):
        sys.exit(f"netdesigner could not be set up: {advice}")


def base_python() -> str:
    """This Python, except on an Intel Mac, where numba has no wheel for one after 3.13."""
    if (sys.platform, platform.machine()) != ("darwin", "x86_64") or sys.version_info < (3, 14):
        return sys.executable
    for name in ("python3.13", "python3.12", "python3.11"):
        if found := shutil.which(name):
            return found
    sys.exit("On an Intel Mac, netdesigner needs Python 3.11, 3.12 or 3.13. Install one of those.")


def set_up(extra: str) -> None:
    recipe = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + os.fsencode(ROOT)
    digest = hashlib.sha256(recipe).hexdigest()[:16]
    done = {name: ENVIRONMENT / f"netdesigner-{name}-{digest}" for name in ("run", "test")}
    if PYTHON.exists() and (done[extra].exists() or done["test"].exists()):
        return
    print(f"Setting up {ENVIRONMENT}. This happens once and takes a few minutes.", file=sys.stderr)
    if not PYTHON.exists() or not any(PYTHON.parent.glob("pip*")):
        step(
            [base_python(), "-m", "venv", ENVIRONMENT],
            "Python could not make an environment. On Debian or Ubuntu, install python3-venv.",
        )
    target = ".[test]" if extra == "test" else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    step(
        [*pip, "--constraint", CONSTRAINTS.relative_to(ROOT), "--editable", target],
        "pip could not install the libraries; its message is above. It needs a network connection.",
    )
    print("Compiling the solver's inner loops.", file=sys.stderr)
    step([PYTHON, "-m", "netdesigner.solver.kernels"], "numba failed; its message is above.")
    done[extra].touch()


def main(words: "list[str]") -> int:
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"netdesigner needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if words[:1] == ["--test"]:
        set_up("test")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "--numprocesses=2", "--dist=worksteal", *words[1:]]
    else:
        set_up("run")
        # -P keeps files in the user's folder from being imported as libraries.
        command = [str(PYTHON), "-P", "-m", "netdesigner", *words]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child to handle.
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
