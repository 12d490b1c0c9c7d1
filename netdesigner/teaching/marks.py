"""A round as marks on the network."""

from collections import defaultdict

import numpy as np

from netdesigner.drawing.numbers import number
from netdesigner.drawing.round_marks import CutMarks, Proposed, RoundMarks
from netdesigner.model.network import Network
from netdesigner.solver.options import Options
from netdesigner.solver.replay.program import Cut, Program, Way
from netdesigner.solver.replay.rounds import Proposal, Round
from netdesigner.teaching.outline import Stage

# Each family of cuts, by its kind: its label and colour. Kinds that are not here are "other".
_FAMILIES = {
    "benders": ("Benders cut", "glow"),
    "tangent": ("Tangent", "good"),
    "other": ("Other cuts", "muted"),
}


def round_marks(one: Round, solved: Network, options: Options, stage: Stage) -> RoundMarks:
    """`solved` is the network under the names that it was solved with."""
    proposal, by_family = one.proposal, defaultdict(list)
    for cut in one.own_cuts if stage == Stage.CUT else ():
        by_family[cut.family if cut.family in _FAMILIES else "other"].append(cut)
    # The legend lists what the method usually adds, so that it keeps still from round to round.
    usual = {
        "benders": options.textbook or options.method == "gbd",
        "tangent": options.method != "gbd",
        "other": not options.textbook,
    }
    cuts = tuple(
        CutMarks(
            *_FAMILIES[family],
            weights(by_family[family], proposal.program) if proposal else {},
            in_money=family != "other",
        )
        for family in _FAMILIES
        if usual[family] or by_family[family]
    )
    label = "Master's tree" if one.stage == "tree" or options.textbook else "LP, by opacity"
    return RoundMarks(label, _proposed(proposal, solved, stage) if proposal else (), cuts)


def weights(cuts: list[Cut], program: Program) -> dict[int, float]:
    """How much each link counts in these cuts, by its row.

    For a tangent, that is the error that it corrects. For other cuts it is the size of the link's
    terms if built, at its present load. Of a link's directions and types, the heaviest stands.
    """
    by_arc: dict[tuple[Way, ...], float] = defaultdict(float)
    for cut in cuts:
        variables = [program.variables[column] for column in cut.columns.tolist()]
        if cut.family == "tangent":
            by_arc[variables[0].ways] += cut.violation
            continue
        own: dict[tuple[Way, ...], float] = defaultdict(float)
        for variable, value, at in zip(variables, cut.values, cut.point[cut.columns], strict=True):
            own[variable.ways] += float(value * (1 if variable.symbol == "x" else at))
        for ways, weight in own.items():
            by_arc[ways] += abs(weight)
    found: dict[int, float] = {}
    least = 1e-6 * max(by_arc.values(), default=0)
    for ways, weight in by_arc.items():
        for way in ways if weight > least else ():
            found[way.link] = max(found.get(way.link, 0), weight)
    return found


def _proposed(proposal: Proposal, solved: Network, stage: Stage) -> tuple[Proposed, ...]:
    """A tree's links get their loads once it is priced, and those built in part their x."""
    program, point = proposal.program, proposal.point
    sums: dict[str, dict[tuple[int, bool], float]] = {s: defaultdict(float) for s in "xg"}
    for column in np.flatnonzero(point > 1e-5).tolist():
        symbol, ways, *_ = program.variables[column]
        for way in ways if symbol in sums else ():
            sums[symbol][way.link, not way.turned] += float(point[column])
    for choice, load in program.settled.items():
        key = solved.link_index[choice.id], solved.link(choice.id).start == choice.start
        sums["x"][key], sums["g"][key] = 1, load
    priced = proposal.cost is not None and stage >= Stage.SUBPROBLEM

    def caption(key: tuple[int, bool], share: float) -> str:
        if share < 1 - 1e-5:
            return f"x {number(share, 2)}"
        return f"g {number(sums['g'][key], 3)}" if priced and sums["g"][key] else ""

    return tuple(Proposed(*key, min(x, 1), caption(key, x)) for key, x in sums["x"].items())
