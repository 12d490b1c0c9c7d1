"""The manual: the Markdown pages of docs/, shown inside the application."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import (
    QGridLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QTextBrowser,
    QWidget,
)

from netdesigner.gui import theme
from netdesigner.gui.text import plain_label
from netdesigner.model.base.bundled import resource

# These lead the contents. Any other page follows, in the order of the alphabet.
_FIRST = (
    "editor", "maps", "engineering", "reports", "studies", "teaching", "formats", "cost-model",
    "command-line", "python", "methods",
)  # fmt: skip


def manual_pages() -> list[Path]:
    """docs/ lies beside resources/, in a checkout, a wheel and a bundle alike."""
    rank = {name: at for at, name in enumerate(_FIRST)}
    pages = resource().with_name("docs").glob("*.md")
    return sorted(pages, key=lambda page: (rank.get(page.stem, len(rank)), page.name))


def anchor_of(heading: str) -> str:
    """What a link calls that heading, as on GitHub."""
    return re.sub(r"[^\w\- ]", "", heading.casefold()).replace(" ", "-")


class Manual(QWidget):
    """A window of its own, so that it can stay open beside the work."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("netdesigner manual")
        self.pages = {page: page.read_text("utf-8") for page in manual_pages()}
        self.page: Path | None = None
        self._visited: list[tuple[Path, int]] = []
        self.contents = QListWidget()
        self.contents.setAccessibleName("Contents")
        self.contents.setFixedWidth(210)
        self.contents.setWordWrap(True)
        self.contents.setStyleSheet("QListView { outline: 0 } QListView::item { padding: 5px }")
        self.contents.addItems(
            [text.partition("\n")[0].lstrip("# ") for text in self.pages.values()]
        )
        self.contents.currentRowChanged.connect(lambda row: self.go_to([*self.pages][row]))
        self.text = QTextBrowser(openLinks=False)
        self.text.anchorClicked.connect(self.follow)
        self.back = QPushButton("Back")
        self.back.clicked.connect(self._go_back)
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.returnPressed.connect(self._find_next)
        self.note = plain_label(role="muted")
        self.search.textChanged.connect(self.note.clear)
        grid = QGridLayout(self)
        grid.addWidget(self.search, 0, 0)
        grid.addWidget(self.back, 0, 1)
        grid.addWidget(self.note, 0, 2)
        grid.addWidget(self.contents, 1, 0)
        grid.addWidget(self.text, 1, 1, 1, 2)
        grid.setColumnStretch(2, 1)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Back, self, self.back.click)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)
        self.resize(1040, min(820, self.screen().availableGeometry().height() - 90))
        self.contents.setCurrentRow(0)
        self.text.setFocus()

    def go_to(self, page: Path, anchor: str = "") -> None:
        if self.page is not None:
            self._visited.append((self.page, self.text.verticalScrollBar().value()))
        self._show(page)
        document = self.text.document()
        for block in _blocks(document):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                self._scroll_to(round(document.documentLayout().blockBoundingRect(block).top()))
                break

    def follow(self, link: QUrl) -> None:
        """A link to anything but a page of the manual is for the desktop to open."""
        assert self.page is not None
        if not link.isRelative():
            QDesktopServices.openUrl(link)
        elif (target := self.page.parent / (link.path() or self.page.name)) in self.pages:
            self.go_to(target, link.fragment())
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(target.resolve())):
            self.note.setText(f"No program opens {target.name}.")

    def restyle(self) -> None:
        if self.page is not None:
            place = self.text.verticalScrollBar().value()
            self._show(self.page)
            self._scroll_to(place)

    def _show(self, page: Path) -> None:
        self.page = page
        # It is styled before it is shown, or each change would lay the page out again.
        document = _read(self.pages[page])
        document.setParent(self.text)
        document.setDefaultFont(self.text.font())
        document.setBaseUrl(QUrl.fromLocalFile(page))
        _style(document)
        old = self.text.document()
        ours = old.parent() is self.text
        self.text.setDocument(document)
        if ours:
            old.deleteLater()
        self.back.setEnabled(bool(self._visited))
        self.contents.blockSignals(True)
        self.contents.setCurrentRow([*self.pages].index(page))
        self.contents.blockSignals(False)

    def _scroll_to(self, top: int) -> None:
        self.text.document().documentLayout().documentSize()  # This finishes the layout.
        self.text.verticalScrollBar().setValue(top)

    def _go_back(self) -> None:
        page, place = self._visited.pop()
        self._show(page)
        self._scroll_to(place)

    def _find_next(self) -> None:
        """Further down this page, and then on each of the others in turn."""
        words, pages = self.search.text().strip(), [*self.pages]
        if not words or self.page is None or self.text.find(words):
            return
        after = pages.index(self.page) + 1
        for page in pages[after:] + pages[:after]:
            document = _read(self.pages[page])  # A cursor is null once its document is gone.
            if not document.find(words).isNull():
                self.go_to(page)
                self.text.find(words)
                return
        self.note.setText("The manual does not have those words.")


def _read(markdown: str) -> QTextDocument:
    # Qt puts an empty line into a table that directly follows a block of code.
    parted = markdown.replace("```\n\n|", "```\n\n\u200b\n\n|")
    document, features = QTextDocument(), QTextDocument.MarkdownFeature
    document.setMarkdown(parted, features.MarkdownDialectGitHub | features.MarkdownNoHTML)
    return document


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _style(document: QTextDocument) -> None:
    """Qt reads Markdown without a style sheet, so spacing and rules are set here."""
    colours = theme.current()
    document.setDocumentMargin(22)
    for block in _blocks(document):
        cursor, shape = QTextCursor(block), block.blockFormat()
        if shape.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            shape.setBackground(QColor(colours.window))
            shape.setNonBreakableLines(False)
        elif level := shape.headingLevel():
            shape.setTopMargin(0 if level == 1 else 22)
            shape.setBottomMargin(8)
        elif cursor.currentTable() is None:
            shape.setLineHeight(118, shape.LineHeightTypes.ProportionalHeight.value)
            shape.setTopMargin(3 if block.textList() else 8)
        cursor.setBlockFormat(shape)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            frame = table.format()
            frame.setBorderCollapse(True)
            frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            frame.setBorder(1)
            frame.setBorderBrush(QColor(colours.border))
            frame.setCellPadding(5)
            frame.setTopMargin(8)
            frame.setBottomMargin(8)
            frame.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
            table.setFormat(frame)
            for cell in (table.cellAt(0, column) for column in range(table.columns())):
                head = cell.format()
                head.setBackground(QColor(colours.window))
                cell.setFormat(head)
