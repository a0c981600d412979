"""whole_calls.py DROP-IN: times an unchanged SciPy, with and without that library preloaded."""

import os
import subprocess
import sys
import time

import numpy as np
from scipy import linalg


def calls():
    random = np.random.default_rng(1)
    for n, columns in (16, 16), (200, 64), (3000, 8), (3000, 256):
        a = random.standard_normal((n, n)) + n * np.eye(n)
        b = np.asfortranarray(random.standard_normal((n, columns)))
        lu, factor, shape = linalg.lu_factor(a), linalg.cho_factor(a + a.T), f"{n} x {columns}"
        yield (
            f"solve_triangular | {shape}",
            lambda: linalg.solve_triangular(lu[0], b, check_finite=False),
        )
        yield f"lu_solve | {shape}", lambda: linalg.lu_solve(lu, b, check_finite=False)
        yield f"cho_solve | {shape}", lambda: linalg.cho_solve(factor, b, check_finite=False)
    band = random.standard_normal((5, 20000)) + [[0], [0], [9], [0], [0]]
    for columns in 1, 64:
        b = np.asfortranarray(random.standard_normal((20000, columns)))
        yield (
            f"solve_banded | 20000 x {columns}",
            lambda: linalg.solve_banded((2, 2), band, b, check_finite=False),
        )
    for n in 100, 500:
        a, q = random.standard_normal((n, n)) - 2 * np.sqrt(n) * np.eye(n), np.eye(n)
        yield (
            f"solve_continuous_lyapunov | {n} x {n}",
            lambda: linalg.solve_continuous_lyapunov(a, q),
        )


def measure():
    for name, call in calls():
        best, runs, start = np.inf, 0, time.perf_counter()
        while runs < 2 or time.perf_counter() - start < 0.3:
            before = time.perf_counter()
            answer = call()
            best, runs = min(best, time.perf_counter() - before), runs + 1
        print(name, best, np.abs(answer).sum(), sep=";")


def run(preload):
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith("OPENBLAS_")
    }
    output = subprocess.check_output(
        [sys.executable, __file__], text=True, env={**environment, "LD_PRELOAD": preload}
    )
    return [line.split(";") for line in output.splitlines()]


if len(sys.argv) < 2:
    measure()
else:
    turns = [run(preload) for preload in ("", sys.argv[1]) * 2]
    print("| Call | Order x columns | Without, ms | With, ms | Ratio |\n|---|---|---|---|---|")
    for rows in zip(*turns):
        without, within = (min(float(row[1]) for row in rows[i::2]) for i in (0, 1))
        assert np.isclose(float(rows[0][2]), float(rows[1][2])), f"{rows[0][0]}: the answers differ"
        print(
            f"| {rows[0][0]} | {1e3 * without:.3g} | {1e3 * within:.3g} | {within / without:.2f} |"
        )
