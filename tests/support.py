"""Paths and markers shared by the tests."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
DATA = ROOT / "tests" / "data"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="other people's data is not here")
