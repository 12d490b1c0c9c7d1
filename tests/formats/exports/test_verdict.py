import pytest

from netdesigner.formats.exports.content.verdict import Verdict, verdict_of
from netdesigner.model.dossier import Dossier
from tests.formats import samples
from tests.ruled import solved_hamlet


@pytest.mark.parametrize(
    ("verdict", "headline", "sentence"),
    [
        (Verdict("optimal", 0), "Proved optimal", "proved by a lower bound (gap 0%)."),
        (
            Verdict("optimal", 0.02),
            "Optimal within 2%",
            "within 2%: no design is cheaper by more than that.",
        ),
        (Verdict("feasible", 0.1, "user"), "Not proved: stopped", "the user, with a gap of 10%."),
        (Verdict("feasible"), "Not proved: stopped", "stopped, with no lower bound."),
        (Verdict("unknown", None, "time_limit"), "No design: stopped at the time limit", "limit."),
    ],
)
def test_the_window_and_the_exports_tell_the_same_outcome(verdict, headline, sentence):
    assert verdict.headline(1e-4) == headline
    assert verdict.sentence.endswith(sentence)


def test_only_a_result_that_is_stale_or_not_optimal_needs_a_warning():
    projects = (
        Dossier(),
        samples.solved(),
        solved_hamlet(),
        samples.solved("feasible"),
        samples.stale(),
    )
    assert [(v.word, v.tone, v.needs_warning) for v in map(verdict_of, projects)] == [
        ("not solved", "muted", False),
        ("optimal", "warning", False),  # It has an existing link of unknown type.
        ("optimal", "good", False),
        ("unproved", "warning", True),
        ("stale", "warning", True),
    ]
