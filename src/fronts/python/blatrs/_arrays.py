"""From whatever SciPy takes to arrays that the library can read, with as few copies as can be."""

from collections.abc import Sequence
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


def distinct(a: Array) -> Array:
    """A stack without the repeats that broadcasting has made."""
    return a[tuple(slice(None if stride else 1) for stride in a.strides[:-2])]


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


def as_indefinite(ldu_and_ipiv: Sequence[ArrayLike]) -> tuple[Array, Array]:
    pair = tuple(ldu_and_ipiv)
    if len(pair) != 2:
        raise ValueError(
            "expected the first two results of scipy.linalg.lapack.dsytrf or its like; "
            "those of scipy.linalg.ldl have another form"
        )
    ldu = as_square(pair[0])
    return ldu, as_pivots(pair[1], ldu.shape[-1], 0)


def _as_diagonals(given: Sequence[ArrayLike], names: str, routine: str) -> list[Array]:
    """The arrays that the routine returns. Its `info` may follow them."""
    count, given = len(names.split()), tuple(given)
    arrays = [as_array(array) for array in given[:count]]
    if len(given) not in (count, count + 1) or any(array.ndim == 0 for array in arrays):
        raise ValueError(f"expected the arrays {names} of scipy.linalg.lapack.{routine}")
    return arrays


def _require_lengths(d: Array, *others: tuple[Array, int]) -> None:
    for diagonal, distance in others:
        if diagonal.shape[-1] != max(0, d.shape[-1] - distance):
            raise ValueError(f"shapes of diagonals {d.shape} and {diagonal.shape} are incompatible")


def as_tridiagonal_lu(given: Sequence[ArrayLike]) -> tuple[Array, Array, tuple[Array, ...]]:
    """The diagonal as a matrix of one row, the pivots, and the other diagonals."""
    dl, d, du, du2, ipiv = _as_diagonals(given, "dl, d, du, du2, ipiv", "dgttrf")
    _require_lengths(d, (dl, 1), (du, 1), (du2, 2))
    return d[..., None, :], as_pivots(ipiv, d.shape[-1], 0), (dl, du, du2)


def as_tridiagonal_ldl(given: Sequence[ArrayLike]) -> tuple[Array, Array]:
    d, e = _as_diagonals(given, "d, e", "dpttrf")
    _require_lengths(d, (e, 1))
    if d.dtype.kind == "c":
        raise ValueError("the diagonal d must be real")
    return d[..., None, :], e


def has_blocks(form: Array) -> Array:
    """For each Schur form of a stack. A NaN is left to `check_finite`."""
    below = distinct(form).diagonal(-1, -2, -1)
    blocks = (below != 0) & (below == below)
    overlaps = (blocks[..., 1:] & blocks[..., :-1]).any(axis=-1)
    if overlaps.any():
        place = place_in_stack(overlaps)
        raise ValueError(f"expected a Schur form, whose blocks have order 1 or 2{place}")
    return np.asarray(blocks.any(axis=-1))


def _are_whole_and_small(pivots: Array, order: int) -> bool:
    if pivots.size == 0 or pivots.dtype == np.int32:
        return True
    is_whole = pivots.dtype.kind != "f" or bool((np.floor(pivots) == pivots).all())
    return is_whole and -order <= pivots.min().item() and pivots.max().item() <= order


def _place_of_unfit_pivots(pivots: Array, order: int) -> str:
    if pivots.dtype.kind not in "iuf":
        return ""
    values = pivots if pivots.dtype.kind == "f" else pivots.astype(float)
    return place_in_stack(((np.floor(values) != values) | (abs(values) > order)).any(axis=-1))


def as_pivots(given: ArrayLike, order: int, offset: int) -> Array:
    """With 32 bits, and `offset` added. The library refuses any that are out of range."""
    pivots = as_array(given)
    pivots = pivots[None] if pivots.ndim == 0 else pivots
    if pivots.shape[-1] != order:
        raise ValueError(f"expected {order} pivots, not the shape {pivots.shape}")
    if pivots.dtype != np.int32 or pivots.ndim > 1:
        if pivots.dtype.kind not in "biuf" or not _are_whole_and_small(pivots, order):
            raise ValueError(
                f"pivots must be whole numbers that name one of {order} rows"
                + _place_of_unfit_pivots(pivots, order)
            )
        pivots = pivots.astype(np.int32, "C", copy=False)
    return pivots if offset == 0 and pivots.flags.carray else pivots + offset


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
    if lies(a, dtype, by_rows):
        return a, by_rows
    if a.ndim == 2:
        return copy_of(a, dtype, by_rows), by_rows
    return np.broadcast_to(copy_of(distinct(a), dtype, by_rows), a.shape), by_rows


def readable_diagonals(diagonals: Sequence[Array], dtype: np.dtype[Any]) -> tuple[Array, ...]:
    return tuple(readable(each[..., None, :], dtype, True)[0][..., 0, :] for each in diagonals)


def place_in_stack(faults: Array | np.bool_) -> str:
    """For a message: the first system that is marked, if there is a stack."""
    if faults.ndim == 0 or not faults.any():
        return ""
    return f" (in system {[int(i) for i in np.argwhere(faults)[0]]} of the stack)"


def place_of_nonfinite(*matrices: Array) -> str:
    places = (place_in_stack(~np.isfinite(distinct(a)).all((-2, -1))) for a in matrices)
    return next(filter(None, places), "")


def place_of_bad_pivots(
    routine: Routine, by_rows: bool, a: Array, pivots: Array, x: Array, diagonals: Sequence[Array]
) -> str:
    """Tries each vector of pivots with the first system."""
    faults = np.zeros(pivots.shape[:-1], bool)
    a, x = a[(0,) * (a.ndim - 2)], x[(0,) * (x.ndim - 2)][:, :1]
    firsts = [each[(0,) * (each.ndim - 1)] for each in diagonals]
    for system in np.ndindex(faults.shape):
        trial = copy_of(x, x.dtype, by_rows)
        if _native.call(routine, by_rows, False, a, pivots[system], trial, None, *firsts) < 0:
            faults[system] = True
            break
    return place_in_stack(faults)


def raise_for(result: int, place: str = "") -> None:
    if result == _native.INPUT_NOT_FINITE:
        raise ValueError(f"array must not contain infs or NaNs{place}")
    if result >= _native.ZERO_PIVOT:
        row = result - _native.ZERO_PIVOT
        raise np.linalg.LinAlgError(f"singular matrix: resolution failed at diagonal {row}{place}")
    if result == _native.NO_MEMORY:
        raise MemoryError("there is no room for the workspace of blatrs")
    if result == -5:  # the form of a solve with pairs, which NumPy has not checked for NaN
        raise ValueError("expected a Schur form, whose blocks have order 1 or 2")
    if result < 0:  # all else has been checked
        raise ValueError(f"the pivots are not those of such a factorization{place}")


def require_finite(*matrices: Array) -> None:
    if not all(np.isfinite(distinct(a)).all() for a in matrices):
        raise_for(_native.INPUT_NOT_FINITE, place_of_nonfinite(*matrices))
