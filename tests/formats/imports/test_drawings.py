"""DXF as its specification has it."""

import io

import ezdxf
import pytest

from netdesigner import InputError
from tests.formats.imports.looks import total_length, warned


def points(found):
    """The positions of what the drawing has as nodes."""
    nodes = found.network.nodes
    return [tuple(round(v, 6) for v in n.position) for n in nodes if n.demand]


def drawn(draw):
    document, text = ezdxf.new(units=6), io.StringIO()
    document.blocks.new("house")
    draw(document.modelspace())
    document.write(text)
    return {"a.dxf": text.getvalue()}


@pytest.mark.parametrize(
    ("name", "count", "length"),
    [
        ("twelve_blocks", 12, 780), ("bulged_outline", 1, 1020.3), ("production", 1, 110),
        ("splinefit", 0, 114.6), ("minsert", 5, 150), ("frozen", 1, 110),
    ],
)  # fmt: skip
def test_the_drawings_of_the_troubles(trouble, name, count, length):
    found = trouble(f"drawings/{name}.dxf", default_demand=1)
    assert (len(points(found)), total_length(found)) == (count, pytest.approx(length, abs=0.05))


def test_us_survey_feet(trouble):
    assert trouble("drawings/town_usft.dxf").network.units.length == "US survey ft"


def test_a_mirrored_text_names_the_node_beside_it(trouble):
    assert trouble("drawings/text_mirrored.dxf").network.node("East").position == (50, 10)


def test_a_hidden_layer_is_named_and_can_be_asked_for(trouble):
    assert warned(trouble("drawings/frozen.dxf"), "layer 'old': left out, as it is hidden")
    found = trouble("drawings/frozen.dxf", layers=["off"], default_demand=1)
    assert points(found) == [(80, 30)]


def test_each_copy_in_a_turned_array_has_the_block_s_demand(imported):
    def draw(space):
        block = space.add_blockref("house", (10, 0), {"rotation": 90}).grid((1, 2), (1, 20))
        block.add_attrib("DEMAND", "7")

    found = imported(drawn(draw))
    assert (points(found), found.network.total_demand) == ([(10, 0), (10, 20)], 14)


def test_padded_lines_are_read(imported):
    text = drawn(lambda space: space.add_line((0, 0), (3, 4)))["a.dxf"]
    assert total_length(imported({"a.dxf": text.replace("\n", "  \r\n")})) == 5


def test_an_array_past_the_limit_is_refused(imported):
    files = drawn(lambda space: space.add_blockref("house", (0, 0)).grid((30000, 30000), (1, 1)))
    with pytest.raises(InputError, match="limit of 100,000 nodes"):
        imported(files)


def test_a_text_stands_at_its_alignment_point(imported):
    def draw(space):
        space.add_point((0, 0))
        space.add_point((50, 0))
        space.add_text("Mill", height=2, dxfattribs={"halign": 1, "align_point": (50, 2)})

    assert imported(drawn(draw)).network.node("Mill").position == (50, 0)


@pytest.mark.parametrize(
    ("layer", "is_street"), [("C-ROAD-CNTR", True), ("Ringstraße", True), ("Products", False)]
)
def test_a_ring_is_a_street_only_on_a_layer_named_so(imported, layer, is_street):
    def draw(space):
        space.add_lwpolyline([(0, 0), (9, 0), (9, 9)], close=True, dxfattribs={"layer": layer})
        space.add_line((5, -5), (5, 2))

    assert (total_length(imported(drawn(draw))) > 30) == is_street


def test_a_drawing_keeps_its_unit_in_utf_16(imported):
    text = drawn(lambda space: space.add_line((0, 0), (100, 0)))["a.dxf"]
    assert imported({"a.dxf": text.encode("utf-16")}).network.units.length == "m"
