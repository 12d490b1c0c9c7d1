import pytest

from netdesigner.formats.imports import import_files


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
