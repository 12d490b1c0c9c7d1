"""The printable part of a page, in pixels at 96 to the inch. A4 is then 794 × 1123."""

from PySide6.QtCore import QRectF

from netdesigner.model.report_settings import PAPERS

# What a plan's page needs above the plan for its title, and below it for a note.
PLAN_TITLE, PLAN_NOTE = 30, 20
_SIDE, _TOP, _BOTTOM = 60, 56, 72


def page_body(paper: str, landscape: bool = False) -> QRectF:
    width, height = (round(mm * 96 / 25.4) for mm in sorted(PAPERS[paper], reverse=landscape))
    return QRectF(_SIDE, _TOP, width - 2 * _SIDE, height - _TOP - _BOTTOM)


def plan_size(paper: str, landscape: bool) -> tuple[int, int]:
    body = page_body(paper, landscape)
    return round(body.width()), round(body.height()) - PLAN_TITLE - PLAN_NOTE
