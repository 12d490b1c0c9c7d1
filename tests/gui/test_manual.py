import re

from PySide6.QtCore import QUrl

from netdesigner.gui.dialogs.manual import Manual, anchor_of, manual_pages


def open_manual(user):
    user.press("F1")
    return user.window.findChild(Manual)


def test_help_opens_the_manual_and_a_link_leads_to_its_heading_and_back(user):
    manual = open_manual(user)
    assert manual.isVisible()
    assert manual.text.toPlainText().startswith("The editor")
    manual.text.anchorClicked.emit(QUrl("formats.md#exporting"))
    assert manual.contents.currentItem().text() == "File formats"
    assert manual.text.cursorForPosition(manual.text.rect().topLeft()).block().text() == "Exporting"
    manual.back.click()
    assert (manual.page.name, manual.back.isEnabled()) == ("editor.md", False)


def test_a_search_goes_on_to_other_pages(user):
    manual = open_manual(user)
    user.type("libxcb-cursor0", manual.search)
    assert manual.text.textCursor().selectedText() == "libxcb-cursor0"
    user.type("no such words", manual.search)
    assert manual.note.text() == "The manual does not have those words."


def test_every_link_leads_to_something_that_is_installed():
    pages = {page.name: page.read_text("utf-8") for page in manual_pages()}
    for name, text in pages.items():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            if not target.startswith("../resources/"):
                headings = re.findall(r"^#+ (.*)", pages[target or name], re.M)
                assert not anchor or anchor in map(anchor_of, headings), (name, target, anchor)


def test_every_page_is_shown_with_all_its_words(user):
    manual = open_manual(user)
    for page, text in manual.pages.items():
        manual.go_to(page)
        written = re.findall(r"[a-z]{4,}", re.sub(r"\]\([^)]*\)|```\w+", " ", text))
        assert set(written) - set(re.findall(r"[a-z]{4,}", manual.text.toPlainText())) == set()
