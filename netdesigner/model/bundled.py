"""Where the examples and icons that ship with the program are."""

from importlib.resources import files
from pathlib import Path


def resource(*parts: str) -> Path:
    """A path under resources/, which is inside an installed package and beside a checkout's."""
    package = Path(str(files("netdesigner")))
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources").joinpath(*parts)


def examples() -> list[Path]:
    """The example networks, with the one that the window opens on first."""
    return sorted(resource("examples").glob("*.netdesign"))
