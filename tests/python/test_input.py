"""What the functions take, what they leave alone, and what they refuse."""

import itertools
import subprocess
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest
from problems import KINDS, assert_solves, draw, problem
from scipy import linalg

import blatrs

each_kind = pytest.mark.parametrize("kind", KINDS)


def disguises(a):
    """The same values in every kind of array."""
    padded = np.zeros(tuple(2 * length + 1 for length in a.shape), a.dtype)
    for start in slice(1, None, 2), slice(-1, 0, -2), None:
        view = padded.copy()[tuple(start or slice(0, length) for length in a.shape)]
        view[...] = a
        yield view
    odd = np.zeros(a.nbytes + 1, np.uint8)[1:].view(a.dtype).reshape(a.shape)
    frozen = a.copy()
    odd[...], frozen.flags.writeable = a, False
    yield from (odd, frozen, a.tolist(), a.copy("C"), a.copy("F"), a.astype(a.dtype.newbyteorder()))


@each_kind
@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
def test_takes_any_array_and_changes_none(kind, dtype):
    random = np.random.default_rng(1)
    p = problem(kind, random, 6, dtype)
    for b in draw(random, 6, dtype), draw(random, (6, 3), dtype):
        for factors, sides in itertools.product(disguises(p.factors), disguises(b)):
            assert_solves(p.matrix, p.solve(factors, p.pivots, sides), b)
            assert np.array_equal(sides, b) and np.array_equal(factors, p.factors)
        for factors, sides in itertools.product(list(disguises(p.factors))[-3:], range(9)):
            own = list(disguises(b))[sides]
            assert_solves(p.matrix, p.solve(factors, p.pivots, own, overwrite_b=True), b)
        for pivots in () if p.pivots is None else (*disguises(p.pivots), p.pivots.astype(np.int8)):
            assert_solves(p.matrix, p.solve(p.factors, pivots, b), b)
            assert np.array_equal(pivots, p.pivots)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of SciPy, for bool and float16
@pytest.mark.parametrize("letters", list(itertools.product("?bhilefdFD", repeat=2)))
def test_mixed_types_give_the_type_of_scipy(letters):
    a, b = np.eye(2, dtype=letters[0]), np.ones(2, letters[1])
    x = blatrs.solve_triangular(a, b)
    assert x.dtype == linalg.solve_triangular(a, b).dtype and (x == 1).all()


@pytest.mark.parametrize(
    "a, b",
    [
        ((0, 0), (0,)),
        ((0, 0), (0, 3)),
        ((2, 2), (2, 0)),
        ((0, 2, 2), (0, 2, 1)),
        ((3, 0, 0), (3, 0, 2)),
    ],
)
def test_empty_arrays(a, b):
    a, b = np.ones(a), np.ones(b)
    assert blatrs.solve_triangular(a, b).shape == blatrs.cho_solve((a, True), b).shape == b.shape
    x, exponent = blatrs.lu_solve((a, list(range(a.shape[-1]))), b, scaled=True)
    assert x.shape == b.shape and not exponent.any()
    assert np.shape(blatrs.rcond_triangular(a)) == a.shape[:-2]


@each_kind
def test_empty_stacks(kind):
    p = problem(kind, np.random.default_rng(1), 5, np.float32)
    none = np.ones((0, *p.factors.shape), int)
    for factors in p.factors, none:
        assert p.solve(factors, p.pivots, np.ones((0, 5, 2))).shape == (0, 5, 2)
    assert p.rcond(none, p.pivots, 1).shape == (0,)
    assert blatrs.cho_solve_banded((np.ones((0, 0)), False), []).shape == (0,)


def test_numbers_keep_their_range_and_digits():
    one = np.float32([[1]])
    assert np.isclose(blatrs.solve_shifted_triangular(one, np.float64(1 + 1e-9), one), -1e9)
    assert np.isclose(blatrs.solve_shifted_triangular(one, 1e39, one) * 1e39, -1)
    assert np.isclose(blatrs.solve_shifted_triangular(np.int16([[999]]), 999.0001, [True]), -1e4)
    huge = np.float32([[3e38, 3e38], [0, 3e38]])
    assert np.isclose(blatrs.lu_rcond((huge, [0, 1]), 6e38), 0.25)
    assert np.isclose(blatrs.cho_rcond((one * np.float32(1e-25), True), 1e-50), 1)
    assert np.isclose(
        blatrs.solve_shifted_triangular([[1]], 1.5e308 * (1 + 1j), [1e308]), (1j - 1) / 3
    )
    assert np.isclose(blatrs.solve_shifted_triangular(0 * one, 1e-60, one), -1e60)


def test_norms_out_of_range():
    with np.errstate(all="raise"):
        assert blatrs.lu_rcond((np.float32([[1]]), [0]), 1e60) == 0
    if np.finfo(np.longdouble).maxexp > 1024:
        for anorm in "1e-400", "1e400":
            with pytest.raises(ValueError, match="range"):
                blatrs.cho_rcond(([[1.0]], True), np.longdouble(anorm), check_finite=False)


def test_refuses_what_is_no_schur_form():
    with pytest.raises(ValueError, match="Schur"):
        blatrs.solve_sylvester_triangular([[4, 1, 1], [1, 4, 1], [0, 1, 4]], [[0]], [[1], [1], [1]])


def test_a_stack_may_mix_triangles():
    factors = np.array([[[2, 7], [1j, 1]], [[2, -1j], [7, 1]]])
    assert np.allclose(blatrs.cho_solve((factors, [True, False]), [4 - 2j, 2 + 2j]), 1)
    assert np.allclose(blatrs.cho_solve((factors[1:], [False]), [4 - 2j, 2 + 2j]), 1)
    with pytest.raises(ValueError):
        blatrs.cho_solve((factors, [True] * 3), [1, 1])


def test_trans_may_be_an_array():
    assert (blatrs.lu_solve(([[1, 1], [0, 1]], [0, 1]), [1, 2], np.array(1)) == 1).all()


@pytest.mark.parametrize("scaled, trans", list(itertools.product([False, True], [0, 1])))
@pytest.mark.parametrize("flaw", [np.nan, np.inf])
def test_finds_any_flaw_in_large_lu_factors(flaw, scaled, trans):
    """Also where it meets only zeros."""
    pivots, unit_vectors = np.arange(300), np.eye(300)
    for place in (0, 0), (299, 299), (299, 0), (0, 299), (150, 149), (149, 150):
        lu = np.eye(300)
        lu[place] = flaw
        for b in np.zeros(300), unit_vectors[:, 200], unit_vectors[:, -20:], unit_vectors[:, :0]:
            with pytest.raises(ValueError):
                blatrs.lu_solve((lu, pivots), b, trans, scaled=scaled)
    with pytest.raises(ValueError):
        blatrs.lu_solve((unit_vectors, pivots), np.full(300, flaw), trans, scaled=scaled)
    assert np.isinf(blatrs.lu_solve((unit_vectors * 1e-200, pivots), np.full(300, 1e200))).any()


def test_a_late_bad_pivot_leaves_b():
    b = np.ones((2, 3, 2, 1))
    with pytest.raises(ValueError):
        blatrs.lu_solve((2 * np.eye(2), np.int32([[[0, 1]], [[0, 5]]])), b, overwrite_b=True)
    assert (b == 1).all()


@pytest.mark.parametrize("of_a, of_b", list(itertools.product("CF", repeat=2)))
def test_copies_nothing_that_can_be_read(of_a, of_b):
    a = np.array(np.eye(500) + 1e-3, order=of_a)[:400, :400]
    b, pivots = np.ones((400, 50), order=of_b), np.arange(400)
    tracemalloc.start()
    results = [
        blatrs.solve_triangular(a, b, overwrite_b=True),
        blatrs.cho_solve((a, True), b, True),
    ]
    if of_a == of_b:
        results.append(blatrs.lu_solve((a, pivots), b, overwrite_b=True))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < b.nbytes / 4 and all(x is b for x in results)


def test_overwrites_nothing_that_it_still_needs():
    a = np.array([[2.0, 1], [0, 4]])
    assert (blatrs.solve_triangular(a, a, overwrite_b=True) == np.eye(2)).all() and a[1, 1] == 4
    repeated = np.lib.stride_tricks.as_strided(np.array([4.0, 8]), (3, 2, 1), (0, 8, 8))
    assert (blatrs.solve_triangular(a, repeated, overwrite_b=True)[..., 0] == [1, 2]).all()


@each_kind
@pytest.mark.parametrize("stack", [(), (3,)])
def test_refuses_bad_input_and_leaves_b(kind, stack):
    p, b = problem(kind, np.random.default_rng(2), 5, np.float64), np.ones((*stack, 5, 1))
    factors = np.broadcast_to(p.factors, stack + p.factors.shape)
    flawed, missing = factors.copy(), b.copy()
    flawed.flat[-1], missing.flat[-1] = np.inf, np.nan
    cases = [
        (flawed, p.pivots, b),
        (factors, p.pivots, missing),
        (factors, p.pivots, b[..., 1:, :]),
        (factors, p.pivots, 1.0),
        (p.factors[0], p.pivots, b),
        (factors[..., 1:], p.pivots, b),
        ([p.factors] * 2, p.pivots, [b] * 3),
        (factors, p.pivots, np.ma.masked_array(b, mask=True)),
    ]
    for bad in () if p.pivots is None else (6, -6, 2**32 + 1, 1.5, np.nan):
        cases += [(factors, [bad, *p.pivots[1:]], b), (factors, p.pivots[1:], b)]
    for case in cases:
        with pytest.raises(ValueError):
            p.solve(*case, overwrite_b=True)
        assert (b == 1).all()
    assert np.isnan(p.solve(factors, p.pivots, missing, check_finite=False)).any()
    with pytest.raises(ValueError):
        p.rcond(flawed, p.pivots, 1)


def test_pivots_count_from_zero():
    with pytest.raises(ValueError):
        blatrs.lu_solve((np.eye(2), [1, 2]), [1, 2])
    assert (blatrs.lu_solve((np.eye(2), [1, 1]), [1, 2]) == [2, 1]).all()


@pytest.mark.parametrize("stack", [(), (40,)])
def test_zero_pivots_raise_where_scipy_does(stack):
    a, b = np.broadcast_to(np.eye(2), (*stack, 2, 2)).copy(), np.ones((*stack, 2, 1))
    a.flat[-1] = 0
    for scaled in False, True:
        with pytest.raises(np.linalg.LinAlgError, match="diagonal 1"):
            blatrs.solve_triangular(a, b, overwrite_b=True, scaled=scaled)
    with pytest.raises(np.linalg.LinAlgError, match="diagonal 1"):
        blatrs.solve_triangular_banded([[1, 0]], [1, 1])
    assert (b == 1).all() and (blatrs.solve_triangular(a, b, unit_diagonal=True) == 1).all()
    assert (
        blatrs.lu_solve((a, [0, 1]), b).flat[-1] == blatrs.cho_solve((a, 0), b).flat[-1] == np.inf
    )
    x, exponent = blatrs.lu_solve((a, [0, 1]), b, scaled=True)
    assert exponent.flat[-1] == blatrs.EXPONENT_SINGULAR and x.flat[-2] == 0 != x.flat[-1]
    assert blatrs.rcond_triangular(a).flat[-1] == 0


def test_releases_the_gil():
    """With no forced switches, this thread runs again only if the solve lets it."""
    a, b, is_done = np.eye(1500) + 1e-4, np.ones((1500, 1500)), []
    worker = threading.Thread(
        target=lambda: is_done.append(blatrs.solve_triangular(a, b, overwrite_b=True))
    )
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        worker.start()
        time.sleep(0)
        ran_meanwhile = not is_done
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert ran_meanwhile and is_done


def test_needs_only_numpy_and_survives_a_fork():
    script = """
import os, sys, numpy, blatrs
solve = lambda: blatrs.solve_triangular(numpy.eye(900) + 1e-4, numpy.ones((900, 900)))
x = solve()
assert "scipy" not in sys.modules
if os.fork() == 0:
    os._exit(not (solve() == x).all())
assert os.wait()[1] == 0
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
