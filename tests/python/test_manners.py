"""What Python's users expect beside answers: signals, memory, messages and types."""

import ast
import contextlib
import inspect
import signal
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy import linalg

import blatrs


@pytest.mark.parametrize("solve", [blatrs.solve_triangular, blatrs.solve_triangular_banded])
def test_a_signal_ends_a_stack(solve):
    """The handler raises as soon as a system is solved. The last must not have been by then."""
    a, b = np.full((1000, 1000), 2.0, order="F"), np.ones((3000, 4, 1000)).swapaxes(1, 2)

    def interrupt(*_):
        if (b[0] != 1).any():
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    earlier = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    with pytest.raises(KeyboardInterrupt):
        solve(a, b, overwrite_b=True, check_finite=False)
    signal.signal(signal.SIGALRM, earlier)
    assert (b[-1] == 1).all()


def test_a_long_batch_keeps_its_systems_apart():
    a, b = np.arange(1.0, 301)[:, None, None] * np.eye(300), np.ones((300, 300, 40))
    x, exponent = blatrs.solve_triangular(a, b, scaled=True)
    assert (x == 1 / a[:, :1, :1]).all() and not exponent.any()


def test_a_shared_matrix_is_converted_once():
    a = np.broadcast_to(np.eye(200, dtype=int), (100, 200, 200))
    tracemalloc.start()
    x = blatrs.solve_triangular(a, np.ones(200))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert x.shape == (100, 200) and peak < 3 * a[0].size * 8


@pytest.mark.parametrize("entry", [np.nan, 1e300])
def test_a_shared_matrix_is_not_repeated_to_look_for_nan(entry):
    lu, b = np.broadcast_to(np.eye(300) * 1e-30, (100, 300, 300)), np.ones((100, 300, 1))
    b[7, 0, 0] = entry
    tracemalloc.start()
    with contextlib.suppress(ValueError):
        blatrs.lu_solve((lu, np.arange(300)), b)
    with contextlib.suppress(ValueError):
        blatrs.solve_triangular(lu, b)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * lu[0].nbytes


@pytest.mark.parametrize("place", list(np.ndindex(2, 3)))
def test_each_shared_operand_is_examined(place):
    a, b = np.tile(np.eye(2), (2, 1, 1, 1)), np.ones((3, 2, 1))
    shifts = np.zeros((2, 3, 1))
    for operand, index in (a, place[0]), (b, place[1]), (shifts, place):
        operand[index].flat[0], kept = np.nan, operand[index].flat[0]
        with pytest.raises(ValueError, match="infs or NaNs"):
            blatrs.solve_shifted_triangular(a, shifts, b)
        operand[index].flat[0] = kept


@pytest.mark.parametrize("order", [3, 300])
@pytest.mark.parametrize("dtype", [np.int32, np.int64, float])
def test_errors_name_the_system_with_bad_pivots(order, dtype):
    a, b, ones = np.eye(order), np.ones(order), np.ones(order)
    pivots = np.tile(np.arange(order, dtype=dtype), (4, 1))
    pivots[2, 1] = order + 5
    tridiagonal = ones[1:], ones, ones[1:], ones[2:], pivots + 1
    for call in (
        lambda: blatrs.lu_solve((a, pivots), b),
        lambda: blatrs.ldl_solve((a, pivots + 1), b),
        lambda: blatrs.ldl_rcond((a, pivots + 1), 1),
        lambda: blatrs.lu_solve_banded((0, 0), (ones[None], pivots), b),
        lambda: blatrs.lu_solve_tridiagonal(tridiagonal, b),
        lambda: blatrs.lu_rcond_tridiagonal(tridiagonal, 1),
    ):
        with pytest.raises(ValueError, match=r"pivots.*system \[2\]"):
            call()


def test_errors_name_the_system():
    a = np.tile(np.eye(3), (2, 4, 1, 1))
    a[1, 2, 1, 1] = 0
    with pytest.raises(blatrs.LinAlgError, match=r"diagonal 1 .*system \[1, 2\]"):
        blatrs.solve_triangular(a, np.ones(3))
    with pytest.raises(blatrs.LinAlgError, match=r"system \[1, 2\]"):
        blatrs.solve_shifted_triangular(a, 0, np.ones(3))
    forms = a.copy()
    forms[1, 0] = 1
    with pytest.raises(ValueError, match=r"Schur form.*system \[1, 0\]"):
        blatrs.solve_shifted_schur(forms, 2, np.ones(3))
    forms[1, 0, 2, 1] = 0
    with pytest.raises(ValueError, match=r"complex.*system \[1, 0\]"):
        blatrs.solve_shifted_schur(forms + 0j, 2, np.ones(3))
    a[0, 3, 0, 0] = np.nan
    for call in (
        lambda: blatrs.cho_solve((a, False), np.ones(3)),
        lambda: blatrs.rcond_triangular(a),
    ):
        with pytest.raises(ValueError, match=r"system \[0, 3\]"):
            call()
    factors = [[0], [np.nan]], [2, 4], [1], [], [1, 2]
    for function, last in (blatrs.lu_solve_tridiagonal, [4, 8]), (blatrs.lu_rcond_tridiagonal, 1):
        with pytest.raises(ValueError, match=r"system \[1\]"):
            function(factors, last)


def test_factors_may_come_from_an_iterator():
    assert blatrs.ldl_solve(iter(([[2]], [1])), [4]) == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda b: blatrs.ldl_solve(linalg.ldl(np.eye(3)), b), "dsytrf"),
        (lambda b: blatrs.lu_solve_tridiagonal((b, b), b), "dgttrf"),
        (lambda b: blatrs.lu_solve_tridiagonal((b, b, b, b, b), b), "incompatible"),
        (lambda b: blatrs.lu_solve_tridiagonal((b[1:], b, b[1:], [0], [3, 2, 3]), b), "pivots"),
        (lambda b: blatrs.ldl_solve_tridiagonal((b, [1, np.inf]), b), "infs"),
        (lambda b: blatrs.ldl_solve_tridiagonal((1j * b, b[1:]), b), "real"),
        (lambda b: blatrs.solve_shifted_schur(np.ones((3, 3)), 1j, b), "Schur form"),
        (
            lambda b: blatrs.solve_shifted_schur(1j * np.eye(3, k=-1)[::-1, ::-1].T, 1, b),
            "Schur form",
        ),
    ],
)
def test_wrong_factors_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call(np.ones(3))


def test_the_types_are_those_of_the_functions():
    stub = ast.parse(Path(blatrs.__file__).with_suffix(".pyi").read_text())
    declared = [node for node in stub.body if isinstance(node, ast.FunctionDef)]
    for node in declared:
        parameters = inspect.signature(getattr(blatrs, node.name)).parameters
        assert [each.arg for each in node.args.args + node.args.kwonlyargs] == list(parameters)
    functions = {name for name in blatrs.__all__ if name.islower() and "threads" not in name}
    assert {node.name for node in declared} == functions
