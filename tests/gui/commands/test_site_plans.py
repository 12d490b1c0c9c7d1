import pytest
from PySide6.QtGui import QImage

from tests.support import DATA


@pytest.mark.parametrize(
    ("name", "shape"), [("a1_300dpi.png", 7016 / 9933), ("exif_rotated.jpg", 20 / 40)]
)
def test_a_large_or_turned_site_plan_is_shown_upright(window, name, shape):
    window.files.open_any([DATA / "troubles" / "maps" / name])
    plan = window.document.background
    image = QImage.fromData(plan.image)
    assert image.width() / image.height() == pytest.approx(shape, rel=1e-3)
    assert plan.width / plan.height == pytest.approx(shape, rel=1e-3)
