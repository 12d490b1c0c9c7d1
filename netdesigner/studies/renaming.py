"""Saved studies after an edit that only renamed nodes, links or link types."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from netdesigner.editing.renaming import Renaming, renamed_only
from netdesigner.model.design import Choice
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.studies.growth import Growth, first_overload
from netdesigner.studies.saved import UNREADABLE, Raw, Study, read_study, with_study
from netdesigner.studies.sweep import Sweep, sweep_fingerprint


def renamed_studies(raw: Raw, old: Network, new: Network) -> Raw:
    """The studies of `old` become those of `new`, if nothing but names differs.

    Any that are out of date or cannot be read stay as they are. The exception is a run, which is
    drawn and compared even when it is out of date, and so always takes the new names.
    """
    if not raw or (renaming := renamed_only(old, new)) is None:
        return raw
    changed = dict(raw)
    for key, record in raw.items():
        try:
            if key == "runs":
                changed[key] = [_past_solve(entry, renaming, old, new) for entry in record]
            elif (study := read_study(key, record)).belongs_to(old):
                changed = with_study(changed, _study(study, renaming, new))
        except UNREADABLE:
            continue
    return changed


def _study(study: Study, renaming: Renaming, network: Network) -> Study:
    def renamed(choices: tuple[Choice, ...]) -> tuple[Choice, ...]:
        return tuple(Choice(*_row(choice, renaming)) for choice in choices)

    if isinstance(study, Sweep):
        if renaming.mentioned_in(study.reasons):
            return study
        pieces = tuple(replace(piece, links=renamed(piece.links)) for piece in study.pieces)
        fingerprint = sweep_fingerprint(network, study.parameter)
        return replace(study, pieces=pieces, fingerprint=fingerprint)
    if isinstance(study, Growth):
        levels = tuple(replace(level, links=renamed(level.links)) for level in study.levels)
        study = replace(study, levels=levels, today=study.today and renamed(study.today))
        if study.today and study.overload and renaming.mentioned_in([study.overload.place]):
            today = price(network, study.today, allow_overload=True)
            study = replace(study, overload=first_overload(network, today))
    return replace(study, fingerprint=network.fingerprint)


def _past_solve(entry: Any, renaming: Renaming, old: Network, new: Network) -> Any:
    """On the plain record, since reading twenty large designs would hold up an edit."""
    parts: dict[str, Callable[[Any], Any]] = {
        "fingerprint": lambda saved: new.fingerprint if saved == old.fingerprint else saved,
        "links": lambda rows: rows and [_row(row, renaming) for row in rows],
        "source_costs": renaming.nodes.rekeyed,
        "forgone": renaming.nodes.rekeyed,
    }
    try:
        return entry | {key: change(entry[key]) for key, change in parts.items() if key in entry}
    except UNREADABLE:
        return entry


def _row(row: Any, renaming: Renaming) -> Any:
    """A link as its id, its two ends and its type, and then any figures."""
    nodes, links, types, _ = renaming
    if row[0] in links or row[1] in nodes or row[2] in nodes or row[3] in types:
        return [links[row[0]], nodes[row[1]], nodes[row[2]], types[row[3]], *row[4:]]
    return row
