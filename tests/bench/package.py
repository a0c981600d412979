"""Times the package beside SciPy and NumPy, as medians of paired ratios on one thread."""

import os
import time

os.environ.update(OPENBLAS_NUM_THREADS="1", BLATRS_NUM_THREADS="1")
for name in "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE":
    os.environ.pop(name, None)

import numpy as np  # noqa: E402
import scipy  # noqa: E402
from scipy import linalg  # noqa: E402

import blatrs  # noqa: E402

ROUNDS, SECONDS_A_TURN = 21, 0.01


def seconds_of(call):
    calls, start = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS_A_TURN or calls < 2:
        call()
        calls += 1
    return elapsed / calls


def race(name, ours, theirs):
    assert np.allclose(ours(), theirs()), f"{name}: the answers differ"
    seconds = np.zeros((ROUNDS, 2))
    for turns in seconds:
        for i in np.random.permutation(2):
            turns[i] = seconds_of((ours, theirs)[i])
    lower, median, upper = np.percentile(seconds[:, 0] / seconds[:, 1], [25, 50, 75])
    microseconds = 1e6 * np.median(seconds[:, 0])
    print(f"| {name} | {microseconds:.3g} | {median:.2f} [{lower:.2f} {upper:.2f}] |")


random = np.random.default_rng(1)
print(f"SciPy {scipy.__version__}, NumPy {np.__version__}\n")
print("| Call | Microseconds | Ratio [quartiles] |\n|---|---|---|")
for n, columns in (4, 1), (40, 6), (1000, 1), (1000, 64):
    a, b = random.standard_normal((n, n)) + 2 * n * np.eye(n), random.standard_normal((n, columns))
    for name, matrix in (
        ("solve_triangular", a),
        ("lu_solve", linalg.lu_factor(a)),
        ("cho_solve", linalg.cho_factor(a + a.T)),
    ):
        ours, theirs = getattr(blatrs, name), getattr(linalg, name)
        race(f"{name}, {n} x {columns}", lambda: ours(matrix, b), lambda: theirs(matrix, b))
for count in 1000, 100000:
    a, b = np.triu(random.standard_normal((count, 4, 4))) + 8 * np.eye(4), np.ones((count, 4, 1))
    pivots, definite = np.tile(np.arange(4, dtype=np.int32), (count, 1)), a.swapaxes(1, 2) @ a
    for name, arguments, matrix in (
        ("solve_triangular", a, a),
        ("lu_solve", (a, pivots), a),
        ("cho_solve", (a, False), definite),
    ):
        ours = getattr(blatrs, name)
        race(
            f"{name}, {count} of 4 x 1",
            lambda: ours(arguments, b),
            lambda: np.linalg.solve(matrix, b),
        )
