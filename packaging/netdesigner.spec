# The stand-alone bundle. From the top of the checkout:
#     pip install -e ".[bundle]" && pyinstaller --noconfirm packaging/netdesigner.spec
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

ROOT = Path(SPECPATH).parent
project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

datas = [(str(ROOT / name), f"netdesigner/{name}") for name in ("resources", "docs")]
datas += collect_data_files("ezdxf") + collect_data_files("pyogrio", excludes=["tests"])
# The About box reads each library's version and licence.
for name in ["netdesigner", "shiboken6", *(Requirement(line).name for line in project["dependencies"])]:
    datas += copy_metadata(name)

analysis = Analysis(
    [str(ROOT / "packaging" / "bundle_entry.py")],
    pathex=[str(ROOT)],
    datas=datas,
    # Commands are imported by name, and compiled modules hide what they import.
    hiddenimports=[
        *collect_submodules("netdesigner"),
        *collect_submodules("pyscipopt"),
        *collect_submodules("pyogrio", filter=lambda name: ".tests" not in name),
    ],
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "highspy"],
    # numba caches only what it has the source of.
    module_collection_mode={"netdesigner.solver.kernels": "py"},
)
code = PYZ(analysis.pure)
programs = [EXE(code, analysis.scripts, exclude_binaries=True, name="netdesigner")]
if sys.platform != "linux":
    programs.append(
        EXE(code, analysis.scripts, exclude_binaries=True, name="netdesigner-window", console=False)
    )
COLLECT(*programs, analysis.binaries, analysis.datas, name="netdesigner")
