"""What the stand-alone program runs. It also stands in for `python` in the helper processes."""

import multiprocessing
import os
import sys

import platformdirs

if __name__ == "__main__":
    # The bundle's own folder may be read-only.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(platformdirs.user_cache_path("netdesigner")))
    multiprocessing.freeze_support()
    if sys.argv[1:] == ["-m", "netdesigner.solver.kernels"]:
        from netdesigner.solver.kernels import compile_for_others

        compile_for_others()
    else:
        from netdesigner.cli import main

        sys.exit(main())
