"""What the stand-alone program runs. It also stands in for `python` in the helper processes."""

import hashlib
import multiprocessing
import os
import sys
from pathlib import Path

import platformdirs


def cache_folder(executable: str) -> Path:
    """Outside the bundle, which may be read-only, and one for each executable.

    numba ties a frozen program's cache to its executable, so two would overwrite each other's.
    """
    key = hashlib.sha256(os.fsencode(executable)).hexdigest()[:16]
    return platformdirs.user_cache_path("netdesigner") / f"numba-{key}"


if __name__ == "__main__":
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder(sys.executable)))
    multiprocessing.freeze_support()
    if sys.argv[1:] == ["-m", "netdesigner.solver.kernels"]:
        from netdesigner.solver.kernels import compile_for_others

        compile_for_others()
    else:
        from netdesigner.cli import main

        sys.exit(main())
