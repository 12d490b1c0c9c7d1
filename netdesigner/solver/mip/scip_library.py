"""A few functions of SCIP's C library, called directly because a live window needs them.

PySCIPOpt cannot interrupt a running LP, and it holds the GIL through strong branching and through
an LP of its own. Where the library cannot be found, a stop waits for the LP to end, and PySCIPOpt
does the rest.
"""

import ctypes
from functools import cache
from pathlib import Path
from typing import Any

from pyscipopt import LP, Model, scip

_pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
# The arguments below are those of this major version.
_KNOWN_VERSION = 10
_OKAY = 1


@cache
def _library() -> ctypes.CDLL | None:
    extension = Path(scip.__file__)
    for path in (extension, *extension.parents[1].glob("pyscipopt.libs/*scip*.dll")):
        try:
            library = ctypes.CDLL(str(path))
            if library.SCIPmajorVersion() == _KNOWN_VERSION:
                return library
        except (OSError, AttributeError):
            continue
    return None


def _address(model: Model) -> ctypes.c_void_p:
    return ctypes.c_void_p(_pointer_in(model.to_ptr(False), b"scip"))


def interrupt_lp(model: Model) -> None:
    if (library := _library()) is not None:
        library.SCIPinterruptLP(_address(model), 1)


def solve_lp(lp: LP, dual: bool) -> None:
    """Run the simplex method while other threads go on."""
    library, interface = _library(), _interface(lp)
    if library is None or interface is None:
        lp.solve(dual=dual)
    elif (library.SCIPlpiSolveDual if dual else library.SCIPlpiSolvePrimal)(interface) != _OKAY:
        raise RuntimeError("SCIP could not solve the LP")


def _interface(lp: LP) -> ctypes.c_void_p | None:
    """SCIP's pointer, which PySCIPOpt keeps to itself; None unless the object is laid out as known.

    After Python's own header it holds just that pointer and its name.
    """
    fields = ctypes.c_void_p * 2
    if LP.__basicsize__ != object.__basicsize__ + ctypes.sizeof(fields):
        return None
    pointer, name = fields.from_address(id(lp) + object.__basicsize__)
    return ctypes.c_void_p(pointer) if name == id(lp.name) else None


def strong_branch(model: Model, variable: Any, pivots: int) -> tuple[float, float]:
    """Estimates of the LP's value with the fractional variable rounded down, and up."""
    if (library := _library()) is None:
        return model.getVarStrongbranch(variable, pivots, idempotent=True)[:2]
    down, up, failed = ctypes.c_double(), ctypes.c_double(), ctypes.c_uint()
    library.SCIPgetVarStrongbranchFrac(
        _address(model),
        ctypes.c_void_p(variable.ptr()),
        pivots,
        1,  # Leave SCIP's state as it is.
        ctypes.byref(down),
        ctypes.byref(up),
        *[None] * 6,  # Whether each side is valid, infeasible, and gave a conflict.
        ctypes.byref(failed),
    )
    return down.value, up.value
