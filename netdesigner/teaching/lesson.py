"""A recorded run, with what it takes to show or export any of its rounds."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from netdesigner.drawing.charts.renderer import paint_chart
from netdesigner.drawing.charts.shapes import chart_shapes
from netdesigner.drawing.figures import Figure, as_image, write_line
from netdesigner.drawing.painting import paint_picture
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.round_marks import RoundMarks
from netdesigner.drawing.theme import LIGHT, font
from netdesigner.editing.renaming import Renaming
from netdesigner.formats.files import PathLike
from netdesigner.formats.progress import tracked
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.solver.options import Options, method_name
from netdesigner.solver.replay.rounds import Round
from netdesigner.teaching.charts import bounds_chart
from netdesigner.teaching.marks import round_marks
from netdesigner.teaching.narration import CUT_NAMES, sentence
from netdesigner.teaching.outline import Stage
from netdesigner.views.chart_data import Exhibit, Table

MOST_ANIMATED = 150
# Up to this many rounds, each shows its proposal first and then its cuts.
_FEW_ROUNDS = 40
_HEADERS = (
    "Round", "Kind", "Seconds", "Master's value", "True cost", "Lower bound", "Upper bound",
)  # fmt: skip


@dataclass(frozen=True)
class Lesson:
    """`solved` is the network that was solved. `renaming` leads from it to the one on screen."""

    rounds: Sequence[Round]
    options: Options
    solved: Network
    renaming: Renaming

    def heading(self, at: int, running: bool = False) -> str:
        whole = "" if running else f" of {len(self.rounds)}"
        return f"{method_name(self.options)}, round {at + 1}{whole}"

    def best(self, at: int) -> Design | None:
        design = self.rounds[at].best
        return design and self.renaming.design(design)

    def marks(self, at: int, stage: Stage) -> RoundMarks:
        marks = round_marks(self.rounds[at], self.solved, self.options, stage)
        turned = {self.solved.link_index[name] for name in self.renaming.turned}
        proposed = (k._replace(forward=k.forward != (k.link in turned)) for k in marks.proposed)
        return replace(marks, proposed=tuple(proposed))

    def exhibit(self) -> Exhibit:
        rows = []
        for one in self.rounds:
            proposal, counts = one.proposal, Counter(cut.family for cut in one.cuts)
            value, cost = (proposal.value, proposal.cost) if proposal else (None, None)
            _, seconds, lower, upper = one.bounds
            cuts = (counts[family] for family in CUT_NAMES)
            words = sentence(one, self.solved)
            rows.append((one.number, one.stage, seconds, value, cost, lower, upper, *cuts, words))
        families = (f"{name[0].upper()}{name[1:]}s" for name in CUT_NAMES.values())
        return Exhibit(
            "Rounds", tables=(Table("Rounds", (*_HEADERS, *families, "Sentence"), tuple(rows)),)
        )

    def save_animation(self, picture: Picture, path: PathLike) -> None:
        """`picture` is of the network on screen. A long run shows evenly spaced rounds."""
        from netdesigner.drawing.animation import save_gif

        save_gif(self._frames(picture), path)

    def _frames(self, picture: Picture) -> Iterator[tuple[QImage, int]]:
        count = len(self.rounds)
        shown = np.linspace(0, count - 1, min(count, MOST_ANIMATED)).round().astype(int).tolist()
        for at in tracked(shown, "Drawing the rounds", every=1):
            stages = [(Stage.CUT, 1600 if count <= _FEW_ROUNDS else 400)]
            if count <= _FEW_ROUNDS and self.rounds[at].own_cuts:
                stages.insert(0, (Stage.SUBPROBLEM, 700))
            for stage, milliseconds in stages:
                frame = replace(
                    picture,
                    design=self.best(at),
                    marks=self.marks(at, stage),
                    baseline=None,
                    check=None,
                    stale=False,
                )
                figure = Figure("", 900, 500, partial(self._paint, at, frame))
                yield as_image(figure, 1.2), 4000 if at == count - 1 else milliseconds

    def _paint(self, at: int, picture: Picture, painter: QPainter, rect: QRectF) -> None:
        words = QRectF(18, 8, rect.width() - 36, 20)
        write_line(painter, words, self.heading(at), 13, LIGHT.muted, bold=True)
        painter.setFont(font(17))
        painter.setPen(QColor(LIGHT.text))
        flags = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
        painter.drawText(
            words.adjusted(0, 22, 0, 52), flags, sentence(self.rounds[at], self.solved)
        )
        paint_picture(painter, rect.adjusted(0, 78, -320, 0), picture)
        chart = bounds_chart(self.rounds, at, picture.scene.network)
        paint_chart(painter, rect.adjusted(rect.width() - 320, 78, 0, 0), chart_shapes(chart), ())
