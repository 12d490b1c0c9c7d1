import sys

import pytest

from netdesigner.cli import main, window

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the checks are for Linux")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solv", "a.netdesign", "--json"], "neither a command nor a file; did you mean solve?"),
        (["zzz"], "the commands are solve, import"),
        (["absent.netdesign"], "absent.netdesign: there is no such file"),
        ([__file__, "--json"], "netdesigner solve FILE"),
    ],
)
def test_a_mistyped_command_line_is_explained(words, message, capsys):
    assert main(words) == 2
    assert message in capsys.readouterr().err


@on_linux
def test_a_missing_display_is_explained(monkeypatch, capsys):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    assert "needs a display" in capsys.readouterr().err


@on_linux
def test_missing_libraries_come_with_the_command_that_installs_them(monkeypatch, capsys):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", "unused")
    monkeypatch.setattr(window, "_loads", lambda name: "cursor" not in name and "EGL" not in name)
    assert main([]) == 2
    assert "sudo apt install libegl1 libxcb-cursor0\n" in capsys.readouterr().err
