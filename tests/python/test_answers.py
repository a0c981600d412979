"""Every function on seeded input, by its residual and beside SciPy."""

import inspect
import itertools

import numpy as np
import pytest
from problems import KINDS, TYPES, assert_solves, draw, problem
from scipy import linalg

import blatrs

each_type = pytest.mark.parametrize("dtype", TYPES)
each_kind = pytest.mark.parametrize("kind", KINDS)


@each_type
@each_kind
def test_solves_and_estimates(kind, dtype):
    random = np.random.default_rng(1)
    for n, lower, order in itertools.product((5, 12, 40), (False, True), "CF"):
        p = problem(kind, random, n, dtype, lower)
        factors = np.array(p.factors, order=order)
        for b in draw(random, n, dtype), draw(random, (n, 6), dtype):
            x, exponent = p.solve(factors, p.pivots, b, scaled=True)
            assert_solves(p.matrix, x, b)
            assert np.shape(exponent) == b.shape[1:] and not exponent.any() and x.dtype == dtype
            assert_solves(p.matrix, p.solve(factors, p.pivots, b), b)
        rcond = p.rcond(factors, p.pivots, np.linalg.norm(p.matrix, 1))
        assert rcond.dtype == np.finfo(dtype).dtype
        assert np.isclose(rcond * abs(np.linalg.cond(p.matrix.astype(complex), 1)), 1, rtol=0.01)


@each_type
def test_beside_scipy(dtype):
    random = np.random.default_rng(2)
    a, b = draw(random, (9, 9), dtype) + 9 * np.eye(9, dtype=dtype), draw(random, (9, 3), dtype)
    close = {"rtol": 0, "atol": 1e3 * np.finfo(dtype).eps}
    for order, trans, lower, unit in itertools.product("CF", (0, 1, 2, "C"), (0, 1), (0, 1)):
        arguments = np.array(a / 9, order=order), b, trans, lower, unit
        assert np.allclose(
            blatrs.solve_triangular(*arguments), linalg.solve_triangular(*arguments), **close
        )
    for trans in 0, 1, 2:
        arguments = linalg.lu_factor(a[::-1]), b, trans
        assert np.allclose(blatrs.lu_solve(*arguments), linalg.lu_solve(*arguments), **close)
    for norm in 1, np.inf:
        rcond = blatrs.lu_rcond(linalg.lu_factor(a), np.linalg.norm(a, norm), norm)
        assert np.isclose(1 / rcond, abs(np.linalg.cond(a, norm)), rtol=1e-4)


@pytest.mark.parametrize("name", ["solve_triangular", "lu_solve", "cho_solve", "cho_solve_banded"])
def test_has_the_arguments_of_scipy(name):
    ours, theirs = (inspect.signature(getattr(m, name)).parameters for m in (blatrs, linalg))
    assert [(p.name, p.default) for p in ours.values()][:-1] == [
        (p.name, p.default) for p in theirs.values()
    ]


@each_type
def test_shifts_and_equations(dtype):
    random = np.random.default_rng(3)
    a, b = (
        linalg.schur(draw(random, (n, n), dtype) + k * np.eye(n, dtype=dtype))[0]
        for n, k in ((7, 20), (4, 5))
    )
    q, shifts = draw(random, (7, 4), dtype), draw(random, 4, dtype)
    for trans, op in enumerate((lambda m: m, np.transpose, lambda m: m.conj().T)):
        x = blatrs.solve_shifted_triangular(a, shifts, q, trans)
        for j, shift in enumerate(shifts):
            assert_solves(op(np.triu(a)) - shift * np.eye(7), x[:, j], q[:, j])
        x = blatrs.solve_sylvester_triangular(a, b.copy(), q, 0, trans, -1)
        assert np.allclose(a @ x - x @ op(b), q, atol=1e3 * np.finfo(dtype).eps)
    assert blatrs.solve_shifted_triangular(a, 2, q).dtype == dtype
    for function, arguments in (
        (blatrs.solve_shifted_triangular, ([[2]], 2, [1])),
        (blatrs.solve_sylvester_triangular, ([[2]], [[-2]], [[1]])),
    ):
        assert function(*arguments, scaled=True)[1] == blatrs.EXPONENT_SINGULAR
        with pytest.raises(blatrs.LinAlgError):
            function(*arguments)


@pytest.mark.parametrize("stack", [(), (1,), (50,)])
def test_only_what_overflows_is_infinite(stack):
    a = np.broadcast_to([[1, 0, 0], [1e200, 1e200, 0], [0, 1e300, 1e-300]], (*stack, 3, 3))
    x = blatrs.solve_triangular(a, [1e200, 0, 0], lower=True)
    assert np.allclose(x, [1e200, -1e200, np.inf], rtol=1e-15)
    a = np.broadcast_to(np.diag([2.0**-1000, 1]), (*stack, 2, 2))
    assert (blatrs.lu_solve((a, [0, 1]), [2.0**1000, 1e-300]) == [np.inf, 1e-300]).all()
    x, exponent = blatrs.lu_solve((a, [0, 1]), [2.0**1000, 1], scaled=True)
    assert (x == [2.0**970, 2.0**-1030]).all() and np.all(exponent == -1030)
    x = blatrs.solve_shifted_triangular(a, 0, [2.0**23, 1j])
    assert (x == [2.0**1023, 1j]).all()
    steep = np.broadcast_to(np.eye(9, k=1), (*stack, 9, 9))
    x = blatrs.solve_shifted_triangular(steep, [-(2.0**-1000), -1], np.ones((9, 2)))
    assert (x[..., -2:, :] == [[-np.inf, 0], [2.0**1000, 1]]).all()
    x = blatrs.solve_shifted_triangular(steep, 2.0**-1000 * 1j, np.ones(9), "C")
    assert (x[..., 0] == 2.0**1000 * 1j).all() and np.isinf(x[..., 1:]).all()


@each_type
@pytest.mark.parametrize("stack", [(), (2, 3)])
@pytest.mark.parametrize("order", "CF")
def test_shifts_keep_small_entries_beside_large_ones(dtype, stack, order):
    limits = np.finfo(dtype)
    b = np.array([[1, limits.max / 2, limits.max / 4], [3, limits.tiny * 1.3, 5]], dtype)
    a = np.broadcast_to(np.eye(2, dtype=dtype, order=order), (*stack, 2, 2))
    x = blatrs.solve_shifted_triangular(a, np.array([-1, 0, 0.5], dtype), b, overwrite_b=True)
    assert x.dtype == dtype and (x == b * [0.5, 1, 2]).all()


def test_a_shifted_pivot_may_overflow():
    a = np.diag([1e308, -1e308 + 1e-300j, -1e308 + 1j])
    x = blatrs.solve_shifted_triangular(a, -1e308, [1e308, 1e300, 1e-100])
    assert x[0] == 0.5 and x[1].imag == -np.inf and x[2] == -1e-100j


@each_kind
@pytest.mark.parametrize("dtype", [np.float32, np.complex128])
def test_stacks_broadcast(kind, dtype):
    random = np.random.default_rng(4)
    problems = [problem(kind, random, 5, dtype) for _ in range(6)]
    solve, has_pivots = problems[0].solve, problems[0].pivots is not None
    for of_a, of_b in [
        ((6,), (6,)),
        ((6,), ()),
        ((), (4,)),
        ((2, 3), (2, 3)),
        ((2, 1, 3), (7, 1)),
        ((6, 1), (1, 40)),
        ((3,), (9, 40, 3)),
        ((6, 1), (6, 2)),
    ]:
        count = int(np.prod(of_a))
        matrices, factors, pivots = (np.array([p[i] for p in problems[:count]]) for i in range(3))
        matrices, factors = (m.reshape(of_a + m.shape[1:]) for m in (matrices, factors))
        pivots = pivots.reshape((*of_a, 5)) if has_pivots else None
        for b in draw(random, (*of_b, 5, 2), dtype), draw(random, 5, dtype):
            expected = (
                np.linalg.solve(matrices, np.reshape(b, (1,) * len(of_a) + (5, 1)))[..., 0]
                if b.ndim == 1
                else np.linalg.inv(matrices) @ b
            )
            x, exponent = solve(factors, pivots, b, scaled=True)
            assert x.shape == expected.shape and np.allclose(x, expected, rtol=0.01, atol=1e-3)
            assert np.shape(exponent) == (x.shape[:-1] if b.ndim == 1 else (*x.shape[:-2], 2))
            if of_a and b.ndim == 1:
                backwards = solve(factors[::-1], pivots[::-1] if has_pivots else None, b)
                assert (backwards[::-1] == solve(factors, pivots, b)).all()
        rcond = problems[0].rcond(factors, pivots, abs(matrices).sum(-2).max(-1))
        assert np.allclose(1 / rcond, abs(np.linalg.cond(matrices, 1)), rtol=0.01)


def tridiagonal(dl, d, du):
    return np.diag(dl, -1) + np.diag(d) + np.diag(du, 1)


@each_type
def test_tridiagonal_lu(dtype):
    random = np.random.default_rng(7)
    given = [draw(random, n, dtype) for n in (29, 30, 29)]
    a, factors = tridiagonal(*given), linalg.get_lapack_funcs("gttrf", given)(*given)
    for (trans, op), order in itertools.product(enumerate((a, a.T, a.conj().T)), "CF"):
        b = np.array(draw(random, (30, 17), dtype), order=order)
        assert_solves(op, blatrs.lu_solve_tridiagonal(factors, b[:, 0], trans), b[:, 0])
        x = b.copy(order)
        assert blatrs.lu_solve_tridiagonal(factors[:5], x, trans, overwrite_b=True) is x
        assert_solves(op, x, b)
    for norm in 1, np.inf:
        rcond = blatrs.lu_rcond_tridiagonal(factors, np.linalg.norm(a, norm), norm)
        assert np.isclose(1 / rcond, abs(np.linalg.cond(a.astype(complex), norm)), rtol=0.01)
    stack = [np.stack([f, f * (2 if 0 < k < 4 else 1)]) for k, f in enumerate(factors[:5])]
    x = blatrs.lu_solve_tridiagonal(stack, b)
    assert_solves(a, x[0], b)
    assert (x[0] == 2 * x[1]).all()


@each_type
def test_tridiagonal_ldl(dtype):
    random = np.random.default_rng(8)
    d, e, b = (
        np.full(9, 9, np.finfo(dtype).dtype),
        draw(random, 8, dtype),
        draw(random, (9, 4), dtype),
    )
    factors = linalg.get_lapack_funcs("pttrf", (e,))(d, e)
    assert_solves(tridiagonal(e.conj(), d, e), blatrs.ldl_solve_tridiagonal(factors, b), b)
    x, exponent = blatrs.ldl_solve_tridiagonal(factors, b, lower=True, scaled=True)
    assert_solves(tridiagonal(e, d, e.conj()), x, b)
    assert x.dtype == dtype and not exponent.any()


@pytest.mark.parametrize("dtype", TYPES[:2])
@pytest.mark.parametrize("output", ["real", "complex"])
def test_schur_forms(dtype, output):
    random = np.random.default_rng(9)
    t = linalg.schur(draw(random, (12, 12), dtype), output)[0]
    b, shifts = draw(random, 12, dtype), draw(random, 5, np.result_type(dtype, np.complex64))
    for (trans, op), order in itertools.product(enumerate((t, t.T, t.conj().T)), "CF"):
        x = blatrs.solve_shifted_schur(np.array(t, order=order), shifts, b, trans)
        assert x.shape == (12, 5) and x.dtype == shifts.dtype
        for j, shift in enumerate(shifts):
            assert_solves(op - shift * np.eye(12), x[:, j], b)
    x = blatrs.solve_shifted_schur(t, 3.0, b)
    assert_solves(t - 3 * np.eye(12), x, b)
    assert x.dtype == t.dtype


def test_schur_forms_at_the_edges():
    with pytest.raises(blatrs.LinAlgError):
        blatrs.solve_shifted_schur([[0, 4], [-1, 0]], 2j, [1, 1])
    x = blatrs.solve_shifted_schur([[1e-300, 0], [0, 1e300]], [0, 1j], [1e300, 1])
    assert x[0, 0] == np.inf and np.isclose(x[1, 0] * 1e300, 1) and x[0, 1].imag == 1e300
