"""The `netdesigner` command."""

from netdesigner.cli.main import main

__all__ = ["main"]
