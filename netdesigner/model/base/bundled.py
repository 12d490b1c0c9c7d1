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


def showpieces() -> dict[str, Path]:
    """The examples that the welcome banner offers, by the text of their buttons."""
    names = {
        "400 V village": "6-village",
        "Heat network": "7-heat-network",
        "Wind farm": "8-wind-farm",
    }
    return {text: resource("examples", f"{name}.netdesign") for text, name in names.items()}
