"""Add netdesigner to a Linux desktop's menu, and open .netdesign files with it.

    python3 packaging/install_desktop.py [PROGRAM]

PROGRAM is an installed or bundled `netdesigner`. Without it, the entry runs this checkout.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def quoted(word: object) -> str:
    """An argument of a desktop entry's Exec key, in which a backslash is itself escaped."""
    text = re.sub(r'(["`$\\])', r"\\\1", str(word)).replace("\\", "\\\\").replace("%", "%%")
    return f'"{text}"'


def main(words: list[str]) -> None:
    if words and not (program := shutil.which(words[0])):
        sys.exit(f"{words[0]} is not a program that can be run")
    command = [Path(str(program)).absolute()] if words else [sys.executable, HERE / "run.py"]
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    entry = (HERE / "netdesigner.desktop").read_text(encoding="utf-8")
    entry = entry.replace("Exec=netdesigner", "Exec=" + " ".join(map(quoted, command)))
    icon = HERE.parent / "resources" / "icons" / "netdesigner.svg"
    for place, content in {
        "applications/netdesigner.desktop": entry.encode(),
        "mime/packages/netdesigner.xml": (HERE / "netdesigner-mime.xml").read_bytes(),
        "icons/hicolor/scalable/apps/netdesigner.svg": icon.read_bytes(),
    }.items():
        (data / place).parent.mkdir(parents=True, exist_ok=True)
        (data / place).write_bytes(content)
        print(f"wrote {data / place}")
    for tool, folder in (
        ("update-mime-database", "mime"),
        ("update-desktop-database", "applications"),
    ):
        if shutil.which(tool):
            subprocess.run([tool, data / folder], check=True)
        else:
            print(f"{tool} is missing, so the file association may not work", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
