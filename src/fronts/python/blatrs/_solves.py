"""The solves. Each says what its arrays are, and leaves the rest to `solve`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Array,
    Trans,
    as_array,
    as_band,
    as_band_lu,
    as_cholesky,
    as_flag,
    as_indefinite,
    as_pivots,
    as_square,
    as_tridiagonal_ldl,
    as_tridiagonal_lu,
    common_type,
    fits_single,
    has_blocks,
    place_in_stack,
    routine_of,
    trans_of,
)
from ._calling import solve


def solve_triangular(
    a: ArrayLike,
    b: ArrayLike,
    trans: Trans = 0,
    lower: bool = False,
    unit_diagonal: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """Solves op(a) x = b for a triangular a, as `scipy.linalg.solve_triangular` does.

    Only the entries of x that are too large to represent are infinite.

    Parameters
    ----------
    a : (..., n, n) array_like
    b : (n,) or (..., n, k) array_like
    trans : {0, 1, 2, 'N', 'T', 'C'}
        op(a) is a, its transpose, or its conjugate transpose.
    lower : bool
        Which triangle of a is used.
    unit_diagonal : bool
        Takes the diagonal as ones.
    overwrite_b : bool
        Allows x to take the place of b.
    check_finite : bool
        Raises ValueError if the input has a NaN or an infinity.
    scaled : bool
        Returns ``(x, exponent)``, with op(a) x = b 2**exponent and an exponent <= 0 for each
        column. It is 0 unless the solution is too large, or nearly so.

    Raises
    ------
    LinAlgError
        If a pivot is zero.

    Examples
    --------
    >>> solve_triangular([[2, 1], [0, 4]], [4, 8])
    array([1., 2.])
    """
    routine = routine_of(_native.SOLVE, lower, unit_diagonal, trans_of(trans))
    return solve(routine, as_square(a), None, b, overwrite_b, check_finite, scaled)


def lu_solve(
    lu_and_piv: tuple[ArrayLike, ArrayLike],
    b: ArrayLike,
    trans: Trans = 0,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """Solves op(a) x = b from what `scipy.linalg.lu_factor` returns, with pivots from zero.

    The other arguments are those of `solve_triangular`. As in SciPy a zero pivot raises nothing:
    it gives infinities and NaN, or with `scaled` a null vector and `EXPONENT_SINGULAR`.

    >>> lu_solve(([[2, 1], [0.5, 4]], [1, 1]), [10, 4])
    array([1., 2.])
    """
    given, piv = lu_and_piv
    lu, routine = as_square(given), routine_of(_native.GETRS, trans=trans_of(trans))
    return solve(routine, lu, as_pivots(piv, lu.shape[-1], 1), b, overwrite_b, check_finite, scaled)


def cho_solve(
    c_and_lower: tuple[ArrayLike, bool],
    b: ArrayLike,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """Solves a x = b from what `scipy.linalg.cho_factor` returns. The rest is as in `lu_solve`.

    >>> cho_solve(([[2, 0], [1, 1]], True), [8, 6])
    array([1., 2.])
    """
    c, lower = as_cholesky(*c_and_lower)
    return solve(routine_of(_native.POTRS, lower), c, None, b, overwrite_b, check_finite, scaled)


def ldl_solve(
    ldu_and_ipiv: tuple[ArrayLike, ArrayLike],
    b: ArrayLike,
    lower: bool = False,
    hermitian: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """Solves a x = b from the factors and pivots that `scipy.linalg.lapack.dsytrf` returns.

    SciPy leaves those pivots as LAPACK has them: from one, and negative for a block of order 2.
    `lower` is what the factorization was given, and `hermitian` is for the factors of `zhetrf`.
    The rest is as in `lu_solve`.

    >>> ldl_solve(([[0, 2], [0, 0]], [-1, -1]), [4, 2])
    array([1., 2.])
    """
    routine = routine_of(_native.HETRS if hermitian else _native.SYTRS, lower)
    return solve(routine, *as_indefinite(ldu_and_ipiv), b, overwrite_b, check_finite, scaled)


def solve_triangular_banded(
    ab: ArrayLike,
    b: ArrayLike,
    trans: Trans = 0,
    lower: bool = False,
    unit_diagonal: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """`solve_triangular` for a band, which is stored as for `scipy.linalg.solveh_banded`.

    The diagonal is the last row of ab, or the first if `lower`.

    >>> solve_triangular_banded([[0, 1], [2, 4]], [4, 8])
    array([1., 2.])
    """
    routine = routine_of(_native.SOLVE_BANDED, lower, unit_diagonal, trans_of(trans))
    return solve(routine, as_band(ab), None, b, overwrite_b, check_finite, scaled)


def lu_solve_banded(
    l_and_u: tuple[int, int],
    lu_and_piv: tuple[ArrayLike, ArrayLike],
    b: ArrayLike,
    trans: Trans = 0,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """`lu_solve` from the factors and pivots that `scipy.linalg.lapack.dgbtrf` returns.

    `l_and_u` counts the diagonals of a below and above the main one. Pivots are from zero.

    >>> lu_solve_banded((0, 1), ([[0, 1], [2, 4]], [0, 1]), [4, 8])
    array([1., 2.])
    """
    given, piv = lu_and_piv
    lu = as_band_lu(l_and_u, given)
    routine = routine_of(_native.GBTRS, trans=trans_of(trans), kl=l_and_u[0])
    return solve(routine, lu, as_pivots(piv, lu.shape[-1], 1), b, overwrite_b, check_finite, scaled)


def cho_solve_banded(
    cb_and_lower: tuple[ArrayLike, bool],
    b: ArrayLike,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """`cho_solve` from the factor that `scipy.linalg.cholesky_banded` returns.

    >>> cho_solve_banded(([[2, 1], [1, 0]], True), [8, 6])
    array([1., 2.])
    """
    cb, lower = cb_and_lower
    routine = routine_of(_native.PBTRS, as_flag(lower))
    return solve(routine, as_band(cb), None, b, overwrite_b, check_finite, scaled)


def lu_solve_tridiagonal(
    factors: Sequence[ArrayLike],
    b: ArrayLike,
    trans: Trans = 0,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """`lu_solve` from the ``(dl, d, du, du2, ipiv)`` that `scipy.linalg.lapack.dgttrf` returns.

    SciPy leaves those pivots as LAPACK has them, from one. The `info` after them is ignored.
    With `overwrite_b`, b is solved in place whether it lies by rows or by columns.

    >>> lu_solve_tridiagonal(([0], [2, 4], [1], [], [1, 2]), [4, 8])
    array([1., 2.])
    """
    d, pivots, others = as_tridiagonal_lu(factors)
    routine = routine_of(_native.GTTRS, trans=trans_of(trans))
    return solve(routine, d, pivots, b, overwrite_b, check_finite, scaled, others)


def ldl_solve_tridiagonal(
    factors: Sequence[ArrayLike],
    b: ArrayLike,
    lower: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """`lu_solve_tridiagonal` from the ``(d, e)`` that `scipy.linalg.lapack.dpttrf` returns.

    `lower` matters only for a complex matrix. It says that the factorization was given the
    diagonal below the main one, and not the one above.

    >>> ldl_solve_tridiagonal(([4, 1], [0.5]), [8, 6])
    array([1., 2.])
    """
    d, e = as_tridiagonal_ldl(factors)
    routine = routine_of(_native.PTTRS, lower)
    return solve(routine, d, None, b, overwrite_b, check_finite, scaled, (e,))


def _shifts_and_sides(a: Array, shifts: ArrayLike, b: ArrayLike) -> tuple[Array, Array]:
    """A shift for each column."""
    values, sides = as_array(shifts), as_array(b)
    if sides.ndim == 1 and values.shape[-1:] not in ((), (1,)):
        sides = np.broadcast_to(sides[:, None], (len(sides), values.shape[-1]))
    columns = sides.shape[-1] if sides.ndim > 1 else 1
    if values.shape[-1:] not in ((), (1,), (columns,)):
        raise ValueError(f"shapes of shifts {values.shape} and b {sides.shape} are incompatible")
    # As in NumPy, a number of Python's has no precision of its own.
    is_exact = a.dtype.kind in "biu" and sides.dtype.kind in "biu"
    if type(shifts) in (int, float, complex) and not is_exact and fits_single(values):
        unit = 1j if type(shifts) is complex else 1.0
        values = values.astype(np.result_type(common_type(a, sides), unit))
    return np.broadcast_to(values, (*values.shape[:-1], columns)), sides


def solve_shifted_triangular(
    a: ArrayLike,
    shifts: ArrayLike,
    b: ArrayLike,
    trans: Trans = 0,
    lower: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """Solves (op(a) - shifts[j] I) x[:, j] = b[:, j] for a triangular a.

    It ignores the other triangle, so a real Schur form needs `solve_shifted_schur`.

    A single shift serves every column, and a vector b gives a column for each of many shifts. One
    that equals a pivot raises LinAlgError, or with `scaled` gives its column a null vector. The
    rest is as in `solve_triangular`.

    >>> solve_shifted_triangular([[3, 1], [0, 5]], 1, [4, 8])
    array([1., 2.])
    """
    matrix = as_square(a)
    values, sides = _shifts_and_sides(matrix, shifts, b)
    routine = routine_of(_native.SOLVE_SHIFTED, lower, trans=trans_of(trans))
    return solve(routine, matrix, values, sides, overwrite_b and scaled, check_finite, scaled)


def solve_shifted_schur(
    t: ArrayLike,
    shifts: ArrayLike,
    b: ArrayLike,
    trans: Trans = 0,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """`solve_shifted_triangular` for a real or complex form that `scipy.linalg.schur` returns.

    A real form keeps its 2 by 2 blocks and stays real, whatever the shifts are.

    >>> solve_shifted_schur([[0, 1], [-1, 0]], [0, 2j], [0, 3]).round(2) + 0
    array([[-3.+0.j,  1.+0.j],
           [ 0.+0.j,  0.+2.j]])
    """
    form = as_square(t)
    if form.dtype.kind == "c":
        if (faults := has_blocks(form)).any():
            place = place_in_stack(faults)
            raise ValueError(f"expected a Schur form, which is triangular if it is complex{place}")
        return solve_shifted_triangular(
            form, shifts, b, trans, False, overwrite_b, check_finite, scaled=scaled
        )
    has_blocks(form)
    values, sides = _shifts_and_sides(form, shifts, b)
    dtype = common_type(form, values, sides)
    values = values.astype(np.result_type(dtype, np.complex64))
    routine = routine_of(_native.SOLVE_SCHUR, trans=trans_of(trans))
    result = solve(routine, form, values, sides, overwrite_b and scaled, check_finite, scaled)
    if dtype.kind == "c":
        return result
    return (result[0].real.copy(), result[1]) if scaled else result.real.copy()


def solve_sylvester_triangular(
    a: ArrayLike,
    b: ArrayLike,
    q: ArrayLike,
    trans_a: Trans = 0,
    trans_b: Trans = 0,
    sign: int = 1,
    overwrite_q: bool = False,
    check_finite: bool = True,
    *,
    scaled: bool = False,
) -> Any:
    """Solves op(a) x + sign x op(b) = q, for the forms a and b that `scipy.linalg.schur` returns.

    Of a complex form only the upper triangle is read.
    With `scaled` there is one exponent for all of x. A singular equation raises LinAlgError, or
    with `scaled` leaves x = q and gives `EXPONENT_SINGULAR`.

    >>> solve_sylvester_triangular([[1, 1], [0, 3]], [[1]], [[4], [8]])
    array([[1.],
           [2.]])
    """
    left, right, sides = as_square(a), as_square(b), as_array(q)
    if sides.ndim < 2 or sides.shape[-1] != right.shape[-1]:
        raise ValueError(f"shapes of b {right.shape} and q {sides.shape} are incompatible")
    if sign not in (1, -1):
        raise ValueError(f"sign must be 1 or -1, not {sign!r}")
    for form in left, right:
        if (
            form.dtype.kind != "c"
            and has_blocks(form).any()
            and common_type(left, right, sides).kind == "c"
        ):
            raise ValueError("a real Schur form with blocks needs all else to be real")
    routine = routine_of(
        _native.SOLVE_SYLVESTER,
        trans=trans_of(trans_a),
        other_trans=trans_of(trans_b),
        sign=int(sign),
    )
    return solve(routine, left, right, sides, overwrite_q, check_finite, scaled)
