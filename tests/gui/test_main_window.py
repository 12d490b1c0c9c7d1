from PySide6.QtWidgets import QTextBrowser

from netdesigner import __version__
from netdesigner.model.bundled import examples


def test_the_opening_example_offers_the_next_step(user):
    user.window.files.open(examples()[0])
    assert "example" in user.banner
    assert user.canvas.banner.buttons[0].text() == "Solve"
    assert user.document.path is None


def test_about_names_the_version_the_licences_and_the_dissertation(window):
    window.table["about"].trigger()
    page = window.findChild(QTextBrowser).toPlainText()
    assert all(words in page for words in (__version__, "LGPL", "Dias"))
