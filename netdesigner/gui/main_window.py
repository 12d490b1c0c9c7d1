"""The window. It joins the document, the canvas, the panels and the commands.

A package plugs in with `install(host)`, where the host is this window seen as `gui.host.Host`:

- Actions: `host.add_actions([Action(...)])`, records from `gui.actions`.
- The project: `host.document` (`gui.document.Document`). `dossier` is a snapshot; `edit(name,
  network)` is one undo step; `load` takes a new project; `set_result` and `set_studies` change
  what is saved. Its docstring lists the signals, such as `solve_finished(result, options)`.
- The solver's settings: `host.options()`.
- Long work: `host.jobs.start(work, label=..., on_progress=..., on_done=...)`, see `gui.worker`.
- Another design on the canvas: `host.show_overlay(Overlay(design, baseline, caption))`.
- Drawing anywhere, without a widget: `drawing.painting.paint_picture`, given `host.picture()`
  or `Picture(Scene(network), design)`.
- Plots and colours: `gui.plots` (import it on use), `gui.theme.current()` and
  `host.on_theme_change`. Labels and numbers: `gui.text`. Typed values: `gui.form.FieldForm`.
- Dropped files: `host.accept_files(suffixes, handler)`. Tabs: `host.add_tab`.
"""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QWidget

from netdesigner.drawing.picture import Overlay, Picture
from netdesigner.formats.exports.content.verdict import Verdict
from netdesigner.gui import exchange, study, theme
from netdesigner.gui.actions import Action, ActionTable
from netdesigner.gui.canvas.banner import Message
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.commands.background import IMAGE_SUFFIXES, BackgroundCommands
from netdesigner.gui.commands.edits import EditCommands
from netdesigner.gui.commands.files import FileCommands
from netdesigner.gui.commands.help import HelpCommands
from netdesigner.gui.commands.network import NetworkCommands
from netdesigner.gui.commands.own_design import OwnDesignCommands
from netdesigner.gui.commands.solve import SolveCommands
from netdesigner.gui.commands.view import view_actions
from netdesigner.gui.dialogs import messages
from netdesigner.gui.dialogs.diversity import DiversityDialog
from netdesigner.gui.dialogs.help import application_icon
from netdesigner.gui.dialogs.setup import SetupDialog
from netdesigner.gui.document import Document
from netdesigner.gui.guide import Guide
from netdesigner.gui.panels.inspector import Inspector
from netdesigner.gui.panels.outcome import headline
from netdesigner.gui.panels.solver import SolverPanel
from netdesigner.gui.panels.status import StatusBar
from netdesigner.gui.panels.tabs import Tabs
from netdesigner.gui.panels.toolbar import ToolBar
from netdesigner.gui.recovery import Recovery
from netdesigner.gui.rounds.commands import RoundCommands
from netdesigner.gui.solving import Solving
from netdesigner.gui.tables.table_view import Table
from netdesigner.gui.text import counted, menu_text, number, percent
from netdesigner.gui.worker import Jobs
from netdesigner.model.base.bundled import showpieces
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.solver.options import Options, method_name

Area = Qt.DockWidgetArea

_LAYOUT_VERSION = 1


class MainWindow(QMainWindow):
    """`home` is the folder for the settings and the recovery copies."""

    theme_changed = Signal()
    _files_dropped = Signal(list)

    def __init__(self, home: Path) -> None:
        super().__init__()
        self.settings = QSettings(str(home / "settings.ini"), QSettings.Format.IniFormat, self)
        theme.apply_theme(theme.theme_named(str(self.settings.value("theme"))))
        self._loaded = False
        self.document = Document(self)
        self.jobs = Jobs(self)
        # Created first, so that the canvas has each new network before anything asks it to draw.
        self.canvas = Canvas(self.document)
        self.solving = Solving(self.document, self.jobs)
        self.recovery = Recovery(self.document, self.jobs, home / "recovery")
        self.inspector = Inspector(self.document)
        self.side = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self.side.tabBar().setDrawBase(False)
        self.side.addTab(self.inspector, "Inspector")
        self.solver = SolverPanel(self.document, self.solving)
        self.tabs = Tabs(self.document, self.jobs, self.solving)
        self.status = StatusBar(self.document, self.jobs)
        self.table = ActionTable(self)
        self.guide = Guide(self.canvas, self.solving, self.tabs.problems, self.table, self.log)
        self.files = FileCommands(self)
        self._docks: dict[QWidget, QDockWidget] = {}
        self._add_commands()
        self.toolbar = ToolBar(self.table)
        self._arrange()
        self._connect()
        exchange.install(self)
        study.install(self)
        self.rounds = RoundCommands(self, self)
        self.guide.welcome = (
            *((name, partial(self.files.open, path)) for name, path in showpieces().items()),
            ("Import…", self.table["import"].trigger),
            ("Draw", self.table["new"].trigger),
        )
        self.tabs.import_types.clicked.connect(self.table["import_catalogue"].trigger)
        self.tabs.export_types.clicked.connect(self.table["export_catalogue"].trigger)
        self.document.load(self.document.dossier)
        self._tool_changed()
        self.canvas.setFocus()

    def finish_loading(self) -> None:
        """Load the icons and the plot, which would otherwise delay the first paint."""
        self._loaded = True
        self.table.load_icons()
        self.toolbar.load_icons()
        self.solver.convergence.load_plot()

    def add_actions(self, records: Iterable[Action]) -> None:
        self.table.add(records)

    def refresh_actions(self) -> None:
        self.table.refresh()

    def add_tab(self, widget: QWidget, title: str) -> None:
        self.tabs.insertTab(self.tabs.count() - 1, widget, title)

    def show_tab(self, widget: QWidget, height: int = 0) -> None:
        self.rounds.presenter.leave()
        dock = self._docks[self.tabs]
        dock.show()
        self.tabs.setCurrentWidget(widget)
        if dock.height() < height:
            self.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def show_beside_inspector(self, panel: QWidget, title: str, *, shown: bool) -> None:
        """Put a panel in front of the inspector, with a tab for each, or take it away."""
        if (at := self.side.indexOf(panel)) < 0 and shown:
            self.side.setCurrentIndex(self.side.addTab(panel, title))
        elif at >= 0 and not shown:
            self.side.removeTab(at)

    def options(self) -> Options:
        return self.solving.options

    def picture(self) -> Picture:
        return self.canvas.picture

    def convergence_by_time(self) -> bool:
        return self.solver.convergence.by_time

    def show_overlay(self, overlay: Overlay | None) -> None:
        caption = Message(overlay.caption) if overlay and overlay.caption else None
        self.guide.show_answer(caption, overlay)

    def fit_view(self) -> None:
        self.canvas.fit()

    def on_theme_change(self, callback: Callable[[], object]) -> None:
        self.theme_changed.connect(callback)

    def accept_files(
        self, suffixes: Collection[str], handler: Callable[[list[Path]], object]
    ) -> None:
        self.files.accept_files(suffixes, handler)

    def set_up(self, network_for: Callable[[str], Network] | None = None) -> None:
        def take(network: Network, notes: list[str]) -> None:
            self.document.edit("Set up project", network)
            for note in notes:
                self.log(note)

        network = self.document.network
        kind = network.kind if network.engineering else ""
        dialog = SetupDialog(self, network_for or (lambda _: network), kind)
        dialog.chosen.connect(take)
        dialog.open()

    def choose_diversity(self) -> None:
        DiversityDialog(self, self.document).open()

    def confirm_discard(self) -> bool:
        return self.files.confirm_discard()

    def notify(self, message: str) -> None:
        self.guide.flash(Message(message))

    def log(self, message: str) -> None:
        self.tabs.write(message)

    def show_error(self, error: BaseException) -> None:
        self.log(str(error))
        messages.show_error(self, error)

    def reset_layout(self) -> None:
        for dock in self._docks.values():
            dock.show()
        sides = [self._docks[self.side], self._docks[self.solver]]
        widths = [self.inspector.minimumWidth() + 20, self.solver.minimumWidth() + 20]
        self.resizeDocks(sides, widths, Qt.Orientation.Horizontal)
        self.resizeDocks([self._docks[self.tabs]], [172], Qt.Orientation.Vertical)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.confirm_discard():
            event.ignore()
            return
        self.rounds.presenter.leave()
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.setValue("layout", self.saveState(_LAYOUT_VERSION))
        self.settings.sync()
        self.hide()
        self.solving.abandon()
        self.jobs.close()
        self.recovery.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self._files_dropped.emit([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])
        event.acceptProposedAction()

    def _add_commands(self) -> None:
        table, document = self.table, self.document
        self.network_commands = NetworkCommands(self.canvas, table)
        self.background = BackgroundCommands(self.canvas, self.network_commands.select_tool)
        self.accept_files(IMAGE_SUFFIXES, lambda paths: self.background.place(paths[0]))
        table.add(self.files.actions())
        recent, examples = table.menu("File/Recent", 10), table.menu("File/Examples", 10)
        recent.aboutToShow.connect(lambda: self.files.fill_recent(recent))
        examples.aboutToShow.connect(lambda: self.files.fill_examples(examples))
        table.add(EditCommands(self.canvas).actions())
        table.add(view_actions(self.canvas, self.settings, self._restyle))
        table.add(self.network_commands.actions())
        table.add(self.background.actions())
        table.add(SolveCommands(self.solving, self.jobs, self.guide).actions())
        own = OwnDesignCommands(self, document, self.solving, self.jobs)
        table.add(own.actions())
        self.solver.outcome.switched.connect(
            lambda mine: own.show_own() if mine else own.show_solved(table["solve"].trigger)
        )
        # fmt: off
        table.add([
            Action("rename", "Re&name", self._rename, "Edit", 10, "F2",
                   enabled=lambda: sum(map(len, document.selection)) <= 1),
            Action("demand", "Set &Demand…", self._edit_value, "Network/Nodes", 20, "D",
                   enabled=lambda: document.selection.nodes),
            Action("set_up", "Set &Up Project…", self.set_up, "Network", 30,
                   tip="Say whether the network carries electricity, heat or something else"),
            Action("diversity", "Di&versity of Demand…", self.choose_diversity, "Network", 30,
                   tip="Size for customers who do not all peak at once"),
            Action("catalogue", "Link &Types", lambda: self.show_tab(self.tabs.types), "Network",
                   30, tip="Edit the catalogue of cables or pipes"),
            Action("show_problems", "&Problems", lambda: self.show_tab(self.tabs.problems),
                   "Network", 30),
            Action("reset_layout", "&Reset Layout", self.reset_layout, "View/Panels", 31),
        ])
        # fmt: on
        table.add(HelpCommands(self, table).actions())

    def _arrange(self) -> None:
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setCentralWidget(self.canvas)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        self._dock(self.side, "Inspector", "&Inspector", Area.LeftDockWidgetArea)
        self._dock(self.solver, "Solver", "&Solver", Area.RightDockWidgetArea)
        self._dock(self.tabs, "Tables", "&Tables", Area.BottomDockWidgetArea)
        room = self.screen().availableGeometry().size()
        self.resize(min(1440, room.width()), min(900, room.height()))
        geometry, layout = (self.settings.value(key) for key in ("geometry", "layout"))
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)
        elif room.width() <= 1440 or room.height() <= 900:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        if not isinstance(layout, QByteArray) or not self.restoreState(layout, _LAYOUT_VERSION):
            self.reset_layout()

    def _dock(self, panel: QWidget, key: str, entry: str, area: Qt.DockWidgetArea) -> None:
        """`key` names the dock in saved layouts, and `entry` is its text in the View menu."""
        self._docks[panel] = dock = QDockWidget(entry.replace("&", ""), self)
        dock.setObjectName(key)
        dock.setTitleBarWidget(QWidget())
        dock.setWidget(panel)
        self.addDockWidget(area, dock)
        toggle = Action(
            f"panel_{key.lower()}", entry, lambda: dock.setVisible(dock.isHidden()),
            "View/Panels", 30, checked=lambda: not dock.isHidden(),
        )  # fmt: skip
        self.table.add([toggle])

    def _connect(self) -> None:
        document = self.document
        solving = self.solving
        for signal in (
            document.updated,
            solving.state_changed,
            solving.design_changed,
            self.jobs.changed,
        ):
            signal.connect(self.refresh_actions)
        document.history.indexChanged.connect(self._name_steps)
        document.state_changed.connect(self._show_title)
        document.changed.connect(self._show_title)
        document.remarked.connect(self.notify)
        document.solve_finished.connect(self._log_solve)
        self.jobs.failed.connect(self.show_error)
        self.recovery.failed.connect(self.notify)
        self.canvas.tool_changed.connect(self._tool_changed)
        self.canvas.pointer_moved.connect(self.status.show_pointer)
        self.canvas.edit_requested.connect(self._edit_value)
        self.tabs.reveal_requested.connect(self.canvas.reveal)
        self.tabs.problems.field_requested.connect(self.inspector.focus_link_field)
        self.inspector.kind.clicked.connect(self.table["set_up"].trigger)
        self.inspector.diversity.clicked.connect(self.choose_diversity)
        self.inspector.finished.connect(self.canvas.setFocus)
        # Opening may ask a question, which must not hold up the program that the files came from.
        self._files_dropped.connect(self._open_dropped, Qt.ConnectionType.QueuedConnection)
        QApplication.styleHints().colorSchemeChanged.connect(self._restyle)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._focus_moved)

    def _open_dropped(self, paths: list[Path]) -> None:
        self.files.open_any(paths)

    def _name_steps(self) -> None:
        # The undo stack and the focus still signal while the window is being taken apart.
        if self.isVisible():
            history = self.document.history
            self.table.refresh("undo", "redo")
            for key, step in (("undo", history.undoText()), ("redo", history.redoText())):
                self.table[key].setText(f"&{key.capitalize()} {menu_text(step)}".rstrip())

    def _focus_moved(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(old, Table) != isinstance(new, Table) and self.isVisible():
            self.refresh_actions()

    def _tool_changed(self) -> None:
        self.status.hint.setText(self.canvas.tool.hint)
        self.refresh_actions()

    def _show_title(self) -> None:
        # In a title, Qt takes [*] for the place of its mark, and a doubled one for the text.
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] — netdesigner")
        self.setWindowModified(self.document.modified)

    def _rename(self) -> None:
        if isinstance(table := self.focusWidget(), Table):
            table.edit_current()
        else:
            self._show_inspector().focus_name()

    def _edit_value(self) -> None:
        if self.document.selection:
            self._show_inspector().focus_value()

    def _show_inspector(self) -> Inspector:
        self.rounds.presenter.leave()
        self._docks[self.side].show()
        self.side.setCurrentWidget(self.inspector)
        return self.inspector

    def _restyle(self) -> None:
        theme.apply_theme(theme.theme_named(str(self.settings.value("theme"))))
        if self._loaded:
            self.finish_loading()
        self.solver.restyle()
        self.inspector.refresh()
        self.tabs.problems.refresh()
        self.canvas.redraw()
        self.theme_changed.emit()

    def _log_solve(self, result: Result, options: Options) -> None:
        facts = [headline(Verdict.of(result))]
        if result.cost is not None:
            facts += [f"cost {number(result.cost.total, 10)}", f"gap {percent(result.gap)}"]
        facts += [counted(result.iterations, "iteration"), number(result.seconds, 3, "s")]
        self.log(" ".join([f"{method_name(options)}. {'; '.join(facts)}.", *result.reasons]))
