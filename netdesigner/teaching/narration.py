"""A round in words: its sentence, its cuts by kind, and a cut as an inequality."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from netdesigner.drawing.numbers import amount, number
from netdesigner.model.base.wording import counted
from netdesigner.model.network import Network
from netdesigner.solver.replay.program import Cut, Program, Variable
from netdesigner.solver.replay.rounds import Proposal, Round

CUT_NAMES = {
    "benders": "Benders cut",
    "tangent": "tangent",
    "spread": "congestion cut",
    "connectivity": "connectivity cut",
    "load": "load cut",
    "structure": "tree row",
    "rule": "rule cut",
    "exclusion": "exclusion",
}
_BOUNDS_BY = {
    "ascent": "Before any master, dual ascent",
    "subsets": "A recursion over the sets of demands",
    "gradient": "A round of gradient steps on the LP",
    "relaxation": "Without a master, this network's own relaxation",
}
_FULL = " Later rounds are not recorded."
_LONGEST_NAME = 16


def figures(*values: float | None) -> list[str]:
    """With four digits, or as many more as it takes to tell them apart."""
    distinct = len({number(value, 8) for value in values})
    digits = next(d for d in range(4, 9) if len({number(v, d) for v in values}) >= distinct)
    return [amount(value, digits) for value in values]


def cut_counts(cuts: Sequence[Cut]) -> list[str]:
    """Such as "3 tangents", for each kind that there is."""
    counts = Counter(cut.family for cut in cuts)
    return [counted(counts[family], name) for family, name in CUT_NAMES.items() if counts[family]]


def bounds_met(one: Round) -> bool:
    _, _, lower, upper = one.bounds
    return lower is not None and upper is not None and lower >= upper * (1 - 1e-9)


def sentence(one: Round, network: Network | None = None) -> str:
    """The round in words. Where the `network` has diversity, no cut tells a tree's whole cost."""
    exact = network is None or network.diversity is None
    words = _of_bounds(one) if one.proposal is None else _of_proposal(one, one.proposal, exact)
    return words + _FULL * one.last_kept


def _of_bounds(one: Round) -> str:
    lower, upper = figures(one.bounds.lower, one.bounds.upper)
    met = bounds_met(one)
    if one.stage in _BOUNDS_BY:
        lead = f"{_BOUNDS_BY[one.stage]} proves that no design costs less than {lower}"
        if one.best is None:
            return f"{lead}."
        if met:
            return f"{lead}, which is the cost of the heuristic's design: it is optimal."
        return f"{lead}, and the heuristic's best costs {upper}."
    if one.stage == "infeasible":
        return "No tree meets every limit and rule, so no design exists."
    if one.stage == "tree" and (met or one.best is None):
        outcome = f", so the best design, at {upper}, is optimal" * met
        return f"The master has no tree left to propose{outcome}."
    if met and one.stage == "branching":
        lead = f"Branching closes the gap by iteration {one.bounds.iteration}"
        return f"{lead}, so the best design, at {upper}, is optimal."
    if met and one.number == 1:
        return f"No round is needed: what was known beforehand proves that {upper} is optimal."
    if met:
        return f"With that, nothing cheaper is left, so the best design, at {upper}, is optimal."
    lead = "Branching ends" if one.stage == "branching" else "The solve ends"
    found = "no design" if one.best is None else f"a best design of {upper}"
    return f"{lead} with a lower bound of {lower} and {found}."


def _of_proposal(one: Round, proposal: Proposal, exact: bool) -> str:
    value, cost, upper = figures(proposal.value, proposal.cost, one.bounds.upper)
    master, cuts = "The master" if one.stage == "tree" else "The LP", one.own_cuts
    if bounds_met(one):
        if value == cost:
            return f"{master} expected {value}, and this tree costs just that, so it is optimal."
        return f"{master} can promise no less than {value}, so the best, at {upper}, is optimal."
    if proposal.flaw:
        fault = "break a design rule" if proposal.flaw == "rule" else "leave some demand cut off"
        lead, act = f"{master} expected {value} for links that {fault}", "rule{s} them out"
    elif proposal.cost is None:
        parts = counted(len(part_built(proposal)), "link")
        lead = f"The LP expects {value} by building {parts} only in part"
        act = "forbid{s} that solution"
    elif any(cut.family == "exclusion" for cut in cuts):
        lead, act = (
            f"{master} expected {value} for this tree, which costs {cost}",
            "set{s} it aside",
        )
    else:
        lead = f"{master} expected {value} for this tree; it costs {cost}"
        act = "tell{s} it so" if exact else "raise{s} its estimate"
    if not cuts:
        return f"{lead}, and no cut is added."
    subject = "a cut" if len(cuts) == 1 else counted(len(cuts), "cut")
    if len(cuts) > 1 and len(families := cut_counts(cuts)) == 1:
        subject = families[0]
    others = len(one.cuts) - len(cuts)
    more = f"; its next best trees get {others} more" * bool(others)
    return f"{lead}, so {subject} now {act.format(s='s' * (len(cuts) == 1))}{more}."


def part_built(proposal: Proposal) -> set[int]:
    """The links that have a fractional x."""
    point, variables = proposal.point, proposal.program.variables
    fractional = np.flatnonzero((point > 1e-5) & (point < 1 - 1e-5)).tolist()
    return {
        way.link for at in fractional if variables[at].symbol == "x" for way in variables[at].ways
    }


def variable_name(variable: Variable, network: Network) -> str:
    """Such as x(A→B), or t(C)."""
    names = [] if variable.node is None else [network.nodes[variable.node].id]
    if ways := variable.ways:
        first, last = network.links[ways[0].link], network.links[ways[-1].link]
        names = [
            first.end if ways[0].turned else first.start,
            last.start if ways[-1].turned else last.end,
        ]
    inside = "→".join(name[:_LONGEST_NAME] + "…" * (len(name) > _LONGEST_NAME) for name in names)
    if ways and network.link_types:
        inside += f", {network.link_types[ways[0].link_type].id[:_LONGEST_NAME]}"
    return f"{variable.symbol}({inside})" if inside else variable.symbol


def inequality(cut: Cut, program: Program, network: Network, most_terms: int = 4) -> str:
    """The cut with its heaviest terms, and with its cost alone on the left if it has one."""
    terms = list(zip(cut.values.tolist(), cut.columns.tolist(), strict=True))

    def written(some: list[tuple[float, int]], constant: float = 0.0) -> str:
        parts = [(constant, "")] * (abs(constant) > 1e-9 or not some)
        # The terms that count at the cut's own point come first.
        ranked = sorted(some, key=lambda t: (-round(abs(t[0] * cut.point[t[1]]), 6), -abs(t[0])))
        for value, column in ranked[:most_terms]:
            parts.append((value, variable_name(program.variables[column], network)))
        text = ""
        for value, name in parts:
            size = number(abs(value), 4)
            term = name if size == "1" and name else f"{size}\u202f{name}".rstrip("\u202f")
            text += f" {'−' if value < 0 else '+'}\xa0{term}" if text else "−" * (value < 0) + term
        return text + " …" * (len(some) > most_terms)

    if cut.family in ("benders", "tangent") and terms:
        others = [(-value, column) for value, column in terms[1:]]
        return f"{written(terms[:1])} ≥ {written(others, cut.least)}"
    return f"{written(terms)} ≥ {written([], cut.least)}"
