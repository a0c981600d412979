"""The solves. Each says what its arrays are, and leaves the rest to `_solve`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Array,
    Routine,
    Trans,
    as_array,
    as_band,
    as_band_lu,
    as_cholesky,
    as_flag,
    as_pivots,
    as_square,
    common_type,
    copy_of,
    fits_single,
    lies,
    raise_for,
    readable,
    require_finite,
    routine_of,
    trans_of,
)

_BANDS = _native.SOLVE_BANDED, _native.GBTRS, _native.PBTRS
# These have no form without a scale, and SciPy has none whose errors they could follow.
_ALWAYS_SCALED = _native.SOLVE_SHIFTED, _native.SOLVE_SYLVESTER
# From this order on, a pass over the factors costs more than a few calls of NumPy.
_LONG_CHECK = 256


def _is_own_memory(x: Array, *inputs: Array | None) -> bool:
    """Whether writing to one entry changes no other entry, and no input."""
    extent = x.itemsize
    for stride, length in sorted(zip(map(abs, x.strides), x.shape, strict=True)):
        if length > 1 and stride < extent:
            return False
        extent += stride * (length - 1)
    return x.flags.writeable and not any(
        a is not None and np.may_share_memory(x, a) for a in inputs
    )


def _transposed(routine: Routine, is_real: bool) -> Routine | None:
    """What does the same with the transpose of A, if anything does."""
    name, lower, unit, trans = routine[:4]
    if name == _native.SOLVE and (is_real or trans != 2):
        return routine_of(name, not lower, unit, int(trans == 0))
    return routine_of(name, not lower) if name == _native.POTRS and is_real else None


def _unscale(x: Array, exponent: Array) -> None:
    powers = np.minimum(-exponent, 5000).astype(np.intc)[..., None, :]
    with np.errstate(over="ignore"):
        for part in (x.real, x.imag) if x.dtype.kind == "c" else (x,):
            np.ldexp(part, powers, out=part)


def _solve_scaled_columns_again(
    routine: Routine, by_rows: bool, a: Array, shifts: Array, b: Array, x: Array, exponent: Array
) -> None:
    """Scaling may have cost them small entries, which a solve without a scale keeps."""
    if not exponent.any():
        return
    a, shifts = (
        np.broadcast_to(a, x.shape[:-2] + a.shape[-2:]),
        np.broadcast_to(shifts, exponent.shape),
    )
    for system in map(tuple, np.argwhere(exponent.any(axis=-1))):
        columns = exponent[system] != 0
        values = copy_of(b[system][:, columns], x.dtype, by_rows)
        own_shifts = shifts[system][columns]
        raise_for(_native.call(routine, by_rows, False, a[system], own_shifts, values, None))
        x[system][:, columns] = values


def _remove_scale(
    routine: Routine, by_rows: bool, a: Array, other: Array, b: Array, x: Array, exponent: Array
) -> None:
    """For the routines that always scale: x becomes the solution itself."""
    if (exponent == np.iinfo(np.int64).min).any():
        raise np.linalg.LinAlgError("singular matrix: a pivot is zero")
    if routine[0] == _native.SOLVE_SYLVESTER:
        _unscale(x, exponent)
    else:
        _solve_scaled_columns_again(routine, by_rows, a, other, b, x, exponent)


def _call_with_late_check(
    routine: Routine, by_rows: bool, lu: Array, piv: Array | None, x: Array, exponent: Array | None
) -> None:
    """LU factors fill their array, so off the diagonal a NaN or an infinity would show in x."""
    require_finite(x, lu.diagonal(0, -2, -1))
    raise_for(_native.call(routine, by_rows, False, lu, piv, x, exponent))
    if not np.isfinite(x).all():
        require_finite(lu)


def _solve(
    routine: Routine,
    a: Array,
    other: Array | None,
    given: ArrayLike,
    overwrite_b: bool,
    check_finite: bool,
    scaled: bool,
) -> Any:
    """`other` has the pivots, the shifts, or the second matrix of a Sylvester equation."""
    name, b = routine[0], as_array(given)
    x = b[:, None] if b.ndim == 1 else b
    if b.ndim == 0 or x.shape[-2] != a.shape[-1]:
        raise ValueError(f"shapes of a {a.shape} and b {b.shape} are incompatible")
    always_scales, is_equation = name in _ALWAYS_SCALED, name == _native.SOLVE_SYLVESTER
    dtype = common_type(a, b, other) if always_scales and other is not None else common_type(a, b)
    a, by_rows = readable(a, dtype, False if name in _BANDS else None)
    if always_scales and other is not None:
        other = readable(other, dtype, by_rows)[0] if is_equation else other.astype(dtype, "C")

    others = () if other is None else other.shape[: -1 - is_equation]
    if a.ndim > 2 or others:
        stack = np.broadcast_shapes(a.shape[:-2], others, x.shape[:-2])
        x = x if stack == x.shape[:-2] else np.broadcast_to(x, stack + x.shape[-2:])
    in_place = overwrite_b and _is_own_memory(x, a, other)
    if in_place and not lies(x, dtype, by_rows):
        flipped = _transposed(routine, dtype.kind == "f")
        if flipped and lies(x, dtype, not by_rows):
            routine, a, by_rows = flipped, a.swapaxes(-1, -2), not by_rows
        else:
            in_place = False
    sides, x = x, x if in_place else copy_of(x, dtype, by_rows)

    exponent = None
    if scaled or always_scales:
        exponent = np.zeros((*x.shape[:-2], 1 if is_equation else x.shape[-1]), np.int64)
    is_large_lu = name == _native.GETRS and a.shape[-1] >= _LONG_CHECK
    if check_finite and is_large_lu and not in_place and x.size > 0:
        _call_with_late_check(routine, by_rows, a, other, x, exponent)
    elif result := _native.call(routine, by_rows, check_finite, a, other, x, exponent):
        raise_for(result)
    if always_scales and not scaled and exponent is not None and other is not None:
        _remove_scale(routine, by_rows, a, other, sides, x, exponent)
    if b.ndim == 1:
        x = x[..., 0]
    if not scaled or exponent is None:
        return x
    return x, (exponent[..., 0][()] if b.ndim == 1 or is_equation else exponent)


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
    return _solve(routine, as_square(a), None, b, overwrite_b, check_finite, scaled)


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
    return _solve(
        routine, lu, as_pivots(piv, lu.shape[-1], 1), b, overwrite_b, check_finite, scaled
    )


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
    return _solve(routine_of(_native.POTRS, lower), c, None, b, overwrite_b, check_finite, scaled)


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
    given, ipiv = ldu_and_ipiv
    ldu, routine = (
        as_square(given),
        routine_of(_native.HETRS if hermitian else _native.SYTRS, lower),
    )
    return _solve(
        routine, ldu, as_pivots(ipiv, ldu.shape[-1], 0), b, overwrite_b, check_finite, scaled
    )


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
    return _solve(routine, as_band(ab), None, b, overwrite_b, check_finite, scaled)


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
    return _solve(
        routine, lu, as_pivots(piv, lu.shape[-1], 1), b, overwrite_b, check_finite, scaled
    )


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
    return _solve(routine, as_band(cb), None, b, overwrite_b, check_finite, scaled)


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

    A single shift serves every column. One that equals a pivot raises LinAlgError, or with
    `scaled` gives its column a null vector. The rest is as in `solve_triangular`.

    >>> solve_shifted_triangular([[3, 1], [0, 5]], 1, [4, 8])
    array([1., 2.])
    """
    values, sides = as_array(shifts), as_array(b)
    columns = sides.shape[-1] if sides.ndim > 1 else 1
    if values.shape[-1:] not in ((), (1,), (columns,)):
        raise ValueError(f"shapes of shifts {values.shape} and b {sides.shape} are incompatible")
    matrix = as_square(a)
    dtype = common_type(matrix, sides)
    # As in NumPy, a number of Python's has no precision of its own.
    is_exact = matrix.dtype.kind in "biu" and sides.dtype.kind in "biu"
    if type(shifts) in (int, float, complex) and not is_exact and fits_single(values):
        values = values.astype(np.result_type(dtype, 1j if type(shifts) is complex else 1.0))
    values = np.broadcast_to(values, (*values.shape[:-1], columns))
    routine = routine_of(_native.SOLVE_SHIFTED, lower, trans=trans_of(trans))
    return _solve(routine, matrix, values, sides, overwrite_b and scaled, check_finite, scaled)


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
        below = form.diagonal(-1, -2, -1)
        blocks = (below != 0) & (below == below)  # a NaN is left to check_finite
        if form.dtype.kind == "c" or not blocks.any():
            continue
        if common_type(left, right, sides).kind == "c":
            raise ValueError("a real Schur form with blocks needs all else to be real")
        if (blocks[..., 1:] & blocks[..., :-1]).any():
            raise ValueError("expected a Schur form, whose blocks have order 1 or 2")
    routine = routine_of(
        _native.SOLVE_SYLVESTER,
        trans=trans_of(trans_a),
        other_trans=trans_of(trans_b),
        sign=int(sign),
    )
    return _solve(routine, left, right, sides, overwrite_q, check_finite, scaled)
