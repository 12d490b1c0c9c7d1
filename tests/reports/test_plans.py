import cmath
import math
import re
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from netdesigner.drawing.figures import as_svg
from netdesigner.drawing.scene import Scene
from netdesigner.editing.edits import change
from netdesigner.editing.renaming import carried_over
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.site import Obstacle, Site
from netdesigner.model.network import Network
from netdesigner.model.records import Node
from netdesigner.reports.plan_marks import north_of
from netdesigner.reports.plans import Plans
from netdesigner.reports.registry import export
from netdesigner.reports.tiling import MOST_SHEETS, Sheet, divide
from netdesigner.views.schedule import schedule_of
from tests.exported import words_in
from tests.formats import samples
from tests.formats.exports.test_limits_checked import powered
from tests.reports.towns import designed, street, town

pytestmark = pytest.mark.usefixtures("qapp")


def plans_of(dossier):
    schedule = schedule_of(dossier.network, dossier.result.design)
    return Plans(dossier, ExportOptions(), schedule, "A4"), schedule


def texts_on(page):
    root = ElementTree.fromstring(as_svg(page.figure))
    return [text.text for text in root.iter("{http://www.w3.org/2000/svg}text")]


def test_a_small_design_has_one_plan_framed_on_what_is_built():
    dossier = street()
    lake = Obstacle("lake", (((5000, 5000), (6000, 5000), (6000, 6000), (5000, 5000)),))
    network = replace(dossier.network, site=Site(obstacles=(lake,)))
    (page,) = plans_of(replace(dossier, network=network))[0].pages()
    texts = texts_on(page)
    assert {"R1 thick", "R2 thick", "R3 thin", "R4 thin", "plant", "Source", "thin"} <= set(texts)
    assert "20 m" in texts  # It would be far longer with the lake or the unused junction in view.
    assert page.landscape


@pytest.mark.parametrize(("crs", "known"), [("EPSG:25832", True), (None, False), ("ours", False)])
def test_there_is_a_north_arrow_only_where_north_is_known(crs, known):
    (page,) = plans_of(street(crs))[0].pages()
    assert ("N" in texts_on(page)) == known


def test_a_network_without_positions_is_drawn_as_a_tree():
    dossier = town(6, 5)
    unplaced = {name: {"x": None, "y": None} for name in dossier.network.node_index}
    plans = plans_of(replace(dossier, network=change(dossier.network, "nodes", unplaced)))[0]
    start, end = plans._picture.scene.segments[0].T
    assert (end.imag < start.imag).all()
    assert "schematic" in next(plans.pages()).note


def test_north_is_true_north_and_not_that_of_the_grid():
    # At 54.1° north and 3.06° east of the zone's meridian, they differ by 3.06° × sin 54.1°.
    north = north_of(Scene(Network([Node("a", 700_000, 6_000_000)], crs="EPSG:25832")))
    assert math.degrees(cmath.phase(north)) == pytest.approx(92.48, abs=0.02)


def test_the_scale_bar_is_in_the_unit_of_the_map():
    dossier = street("EPSG:25832")
    network = replace(dossier.network, units=replace(dossier.network.units, length="km"))
    (page,) = plans_of(replace(dossier, network=network))[0].pages()
    assert "20 m" in texts_on(page)


def test_a_town_has_a_key_plan_and_each_run_is_on_a_sheet_that_the_schedule_names():
    plans, schedule = plans_of(town())
    key, *sheets = plans.pages()
    assert len(sheets) > 1
    assert {str(at + 1) for at in range(len(sheets))} <= set(texts_on(key))
    assert "Adjoining sheets: 2" in sheets[0].note
    names = [{text.split()[0] for text in texts_on(sheet)} for sheet in sheets]
    for run in schedule.runs:
        assert any(run.name in names[number - 1] for number in plans.sheets_of(run))


@samples.needs("pdftotext")
def test_nine_hundred_houses_take_about_ten_pages(tmp_path):
    export(town(), path := tmp_path / "town.pdf")
    text = subprocess.check_output(["pdftotext", path, "-"], text=True)
    assert 6 <= text.count("\f") <= 12
    assert not re.search(r"service \d|house \d+\s+s\d", text)


def test_runs_that_cannot_be_labelled_are_named_in_the_schedule(tmp_path):
    places = {"plant": (0, 0)} | {f"j{at}": (0, 0) for at in range(90)}
    dossier = designed(places, [("plant", name, "thin") for name in list(places)[1:]], ["j0"])
    export(dossier, path := tmp_path / "heap.html")
    assert "The plans have no room for the numbers of R" in words_in(path)


ROOMS = {False: 600 + 800j, True: 900 + 500j}


def lattice(count, step):
    return (step * np.add.outer(np.arange(count), 1j * np.arange(count))).ravel()


def test_a_centre_gets_a_larger_scale_than_a_long_main_and_each_point_is_on_one_sheet():
    centre, main = lattice(20, 10), np.linspace(200, 5000 + 3000j, 200)
    drawn = np.concatenate((centre, main))
    sheets = divide(drawn, centre, centre[:0], ROOMS)
    assert (sum(sheet.holds(drawn).astype(int) for sheet in sheets) == 1).all()
    assert len(sheets) < 10  # At one scale throughout, the main alone would cross thirty.
    (far,) = (sheet for sheet in sheets if sheet.holds(main[-1:]).any())
    assert far.holds(centre).sum() <= 10
    for sheet in sheets:
        size, room = (sheet.high - sheet.low) * sheet.scale, ROOMS[sheet.landscape]
        assert size.real <= room.real + 1e-6 and size.imag <= room.imag + 1e-6
        assert sheet is far or sheet.holds(centre).sum() <= 10 or sheet.scale > 10 * far.scale


def test_there_is_a_most_and_things_on_one_spot_ask_for_no_more_sheets():
    crowd = lattice(150, 1)
    assert len(divide(crowd, crowd, crowd, ROOMS)) == MOST_SHEETS
    heaps = np.repeat([0j, 1000], 500)
    assert len(divide(heaps, heaps, heaps, ROOMS)) == 1
    assert [sheet.scale for sheet in divide(heaps[:1], heaps[:0], heaps[:0], ROOMS)] == [1]


def test_a_sheet_names_those_that_share_a_side_with_it():
    own = Sheet(0j, 10 + 10j, False, 1)
    corners = (11j, -11, 11 + 5j, -11j, 11 + 11j, 50)
    others = (Sheet(low, low + 10 + 10j, False, 2) for low in corners)
    sides = [own.side_of(other, 5) for other in others]
    assert sides == ["above", "left", "right", "below", None, None]


def test_a_report_calls_places_by_their_imported_names_and_addresses(tmp_path):
    dossier = powered(amperes=500, max_drop_percent=5)
    address = {"addr:street": "Mill <b>Lane", "addr:housenumber": 7}
    changes = {
        "plant": {"id": "w167223973", "extra": {"name": "Old works"}},
        "house 3": {"id": "w167224034", "extra": address},
    }
    network = change(dossier.network, "nodes", changes)
    export(Dossier(network, carried_over(dossier.result, network)), path := tmp_path / "a.html")
    words = words_in(path)
    assert "Mill <b>Lane 7, on R3" in words
    assert "Drop from Old works to Mill <b>Lane 7" in words
    assert "w1672" not in path.read_text(encoding="utf-8")
