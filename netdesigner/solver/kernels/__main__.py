"""Compile the kernels into numba's cache."""

from netdesigner.solver.kernels import load

if __name__ == "__main__":
    load()
