"""Paths and markers shared by the tests."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
DATA = ROOT / "tests" / "data"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="other people's data is not here")


def share_for(form, count):
    """How many of `count` seeded cases a method gets. The slower it is, the fewer."""
    return count // (4 if form.get("textbook") else 1 if form["method"] == "branch-and-cut" else 2)


# Every method, in every form, as arguments of `solve`.
FORMS = [
    {"method": "branch-and-cut"},
    {"method": "oa"},
    {"method": "gbd"},
    {"method": "oa", "textbook": True},
    {"method": "gbd", "textbook": True},
]
