"""Estimates of rcond = 1 / (norm(a) norm(inv(a))), which never overflow."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Array,
    Routine,
    as_array,
    as_band,
    as_band_lu,
    as_cholesky,
    as_flag,
    as_indefinite,
    as_pivots,
    as_square,
    as_tridiagonal_lu,
    common_type,
    fits_single,
    place_of_bad_pivots,
    place_of_nonfinite,
    raise_for,
    readable,
    readable_diagonals,
    require_finite,
    routine_of,
)

_BANDS = _native.TBCON, _native.GBCON, _native.PBCON
_NORMS: dict[object, int] = {1: 0, "1": 0, "O": 0, np.inf: 1, "I": 1}


def _trans_for(norm: float | str) -> int:
    """The infinity norm is the 1-norm of the transpose."""
    if norm not in _NORMS:
        raise ValueError(f"norm must be 1 or numpy.inf, not {norm!r}")
    return _NORMS[norm]


def _estimate(
    routine: Routine,
    a: Array,
    pivots: Array | None,
    given: ArrayLike,
    check_finite: bool,
    diagonals: tuple[Array, ...] = (),
) -> Any:
    dtype, anorm = common_type(a, *diagonals), as_array(given)
    if anorm.dtype.kind == "c" or (anorm < 0).any():
        raise ValueError("anorm must be real, and not negative")
    real = dtype.char.lower()
    if real == "f" and not fits_single(anorm):  # as the norm of a product may not
        dtype = np.result_type(dtype, np.float64)
    a, by_rows = readable(a, dtype, True if diagonals else False if routine[0] in _BANDS else None)
    diagonals = readable_diagonals(diagonals, dtype)
    others = [each.shape[:-1] for each in (pivots, *diagonals) if each is not None]
    rcond = np.empty(np.broadcast_shapes(a.shape[:-2], *others, anorm.shape), dtype.char.lower())
    with np.errstate(all="ignore"):
        rcond[...] = anorm
    if anorm.itemsize > 8 and ((rcond != anorm) & ((rcond == 0) | np.isinf(rcond))).any():
        raise ValueError("anorm is outside the range of double precision")
    x = rcond[..., None, None]
    if check_finite:
        require_finite(x)
    result = _native.call(routine, by_rows, check_finite, a, pivots, x, None, *diagonals)
    if result == _native.INPUT_NOT_FINITE:
        raise_for(result, place_of_nonfinite(a, *(each[..., None] for each in diagonals)))
    if result < 0 and pivots is not None:
        raise_for(result, place_of_bad_pivots(routine, by_rows, a, pivots, x, diagonals))
    raise_for(result)
    with np.errstate(all="ignore"):
        return rcond.astype(real)[()]


def rcond_triangular(
    a: ArrayLike,
    norm: float | str = 1,
    lower: bool = False,
    unit_diagonal: bool = False,
    check_finite: bool = True,
) -> Any:
    """Estimates the reciprocal condition number of a triangle, or of each in a stack.

    `norm` is 1 or `numpy.inf`, and the rest is as in `solve_triangular`. The estimate is usually
    exact, and otherwise too high. It is 0 for a singular matrix, and NaN for one that is not
    finite, unless `check_finite` raises ValueError.

    >>> float(rcond_triangular([[1, 0], [0, 4]]))
    0.25
    """
    routine = routine_of(_native.TRCON, lower, unit_diagonal, _trans_for(norm))
    return _estimate(routine, as_square(a), None, 0, check_finite)


def lu_rcond(
    lu_and_piv: tuple[ArrayLike, ArrayLike],
    anorm: ArrayLike,
    norm: float | str = 1,
    check_finite: bool = True,
) -> Any:
    """`rcond_triangular` for the factors that `lu_solve` takes. `anorm` is that norm of a.

    The pivots change neither norm, and are not read.

    >>> float(lu_rcond(([[1, 0], [0, 4]], [0, 1]), 4))
    0.25
    """
    lu, _ = lu_and_piv
    routine = routine_of(_native.GECON, trans=_trans_for(norm))
    return _estimate(routine, as_square(lu), None, anorm, check_finite)


def cho_rcond(
    c_and_lower: tuple[ArrayLike, bool], anorm: ArrayLike, check_finite: bool = True
) -> Any:
    """`rcond_triangular` for the factor that `cho_solve` takes. `anorm` is the 1-norm of a.

    >>> float(cho_rcond(([[1, 0], [0, 2]], False), 4))
    0.25
    """
    c, lower = as_cholesky(*c_and_lower)
    return _estimate(routine_of(_native.POCON, lower), c, None, anorm, check_finite)


def ldl_rcond(
    ldu_and_ipiv: tuple[ArrayLike, ArrayLike],
    anorm: ArrayLike,
    lower: bool = False,
    hermitian: bool = False,
    check_finite: bool = True,
) -> Any:
    """`rcond_triangular` for the factors that `ldl_solve` takes. `anorm` is the 1-norm of a.

    >>> float(ldl_rcond(([[1, 0], [0, -4]], [1, 2]), 4))
    0.25
    """
    routine = routine_of(_native.HECON if hermitian else _native.SYCON, lower)
    return _estimate(routine, *as_indefinite(ldu_and_ipiv), anorm, check_finite)


def rcond_triangular_banded(
    ab: ArrayLike,
    norm: float | str = 1,
    lower: bool = False,
    unit_diagonal: bool = False,
    check_finite: bool = True,
) -> Any:
    """`rcond_triangular` for the band that `solve_triangular_banded` takes.

    >>> float(rcond_triangular_banded([[1, 4]]))
    0.25
    """
    routine = routine_of(_native.TBCON, lower, unit_diagonal, _trans_for(norm))
    return _estimate(routine, as_band(ab), None, 0, check_finite)


def lu_rcond_banded(
    l_and_u: tuple[int, int],
    lu_and_piv: tuple[ArrayLike, ArrayLike],
    anorm: ArrayLike,
    norm: float | str = 1,
    check_finite: bool = True,
) -> Any:
    """`lu_rcond` for the factors that `lu_solve_banded` takes.

    >>> float(lu_rcond_banded((0, 0), ([[1, 4]], [0, 1]), 4))
    0.25
    """
    given, piv = lu_and_piv
    lu = as_band_lu(l_and_u, given)
    routine = routine_of(_native.GBCON, trans=_trans_for(norm), kl=l_and_u[0])
    return _estimate(routine, lu, as_pivots(piv, lu.shape[-1], 1), anorm, check_finite)


def cho_rcond_banded(
    cb_and_lower: tuple[ArrayLike, bool], anorm: ArrayLike, check_finite: bool = True
) -> Any:
    """`cho_rcond` for the factor that `cho_solve_banded` takes.

    >>> float(cho_rcond_banded(([[1, 2]], False), 4))
    0.25
    """
    cb, lower = cb_and_lower
    return _estimate(
        routine_of(_native.PBCON, as_flag(lower)), as_band(cb), None, anorm, check_finite
    )


def lu_rcond_tridiagonal(
    factors: Sequence[ArrayLike], anorm: ArrayLike, norm: float | str = 1, check_finite: bool = True
) -> Any:
    """`lu_rcond` for the factors that `lu_solve_tridiagonal` takes.

    >>> float(lu_rcond_tridiagonal(([0], [1, 4], [0], [], [1, 2]), 4))
    0.25
    """
    d, pivots, others = as_tridiagonal_lu(factors)
    routine = routine_of(_native.GTCON, trans=_trans_for(norm))
    return _estimate(routine, d, pivots, anorm, check_finite, others)
