"""The manual's commands and Python snippets run as they stand, and its links lead somewhere."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec

import openpyxl
import pytest

from tests.support import DATA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M), 1
        )
    ]


@pytest.fixture
def folder(tmp_path):
    """Holds the files that the manual speaks of."""
    shutil.copy(DATA / "grid12.netdesign", tmp_path / "network.netdesign")
    (tmp_path / "nodes.csv").write_text("id,x,y,demand\nplant,0,0,0\nschool,3,4,2\n")
    (tmp_path / "pipes.csv").write_text("from,to,length\nplant,school,5\n")
    for name, kind, shapes in (
        ("buildings", "Point", {"plant": [9.1, 54.2001], "school": [9.101, 54.2001]}),
        ("streets", "LineString", {"high street": [[9.099, 54.2], [9.102, 54.2]]}),
    ):
        features = [
            {
                "type": "Feature",
                "properties": {"id": key},
                "geometry": {"type": kind, "coordinates": at},
            }
            for key, at in shapes.items()
        ]
        collection = {"type": "FeatureCollection", "features": features}
        (tmp_path / f"{name}.geojson").write_text(json.dumps(collection))
    book = openpyxl.Workbook()
    for row in ("Name", "X", "Y", "Population"), ("A", 0, 0, 9), ("B", 5, 0, 7), ("C", 0, 5, 3):
        book.active.append(row)
    book.save(tmp_path / "villages.xlsx")
    return tmp_path


def run(words, folder):
    done = subprocess.run([sys.executable, *words], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("code", blocks("python"))
def test_a_python_snippet_runs(code, folder):
    if "dask" in code and not find_spec("distributed"):
        pytest.skip("Dask is not installed")
    (folder / "snippet.py").write_text(code, "utf-8")
    run(["snippet.py"], folder)
    if "report.pdf" in code:
        assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("code", blocks("sh"))
def test_the_commands_run(code, folder):
    for line in code.replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "netdesigner":
            run(["-m", "netdesigner", *words], folder)
        else:  # The launcher is what runs these tests, so it is only looked for.
            assert (program, (ROOT / words[0]).is_file()) == ("python3", True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def named_paths(text):
    """The words in backticks or commands that have a folder in them, or that name a module."""
    words = " ".join(re.findall(r"`([^`\n]+)`", text) + re.findall(r"^python.*", text, re.M))
    paths = [word for word in words.split() if re.fullmatch(r"[a-z_.]+/[\w./*-]*|\w+\.py", word)]
    modules = re.findall(r"-m ((?:tests|netdesigner)\.[\w.]+)", words)
    return paths + [module.replace(".", "/") + ".py" for module in modules]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_path_exists(page):
    built = {"dist/netdesigner"}
    missing = [
        path
        for path in named_paths(page.read_text("utf-8"))
        if path not in built
        and not any(any(top.glob(path.rstrip("/"))) for top in (ROOT, ROOT / "netdesigner"))
    ]
    assert missing == []


def test_paths_are_found_in_a_page():
    text = "`model/laws`, `rule.py`, `solve()`, `python -m tests.gone` and `../shared`"
    assert named_paths(text) == ["model/laws", "rule.py", "../shared", "tests/gone.py"]


def test_the_readme_quotes_only_figures_of_the_performance_page():
    figures = r"\d[\d.,]*(?:%| s\b)"
    readme, page = (ROOT / name for name in ("README.md", "docs/performance.md"))
    quoted, measured = (set(re.findall(figures, p.read_text("utf-8"))) for p in (readme, page))
    assert quoted - measured == set()
