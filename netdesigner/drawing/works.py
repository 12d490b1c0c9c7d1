"""What a design does with the existing links, and where it breaks a rule, as marks on a plan."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QPen

from netdesigner.drawing.batches import pen
from netdesigner.drawing.scene import EXISTING, Scene
from netdesigner.drawing.theme import Theme, mixed
from netdesigner.model.base.errors import Fault
from netdesigner.model.design import Design
from netdesigner.model.records import KEPT, REPLACED, RETIRED

# A link is marked so if the design breaks a rule there.
BREACH = "breach"
LABELS = {KEPT: "Kept", REPLACED: "Replaced", RETIRED: "Retired", BREACH: "Breaks a rule"}


def marked_links(scene: Scene, design: Design, faults: Sequence[Fault]) -> dict[str, np.ndarray]:
    """The rows of the links under each mark that any has. New links have none."""
    found: dict[str, list[int]] = {mark: [] for mark in LABELS}
    for at in np.flatnonzero(scene.status == EXISTING).tolist():
        built = design.by_id.get((link := scene.network.links[at]).id)
        found[RETIRED if built is None else link.work_as(built.type)].append(at)
    found[BREACH] = scene.link_rows({name for fault in faults for name in fault.links}).tolist()
    return {mark: np.array(rows) for mark, rows in found.items() if rows}


def mark_pens(mark: str, theme: Theme, width: float) -> list[QPen]:
    """The pens of a mark, in painting order. `width` is that of the link's built line, or 0."""
    if mark == RETIRED:
        return [pen(theme.muted, 2.5, (1.5, 2))]
    if mark == BREACH:
        return [pen(theme.error, width + 12), pen(theme.canvas, width + 8)]
    colour, paleness = (theme.muted, 0.6) if mark == KEPT else (theme.glow, 0.15)
    return [pen(mixed(colour, theme.canvas, paleness), width + 6)]
