import re
import subprocess
from dataclasses import replace

import pytest

from netdesigner import solve
from netdesigner.drawing.theme import LIGHT
from netdesigner.model.exhibit import Chart, Curve, Exhibit, Table
from netdesigner.model.network import Network
from netdesigner.model.project import Project
from netdesigner.model.records import Link, Node
from netdesigner.reports import report
from netdesigner.reports.registry import export
from tests.exported import Page, colours_in, words_in
from tests.formats import samples
from tests.formats.samples import ACCENTS, FORMULA, MARKUP

pytestmark = pytest.mark.usefixtures("qapp")
CHART = Chart(MARKUP, "rate", "cost", (Curve(FORMULA, ((0, 1), (0.5, 3), (1, 4))),))
PDF = pytest.param(".pdf", marks=samples.needs("pdftotext"))


@pytest.fixture
def exported(tmp_path):
    def exported(extension, project):
        export(project, path := tmp_path / f"out{extension}")
        return path

    return exported


@pytest.mark.parametrize("extension", [PDF, ".html"])
def test_the_report_has_its_parts_and_the_studies(exported, monkeypatch, extension):
    study = Exhibit("My sweep", ("A note.",), CHART, (Table("Pieces", ("cost",), ((1234.5,),)),))
    monkeypatch.setattr(report, "project_exhibits", lambda project: [study])
    words = words_in(exported(extension, samples.solved()))
    expected = (
        "Optimal design", "9763.972 €", "Gap", "Source", "Candidate", "Congestion", "Exponent 2.5",
        "Bill of materials", "Lower bound", f"@2 {MARKUP} {ACCENTS} thin 412.5 4.0 80.0%",
        "My sweep", "A note.", "1234.5",
    )  # fmt: skip
    assert [part for part in expected if part not in words] == []


def test_the_html_stands_alone_and_names_stay_text(exported):
    path = exported(".html", samples.solved())
    assert "svg" in Page(path).tags
    assert not Page(path).tags & {"b", "script", "link", "img"}
    assert not re.search(r"src=|href=|url\((?!#)", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("extension", [PDF, ".html", ".svg"])
def test_a_stale_or_unproved_design_is_labelled_and_never_called_optimal(exported, extension):
    for project, word in ((samples.stale(), "Stale"), (samples.solved("feasible"), "Unproved")):
        words = words_in(exported(extension, project))
        assert all(part in words for part in (word, FORMULA, MARKUP, ACCENTS))
        assert "optimal" not in words.lower()


@pytest.mark.parametrize("extension", [PDF, ".html", ".svg"])
def test_a_network_without_a_design_says_why(exported, extension):
    cut_off = Network([Node("a", source=True), Node("b\x07", demand=1)], name="a\x00b")
    assert "Not solved" in words_in(exported(extension, Project()))
    assert "Infeasible" in words_in(exported(extension, Project(cut_off, solve(cut_off))))


@samples.needs("pdftoppm")
def test_a_long_table_runs_over_pages_that_each_have_its_header(exported, tmp_path):
    names = [f"house {at}" for at in range(120)] + ["W" * 150]
    nodes = [Node("plant", source=True), *(Node(name, demand=1) for name in names)]
    star = Network(nodes, [Link(f"L{at}", "plant", name, 1) for at, name in enumerate(names)])
    path = exported(".pdf", Project(star, solve(star)))
    words = words_in(path)
    assert all(f"plant {name} " in words for name in names[:-1])
    assert words.count("Link From To") >= 3
    assert sum(map(len, re.findall("W{5,}", words))) >= 146
    subprocess.run(
        ["pdftoppm", "-png", "-singlefile", "-r", "60", path, tmp_path / "p"], check=True
    )
    assert LIGHT.good in colours_in(tmp_path / "p.png")


def test_the_png_shows_the_design_in_its_colours(exported):
    assert LIGHT.colour(0) in colours_in(exported(".png", samples.solved()))
    assert LIGHT.colour(0) not in colours_in(exported(".png", Project(samples.network())))


@samples.needs("pdftotext")
def test_a_study_starts_on_the_page_of_its_chart(exported, monkeypatch):
    studies = [
        Exhibit(
            "Heading",
            ("A note that runs on. " * 6 * (at % 7),),
            replace(CHART, x_label="Abscissa"),
            (Table("", ("cost",), ((1.0,),) * (at % 3)),),
        )
        for at in range(21)
    ]
    monkeypatch.setattr(report, "project_exhibits", lambda project: studies)
    text = subprocess.check_output(["pdftotext", exported(".pdf", samples.solved()), "-"])
    pages = text.split(b"\f")
    assert text.count(b"Heading") == len(studies)
    assert [p.count(b"Heading") for p in pages] == [p.count(b"Abscissa") for p in pages]
