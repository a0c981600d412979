"""An unchanged SciPy program. Its solves must keep an entry that overflows on the way."""

import warnings

import numpy as np
from scipy import linalg

a, b = np.array([[1, 0], [1e200, 1e200]]), np.array([1e200, 0])
pivots = np.arange(2, dtype=np.int32)
assert np.allclose(linalg.solve_triangular(a, b, lower=True), [1e200, -1e200])
assert np.allclose(linalg.lu_solve((a[::-1, ::-1].copy(), pivots), b[::-1]), [-1e200, 1e200])

random = np.random.default_rng(1)
m = random.standard_normal((60, 60)) + 20 * np.eye(60)
rhs, band = random.standard_normal((60, 5)), random.standard_normal((5, 60))
band[2] += 9
dense = sum(np.diag(band[2 - k, max(k, 0) : 60 + min(k, 0)], k) for k in range(-2, 3))
assert np.allclose(m @ linalg.lu_solve(linalg.lu_factor(m), rhs), rhs)
assert np.allclose(m @ m.T @ linalg.cho_solve(linalg.cho_factor(m @ m.T), rhs), rhs)
symmetric = (m + m.T)[:9, :9] - 40 * np.eye(9)
for lower in False, True:
    x = linalg.solve(symmetric, rhs[:9], lower=lower, assume_a="sym")
    assert np.allclose(symmetric @ x, rhs[:9])
with warnings.catch_warnings():
    warnings.simplefilter("error")
    saddle = np.array([[0.0, 0, 1], [0, 1, 1], [1, 1, 0]])
    assert np.allclose(linalg.solve(saddle, [1, 2, 2], lower=True, assume_a="sym"), 1)
    dominant = 1000 * (np.ones((100, 100)) + 100 * np.eye(100))
    assert np.allclose(linalg.solve(dominant, np.full(100, 2e5), lower=True, assume_a="sym"), 1)
assert np.allclose(dense @ linalg.solve_banded((2, 2), band, rhs), rhs)
values, vectors = linalg.eig(m)
assert np.allclose(m @ vectors, vectors * values)
