"""Hot loops, written once and run either by the interpreter or compiled by numba.

Both ways give the same answers. Loading numba takes about a second, so small solves never wait
for it. The first compilation takes far longer and holds the GIL, so a separate process does it
and leaves the machine code in numba's cache. It does so again if the cache is lost.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent import futures
from contextlib import nullcontext
from functools import cache
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

# A module comes after those whose helpers it imports.
_MODULES = (
    "paths", "flows", "ascent", "annealing", "gradient", "chain_costs", "knapsacks", "commodities",
    "q_trees", "regrouping", "serving", "sizing", "tapering", "chain_hulls", "drop_paths",
)  # fmt: skip
# These allocate nothing, and their sums may be taken in any order.
_LEAN = {"knapsacks", "commodities", "drop_paths"}
_SCALARS = {int: "int64", float: "float64", bool: "boolean"}
_WORTH_LOADING_SECONDS = 0.5
# A compiling process renews its claim every second. One that has not for this long is dead.
_CLAIM_SECONDS = 10

_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_lock = threading.Lock()
_loader: threading.Thread | None = None
_compiler: subprocess.Popen[bytes] | None = None
_interpreted_seconds = 0.0


def run(kernel: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
    """Call the kernel, compiled if that is ready."""
    global _interpreted_seconds
    if _compiled:
        return _compiled[kernel](*args, **kwargs)
    began = time.perf_counter()
    answer = kernel(*args, **kwargs)
    _interpreted_seconds += time.perf_counter() - began
    if _interpreted_seconds > _WORTH_LOADING_SECONDS:
        warm_up()
    return answer


def ready() -> bool:
    return bool(_compiled)


def warm_up() -> None:
    """Start loading or compiling the kernels, and return at once."""
    global _loader
    with _lock:
        if _loader is None and (_stamp().exists() or not _compiling_elsewhere()):
            _loader = threading.Thread(target=_load_in_background, name="netdesigner-kernels")
            _loader.start()


def wait(stop_if_due: Callable[[], None], even_to_compile: bool) -> bool:
    """Wait for the compiled kernels, and say whether they are ready. `stop_if_due` may end it."""
    while not _compiled:
        warm_up()
        with _lock:  # A loader that finds the cache lost withdraws under the lock.
            if _loader is None and not even_to_compile:
                return False
            if _loader is not None and not _loader.is_alive():
                return ready()
        stop_if_due()
        time.sleep(0.01)
    return True


def load() -> None:
    """Compile the kernels, or fetch them from the cache, in this thread."""
    import numba

    loaded: dict[Callable[..., Any], Callable[..., Any]] = {}
    helpers: dict[Callable[..., Any], Callable[..., Any]] = {}
    for name in _MODULES:
        module = import_module(f"{__name__}.{name}")
        scope = dict(vars(module))  # The compiled copies must call one another.
        for label, function in vars(module).items():
            if not isinstance(function, FunctionType):
                continue
            if function.__module__ != module.__name__:
                scope[label] = helpers.get(function, function)
                continue
            copy = FunctionType(function.__code__, scope, label)
            options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
            if name in _LEAN:
                options |= {"fastmath": {"reassoc", "nsz"}, "_nrt": False, "forceinline": True}
            if label.startswith("_"):
                scope[label] = helpers[function] = numba.njit(**options)(copy)
            else:
                compiler = numba.njit(_signature(function), cache=True, **options)
                scope[label] = loaded[function] = compiler(copy)
    _compiled.update(loaded)
    _stamp().touch()


def _load_in_background() -> None:
    """Compile here only as a last resort, once a process of our own has tried."""
    global _loader
    from netdesigner.solver.kernels.cache_only import NotCached, cache_only

    try:
        with cache_only() if _compiler is None and _stamp().exists() else nullcontext():
            load()
    except NotCached:
        _stamp().unlink(missing_ok=True)
        with _lock:
            _loader = None
        warm_up()


def compile_for_others() -> None:
    """Fill numba's cache, and let other processes know to wait for that."""
    with futures.ThreadPoolExecutor(1) as pool:
        job = pool.submit(load)
        while not futures.wait([job], timeout=1).done:
            _claim().touch()
    _claim().unlink(missing_ok=True)
    job.result()


def _claim() -> Path:
    return _stamp().with_suffix(".compiling")


def _signature(function: FunctionType) -> tuple[Any, ...]:
    hints = function.__annotations__
    return tuple(_compiled_type(hint) for name, hint in hints.items() if name != "return")


def _compiled_type(hint: Any) -> Any:
    from numba import types

    if hint in _SCALARS:
        return getattr(types, _SCALARS[hint])
    if hasattr(hint, "__metadata__"):
        element, dimensions = hint.__metadata__
        return types.Array(getattr(types, element), dimensions, "C")
    members = [_compiled_type(member) for member in hint.__annotations__.values()]
    return types.BaseTuple.from_types(members, hint)  # A NamedTuple of the above.


def _compiling_elsewhere() -> bool:
    """Have another process compile, unless one already is or ours has failed."""
    global _compiler
    if _compiler is not None:
        return _compiler.poll() is None
    claim = _claim()
    try:
        if claim.exists() and time.time() - claim.stat().st_mtime < _CLAIM_SECONDS:
            return True
        claim.touch()
        root = str(Path(__file__).parents[3])
        _compiler = subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=root,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return False
    return True


@cache
def _stamp() -> Path:
    """A file whose existence says that numba's cache holds these very kernels."""
    from importlib.util import find_spec

    import platformdirs

    numba = find_spec("numba")
    files = [Path(__file__).with_name(f"{name}.py") for name in _MODULES]
    files += [Path(sys.executable), Path((numba and numba.origin) or "")]
    facts = [(str(file), file.stat().st_mtime_ns) for file in files if file.exists()]
    key = repr((facts, os.environ.get("NUMBA_CACHE_DIR")))
    folder = platformdirs.user_cache_path("netdesigner")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        folder = Path(tempfile.gettempdir())
    if not os.access(folder, os.W_OK):
        folder = Path(tempfile.gettempdir())
    return folder / f"netdesigner-kernels-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
