"""Every round of every method can be put into words, marks and charts."""

import numpy as np
import pytest

import netdesigner
from netdesigner.drawing.figures import Figure, as_image
from netdesigner.drawing.painting import paint_picture
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.editing.edits import reverse
from netdesigner.editing.renaming import renaming_between
from netdesigner.model.base.bundled import resource
from netdesigner.solver.options import Options
from netdesigner.solver.solve import solve_with
from netdesigner.teaching.charts import tangents_of
from netdesigner.teaching.lesson import Lesson
from netdesigner.teaching.marks import round_marks
from netdesigner.teaching.narration import figures, inequality, part_built, sentence
from netdesigner.teaching.outline import Stage, outline, step_of
from tests.enumeration import random_network
from tests.rule_enumeration import ruled_network

FORMS = [Options(method=m, textbook=t) for m in ("gbd", "oa") for t in (True, False)] + [Options()]


def rounds_of(network, options):
    rounds = []
    return solve_with(network, options, keep_round=rounds.append), rounds


@pytest.fixture(scope="module")
def example():
    return netdesigner.load(resource("examples", "9-teaching.netdesign"))


@pytest.mark.parametrize("options", FORMS, ids=lambda o: f"{o.method}-{o.textbook}")
def test_only_the_last_round_of_a_proof_says_optimal(options):
    networks = [
        *(random_network(seed, real=True) for seed in range(25)),
        *map(ruled_network, range(15)),
    ]
    keys = {step.key for step in outline(options)}
    for network in networks:
        result, rounds = rounds_of(network, options)
        said = ["optimal" in sentence(one) for one in rounds]
        assert said == [False] * (len(rounds) - 1) + [result.gap == 0]
        assert ("no design exists" in sentence(rounds[-1])) == (result.status == "infeasible")
        for at, one in enumerate(rounds):
            assert {step_of(one, stage) for stage in Stage} <= keys
            marks = round_marks(one, network, options, Stage.CUT)
            assert all(0 < link.share <= 1 for link in marks.proposed)
            assert all("≥" in inequality(cut, one.proposal.program, network) for cut in one.cuts)
            tangents = tangents_of(rounds, at, Stage.CUT, 0, network)
            assert tangents is None or options.method != "gbd"


def test_a_stopped_solve_claims_nothing(example):
    _, rounds = rounds_of(example, Options(method="gbd", textbook=True, max_iterations=2))
    assert (
        sentence(rounds[-1])
        == "The master expected 24 for this tree; it costs 89, and no cut is added."
    )


@pytest.mark.parametrize("options", [FORMS[2], FORMS[-1]], ids=["textbook", "perspective"])
def test_tangents_touch_the_curve_or_cut_it_only_between_whole_loads(example, options):
    _, rounds = rounds_of(example, options)
    at = max(at for at, one in enumerate(rounds) if one.proposal)
    *lines, curve = (
        c
        for c in tangents_of(rounds, at, Stage.CUT, example.link_index["SB"], example).chart.curves
        if c.colour != 3
    )
    assert lines
    assert all(cost == pytest.approx(0.2 * load**2) for load, cost in curve.points)
    loads = np.arange(15)
    for line in lines:
        room = 0.2 * loads**2 - np.polyval(np.polyfit(*zip(*line.points, strict=True), 1), loads)
        assert room.min() == pytest.approx(0, abs=1e-6)


def test_an_lp_round_is_drawn_by_opacity(example, qapp):
    _, rounds = rounds_of(example, Options())
    one = next(one for one in rounds if one.stage == "lp" and part_built(one.proposal))
    marks = round_marks(one, example, Options(), Stage.MASTER)
    assert any(link.share < 0.99 and link.caption.startswith("x 0.") for link in marks.proposed)
    # Each node but the source is fed once in all.
    assert sum(link.share for link in marks.proposed) == pytest.approx(7)
    assert "only in part" in sentence(one)

    def image(shown):
        picture = Picture(Scene(example), marks=shown)
        return as_image(
            Figure("", 600, 400, lambda painter, rect: paint_picture(painter, rect, picture))
        )

    whole = tuple(link._replace(share=1) for link in marks.proposed)
    assert image(marks) != image(type(marks)(marks.label, whole, marks.cuts))


def test_close_figures_get_the_digits_that_tell_them_apart():
    assert figures(21.04, 26.3333) == ["21.04", "26.33"]
    assert figures(94.40001, 94.4, None) == ["94.40001", "94.4", "–"]


def test_a_proposal_keeps_its_direction_when_a_link_is_reversed(example):
    rounds = rounds_of(example, FORMS[2])[1]

    def arrows(network):
        lesson = Lesson(rounds, FORMS[2], example, renaming_between(example, network))
        links = ((network.links[k.link], k.forward) for k in lesson.marks(0, Stage.CUT).proposed)
        return {(k.start, k.end) if forward else (k.end, k.start) for k, forward in links}

    assert arrows(reverse(example, list(example.link_index)[::2])) == arrows(example) != set()
