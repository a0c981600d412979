"""whole_calls.py DIRECTORY [WORD]: times unchanged programs, with and without the drop-ins in that
directory preloaded. The word picks some of the calls."""

import ctypes
import glob
import os
import signal
import subprocess
import sys
import time

import numpy as np
from scipy import linalg

ROUNDS, SECONDS_A_TURN = 7, 0.03


def reference_lapack_calls(random):
    """Reference LAPACK calls ?trsm, in whichever BLAS is the system's."""
    paths = glob.glob(os.environ.get("BLATRS_REFERENCE_LAPACK", "/usr/lib/*/lapack/liblapack.so.3"))

    def call(name, *arguments):
        passed = [
            a.ctypes
            if isinstance(a, np.ndarray)
            else ctypes.byref(ctypes.c_int(a))
            if isinstance(a, int)
            else a
            for a in arguments
        ]
        getattr(lapack, name)(*passed, ctypes.byref(ctypes.c_int()), ctypes.c_size_t(1))
        return next(a for a in arguments if isinstance(a, np.ndarray))

    for n in (100, 300, 1000, 3000) if paths else ():
        lapack = ctypes.CDLL(paths[0])
        a = np.asfortranarray(random.standard_normal((n, n)))
        definite, b = np.asfortranarray(a + a.T + 2 * n * np.eye(n)), np.ones((n, 16), order="F")
        pivots, work = np.zeros(n, np.int32), np.zeros(100 * n)
        yield f"dgetrf | {n}", lambda: call("dgetrf_", n, n, a.copy("F"), n, pivots)
        yield f"dpotrf | {n}", lambda: call("dpotrf_", b"L", n, definite.copy("F"), n)
        yield (
            f"dgels | {n} x 16",
            lambda: call("dgels_", b"N", n, n, 16, a.copy("F"), n, b.copy("F"), n, work, len(work)),
        )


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
    for n, columns in (16, 16), (200, 64), (1000, 1), (1000, 1000):
        a = random.standard_normal((n, n))
        a, b = a + a.T, np.asfortranarray(random.standard_normal((n, columns)))
        yield (
            f"solve, symmetric | {n} x {columns}",
            lambda: linalg.solve(a, b, assume_a="sym", check_finite=False),
        )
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
    yield from reference_lapack_calls(random)


def serve(word):
    """Takes a turn for each line that comes. An empty one moves on to the next call."""
    for name, call in calls():
        if word not in name:
            continue
        print(name, np.abs(call()).sum(), sep=";", flush=True)
        while input():
            seconds, start = [], time.perf_counter()
            while len(seconds) < 2 or time.perf_counter() - start < SECONDS_A_TURN:
                before = time.perf_counter()
                call()
                seconds.append(time.perf_counter() - before)
            print(np.median(seconds), flush=True)


def start(preload, word):
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith("OPENBLAS_")
    }
    return subprocess.Popen(
        [sys.executable, __file__, "--serve", word],
        text=True,
        env={**environment, "LD_PRELOAD": preload},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )


def ask(process, request):
    """It stays stopped otherwise, so that its threads do not spin beside the other's."""
    process.send_signal(signal.SIGCONT)
    if request is not None:
        print(request, file=process.stdin, flush=True)
    answer = process.stdout.readline().strip()
    if answer:
        process.send_signal(signal.SIGSTOP)
    return answer


def race(directory, word):
    drop_ins = " ".join(f"{directory}/libblatrs-{name}.so" for name in ("lapack", "blas"))
    processes = [start(preload, word) for preload in ("", drop_ins)]
    print("| Call | Size | Without, ms | Ratio [quartiles] |\n|---|---|---|---|")
    headings = [ask(process, None) for process in processes]
    while all(headings):
        (name, without), (_, within) = (heading.split(";") for heading in headings)
        assert np.isclose(float(without), float(within)), f"{name}: the answers differ"
        seconds = np.zeros((ROUNDS, 2))
        for turns in seconds:
            for i in np.random.permutation(2):
                turns[i] = float(ask(processes[i], "run"))
        lower, median, upper = np.percentile(seconds[:, 1] / seconds[:, 0], [25, 50, 75])
        milliseconds = 1e3 * np.median(seconds[:, 0])
        print(f"| {name} | {milliseconds:.3g} | {median:.2f} [{lower:.2f} {upper:.2f}] |")
        headings = [ask(process, "") for process in processes]
    assert not any(headings) and not any(process.wait() for process in processes)


if sys.argv[1] == "--serve":
    serve(sys.argv[2])
else:
    race(sys.argv[1], "".join(sys.argv[2:]))
