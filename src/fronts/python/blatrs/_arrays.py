"""From whatever SciPy takes to arrays that the library can read, with as few copies as can be."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Array = NDArray[Any]
Trans = Literal[0, 1, 2, "N", "T", "C"]
Routine = tuple[int, bool, bool, int, int, int, int]

# As SciPy chooses: a type is single only if all input fits that, and complex if any input is.
_DOUBLE, _COMPLEX = 1, 2
_KINDS = dict.fromkeys("?bBhHef", 0) | {"F": _COMPLEX} | dict.fromkeys("DG", _COMPLEX | _DOUBLE)
_TYPES = tuple(np.dtype(letter) for letter in "fdFD")
_TRANS: dict[object, int] = {0: 0, 1: 1, 2: 2, "N": 0, "T": 1, "C": 2}


def routine_of(
    name: int,
    lower: bool = False,
    unit: bool = False,
    trans: int = 0,
    other_trans: int = 0,
    sign: int = 1,
    kl: int = 0,
) -> Routine:
    return name, lower, unit, trans, other_trans, sign, kl


def trans_of(trans: Trans) -> int:
    key: object = trans
    key = key.item() if isinstance(key, np.ndarray) else key
    if key not in _TRANS:
        raise ValueError(f"trans must be 0, 1, 2, 'N', 'T' or 'C', not {trans!r}")
    return _TRANS[key]


def as_flag(lower: ArrayLike) -> bool:
    """For a stack, SciPy's `cho_factor` returns an array of flags."""
    flags = np.asarray(lower)
    if flags.size == 1:
        return bool(flags)
    if np.any(lower) and not np.all(lower):
        raise ValueError("all the factors of a stack must be in the same triangle")
    return bool(np.any(lower))


def as_array(given: ArrayLike) -> Array:
    if type(given) is np.ndarray:
        return given
    if np.ma.is_masked(given):
        raise ValueError("masked entries are not supported")
    return np.asarray(given)


def as_square(given: ArrayLike) -> Array:
    a = as_array(given)
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise ValueError(f"expected a square matrix or a stack of them, not the shape {a.shape}")
    return a


def as_cholesky(given: ArrayLike, lower: ArrayLike) -> tuple[Array, bool]:
    """The factors of a stack may be in different triangles."""
    c = as_square(given)
    flags = np.asarray(lower)
    if flags.size == 1:
        return c, bool(flags)
    if flags.all() or not flags.any():
        stack = np.broadcast_shapes(c.shape[:-2], flags.shape)
        return np.broadcast_to(c, stack + c.shape[-2:]), bool(flags.any())
    return np.where(flags[..., None, None], c, c.conj().swapaxes(-1, -2)), True


def as_band(given: ArrayLike) -> Array:
    ab = as_array(given)
    if ab.shape[-2:] == (0, 0):
        return ab.reshape((*ab.shape[:-2], 1, 0))
    if ab.ndim < 2 or ab.shape[-2] == 0:
        raise ValueError(f"expected a band with a row for each diagonal, not the shape {ab.shape}")
    return ab


def as_band_lu(l_and_u: tuple[int, int], given: ArrayLike) -> Array:
    ab, (kl, ku) = as_band(given), l_and_u
    if min(kl, ku) < 0 or ab.shape[-2] != 2 * kl + ku + 1:
        raise ValueError(f"band LU factors need 2 l + u + 1 rows, and l, u = {kl}, {ku}")
    return ab


def _are_whole_and_small(pivots: Array, order: int) -> bool:
    if pivots.size == 0 or pivots.dtype == np.int32:
        return True
    is_whole = pivots.dtype.kind != "f" or bool((np.floor(pivots) == pivots).all())
    return is_whole and -order <= pivots.min().item() and pivots.max().item() <= order


def as_pivots(given: ArrayLike, order: int, offset: int) -> Array:
    """With 32 bits, and `offset` added. The library refuses any that are out of range."""
    pivots = as_array(given)
    pivots = pivots[None] if pivots.ndim == 0 else pivots
    if pivots.shape[-1] != order:
        raise ValueError(f"expected {order} pivots, not the shape {pivots.shape}")
    if pivots.dtype != np.int32 or pivots.ndim > 1:
        if pivots.dtype.kind not in "biuf" or not _are_whole_and_small(pivots, order):
            raise ValueError(f"pivots must be whole numbers that name one of {order} rows")
        pivots = pivots.astype(np.int32, "C", copy=False)
    return pivots + offset


def common_type(*arrays: Array) -> np.dtype[Any]:
    kind = 0
    for array in arrays:
        kind |= _KINDS.get(array.dtype.char, _DOUBLE)
    return _TYPES[kind]


def fits_single(values: Array) -> bool:
    """Whether no finite part would overflow or underflow."""
    sizes, limits = abs(np.array([values.real, values.imag], float)), np.finfo(np.float32)
    return not (
        ((sizes > limits.max) | (sizes < limits.tiny)) & (sizes > 0) & (sizes < np.inf)
    ).any()


def lies(a: Array, dtype: np.dtype[Any], by_rows: bool) -> bool:
    """Whether the library can read its matrices where they are."""
    flags = a.flags
    if a.dtype != dtype or not flags.aligned:
        return False
    if flags.c_contiguous if by_rows else a.ndim == 2 and flags.f_contiguous:
        return True
    along, across = (-1, -2) if by_rows else (-2, -1)
    shape, strides, size = a.shape, a.strides, a.itemsize
    return (
        (shape[along] <= 1 or strides[along] == size)
        and (shape[across] <= 1 or strides[across] >= shape[along] * size)
        and not any(stride % size for stride in strides)
    )


def copy_of(a: Array, dtype: np.dtype[Any], by_rows: bool) -> Array:
    if by_rows or a.ndim == 2:
        return a.astype(dtype, order="C" if by_rows else "F")
    return a.swapaxes(-1, -2).astype(dtype, order="C").swapaxes(-1, -2)


def readable(a: Array, dtype: np.dtype[Any], by_rows: bool | None) -> tuple[Array, bool]:
    """The matrices, and whether they lie by rows. That is left to them if `by_rows` is None."""
    if by_rows is None:
        if lies(a, dtype, True):
            return a, True
        by_rows = abs(a.strides[-1]) < abs(a.strides[-2])
    return (a if lies(a, dtype, by_rows) else copy_of(a, dtype, by_rows)), by_rows


def raise_for(result: int) -> None:
    if result == _native.INPUT_NOT_FINITE:
        raise ValueError("array must not contain infs or NaNs")
    if result >= _native.ZERO_PIVOT:
        row = result - _native.ZERO_PIVOT
        raise np.linalg.LinAlgError(f"singular matrix: resolution failed at diagonal {row}")
    if result == _native.NO_MEMORY:
        raise MemoryError("there is no room for the workspace of blatrs")
    if result < 0:  # all else has been checked
        raise ValueError("the pivots are not those of such a factorization")


def require_finite(*arrays: Array) -> None:
    if not all(np.isfinite(array).all() for array in arrays):
        raise_for(_native.INPUT_NOT_FINITE)
