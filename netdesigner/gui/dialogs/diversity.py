"""Choosing a curve of diversity: the form with its plot, and a dialog that holds only that."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from netdesigner.diagnostics.diversity import diversity_doubts, typical_kw
from netdesigner.gui.actions import commit_typing
from netdesigner.gui.controls import choice
from netdesigner.gui.document import Document
from netdesigner.gui.form import FieldForm
from netdesigner.gui.text import number, plain_label
from netdesigner.model.base.fields import Field, fields_of
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.carriers.carrier import UsualLoads
from netdesigner.model.demand.diversity import CURVES, Diversity
from netdesigner.model.network import Network
from netdesigner.views.diversity import effect_of_diversity, factor_chart

WIDTH = 360
_PLOT_HEIGHT = 170
_NONE, _OWN = "none", "own"
# Where one's own figures start, if there is no curve to start from.
_FIRST_OWN = Diversity(coincidence=0.5)


class DiversityForm(QWidget):
    """`diversity` is what the user has chosen for a network of that `kind`.

    With `asks`, it first asks what the loads are, and is not `answered` until the user has said.
    `present` shows the choice's effect on a network.
    """

    changed = Signal()

    def __init__(self, kind: str, diversity: Diversity | None, *, asks: bool = False) -> None:
        super().__init__()
        self.diversity, self.answered = diversity, not asks
        self._usual = CARRIERS[kind].usual_loads if kind in CARRIERS else None
        self._own_figures = diversity is not None and diversity.curve is None
        self.setFixedWidth(WIDTH)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(6)
        column.addWidget(plain_label("Diversity of demand", "heading"))
        self.own_peaks, self.diversified = QRadioButton(), QRadioButton()
        if self._usual and self._usual.must_be_asked:
            self._add_question(self._usual)
        self.curves = choice("Curve")
        self.curves.setPlaceholderText("Curve")
        self._offer_curves(kind)
        self.curves.activated.connect(self._choose_curve)
        self.figures = FieldForm(fields_of(Diversity), self._set_figure, across=True)
        self.meaning = plain_label(role="muted", wrap=True)
        self.effect, self.doubt = plain_label(wrap=True), plain_label(role="warning", wrap=True)
        for widget in (self.curves, self.figures, self.meaning):
            column.addWidget(widget)
        self._add_plot()
        for label in (self.meaning, self.effect, self.doubt):
            label.setFixedWidth(WIDTH)
        column.addWidget(self.effect)
        column.addWidget(self.doubt)
        column.addStretch()

    def _add_question(self, usual: UsualLoads) -> None:
        low, high = usual.own_kw or (0, 0)
        self.own_peaks.setText(f"Each customer's &own peak: {low:g} to {high:g} kW a home")
        self.diversified.setText(
            f"Already &after diversity: about {usual.diversified_kw:g} kW a home"
        )
        self.own_peaks.clicked.connect(
            lambda: self._take(self.diversity or CURVES[usual.curve].diversity)
        )
        self.diversified.clicked.connect(lambda: self._take(None))
        for widget in (plain_label("What are the loads?"), self.own_peaks, self.diversified):
            self._column.addWidget(widget)

    def _offer_curves(self, kind: str) -> None:
        """A project is offered its carrier's curves, and a general network all of them."""
        self.curves.addItem("None: the peaks add up", _NONE)
        for name, curve in CURVES.items():
            if curve.kind == kind:
                self.curves.addItem(curve.title, name)
            elif kind not in CARRIERS or (self.diversity and self.diversity.curve is curve):
                self.curves.addItem(
                    f"{curve.title}, for {CARRIERS[curve.kind].title.lower()}", name
                )
        self.curves.addItem("My own figures", _OWN)

    def _add_plot(self) -> None:
        from netdesigner.gui.plots import CardPlot

        self.plot, card = CardPlot("Say what the loads are."), QFrame()
        self.plot.getAxis("left").unit = "%"
        card.setProperty("role", "card")
        card.setFixedHeight(_PLOT_HEIGHT + 24)
        inside = QVBoxLayout(card)
        inside.setContentsMargins(4, 6, 5, 4)
        inside.setSpacing(0)
        title = plain_label("Share of the peaks, by the number of customers", "small")
        title.setContentsMargins(8, 0, 0, 0)
        inside.addWidget(title)
        inside.addWidget(self.plot, 1)
        self._column.addWidget(card)

    def present(self, network: Network) -> None:
        """`network` is the one that would result, but for its diversity."""
        chosen, answered = self.diversity, self.answered
        network = replace(network, diversity=chosen)
        if answered:
            (self.own_peaks if chosen else self.diversified).setChecked(True)
        name = next((k for k, curve in CURVES.items() if chosen and chosen.curve is curve), _NONE)
        at = self.curves.findData(_OWN if self._own_figures else name)
        self.curves.setCurrentIndex(at if answered else -1)
        self.figures.setVisible(self._own_figures)
        if chosen is not None:
            self.figures.present({f.name: getattr(chosen, f.name) for f in self.figures.fields})
        self.plot.show_chart(factor_chart(network) if answered else None)
        doubts = diversity_doubts(network) if answered else []
        for label, text in (
            (self.meaning, self._meaning(network)),
            (self.effect, effect_of_diversity(network, number) if answered else ""),
            (self.doubt, " ".join(doubt.sentence for doubt in doubts)),
        ):
            label.setText(text)
            label.setVisible(bool(text))

    def _meaning(self, network: Network) -> str:
        if not self.answered:
            kw = typical_kw(network)
            here = f" A typical customer here has {number(kw, 3, 'kW')}." if kw else ""
            return f"Diversifying twice undersizes everything.{here}"
        if self.diversity is None:
            return "Each link is sized for the plain sum of the loads behind it."
        if self._own_figures or (curve := self.diversity.curve) is None:
            return "n equal customers need the share\nmin(1, a + (1 − a) c n^(1/r − 1))"
        return f"Customers do not all peak at once. This curve is for {curve.peaks}."

    def _choose_curve(self, at: int) -> None:
        name = self.curves.itemData(at)
        self._own_figures = name == _OWN
        if self._own_figures:
            self._take(self.diversity or _FIRST_OWN)
        else:
            self._take(CURVES[name].diversity if name in CURVES else None)

    def _set_figure(self, field: Field, value: Any) -> None:
        self._take(replace(self.diversity or _FIRST_OWN, **{field.name: value}))

    def _take(self, diversity: Diversity | None) -> None:
        self.diversity, self.answered = diversity, True
        self._own_figures &= diversity is not None
        self.changed.emit()


class DiversityDialog(QDialog):
    """Changes the diversity of the document's network, as one undo step."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document, network = document, document.network
        self.setWindowTitle("Diversity of Demand")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form = DiversityForm(network.kind, network.diversity)
        self.form.changed.connect(self._present)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 14)
        column.setSpacing(8)
        column.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        column.addWidget(self.form)
        column.addWidget(buttons)
        self._present()

    def _present(self) -> None:
        self.form.present(self._document.network)

    def accept(self) -> None:
        commit_typing()
        if self.form.figures.error.isVisible():
            return
        if (chosen := self.form.diversity) != (network := self._document.network).diversity:
            self._document.edit("Set diversity", replace(network, diversity=chosen))
        super().accept()
