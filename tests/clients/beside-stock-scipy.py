"""SciPy's solvers with a preloaded drop-in are right wherever they are right without it.

Run it under the preload. It runs itself again without, and judges both in long double.
"""

import os
import pickle
import subprocess
import sys
import warnings

import numpy as np
from scipy import linalg

TYPES = (np.float32, np.float64, np.complex64, np.complex128)
KINDS = ("plain", "stiff", "graded", "unbalanced", "huge", "tiny", "huge data", "missing")


def solve_widely(matrix, b):
    """Gaussian elimination in long double, with a few steps of refinement."""
    a, order = matrix.astype(np.clongdouble), len(matrix)
    inverse = np.hstack([a, np.eye(order)])
    for k in range(order):
        pivot = k + np.argmax(abs(inverse[k:, k]))
        inverse[[k, pivot]] = inverse[[pivot, k]]
        inverse[k] /= inverse[k, k]
        inverse -= np.outer(inverse[:, k] - (np.arange(order) == k), inverse[k])
    x = np.zeros(b.shape, np.clongdouble)
    for _ in range(4):
        x += inverse[:, order:] @ (b - a @ x)
    return x


def solve_sylvester_widely(a, b, c):
    a, b = a.astype(np.clongdouble), b.astype(np.clongdouble)
    whole = np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b.T)
    return solve_widely(whole, c.ravel()).reshape(c.shape)


def draw(random, dtype, kind):
    """A stable matrix and a right-hand side."""
    order, highest = 2 * int(random.integers(1, 4)), np.finfo(dtype).maxexp
    a, b = random.uniform(-1, 1, (2, order, order)) + 1j * random.uniform(-1, 1, (2, order, order))
    a -= 2 * order * np.eye(order)
    if kind in ("stiff", "unbalanced"):
        frequencies = 10 ** random.uniform(0, 6 if highest == 128 else 14, order // 2)
        skew = 2.0 ** random.integers(-20, 20) if kind == "unbalanced" else 1
        a = np.kron(np.diag(frequencies), [[-0.01, skew], [-1 / skew, -0.01]])
    if kind == "graded":
        grades = 2.0 ** (np.arange(order) * int(random.integers(-8, 8)))
        a = a * grades / grades[:, None]
    if kind in ("huge", "tiny"):
        a = a * 2.0 ** (highest * (3 if kind == "huge" else -3) // 4)
    if kind == "huge data":
        b = b * 2.0 ** (highest - int(random.integers(5, 40)))
    if np.dtype(dtype).kind == "f":
        a, b = a.real, b.real
    return a.astype(dtype), b.astype(dtype)


def problems():
    """Each is a name, a call of SciPy, and the true answer."""
    random = np.random.default_rng(7)
    for dtype, kind in ((t, k) for t in TYPES for k in KINDS for _ in range(6)):
        a, b = draw(random, dtype, kind)
        name, lower, last = f"{np.dtype(dtype).name}, {kind}", np.tril(a), len(a) - 1
        truth = solve_widely(lower, b)
        if kind == "missing":
            b[last, 0], truth[last, 0] = random.choice([np.nan, np.inf]), np.nan
        yield (
            f"solve_triangular, {name}",
            truth,
            lambda: linalg.solve_triangular(lower, b, lower=True, check_finite=False),
        )
        truth = solve_widely(a, b)
        yield (
            f"lu_solve, {name}",
            truth,
            lambda: linalg.lu_solve(linalg.lu_factor(a), b, check_finite=False),
        )
        if kind == "missing":
            continue
        yield f"solve, {name}", truth, lambda: linalg.solve(a, b)
        band = np.triu(np.tril(a, 2), -2)
        stored = np.array(
            [
                np.roll(np.resize(np.diag(band, k), last + 1), max(k, 0))
                for k in range(min(2, last), -min(2, last) - 1, -1)
            ]
        )
        yield (
            f"solve_banded, {name}",
            solve_widely(band, b),
            lambda: linalg.solve_banded((len(stored) // 2,) * 2, stored, b),
        )
        wide = lower.astype(np.clongdouble)
        yield (
            f"cho_solve, {name}",
            solve_widely(wide.conj().T, solve_widely(wide, b)),
            lambda: linalg.cho_solve((lower, True), b),
        )
        yield (
            f"solve_sylvester, {name}",
            solve_sylvester_widely(a, a.T, b),
            lambda: linalg.solve_sylvester(a, a.T, b),
        )
        yield (
            f"solve_continuous_lyapunov, {name}",
            solve_sylvester_widely(a, a.conj().T, b),
            lambda: linalg.solve_continuous_lyapunov(a, b),
        )
        root = np.triu(-a)
        yield (
            f"sqrtm, {name}",
            root,
            lambda: (
                linalg.sqrtm(root @ root, blocksize=2)
                if "blocksize" in linalg.sqrtm.__code__.co_varnames
                else linalg.sqrtm(root @ root)
            ),
        )


def error_of(call, truth):
    """In the largest entry, over the entries that have a true value."""
    try:
        x = call()
    except (ValueError, linalg.LinAlgError):
        return np.inf
    known = np.isfinite(truth)
    return float(abs(x - truth)[known].max() / abs(truth[known]).max()) if known.any() else np.inf


def main():
    warnings.simplefilter("ignore")
    np.seterr(all="ignore")
    errors = [(name, error_of(call, truth)) for name, truth, call in problems()]
    if sys.argv[1:] == ["--stock"]:
        pickle.dump(errors, sys.stdout.buffer)
        return 0
    environment = {key: value for key, value in os.environ.items() if key != "LD_PRELOAD"}
    stock = pickle.loads(
        subprocess.check_output([sys.executable, __file__, "--stock"], env=environment)
    )
    right = failed = 0
    for (name, ours), (_, theirs) in zip(errors, stock):
        roundoff = np.finfo(name.split(", ")[1]).eps
        if theirs <= 1000 * roundoff:
            right += 1
            if not ours <= 10 * theirs + 1000 * roundoff:
                failed += 1
                print(f"{name}: the error is {ours:.3g}, and {theirs:.3g} on the stock library")
    print(
        f"{right} of {len(errors)} are right on the stock library, and {failed} of those not here"
    )
    return failed > 0 or right < len(errors) // 2


sys.exit(main())
