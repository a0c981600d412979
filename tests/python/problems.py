"""Seeded problems for each solve, with the matrix that it stands for."""

import functools
from typing import NamedTuple

import numpy as np
from scipy import linalg

import blatrs

TYPES = (np.float32, np.float64, np.complex64, np.complex128)
KINDS = ("triangle", "lu", "cholesky", "ldl", "hermitian", "band", "band lu", "band cholesky")


class Problem(NamedTuple):
    matrix: np.ndarray
    factors: np.ndarray
    pivots: np.ndarray | None
    solve: object  # of the factors, the pivots and b
    rcond: object  # of the factors, the pivots and the 1-norm


def draw(random, shape, dtype):
    values = random.standard_normal(shape) + 1j * random.standard_normal(shape)
    return (values if np.dtype(dtype).kind == "c" else values.real).astype(dtype)


def in_band_storage(a, below, above):
    rows = [
        np.pad(np.diag(a, k), (max(k, 0), max(-k, 0)))[: len(a)]
        for k in range(above, -below - 1, -1)
    ]
    return np.array(rows)


def problem(kind, random, n, dtype, lower=False):
    a = draw(random, (n, n), dtype)
    if "band" in kind:
        a = np.triu(np.tril(a, 2), -2)
    dominant = (a + a.conj().T + 4 * n * np.eye(n)).astype(dtype)
    triangle = np.tril(dominant) if lower else np.triu(dominant)
    band = in_band_storage(triangle, 2 * lower, 2 * (not lower))
    lapack = functools.partial(linalg.get_lapack_funcs, arrays=(a,))
    general = np.roll(dominant, 1, axis=0) if kind == "lu" else a + np.eye(n, dtype=dtype)
    if kind == "triangle":
        return Problem(
            triangle,
            dominant,
            None,
            lambda f, _, b, **more: blatrs.solve_triangular(f, b, lower=lower, **more),
            lambda f, _, __: blatrs.rcond_triangular(f, lower=lower),
        )
    if kind == "lu":
        return Problem(
            general,
            *linalg.lu_factor(general),
            lambda f, p, b, **more: blatrs.lu_solve((f, p), b, **more),
            lambda f, p, norm: blatrs.lu_rcond((f, p), norm),
        )
    if kind == "cholesky":
        return Problem(
            dominant,
            linalg.cho_factor(dominant, lower)[0],
            None,
            lambda f, _, b, **more: blatrs.cho_solve((f, lower), b, **more),
            lambda f, _, norm: blatrs.cho_rcond((f, lower), norm),
        )
    if kind == "band":
        return Problem(
            triangle,
            band,
            None,
            lambda f, _, b, **more: blatrs.solve_triangular_banded(f, b, lower=lower, **more),
            lambda f, _, __: blatrs.rcond_triangular_banded(f, lower=lower),
        )
    if kind == "band lu":
        return Problem(
            general,
            *lapack("gbtrf")(in_band_storage(general, 2, 4), 2, 2)[:2],
            lambda f, p, b, **more: blatrs.lu_solve_banded((2, 2), (f, p), b, **more),
            lambda f, p, norm: blatrs.lu_rcond_banded((2, 2), (f, p), norm),
        )
    if kind == "band cholesky":
        return Problem(
            dominant,
            linalg.cholesky_banded(band, lower=lower),
            None,
            lambda f, _, b, **more: blatrs.cho_solve_banded((f, lower), b, **more),
            lambda f, _, norm: blatrs.cho_rcond_banded((f, lower), norm),
        )
    hermitian = kind == "hermitian"
    symmetric = a + (a.conj().T if hermitian else a.T)
    factor = lapack("hetrf" if hermitian and a.dtype.kind == "c" else "sytrf")
    return Problem(
        symmetric,
        *factor(symmetric, lower=lower)[:2],
        lambda f, p, b, **more: blatrs.ldl_solve((f, p), b, lower, hermitian, **more),
        lambda f, p, norm: blatrs.ldl_rcond((f, p), norm, lower, hermitian),
    )


def assert_solves(matrix, x, b):
    """By the residual in long double."""
    wide = matrix.astype(np.clongdouble)
    allowed = 8 * (len(b) + 2) * np.finfo(x.dtype).eps * abs(wide).max() * abs(x).sum(axis=0)
    assert x.shape == b.shape and (abs(wide @ x - b) <= allowed).all()
