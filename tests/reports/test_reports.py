import re
import subprocess
from dataclasses import replace

import pytest

from netdesigner import solve
from netdesigner.drawing.theme import LIGHT
from netdesigner.editing.edits import change
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node
from netdesigner.model.report_settings import DESIGN_SECTIONS
from netdesigner.reports import report
from netdesigner.reports.blocks import Heading, PlanPage
from netdesigner.reports.registry import export
from netdesigner.solver.options import Options
from netdesigner.studies.designs import PastSolve
from netdesigner.studies.saved import with_solves
from netdesigner.views.chart_data import Chart, Curve, Exhibit, Table
from tests.exported import Page, colours_in, words_in
from tests.formats import samples
from tests.formats.samples import ACCENTS, FORMULA, MARKUP
from tests.reports.towns import LOGO_COLOUR, logo, street, with_settings

pytestmark = pytest.mark.usefixtures("qapp")
CHART = Chart(MARKUP, "rate", "cost", (Curve(FORMULA, ((0, 1), (0.5, 3), (1, 4))),))
PDF = pytest.param(".pdf", marks=samples.needs("pdftotext"))


@pytest.fixture
def exported(tmp_path):
    def exported(extension, dossier, **options):
        export(dossier, path := tmp_path / f"out{extension}", ExportOptions(**options))
        return path

    return exported


@pytest.mark.parametrize("extension", [PDF, ".html"])
def test_the_report_has_its_parts_in_round_figures(exported, extension):
    words = words_in(exported(extension, samples.solved()))
    expected = (
        "Optimal design", "9764 €", "Gap", "Source", "Congestion", "Exponent 2.5",
        "Bill of materials", "can cost less than 9763 €", f"R2 R1 {ACCENTS} thin new 412 1 4.0 80",
        "Share of capacity used 100 % 80 % R2 holds", "Voltage or pressure not checked",
    )  # fmt: skip
    assert [part for part in expected if part not in words] == []
    assert "9763.9" not in words


@pytest.mark.parametrize("name", DESIGN_SECTIONS)
def test_a_section_appears_only_when_chosen(name):
    def titles(*sections):
        blocks = report.make_report(
            with_settings(street(), sections=sections), ExportOptions()
        ).blocks
        plans = ["Plans" for block in blocks if isinstance(block, PlanPage)]
        return plans + [block.text for block in blocks if isinstance(block, Heading)]

    (title,) = titles(name)
    assert DESIGN_SECTIONS[name].startswith(title)
    assert title not in titles(*DESIGN_SECTIONS.keys() - {name})


def test_trial_solves_appear_only_if_the_user_asks_for_that_study(exported):
    dossier, warnings = samples.solved(), []
    cheaper = solve(dossier.network.with_costs(transport=0))
    runs = [
        PastSolve.of(result, Options(), result.network.costs)
        for result in (dossier.result, cheaper)
    ]
    dossier = replace(dossier, studies=with_solves({}, runs))
    assert "Run 2" not in words_in(exported(".html", dossier))
    other = with_settings(dossier, sections=("sweep",))
    assert "Run 2" not in words_in(exported(".html", other, warn=warnings.append))
    assert warnings == ["the file has no sweep study, so the report leaves that out"]
    assert "Run 2" in words_in(exported(".html", with_settings(dossier, sections=("runs",))))
    assert "Run 2" in words_in(exported(".html", dossier, more_sections=("runs",)))


def test_rates_without_effect_are_left_out(exported):
    words = words_in(exported(".html", street())).lower()
    assert [word for word in ("transport", "congestion", "exponent", "777") if word in words] == []
    assert "a built link costs install rate × length." in words


def test_cost_factors_are_mentioned_where_there_are_any(exported):
    network = change(street().network, "links", {"a-b": {"cost_factor": 2}})
    assert "cost factor" in words_in(exported(".html", Dossier(network)))
    assert "cost factor" not in words_in(exported(".html", street()))


@pytest.mark.parametrize("extension", [PDF, ".html"])
def test_the_title_block_has_the_users_words_as_text(exported, extension):
    dossier = with_settings(street(), project=MARKUP, client="<i>Ann", author=ACCENTS)
    words = words_in(exported(extension, dossier))
    assert words.startswith(MARKUP)
    assert f"Client: <i>Ann Author: {ACCENTS}" in words


@samples.needs("pdftoppm")
def test_the_logo_is_shown_and_the_paper_is_the_chosen_one(exported, tmp_path):
    dossier = with_settings(street(), logo=logo(), paper="A3")
    assert 'src="data:image/png;base64,' in exported(".html", dossier).read_text(encoding="utf-8")
    path = exported(".pdf", dossier)
    assert "(A3)" in subprocess.check_output(["pdfinfo", path], text=True)
    subprocess.run(
        ["pdftoppm", "-png", "-singlefile", "-r", "30", path, tmp_path / "p"], check=True
    )
    assert LOGO_COLOUR in colours_in(tmp_path / "p.png")


def test_a_damaged_logo_is_warned_of_and_left_out(exported):
    warnings = []
    path = exported(".html", with_settings(street(), logo=logo()[:20]), warn=warnings.append)
    assert "img" not in Page(path).tags
    assert "logo is damaged" in warnings[0]


def test_the_html_stands_alone_and_names_stay_text(exported):
    path = exported(".html", samples.solved())
    assert "svg" in Page(path).tags
    assert not Page(path).tags & {"b", "script", "link", "img"}
    assert not re.search(r"src=|href=|url\((?!#)", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("extension", [PDF, ".html", ".svg"])
def test_a_stale_or_unproved_design_is_labelled_and_never_called_optimal(exported, extension):
    for dossier, word in ((samples.stale(), "Stale"), (samples.solved("feasible"), "Unproved")):
        words = words_in(exported(extension, dossier))
        assert all(part in words for part in (word, FORMULA, MARKUP, ACCENTS))
        assert "optimal" not in words.lower()


@pytest.mark.parametrize("extension", [PDF, ".html", ".svg"])
def test_a_network_without_a_design_says_why(exported, extension):
    cut_off = Network([Node("a", source=True), Node("b\x07", demand=1)], name="a\x00b")
    assert "Not solved" in words_in(exported(extension, Dossier()))
    assert "Infeasible" in words_in(exported(extension, Dossier(cut_off, solve(cut_off))))


@samples.needs("pdftoppm")
def test_a_long_table_runs_over_pages_that_each_have_its_header(exported, tmp_path):
    names = [f"house {at}" for at in range(120)] + ["W" * 150]
    nodes = [Node("plant", source=True), *(Node(name, demand=1) for name in names)]
    star = Network(nodes, [Link(f"L{at}", "plant", name, 1) for at, name in enumerate(names)])
    path = exported(".pdf", Dossier(star, solve(star)))
    words = words_in(path)
    assert all(f"plant {name} " in words for name in names[:-1])
    assert words.count("Run From To") >= 3
    assert sum(map(len, re.findall("W{5,}", words))) >= 146
    subprocess.run(
        ["pdftoppm", "-png", "-singlefile", "-r", "60", path, tmp_path / "p"], check=True
    )
    assert LIGHT.good in colours_in(tmp_path / "p.png")


def test_the_png_shows_the_design_in_its_colours(exported):
    assert LIGHT.colour(0) in colours_in(exported(".png", samples.solved()))
    assert LIGHT.colour(0) not in colours_in(exported(".png", Dossier(samples.network())))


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
    monkeypatch.setattr(report, "dossier_exhibits", lambda dossier: studies)
    path = exported(".pdf", with_settings(samples.solved(), sections=("sweep",)))
    text = subprocess.check_output(["pdftotext", path, "-"])
    pages = text.split(b"\f")
    assert text.count(b"Heading") == len(studies)
    assert [p.count(b"Heading") for p in pages] == [p.count(b"Abscissa") for p in pages]
