"""Paths and markers shared by the tests."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
DATA = ROOT / "tests" / "data"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="other people's data is not here")

# Every method, in every form, as arguments of `solve`.
FORMS = [
    {"method": "branch-and-cut"},
    {"method": "oa"},
    {"method": "gbd"},
    {"method": "oa", "textbook": True},
    {"method": "gbd", "textbook": True},
]
