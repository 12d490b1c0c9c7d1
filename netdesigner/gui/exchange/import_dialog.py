"""The import dialog: it reads the files once, and makes the network again after every change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
)

from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.formats.imports import Imported, ImportOptions
from netdesigner.formats.imports.assemble.assembly import assemble
from netdesigner.formats.imports.columns.mapping import ColumnMapping, map_columns
from netdesigner.formats.imports.readers.by_extension import Contents, read_files
from netdesigner.formats.imports.remarks import Remark
from netdesigner.formats.imports.summary import totals
from netdesigner.formats.progress import report
from netdesigner.gui import theme
from netdesigner.gui.exchange.choosing import choose_imports
from netdesigner.gui.exchange.class_panel import ClassPanel
from netdesigner.gui.exchange.layer_panel import LayerPanel
from netdesigner.gui.exchange.option_panel import OptionPanel, for_dialog
from netdesigner.gui.exchange.preview import Rendering, render
from netdesigner.gui.exchange.remark_view import RemarkView, RingedPreview
from netdesigner.gui.exchange.tasks import show_share, watched
from netdesigner.gui.host import Host
from netdesigner.gui.text import plain_label
from netdesigner.gui.worker import Job
from netdesigner.model.base.errors import InputError
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network

_PAUSE_MS = 250
_MOST_NAMES_OFFERED = 5000


@dataclass
class _Outcome:
    """As far as one attempt got."""

    contents: Contents | None = None
    mappings: Sequence[ColumnMapping] = ()
    imported: Imported | None = None
    rendering: Rendering | None = None
    totals: str = ""
    error: InputError | None = None


class ImportDialog(QDialog):
    def __init__(self, host: Host, paths: Sequence[Path]) -> None:
        super().__init__(host.window())
        self.setWindowTitle("Import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._host, self._paths = host, list(paths)
        self._read: dict[object, Contents] = {}
        self._readable: list[Path] = []
        self._job: Job | None = None
        self._redrawing: Job | None = None
        self._rule_offered = False
        self._options = ImportOptions()
        self.imported: Imported | None = None

        self.layers, self.options, self.preview = LayerPanel(), OptionPanel(), RingedPreview()
        self.classes, self.pages = ClassPanel(), QTabWidget(documentMode=True)
        self.totals = plain_label(role="heading", wrap=True)
        self.error = plain_label(role="error", wrap=True)
        self.notes = RemarkView()
        self.add = QCheckBox("&Add to the open network")
        self.add.setEnabled(bool(host.document.network.nodes))
        self._activity, self._bar = plain_label(role="muted"), QProgressBar(textVisible=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.button.setDefault(True)
        self._lay_out(buttons)

        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start)
        self._resizing = QTimer(self, singleShot=True, interval=100)
        self._resizing.timeout.connect(self._redraw)
        for signal in (
            self.layers.changed,
            self.classes.changed,
            self.options.changed,
            self.add.toggled,
        ):
            signal.connect(self._changed)
        self.preview.picked.connect(self.options.toggle_source)
        self.notes.chosen.connect(self._show_item)
        self.preview.resized.connect(self._resizing.start)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._stop)
        self.preview.show_rendering(None, "Reading…")
        self._changed()
        self._pause.start(0)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        more = QPushButton("Add &Files…", autoDefault=False)
        more.clicked.connect(self._choose_more)
        self.pages.addTab(self.layers, "Layers")
        self.pages.addTab(self.classes, "Classes")
        self.pages.setTabVisible(1, False)
        self.pages.setCornerWidget(more)
        left, middle, right, bottom = QVBoxLayout(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.pages)
        self.pages.setFixedWidth(290)
        self.options.setFixedWidth(290)
        lower = QHBoxLayout()
        for view, share in ((self.notes, 3), (self.layers.sample, 2)):
            view.setFixedHeight(170)
            lower.addWidget(view, share)
        middle.addWidget(self.preview, 1)
        for label in (self.totals, self.error):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            label.setMinimumWidth(100)
            middle.addWidget(label)
        right.addWidget(plain_label("Network", "heading"))
        right.addWidget(self.options)
        right.addStretch()
        upper, wide, columns = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        upper.addLayout(middle, 1)
        upper.addLayout(right)
        wide.addLayout(upper, 1)
        wide.addLayout(lower)
        columns.addLayout(left)
        columns.addLayout(wide, 1)
        for row in (upper, columns):
            row.setSpacing(14)
        for column in (left, middle, right, wide):
            column.setSpacing(6)
        self._bar.setFixedSize(140, 6)
        self._activity.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for widget in (self.add, self._bar, self._activity, buttons):
            bottom.addWidget(widget, widget is self._activity)
        layout = QVBoxLayout(self)
        layout.addLayout(columns, 1)
        layout.addLayout(bottom)
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 60), min(700, room.height() - 90))

    @property
    def busy(self) -> bool:
        return self._job is not None or self._pause.isActive()

    def _choose_more(self) -> None:
        self.add_files(choose_imports(self, self._host.settings))

    def add_files(self, paths: Sequence[Path]) -> None:
        self._paths += [path for path in paths if path not in self._paths]
        self._changed()

    def _stop(self) -> None:
        self._pause.stop()
        for job in filter(None, (self._job, self._redrawing)):
            job.abandon()
        self._job = self._redrawing = None

    def _changed(self) -> None:
        self._stop()
        self.imported = None
        self.button.setEnabled(False)
        self._pause.start(_PAUSE_MS)

    def _start(self) -> None:
        try:
            columns = {at: dict(chosen) for at, chosen in self.layers.columns.items()}
            kind = self._host.document.network.kind if self.add.isChecked() else None
            general, by_class = self.options.values(), self.classes.values()
            by_class["area_demands"] |= general["area_demands"]
            self._options = options = ImportOptions(
                **general | by_class,
                kind=kind,
                roles=dict(self.layers.roles),
                layer_columns=columns,
            )
        except InputError as error:
            self._show(_Outcome(error=error))
            return
        paths, base = (
            tuple(self._paths),
            self._host.document.network if self.add.isChecked() else None,
        )
        key = paths, options.encoding
        outcome, look = _Outcome(self._read.get(key)), self._look()

        def work() -> _Outcome:
            try:
                outcome.contents = outcome.contents or read_files(paths, options.encoding)
                outcome.mappings = map_columns(outcome.contents.layers, options)
                imported = assemble(outcome.mappings, options, outcome.contents.remarks, base)
            except InputError as error:
                outcome.error = error.with_traceback(None)
            else:
                report("Drawing the preview")
                outcome.imported, outcome.totals = imported, totals(imported.network)
                outcome.rendering = render(Picture(Scene(imported.network)), *look)
            return outcome

        def done(outcome: _Outcome) -> None:
            if outcome.contents:
                self._read, self._readable = {key: outcome.contents}, list(paths)
            elif outcome.error and self._readable and self._readable != self._paths:
                # An added file that cannot be read must not spoil the work on the others.
                self._paths = list(self._readable)
                self._changed()
                self._host.show_error(outcome.error)
                return
            self._show(outcome)

        self._progress([("Reading", None)])
        self._job = self._host.jobs.start(
            watched(work), on_progress=self._progress, on_done=done, on_error=self._crashed
        )

    def _look(self) -> tuple[Any, float, theme.Theme]:
        return self.preview.size(), self.devicePixelRatioF(), theme.current()

    def _progress(self, reports: list[Any]) -> None:
        activity, share = reports[-1]
        self._activity.setText(f"{activity}…")
        self._bar.show()
        show_share(self._bar, share)

    def _crashed(self, error: Exception) -> None:
        self._show(_Outcome(error=InputError("the files could not be imported")))
        self._host.show_error(error)

    def _show(self, outcome: _Outcome) -> None:
        self._job, self.imported = None, outcome.imported
        self._bar.hide()
        self._activity.clear()
        if outcome.mappings:
            self._show_layers(outcome.mappings)
        self.error.setText(for_dialog(str(outcome.error)) if outcome.error else "")
        self.error.setVisible(outcome.error is not None)
        self.totals.setText(outcome.totals)
        self.totals.setVisible(outcome.error is None)
        self.button.setEnabled(outcome.imported is not None)
        # While a source's name is half typed, the last picture is still the one to click in.
        if outcome.rendering or not self.options.sources.hasFocus():
            self.preview.show_rendering(outcome.rendering, "Nothing to show yet")
        self._resizing.start()
        self.preview.ring(())
        if outcome.imported is None:
            self.notes.clear()
            return
        network = outcome.imported.network
        self.notes.show_import(outcome.imported)
        self.options.offer_sources([node.id for node in network.nodes[:_MOST_NAMES_OFFERED]])
        points_alone = not network.links and all(node.position for node in network.nodes)
        if points_alone and not self._rule_offered:
            self._rule_offered = True
            self.options.candidates.setCurrentIndex(self.options.candidates.findData("delaunay"))

    def _show_layers(self, mappings: Sequence[ColumnMapping]) -> None:
        self.layers.show_mappings(mappings)
        self.options.offer_for([mapping.layer for mapping in mappings])
        classes = [each for mapping in mappings for each in mapping.layer.classes]
        self.classes.show_classes(classes)
        if classes and not self.pages.isTabVisible(1):
            self.pages.setTabVisible(1, True)
            # OpenStreetMap's own files leave nothing to choose about their columns.
            self.pages.setCurrentIndex(all(m.layer.classes and m.layer.fixed for m in mappings))

    def _show_item(self, remark: Remark) -> None:
        self.preview.ring(remark.nodes)
        if remark.layer:
            self.layers.reveal(remark.layer, remark.row)

    def _redraw(self) -> None:
        shown, look = self.preview.rendering, self._look()
        if shown is not None and shown.size != look[0] and not self.busy:
            self._stop()
            self._redrawing = self._host.jobs.start(
                lambda *_: render(shown.picture, *look), on_done=self.preview.show_rendering
            )

    def accept(self) -> None:
        host, imported = self._host, self.imported
        if imported is None:
            return
        if self.add.isChecked():
            host.document.edit("Import", imported.network)
        elif host.confirm_discard():
            host.document.load(Dossier(imported.network), unsaved=True)
        else:
            return
        host.fit_view()
        for remark in (*imported.warnings, *imported.done):
            host.log(("Warning: " if remark.warning else "") + for_dialog(remark.text))
        host.notify(f"The network now has {self.totals.text()}.")
        super().accept()
        if not self.add.isChecked() and imported.network.engineering is None:
            (contents,) = self._read.values()
            host.set_up(partial(_read_as, contents, self._options, imported, host.log))


def _read_as(
    contents: Contents,
    options: ImportOptions,
    imported: Imported,
    log: Callable[[str], None],
    kind: str,
) -> Network:
    """The import again, if a project of that kind would read other columns."""
    options = replace(options, kind=kind)
    mappings = map_columns(contents.layers, options)
    if _plain(mappings) == _plain(map_columns(contents.layers, replace(options, kind=None))):
        return imported.network
    again = assemble(mappings, options, contents.remarks)
    for remark in again.warnings:
        if remark.text not in imported.notes + imported.gaps:
            log(f"Warning: {for_dialog(remark.text)}")
    return again.network


def _plain(mappings: Sequence[ColumnMapping]) -> list[tuple[str, dict[str, str]]]:
    return [(mapping.role, mapping.columns) for mapping in mappings]
