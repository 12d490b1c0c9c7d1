"""Compile the kernels into numba's cache."""

from netdesigner.solver.kernels import compile_for_others

if __name__ == "__main__":
    compile_for_others()
