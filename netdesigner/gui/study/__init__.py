"""The Study tab."""

from netdesigner.gui.host import Host


def install(host: Host) -> None:
    """Add this package's actions and widgets to the window."""
