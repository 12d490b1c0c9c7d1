import subprocess
import sys

import netdesigner
from netdesigner.gui import recovery
from tests.gui.networks import village
from tests.gui.user import User, wait_until
from tests.support import ROOT

_WORK = """
import sys
from pathlib import Path
from netdesigner.gui.app import create_application
from netdesigner.gui.main_window import MainWindow

application = create_application()
window = MainWindow(Path(sys.argv[1]))
window.show()
window.files.open(Path(sys.argv[2]))
window.document.select(["farm"])
window.table["duplicate"].trigger()
application.exec()
"""


def test_work_is_offered_after_the_process_is_killed(make_window, tmp_path):
    path, copies = tmp_path / "village.netdesign", tmp_path / "home" / "recovery"
    netdesigner.save(village(), path)
    window = make_window()
    with subprocess.Popen([sys.executable, "-c", _WORK, copies.parent, path], cwd=ROOT) as process:
        try:
            wait_until(lambda: list(copies.glob("[!.]*.netdesign")) or process.poll() is not None)
            assert window.recovery.orphan() is None, "a running window keeps its copy"
        finally:
            process.kill()
    asked = User(window).answer("Recover")
    window.files.offer_recovery(window.recovery)
    assert "village.netdesign" in asked[0]
    assert (len(window.document.network.nodes), window.document.path) == (5, path)
    assert window.isWindowModified()
    assert window.files.save()
    assert netdesigner.load(path).extra == {}
    assert list(copies.glob("*.netdesign")) == []


def test_the_copy_follows_edits_and_goes_when_they_are_discarded(make_window, monkeypatch):
    monkeypatch.setattr(recovery, "DELAY_MS", 10)
    user = User(make_window())
    copy = user.window.recovery.copy
    for count in (1, 2):
        user.double_click(100 * count + 200j)
        wait_until(lambda count=count: copy.exists() and len(netdesigner.load(copy).nodes) == count)
    user.answer("Discard")
    user.window.close()
    assert list(copy.parent.iterdir()) == []


def test_a_damaged_copy_is_reported_and_kept(user):
    folder = user.window.recovery.copy.parent
    folder.mkdir(parents=True)
    (folder / "old.netdesign").write_text("{")
    user.window.files.offer_recovery(user.window.recovery)
    assert "cannot be recovered" in user.read_message()
    assert [path.name for path in folder.iterdir()] == ["old.damaged"]


def test_a_copy_that_cannot_be_written_is_reported(make_window, monkeypatch, tmp_path):
    monkeypatch.setattr(recovery, "DELAY_MS", 10)
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "recovery").write_text("a file where the folder should be")
    user = User(make_window())
    user.double_click(100 + 200j)
    wait_until(lambda: "No recovery copy" in user.banner)
    assert len(user.network.nodes) == 1
