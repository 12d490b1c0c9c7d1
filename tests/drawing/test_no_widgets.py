"""The one rule of the layers that import-linter cannot state: it sees PySide6 only as a whole."""

import ast

import pytest

from tests.support import ROOT


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", ["drawing", "reports"])
def test_no_module_imports_qt_widgets(package):
    paths = (ROOT / "netdesigner" / package).rglob("*.py")
    qt = [(p.name, name) for p in paths for name in imported_names(p) if name.startswith("PySide6")]
    assert qt
    assert [(file, name) for file, name in qt if "Widgets" in name] == []
