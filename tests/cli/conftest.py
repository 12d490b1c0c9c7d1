import pytest


@pytest.fixture(autouse=True)
def application_for_widgets(qapp):
    """Otherwise a picture export would start Qt without widgets, which later tests need."""
