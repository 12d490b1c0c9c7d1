"""The theme that the window has now, and how it styles the widgets and their icons."""

from dataclasses import asdict
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from netdesigner.drawing.theme import DARK, LIGHT, Theme, mixed
from netdesigner.model.base.bundled import resource

_STYLE = Template("""
QMainWindow::separator { background: $border; width: 1px; height: 1px; }
QMainWindow::separator:hover { background: $accent; }
QMenuBar { background: $window; padding: 2px 4px 0; }
QMenuBar::item { padding: 3px 9px; border-radius: 4px; background: transparent; }
QMenuBar::item:selected { background: $hover; }
QMenu { background: $base; border: 1px solid $border; padding: 4px; }
QMenu::item { padding: 3px 22px 3px 8px; border-radius: 4px; }
QMenu::item:selected { background: $tint; color: $text; }
QMenu::item:disabled { color: $faint; }
QMenu::icon, QMenu::indicator { width: 14px; height: 14px; padding-left: 6px; }
QMenu::indicator:checked { image: url("$icons/chosen.svg"); }
QMenu::separator { height: 1px; background: $border; margin: 4px 6px; }
QToolBar { background: $window; border: 0; border-bottom: 1px solid $border; padding: 3px 8px;
    spacing: 2px; }
QToolBar::separator { background: $border; width: 1px; margin: 6px 7px; }
QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 4px; }
QToolButton:hover { background: $hover; }
QToolButton:checked, QToolButton:pressed { background: $tint; }
QToolButton:focus { border-color: $accent; }
QPushButton, QToolButton[role="plain"], QToolButton[role="primary"] { background: $base;
    border: 1px solid $border; border-radius: 5px; padding: 4px 12px; }
QPushButton:hover, QToolButton[role="plain"]:hover { background: $hover; }
QPushButton:focus { border-color: $accent; }
QPushButton[role="choice"] { padding: 8px 12px; }
QPushButton[role="choice"]:checked { background: $tint; border-color: $accent; font-weight: 600; }
QPushButton:default, *[role="primary"], QToolButton[role="primary"] { background: $accent;
    border-color: $accent; color: $on_accent; font-weight: 600; }
QPushButton:default:hover, QPushButton:default:focus, QToolButton[role="primary"]:hover {
    border-color: $text; }
QPushButton:disabled, QToolButton[role="plain"]:disabled, QToolButton[role="primary"]:disabled {
    background: $window; border-color: $border; color: $faint; }
QLineEdit, QComboBox { background: $base; border: 1px solid $border; border-radius: 4px;
    padding: 2px 5px; }
QLineEdit:focus, QComboBox:focus { border-color: $accent; }
QLineEdit:disabled, QComboBox:disabled { background: $window; color: $faint; }
QAbstractSpinBox QLineEdit, QComboBox QLineEdit { border: 0; padding: 0; }
QTableView QLineEdit, QTableView QComboBox { border-radius: 0; padding: 0 3px; }
QComboBox { combobox-popup: 0; }
QComboBox::drop-down { border: 0; width: 20px; }
QComboBox::down-arrow { image: url("$icons/chevron.svg"); width: 12px; height: 12px; }
QComboBox QAbstractItemView { border: 1px solid $border; background: $base; outline: 0;
    selection-background-color: $tint; selection-color: $text; }
QCheckBox::indicator, QAbstractItemView::indicator { width: 13px; height: 13px;
    border: 1px solid $faint; border-radius: 3px; background: $base; }
QCheckBox::indicator:focus { border-color: $text; }
QCheckBox::indicator:disabled { border-color: $border; background: $window; }
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked { background: #1f7ad6;
    image: url("$icons/tick.svg"); }
QCheckBox::indicator:indeterminate { background: $faint; }
QRadioButton::indicator { width: 13px; height: 13px; border: 1px solid $faint; border-radius: 7px;
    background: $base; }
QRadioButton::indicator:focus { border-color: $text; }
QRadioButton::indicator:checked { width: 7px; height: 7px; border: 4px solid #1f7ad6;
    background: white; }
QTabWidget::pane { border: 0; border-top: 1px solid $border; }
QTabBar::tab { padding: 5px 12px; border: 0; border-bottom: 2px solid transparent; color: $muted; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTableView, QListView, QTreeView, QPlainTextEdit, QTextBrowser { border: 0; background: $base;
    gridline-color: $hover; selection-background-color: $tint; selection-color: $text; }
QTableView::item { padding: 0 3px; }
QTableView::item:selected, QListView::item:selected { background: $tint; color: $text; }
QHeaderView { background: $base; }
QHeaderView::section { background: $base; color: $muted; border: 0; padding: 3px 6px;
    border-bottom: 1px solid $border; border-right: 1px solid $hover; }
QTableCornerButton::section { background: $base; border: 0; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QDialogButtonBox QPushButton { min-width: 52px; }
QFileDialog #backButton { qproperty-icon: url("$icons/back.svg"); }
QFileDialog #forwardButton { qproperty-icon: url("$icons/forward.svg"); }
QFileDialog #toParentButton { qproperty-icon: url("$icons/up.svg"); }
QScrollArea { border: 0; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 11px; }
QScrollBar:horizontal { height: 11px; }
QScrollBar::handle { background: $candidate; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QStatusBar { border-top: 1px solid $border; }
QStatusBar::item { border: 0; }
QProgressBar { border: 0; border-radius: 3px; background: $hover; text-align: center; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QToolTip { background: $base; color: $text; border: 1px solid $border; padding: 4px; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="warning"] { color: $warning; }
QLabel[role="error"] { color: $error; }
QLabel[role="figure"] { font-size: 18pt; font-weight: 600; }
QLabel[role="small"] { color: $muted; font-size: 11px; }
QLabel[role="formula"] { font-style: italic; }
QFrame[role="unlit"] { border: 1px solid transparent; }
QFrame[role="card"] { background: $base; border: 1px solid $border; border-radius: 7px; }
QFrame[role="banner"] { background: $tint; border: 1px solid $tint; border-radius: 7px; }
QFrame[role="alert"] { background: $base; border: 1px solid $error; border-radius: 7px; }
""")

_applied: list[Theme] = []


def current() -> Theme:
    return _applied[0] if _applied else LIGHT


def theme_named(name: str) -> Theme:
    """The theme "light" or "dark"; for any other name, the one that suits the desktop."""
    if name not in ("light", "dark"):
        return DARK if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
    return DARK if name == "dark" else LIGHT


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon, such as "play", in the theme's colours."""
    import qtawesome

    theme = current()
    faint = mixed(theme.muted, theme.window, 0.5)
    on = colour or theme.accent
    colours = {"color_on": on, "color_on_active": on, "color_disabled": faint}
    return qtawesome.icon(f"mdi6.{name}", color=colour or theme.text, **colours)


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    if _applied == [theme] or not isinstance(application, QApplication):
        return
    if not _applied:
        application.setStyle("Fusion")
    _applied[:] = [theme]
    faint = mixed(theme.muted, theme.window, 0.35)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.base, (role.Base, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
        (faint.name(), (role.PlaceholderText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, faint)
    application.setPalette(palette)
    icons = resource("icons").as_posix()
    application.setStyleSheet(_STYLE.substitute(asdict(theme), faint=faint.name(), icons=icons))
