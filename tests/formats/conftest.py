import pytest

from netdesigner.formats.imports import import_files
from tests.support import DATA


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def imported(write):
    """Imports files given as {name: content}."""
    return lambda files, **options: import_files([write(*f) for f in files.items()], **options)


@pytest.fixture
def trouble():
    """Imports a file of tests/data/troubles, or all the files of a folder there."""

    def trouble(*names, **options):
        paths = [DATA / "troubles" / name for name in names]
        return import_files([f for p in paths for f in sorted(p.glob("*")) or [p]], **options)

    return trouble
