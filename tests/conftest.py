import os

import pytest

from netdesigner.solver import kernels

os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture
def compiled():
    assert kernels.wait(lambda: None, even_to_compile=True)
