"""What the studies found, as sentences. `show` writes a number, so the window can localise it."""

from collections.abc import Callable

from netdesigner.formats.exports.content.verdict import Verdict
from netdesigner.model.base.fields import Field, fields_of
from netdesigner.model.base.typed_text import value_text
from netdesigner.model.base.wording import counted, figure
from netdesigner.model.records import Costs, Node, Units
from netdesigner.model.result import STOP_PHRASES
from netdesigner.solver.options import DEFAULT_GAP
from netdesigner.studies.designs import OWN, PastSolve, difference
from netdesigner.studies.growth import Growth
from netdesigner.studies.lines import RATES
from netdesigner.studies.methods import MethodComparison, Trial, Variant
from netdesigner.studies.parameters import PARAMETERS, has_own_rates
from netdesigner.studies.sweep import Piece, Sweep
from netdesigner.views.diversity import curve_name

Show = Callable[[float | None, int], str]

STALE = "Out of date: the network has changed since this study was run."


class StatusWord(str):
    """A word for a table, with the name of the theme's colour in which the window shows it."""

    tone: str

    def __new__(cls, word: str, tone: str) -> "StatusWord":
        made = super().__new__(cls, word)
        made.tone = tone
        return made


WAITING = StatusWord("waiting", "muted")


def is_proved(status: str | None, gap: float | None) -> bool:
    """Whether a solve proved its design optimal, to the default gap or better."""
    return status == "optimal" and not Verdict(status, gap).is_loose(DEFAULT_GAP)


def status_word(status: str | None, gap: float | None = None) -> StatusWord:
    if status == OWN:
        return StatusWord("valid", "good")
    verdict = Verdict(status, gap)
    if verdict.is_loose(DEFAULT_GAP):
        return StatusWord("within gap", "warning")
    return StatusWord(verdict.word, verdict.tone)


def piece_word(piece: Piece) -> StatusWord:
    return status_word("optimal" if piece.proved else "feasible")


def cost_line(study: Sweep, piece: Piece, show: Show = figure) -> str:
    slope = show(piece.slope, 6)
    times = " × " if "e" in slope else " "  # or 2e15 e would be hard to read
    return f"{show(piece.intercept, 6)} + {slope}{times}{PARAMETERS[study.parameter].symbol}"


def stretch(study: Sweep, piece: Piece, show: Show = figure) -> str:
    """Over what range the piece's design is optimal."""
    span = (
        f"{PARAMETERS[study.parameter].symbol} from {show(piece.start, 6)} to {show(piece.end, 6)}"
    )
    if piece.proved:
        return f"stays optimal for {span}"
    return f"is the best found for {span}, but is not proved optimal"


def sweep_name(study: Sweep, show: Show = figure) -> str:
    span = f"from {show(study.start, 6)} to {show(study.end, 6)}"
    return f"sweep of {PARAMETERS[study.parameter].phrase} {span}"


def sweep_notes(study: Sweep, show: Show = figure) -> list[str]:
    stop = STOP_PHRASES.get(study.stopped_by or "", "still running")
    if study.solving is not None:
        value, gap = study.solving
        at = f"Solve {study.solves + 1}, at {PARAMETERS[study.parameter].symbol} = {show(value, 6)}"
        return [f"{at}…" if gap is None else f"{at}: gap {show(round(100 * gap, 2), 3)}%…"]
    if study.reasons:
        return ["No design exists, at any rate: " + "; ".join(study.reasons).rstrip(".") + "."]
    if not study.pieces:
        return [f"No design was found: {stop}."]
    effort = f"{counted(study.solves, 'solve')}, {show(study.seconds, 2)} s"
    if unproved := sum(not piece.proved for piece in study.pieces):
        notes = [f"Unproved in {unproved} of {counted(len(study.pieces), 'piece')}: {stop}."]
    else:
        notes = [f"Found and proved {counted(len(study.pieces), 'optimal design')} in {effort}."]
    if not any(piece.slope for piece in study.pieces):
        notes.append("The cost is the same all over this range.")
    if study.network is not None and has_own_rates(study.network, study.parameter):
        on_nodes = any(field.name == study.parameter for field in fields_of(Node))
        owners = "Nodes" if on_nodes else "Links and types"
        notes.append(f"{owners} with their own {study.parameter} rate keep it.")
    return notes


def growth_notes(study: Growth, show: Show = figure) -> list[str]:
    if study.today is None:
        notes = ["No design was found for today's demand, so there is none to compare."]
    elif study.overload is None:
        notes = ["Today's design never overloads: none of its flows has a limit."]
    else:
        times, place = show(study.overload.multiplier, 6), study.overload.place
        notes = [f"Today's design first overloads past {times} times the demand, at {place}."]
    if left := sum(level.status not in ("optimal", "infeasible") for level in study.levels):
        notes.append(
            f"{left} of {counted(len(study.levels), 'multiplier')} unproved or not solved."
        )
    return notes


def trial_word(trial: Trial) -> StatusWord:
    if trial.status is None:
        return StatusWord("running", "accent") if trial.history else StatusWord("not run", "muted")
    if trial.status in ("feasible", "unknown"):
        return StatusWord(
            "time limit" if trial.stopped_by == "time_limit" else "stopped", "warning"
        )
    return status_word(trial.status, trial.gap)


def method_notes(study: MethodComparison, show: Show = figure) -> list[str]:
    notes = [f"The time limit was {show(study.time_limit, 6)} s each."]
    if left := [t for t in study.trials if t.status not in ("optimal", "infeasible")]:
        notes.append(f"No proof from {', '.join(trial.variant.name for trial in left)}.")
    return notes


def solve_settings(past: PastSolve, show: Show = figure) -> tuple[str, list[str]]:
    """The solver's settings, and the rates, with e and p first."""
    costs, options = past.costs, past.options
    rates = [
        f"{rate.symbol} {show(getattr(costs, name), 6)}"
        for name, rate in PARAMETERS.items()
        if name in RATES
    ]
    rates.insert(1, f"p {show(costs.exponent, 6)}" + " per length" * costs.congestion_per_length)
    listed = {*RATES, "exponent", "congestion_per_length"}
    rates += [
        _setting(field, costs, show)
        for field in fields_of(Costs)
        if field.name not in listed and getattr(costs, field.name) != field.default
    ]
    if past.engineering is not None:
        rates = [
            f"{field.label} {show(value, 6)} {field.unit_in(Units())}".strip()
            for field in fields_of(type(past.engineering))
            if (value := getattr(past.engineering, field.name)) is not None
        ]
    if past.diversity is not None:
        rates.insert(2, f"Diversity {curve_name(past.diversity, show)}")
    if options is None:
        return "Marked links", rates
    words = [Variant(options.method, options.textbook).name]
    if options.gap != DEFAULT_GAP:
        words.append(f"gap {show(100 * options.gap, 3)}%")
    if options.time_limit is not None:
        words.append(f"{show(options.time_limit, 6)} s")
    if options.max_iterations is not None:
        words.append(counted(options.max_iterations, "iteration"))
    if options.seed:
        words.append(f"seed {options.seed}")
    return "; ".join(words), rates


def _setting(field: Field, costs: Costs, show: Show) -> str:
    value = getattr(costs, field.name)
    text = show(value, 6) if field.datatype == "number" else value_text(field, value)
    return f"{field.symbol or field.label} {text}"


def pair_notes(
    before: PastSolve,
    after: PastSolve,
    show: Show = figure,
    repriced: tuple[PastSolve, PastSolve] | None = None,
) -> list[str]:
    """The difference in cost, the difference in links, and any caution.

    Runs of different problems are compared only as `repriced` on the present network.
    """
    assert before.design is not None and after.design is not None
    links = difference(before.design.choices, after.design.choices)
    counts = f"{len(links.added)} added, {len(links.removed)} removed, {len(links.kept)} kept"
    if links.changed:
        counts += f" ({len(links.changed)} reversed or of another type)"
    if before.fingerprint == after.fingerprint:
        proved = is_proved(before.status, before.gap) and after.status == OWN
        other = f"the optimum ({before.name})" if proved else before.name
        cost = f"{after.name} costs {_cost_change(before, after, show)} {other}."
    else:
        rates_differ = solve_settings(before)[1] != solve_settings(after)[1]
        differ = "different rates" if rates_differ else "different networks or rates"
        if before.diversity != after.diversity:
            curves = (curve_name(past.diversity, show) for past in (before, after))
            differ = f"different diversity, {' against '.join(curves)}"
        cost = f"{before.name} and {after.name} have {differ}"
        if not (links.added or links.removed or links.changed):
            cost += ", and the same design."
        elif repriced is None:
            cost += ", so their costs are not compared."
        else:
            cost += (
                f". With both priced on the network as it is now, the design of {after.name} "
                f"costs {_cost_change(*repriced, show)} that of {before.name}."
            )
    unproved = [
        f"{past.name} is not proved optimal." for past in (before, after) if _unproved(past)
    ]
    return [cost, f"Links: {counts}.", *unproved]


def _cost_change(before: PastSolve, after: PastSolve, show: Show) -> str:
    assert before.design is not None and after.design is not None
    old, new = before.design.cost.total, after.design.cost.total
    if abs(new - old) <= 1e-9 * old:
        return "the same as"
    share = f" ({show(100 * abs(new - old) / old, 3)}%)" if old else ""
    return f"{show(abs(new - old), 6)}{share} {'more' if new > old else 'less'} than"


def _unproved(past: PastSolve) -> bool:
    return past.status != OWN and not is_proved(past.status, past.gap)
