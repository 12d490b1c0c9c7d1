"""The dialog that asks what a report holds and whom it is for."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
)

from netdesigner.gui.host import Host
from netdesigner.gui.text import plain_label, sentence, tooltip
from netdesigner.model.base.errors import InputError
from netdesigner.model.report_settings import (
    DESIGN_SECTIONS,
    LONGEST_TEXT,
    PAPERS,
    SECTIONS,
    STUDY_SECTIONS,
    TEXTS,
    ReportSettings,
    report_settings,
    with_report_settings,
)
from netdesigner.reports.logo import read_logo
from netdesigner.reports.report import study_exhibits

_PREVIEW = QSize(140, 28)


class ReportDialog(QDialog):
    """Accepting it puts the settings in the document, as one undo step."""

    def __init__(self, host: Host) -> None:
        super().__init__(host.window())
        self._document = host.document
        self.error = plain_label(role="error", wrap=True)
        self.error.hide()
        start = report_settings(self._document.network, self._show_error)
        self.texts = {name: QLineEdit(getattr(start, name)) for name in TEXTS}
        self.paper, self.preview = QComboBox(), plain_label(role="muted")
        self.choose_logo, self.remove_logo = QPushButton("C&hoose…"), QPushButton("&Remove")
        self.sections = {name: QCheckBox(title) for name, title in SECTIONS.items()}

        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.button(standard.Ok).setText("&Export…")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 14)
        column.setSpacing(12)
        column.addLayout(self._form(start))
        column.addLayout(self._ticks(start))
        column.addWidget(plain_label("These choices are saved with the network.", "muted"))
        column.addWidget(self.error)
        column.addWidget(buttons)
        self._set_logo(start.logo)
        self.setWindowTitle("Export a report")
        self.setMinimumWidth(460)
        self.texts["project"].setFocus()

    def _form(self, start: ReportSettings) -> QFormLayout:
        form, logo = QFormLayout(), QHBoxLayout()
        form.setVerticalSpacing(6)
        for name, box in self.texts.items():
            box.setMaxLength(LONGEST_TEXT)
            form.addRow(f"&{name.capitalize()}", box)
        self.texts["project"].setPlaceholderText(self._document.network.name)
        self.preview.setMinimumSize(_PREVIEW)
        logo.addWidget(self.preview, 1)
        for button in (self.choose_logo, self.remove_logo):
            button.setAutoDefault(False)
            logo.addWidget(button)
        self.choose_logo.clicked.connect(self._choose_logo)
        self.remove_logo.clicked.connect(lambda: self._set_logo(b""))
        form.addRow("Logo", logo)
        for name, (width, height) in PAPERS.items():
            self.paper.addItem(f"{name} ({width:.0f} × {height:.0f} mm)", name)
        self.paper.setCurrentIndex(self.paper.findData(start.paper))
        form.addRow("Paper &size", self.paper)
        return form

    def _ticks(self, start: ReportSettings) -> QHBoxLayout:
        row, dossier = QHBoxLayout(), self._document.dossier
        for title, names in (("Sections", DESIGN_SECTIONS), ("Studies", STUDY_SECTIONS)):
            column = QVBoxLayout()
            column.setSpacing(5)
            column.addWidget(plain_label(title, "heading"))
            for name in names:
                box = self.sections[name]
                box.setChecked(name in start.sections)
                if name in STUDY_SECTIONS and not study_exhibits(dossier, name):
                    box.setChecked(False)
                    box.setEnabled(False)
                    box.setToolTip(tooltip("Make this study in the Study tab first"))
                column.addWidget(box)
            column.addStretch()
            row.addLayout(column, 1)
        return row

    def _choose_logo(self) -> None:
        folder = self._document.path.parent if self._document.path else Path.home()
        file_types = "Images (*.png *.jpg *.jpeg)"
        if name := QFileDialog.getOpenFileName(self, "Choose a logo", str(folder), file_types)[0]:
            try:
                self._set_logo(read_logo(name))
                self.error.hide()
            except InputError as error:
                self._show_error(str(error))

    def _set_logo(self, logo: bytes) -> None:
        self._logo, picture = logo, QPixmap()
        self.remove_logo.setEnabled(bool(logo))
        if logo and picture.loadFromData(logo):
            ratio = self.devicePixelRatioF()
            keep = Qt.AspectRatioMode.KeepAspectRatio
            picture = picture.scaled(
                _PREVIEW * ratio, keep, Qt.TransformationMode.SmoothTransformation
            )
            paper = QPixmap(picture.size())
            paper.fill(Qt.GlobalColor.white)  # A dark logo would vanish in the dark theme.
            with QPainter(paper) as painter:
                painter.drawPixmap(0, 0, picture)
            paper.setDevicePixelRatio(ratio)
            self.preview.setPixmap(paper)
        else:
            self.preview.setText("Damaged" if logo else "None")

    def _show_error(self, message: str) -> None:
        self.error.setText(sentence(message))
        self.error.show()

    def accept(self) -> None:
        settings = ReportSettings(
            sections=tuple(name for name, box in self.sections.items() if box.isChecked()),
            paper=self.paper.currentData(),
            logo=self._logo,
            **{name: box.text().strip() for name, box in self.texts.items()},
        )
        network = with_report_settings(self._document.network, settings)
        self._document.edit("Change report settings", network)
        super().accept()
