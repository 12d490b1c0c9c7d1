"""Importing and exporting from the window."""

from netdesigner.gui.host import Host


def install(host: Host) -> None:
    """Add this package's actions to the window."""
    from netdesigner.gui.exchange.commands import Exchange

    Exchange(host).install()
