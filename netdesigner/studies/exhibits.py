"""The studies as tables and charts, for the exports and the report."""

from collections.abc import Sequence
from dataclasses import replace

from netdesigner.model.carriers import GENERAL
from netdesigner.model.cost import COST_PARTS
from netdesigner.model.dossier import Dossier
from netdesigner.model.labels import parts_in
from netdesigner.model.records import Units
from netdesigner.studies import wording
from netdesigner.studies.charts import (
    cost_label,
    growth_chart,
    methods_chart,
    sweep_chart,
    sweep_title,
)
from netdesigner.studies.designs import PastSolve, difference
from netdesigner.studies.growth import Growth
from netdesigner.studies.methods import MethodComparison
from netdesigner.studies.saved import Saved, Study, read_studies
from netdesigner.studies.sweep import Sweep
from netdesigner.views.chart_data import Cell, Exhibit, Table


def dossier_exhibits(dossier: Dossier) -> list[Exhibit]:
    """The saved studies. Those that are stale, unproved or unreadable say so in their notes."""
    saved, units = read_studies(dossier.studies, dossier.network), dossier.network.units
    exhibits = [
        study_exhibit(study, units, key in saved.stale) for key, study in saved.studies.items()
    ]
    if len(saved.solves) > 1:
        exhibits.append(solves_exhibit(saved, units))
    if saved.problems:
        exhibits.append(Exhibit("Studies that cannot be shown", saved.problems))
    return exhibits


def study_exhibit(study: Study, units: Units, stale: bool, by_time: bool = True) -> Exhibit:
    if isinstance(study, Sweep):
        exhibit = sweep_exhibit(study, units)
    elif isinstance(study, Growth):
        exhibit = growth_exhibit(study, units)
    else:
        exhibit = methods_exhibit(study, units, by_time)
    return replace(exhibit, notes=(wording.STALE,) * stale + exhibit.notes)


def sweep_exhibit(study: Sweep, units: Units) -> Exhibit:
    title, notes = sweep_title(study), tuple(wording.sweep_notes(study))
    rows: list[tuple[Cell, ...]] = []
    changes: list[tuple[Cell, ...]] = []
    for at, piece in enumerate(study.pieces):
        ends = (piece.start, piece.end)
        figures = (*ends, piece.intercept, piece.slope, *map(piece.total_at, ends))
        rows.append((at + 1, *figures, len(piece.links), wording.piece_word(piece)))
        links = difference(study.pieces[at - 1].links if at else (), piece.links)
        changes += [
            (at + 1, piece.start, *map(_listed, (links.added, links.removed, links.changed)))
        ]
    costs = ("Intercept", "Slope", "Cost at start", "Cost at end")
    tables = [Table("Pieces", ("Design", "From", "To", *costs, "Links", "Status"), tuple(rows))]
    if not study.pieces:
        return Exhibit(title, notes, None, tuple(tables))
    headers = ("Design", "From", "Links added", "Links removed", "Reversed or retyped")
    tables.append(Table("Changes from the design before", headers, tuple(changes)))
    return Exhibit(title, notes, sweep_chart(study, units), tuple(tables))


def _listed(names: Sequence[str], most: int = 200) -> str | None:
    """A spreadsheet's cell has a limit."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return "; ".join(names[:most]) + rest or None


def growth_exhibit(study: Growth, units: Units) -> Exhibit:
    levels = study.levels
    rows = tuple(
        (
            *(level.multiplier, level.today, None if level.today is None else level.overloaded),
            *(level.best, level.lower_bound, level.extra, wording.status_word(level.status)),
        )
        for level in levels
    )
    headers = ("Multiplier", "Today's design", "Overloaded", "Best design", "Lower bound")
    table = Table("Demand growth", (*headers, "Extra cost", "Status"), rows)
    notes = tuple(wording.growth_notes(study))
    return Exhibit("Demand growth", notes, growth_chart(study, units), (table,))


def methods_exhibit(study: MethodComparison, units: Units, by_time: bool = True) -> Exhibit:
    rows: list[tuple[Cell, ...]] = []
    for trial in study.trials:
        name, gap = trial.variant.name, trial.gap
        iterations, seconds, lower, upper = trial.last or (None,) * 4
        share = None if gap is None else 100 * gap
        rows.append((name, iterations, lower, upper, share, seconds, wording.trial_word(trial)))
    headers = ("Method", "Iterations", "Lower bound", "Upper bound", "Gap (%)", "Time (s)")
    table = Table("Methods", (*headers, "Status"), tuple(rows))
    chart = methods_chart(study, units, by_time)
    return Exhibit("Comparison of methods", tuple(wording.method_notes(study)), chart, (table,))


def cost_rows(before: PastSolve, after: PastSolve) -> list[tuple[str, float, float, float | None]]:
    """(part, before, after, difference), with the total last.

    Runs of different problems have no difference: it would pass a change of rates off as a saving.
    """
    assert before.design is not None and after.design is not None
    designs = before.design, after.design
    used = tuple(part for part in COST_PARTS if any(part in design.parts for design in designs))
    kinds = {
        GENERAL if past.engineering is None else past.engineering.kind for past in (before, after)
    }
    parts = parts_in(kinds.pop(), used) if len(kinds) == 1 else ()
    old, new = ((*dict(d.cost.by_part(parts)).values(), d.cost.total) for d in designs)
    labels = (*(part.label for part in parts), "Total")
    alike = before.fingerprint == after.fingerprint
    return [
        (label, a, b, (0.0 if abs(b - a) <= 1e-12 * a else b - a) if alike else None)
        for label, a, b in zip(labels, old, new, strict=True)
    ]


def cost_title(saved: Saved) -> str:
    """Says on what terms the pair's costs stand side by side."""
    if saved.repriced is not None:
        return "Both priced on the present network"
    if saved.pair is not None and saved.pair[0].fingerprint != saved.pair[1].fingerprint:
        return "Each on its own network and rates"
    return "Difference in cost"


def _solve_row(past: PastSolve, stale: bool) -> tuple[Cell, ...]:
    settings, rates = wording.solve_settings(past)
    cost, status = (
        past.design.cost.total if past.design else None,
        wording.status_word(past.status, past.gap),
    )
    return past.name, settings, "; ".join(rates), cost, status, "earlier" if stale else "present"


def solves_exhibit(saved: Saved, units: Units) -> Exhibit:
    rows = tuple(_solve_row(past, past.number in saved.stale) for past in saved.solves)
    headers = ("Run", "Settings", "Rates", cost_label(units), "Status", "Network")
    tables, notes = [Table("Runs", headers, rows)], []
    if saved.pair is not None:
        before, after = saved.pair
        assert before.design is not None and after.design is not None
        notes = wording.pair_notes(before, after, repriced=saved.repriced)
        notes += [
            f"{r.name} is of an earlier network." for r in saved.pair if r.number in saved.stale
        ]
        links = difference(before.design.choices, after.design.choices)
        known = before.design.by_id | after.design.by_id
        by_change = {"added": links.added, "removed": links.removed, "changed": links.changed}
        changes = tuple(
            (name, known[name].start, known[name].end, change)
            for change, names in by_change.items()
            for name in names
        )
        parts = (cost_label(units), before.name, after.name, "Difference")
        costs = tuple(cost_rows(*(saved.repriced or saved.pair)))
        tables.insert(0, Table(cost_title(saved), parts, costs))
        if changes:
            tables.insert(
                1, Table("Difference in links", ("Link", "From", "To", "Change"), changes)
            )
    return Exhibit("Comparison of designs", tuple(notes), None, tuple(tables))
