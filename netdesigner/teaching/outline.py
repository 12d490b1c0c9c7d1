"""Each method written out as a few steps, and the step that a round is at."""

from enum import IntEnum
from typing import NamedTuple

from netdesigner.solver.options import Options
from netdesigner.solver.replay.rounds import Round
from netdesigner.teaching.narration import bounds_met


class Stage(IntEnum):
    """How much of a round is shown."""

    MASTER = 0
    SUBPROBLEM = 1
    CUT = 2


class Step(NamedTuple):
    """`key` is "start", "end", or the name of a stage in lower case."""

    key: str
    title: str
    formulas: tuple[str, ...]
    words: str


SYMBOLS = (
    "x: 1 if a link is built. b: its price. g: its load. c g: transport. τ(g): congestion. "
    "ξ stands in for τ, t(k) for k's transport, and t for both."
)
UNDER_DIVERSITY = (
    "With diversity, the master's g is scaled down by the least factor, so it is too low. The "
    "subproblem prices a tree by its design flows, and trees are excluded one by one."
)
_START = Step("start", "Start", (), "A heuristic's design and a quick bound.")
_SUBPROBLEM = Step(
    "subproblem",
    "Subproblem",
    ("min Σ (c g + τ(g)), with x fixed",),
    "The tree's true cost: an upper bound.",
)
_SEPARATION = Step(
    "subproblem",
    "Subproblem",
    ("Σ (c g + τ(g)) at that x",),
    "Price it, and find what it breaks.",
)
_END = Step("end", "Stop", (), "When the bounds meet.")
_BENDERS = "t ≥ t₀ − Σ α x"
_TANGENT, _PERSPECTIVE = "ξ ≥ τ(q) + τ′(q) (g − q)", "ξ ≥ τ(q) x + τ′(q) (g − q x)"
_TREES, _LP_FIRST = "Over trees and the cuts so far: a lower bound.", "As an LP, then over trees."
_OUTLINES = {
    ("gbd", True): (
        Step("master", "Master", ("min Σ b x + t",), _TREES),
        _SUBPROBLEM,
        Step(
            "cut", "Cut", (_BENDERS,), "t₀ is this tree's t, and α the most that a link could save."
        ),
        _END,
    ),
    ("oa", True): (
        Step("master", "Master", ("min Σ b x + Σ ξ + Σ t(k)",), _TREES),
        _SUBPROBLEM,
        Step(
            "cut",
            "Cuts",
            (_TANGENT, "t(k) ≥ t₀(k) − Σ α x"),
            "A tangent at each load q, and a Benders cut for each demand.",
        ),
        _END,
    ),
    ("gbd", False): (
        _START,
        Step("master", "Master", ("min Σ b x + t",), _LP_FIRST),
        _SEPARATION,
        Step("cut", "Cuts", (_BENDERS,), "And cuts on loads and connectivity."),
        _END,
    ),
    ("oa", False): (
        _START,
        Step("master", "Master", ("min Σ (b x + c g + ξ)",), _LP_FIRST),
        _SEPARATION,
        Step("cut", "Cuts", (_PERSPECTIVE,), "And cuts on loads and connectivity."),
        _END,
    ),
    ("branch-and-cut", False): (
        _START,
        Step("master", "Master", ("min Σ (b x + c g + ξ)",), "As an LP, with 0 ≤ x ≤ 1."),
        _SEPARATION,
        Step("cut", "Cuts", (_PERSPECTIVE,), "And cuts on loads and connectivity."),
        Step("end", "Branch", (), "On x, until the bounds meet."),
    ),
}


def outline(options: Options) -> tuple[Step, ...]:
    return _OUTLINES[options.method, options.textbook]


def step_of(one: Round, stage: Stage) -> str:
    """The key of the step that is lit at that stage of the round."""
    if one.proposal is None:
        return "end" if one.stage in ("tree", "branching", "infeasible", "rest") else "start"
    if stage == Stage.CUT and not one.cuts:
        return "end" if bounds_met(one) else "subproblem"
    return stage.name.lower()
