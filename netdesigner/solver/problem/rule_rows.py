"""The rows of the active rules, restated over arcs.

A rule speaks of the user's links. After the reductions an arc may stand for several of those, and
some are built already, so their terms become constants.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from netdesigner.model.design import Choice
from netdesigner.model.rules.rule import Row, Use
from netdesigner.solver.problem.rows import Rows, make_rows


def one_sided(rows: Iterable[Row]) -> Iterator[Row]:
    """The same conditions as equations and ≥ rows, the two forms that every method handles."""
    for row in rows:
        if row.lower == row.upper:
            yield row
            continue
        if row.lower > -math.inf:
            yield Row(row.built, row.flow, lower=row.lower)
        if row.upper < math.inf:
            built, flow = ({use: -v for use, v in terms.items()} for terms in (row.built, row.flow))
            yield Row(built, flow, lower=-row.upper)


def over_arcs(
    rows: Sequence[Row], recipes: Sequence[Sequence[Choice]], settled: Mapping[Choice, float]
) -> Rows:
    """Column a is the x of the arc that stands for `recipes[a]`, and `len(recipes) + a` its g.

    `settled` holds the flow of each link that is built already.
    """
    terms: dict[str, list[tuple[int, Use, bool, float]]] = defaultdict(list)
    for number, row in enumerate(rows):
        for on_flow, coefficients in ((False, row.built), (True, row.flow)):
            for use, value in coefficients.items():
                terms[use.link].append((number, use, on_flow, value))
    entries: dict[tuple[int, int], float] = defaultdict(float)
    for arc, recipe in enumerate(recipes):
        for choice in recipe:
            for number, use, on_flow, value in terms.get(choice.id, ()):
                if use.covers(choice):
                    entries[number, arc + on_flow * len(recipes)] += value
    constant = np.zeros(len(rows))
    for choice, flow in settled.items():
        for number, use, on_flow, value in terms.get(choice.id, ()):
            if use.covers(choice):
                constant[number] += value * (flow if on_flow else 1)
    numbers, columns = np.array(list(entries), np.int64).reshape(-1, 2).T
    return make_rows(
        len(rows),
        (numbers, columns, list(entries.values())),
        lower=[row.lower for row in rows] - constant,
        upper=[row.upper for row in rows] - constant,
    )
