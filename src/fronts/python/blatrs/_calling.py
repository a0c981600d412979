"""From the arrays of any solve to a call of the library, and back."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Array,
    Routine,
    as_array,
    common_type,
    copy_of,
    lies,
    place_in_stack,
    place_of_bad_pivots,
    place_of_nonfinite,
    raise_for,
    readable,
    readable_diagonals,
    require_finite,
    routine_of,
)

_BANDS = _native.SOLVE_BANDED, _native.GBTRS, _native.PBTRS
# These have no form without a scale, and SciPy has none whose errors they could follow.
_ALWAYS_SCALED = _native.SOLVE_SHIFTED, _native.SOLVE_SCHUR, _native.SOLVE_SYLVESTER
_REAL_MATRICES = _native.SOLVE_SCHUR, _native.PTTRS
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
    singular = (exponent == np.iinfo(np.int64).min).any(axis=-1)
    if singular.any():
        raise np.linalg.LinAlgError(f"singular matrix: a pivot is zero{place_in_stack(singular)}")
    if routine[0] == _native.SOLVE_SYLVESTER:
        _unscale(x, exponent)
    else:
        _solve_scaled_columns_again(routine, by_rows, a, other, b, x, exponent)


def _call_with_late_check(
    routine: Routine, by_rows: bool, lu: Array, piv: Array, x: Array, exponent: Array | None
) -> None:
    """LU factors fill their array, so off the diagonal a NaN or an infinity would show in x."""
    require_finite(x, lu.diagonal(0, -2, -1)[..., None])
    result = _native.call(routine, by_rows, False, lu, piv, x, exponent)
    raise_for(result, place_of_bad_pivots(routine, by_rows, lu, piv, x, ()) if result < 0 else "")
    if not np.isfinite(x).all():
        require_finite(lu)


def _raise_with_place(result: int, routine: Routine, a: Array, *others: Array) -> None:
    name, lower = routine[:2]
    place = ""
    if result == _native.INPUT_NOT_FINITE:
        place = place_of_nonfinite(a, *others)
    elif result >= _native.ZERO_PIVOT:
        pivots = a[..., 0 if lower else -1, :] if name in _BANDS else a.diagonal(0, -2, -1)
        place = place_in_stack(pivots[..., result - _native.ZERO_PIVOT] == 0)
    raise_for(result, place)


def _readable_matrix(name: int, a: Array, x: Array, dtype: np.dtype[Any]) -> tuple[Array, bool]:
    """The matrix chooses the layout. A diagonal has none, and leaves that to x."""
    if name in _REAL_MATRICES:
        dtype = np.dtype(dtype.char.lower())
    if name in (_native.GTTRS, _native.PTTRS):
        return readable(a, dtype, True)[0], x.shape[-1] > 1 and abs(x.strides[-1]) < abs(
            x.strides[-2]
        )
    return readable(a, dtype, False if name in _BANDS else None)


def solve(
    routine: Routine,
    a: Array,
    other: Array | None,
    given: ArrayLike,
    overwrite_b: bool,
    check_finite: bool,
    scaled: bool,
    diagonals: tuple[Array, ...] = (),
) -> Any:
    """`other` has the pivots, the shifts, or the second matrix of a Sylvester equation.

    Of tridiagonal factors, `a` is the main diagonal and `diagonals` are the rest.
    """
    name, b = routine[0], as_array(given)
    x = b[:, None] if b.ndim == 1 else b
    if b.ndim == 0 or x.shape[-2] != a.shape[-1]:
        raise ValueError(f"shapes of a {a.shape} and b {b.shape} are incompatible")
    always_scales, is_equation = name in _ALWAYS_SCALED, name == _native.SOLVE_SYLVESTER
    dtype = (
        common_type(a, b, other)
        if always_scales and other is not None
        else common_type(a, b, *diagonals)
    )
    a, by_rows = _readable_matrix(name, a, x, dtype)
    if always_scales and other is not None:
        other = readable(other, dtype, by_rows)[0] if is_equation else other.astype(dtype, "C")

    others = () if other is None else other.shape[: -1 - is_equation]
    if diagonals:
        diagonals = readable_diagonals(diagonals, dtype)
        if any(each.ndim > 1 for each in diagonals):
            others = np.broadcast_shapes(others, *(each.shape[:-1] for each in diagonals))
    if a.ndim > 2 or others:
        stack = np.broadcast_shapes(a.shape[:-2], others, x.shape[:-2])
        x = x if stack == x.shape[:-2] else np.broadcast_to(x, stack + x.shape[-2:])
    in_place = overwrite_b and _is_own_memory(x, a, other, *diagonals)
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
    if check_finite and is_large_lu and other is not None and not in_place and x.size > 0:
        _call_with_late_check(routine, by_rows, a, other, x, exponent)
    elif result := _native.call(routine, by_rows, check_finite, a, other, x, exponent, *diagonals):
        if result < 0 and other is not None and not always_scales:
            raise_for(result, place_of_bad_pivots(routine, by_rows, a, other, x, diagonals))
        vectors = diagonals if other is None or is_equation else (other, *diagonals)
        matrices = [other] if other is not None and is_equation else []
        _raise_with_place(result, routine, a, x, *matrices, *(v[..., None] for v in vectors))
    if always_scales and not scaled and exponent is not None and other is not None:
        _remove_scale(routine, by_rows, a, other, sides, x, exponent)
    if b.ndim == 1:
        x = x[..., 0]
    if not scaled or exponent is None:
        return x
    return x, (exponent[..., 0][()] if b.ndim == 1 or is_equation else exponent)
