"""Reading back what an exported picture or report shows."""

import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

from PySide6.QtGui import QColor, QImage


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def words_in(path):
    if path.suffix == ".pdf":
        text = subprocess.check_output(
            ["pdftotext", "-enc", "UTF-8", "-layout", path, "-"]
        ).decode()
        text = text.replace("\ufb01", "fi").replace("\ufb02", "fl")  # the font's ligatures
    elif path.suffix == ".svg":
        text = " ".join(ElementTree.parse(path).getroot().itertext())
    else:
        text = " ".join(Page(path).texts)
    return " ".join(text.split())


def colours_in(path):
    image = QImage(str(path))
    spots = ((x, y) for x in range(0, image.width(), 3) for y in range(0, image.height(), 3))
    return {QColor(image.pixel(*spot)).name() for spot in spots}
