"""The types of the public functions. What a solve returns depends on `scaled`."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.linalg import LinAlgError as LinAlgError
from numpy.typing import ArrayLike, NDArray

from ._arrays import Trans
from ._threads import get_num_threads as get_num_threads
from ._threads import set_num_threads as set_num_threads

_Solution: TypeAlias = NDArray[np.inexact[Any]]
_Scaled: TypeAlias = tuple[_Solution, NDArray[np.int64] | np.int64]
_Rcond: TypeAlias = NDArray[np.floating[Any]] | np.floating[Any]

__version__: str
EXPONENT_SINGULAR: int

# fmt: off
@overload
def solve_triangular(a: ArrayLike, b: ArrayLike, trans: Trans = ..., lower: bool = ...,
    unit_diagonal: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def solve_triangular(a: ArrayLike, b: ArrayLike, trans: Trans = ..., lower: bool = ...,
    unit_diagonal: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[True]) -> _Scaled: ...
@overload
def solve_triangular(a: ArrayLike, b: ArrayLike, trans: Trans = ..., lower: bool = ...,
    unit_diagonal: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: bool) -> _Solution | _Scaled: ...
@overload
def lu_solve(lu_and_piv: tuple[ArrayLike, ArrayLike], b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def lu_solve(lu_and_piv: tuple[ArrayLike, ArrayLike], b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: Literal[True]) -> _Scaled: ...
@overload
def lu_solve(lu_and_piv: tuple[ArrayLike, ArrayLike], b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: bool) -> _Solution | _Scaled: ...
@overload
def cho_solve(c_and_lower: tuple[ArrayLike, bool], b: ArrayLike, overwrite_b: bool = ...,
    check_finite: bool = ..., *, scaled: Literal[False] = ...) -> _Solution: ...
@overload
def cho_solve(c_and_lower: tuple[ArrayLike, bool], b: ArrayLike, overwrite_b: bool = ...,
    check_finite: bool = ..., *, scaled: Literal[True]) -> _Scaled: ...
@overload
def cho_solve(c_and_lower: tuple[ArrayLike, bool], b: ArrayLike, overwrite_b: bool = ...,
    check_finite: bool = ..., *, scaled: bool) -> _Solution | _Scaled: ...
@overload
def ldl_solve(ldu_and_ipiv: tuple[ArrayLike, ArrayLike], b: ArrayLike, lower: bool = ...,
    hermitian: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def ldl_solve(ldu_and_ipiv: tuple[ArrayLike, ArrayLike], b: ArrayLike, lower: bool = ...,
    hermitian: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[True]) -> _Scaled: ...
@overload
def ldl_solve(ldu_and_ipiv: tuple[ArrayLike, ArrayLike], b: ArrayLike, lower: bool = ...,
    hermitian: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: bool) -> _Solution | _Scaled: ...
@overload
def solve_triangular_banded(ab: ArrayLike, b: ArrayLike, trans: Trans = ..., lower: bool = ...,
    unit_diagonal: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def solve_triangular_banded(ab: ArrayLike, b: ArrayLike, trans: Trans = ..., lower: bool = ...,
    unit_diagonal: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[True]) -> _Scaled: ...
@overload
def solve_triangular_banded(ab: ArrayLike, b: ArrayLike, trans: Trans = ..., lower: bool = ...,
    unit_diagonal: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: bool) -> _Solution | _Scaled: ...
@overload
def lu_solve_banded(l_and_u: tuple[int, int], lu_and_piv: tuple[ArrayLike, ArrayLike], b: ArrayLike,
    trans: Trans = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def lu_solve_banded(l_and_u: tuple[int, int], lu_and_piv: tuple[ArrayLike, ArrayLike], b: ArrayLike,
    trans: Trans = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[True]) -> _Scaled: ...
@overload
def lu_solve_banded(l_and_u: tuple[int, int], lu_and_piv: tuple[ArrayLike, ArrayLike], b: ArrayLike,
    trans: Trans = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: bool) -> _Solution | _Scaled: ...
@overload
def cho_solve_banded(cb_and_lower: tuple[ArrayLike, bool], b: ArrayLike, overwrite_b: bool = ...,
    check_finite: bool = ..., *, scaled: Literal[False] = ...) -> _Solution: ...
@overload
def cho_solve_banded(cb_and_lower: tuple[ArrayLike, bool], b: ArrayLike, overwrite_b: bool = ...,
    check_finite: bool = ..., *, scaled: Literal[True]) -> _Scaled: ...
@overload
def cho_solve_banded(cb_and_lower: tuple[ArrayLike, bool], b: ArrayLike, overwrite_b: bool = ...,
    check_finite: bool = ..., *, scaled: bool) -> _Solution | _Scaled: ...
@overload
def lu_solve_tridiagonal(factors: Sequence[ArrayLike], b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def lu_solve_tridiagonal(factors: Sequence[ArrayLike], b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: Literal[True]) -> _Scaled: ...
@overload
def lu_solve_tridiagonal(factors: Sequence[ArrayLike], b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: bool) -> _Solution | _Scaled: ...
@overload
def ldl_solve_tridiagonal(factors: Sequence[ArrayLike], b: ArrayLike, lower: bool = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def ldl_solve_tridiagonal(factors: Sequence[ArrayLike], b: ArrayLike, lower: bool = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: Literal[True]) -> _Scaled: ...
@overload
def ldl_solve_tridiagonal(factors: Sequence[ArrayLike], b: ArrayLike, lower: bool = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: bool) -> _Solution | _Scaled: ...
@overload
def solve_shifted_triangular(a: ArrayLike, shifts: ArrayLike, b: ArrayLike, trans: Trans = ...,
    lower: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def solve_shifted_triangular(a: ArrayLike, shifts: ArrayLike, b: ArrayLike, trans: Trans = ...,
    lower: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[True]) -> _Scaled: ...
@overload
def solve_shifted_triangular(a: ArrayLike, shifts: ArrayLike, b: ArrayLike, trans: Trans = ...,
    lower: bool = ..., overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: bool) -> _Solution | _Scaled: ...
@overload
def solve_shifted_schur(t: ArrayLike, shifts: ArrayLike, b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def solve_shifted_schur(t: ArrayLike, shifts: ArrayLike, b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: Literal[True]) -> _Scaled: ...
@overload
def solve_shifted_schur(t: ArrayLike, shifts: ArrayLike, b: ArrayLike, trans: Trans = ...,
    overwrite_b: bool = ..., check_finite: bool = ..., *, scaled: bool) -> _Solution | _Scaled: ...
@overload
def solve_sylvester_triangular(a: ArrayLike, b: ArrayLike, q: ArrayLike, trans_a: Trans = ...,
    trans_b: Trans = ..., sign: int = ..., overwrite_q: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[False] = ...) -> _Solution: ...
@overload
def solve_sylvester_triangular(a: ArrayLike, b: ArrayLike, q: ArrayLike, trans_a: Trans = ...,
    trans_b: Trans = ..., sign: int = ..., overwrite_q: bool = ..., check_finite: bool = ..., *,
    scaled: Literal[True]) -> _Scaled: ...
@overload
def solve_sylvester_triangular(a: ArrayLike, b: ArrayLike, q: ArrayLike, trans_a: Trans = ...,
    trans_b: Trans = ..., sign: int = ..., overwrite_q: bool = ..., check_finite: bool = ..., *,
    scaled: bool) -> _Solution | _Scaled: ...
def rcond_triangular(a: ArrayLike, norm: float | str = ..., lower: bool = ...,
    unit_diagonal: bool = ..., check_finite: bool = ...) -> _Rcond: ...
def lu_rcond(lu_and_piv: tuple[ArrayLike, ArrayLike], anorm: ArrayLike, norm: float | str = ...,
    check_finite: bool = ...) -> _Rcond: ...
def cho_rcond(c_and_lower: tuple[ArrayLike, bool], anorm: ArrayLike,
    check_finite: bool = ...) -> _Rcond: ...
def ldl_rcond(ldu_and_ipiv: tuple[ArrayLike, ArrayLike], anorm: ArrayLike, lower: bool = ...,
    hermitian: bool = ..., check_finite: bool = ...) -> _Rcond: ...
def rcond_triangular_banded(ab: ArrayLike, norm: float | str = ..., lower: bool = ...,
    unit_diagonal: bool = ..., check_finite: bool = ...) -> _Rcond: ...
def lu_rcond_banded(l_and_u: tuple[int, int], lu_and_piv: tuple[ArrayLike, ArrayLike],
    anorm: ArrayLike, norm: float | str = ..., check_finite: bool = ...) -> _Rcond: ...
def cho_rcond_banded(cb_and_lower: tuple[ArrayLike, bool], anorm: ArrayLike,
    check_finite: bool = ...) -> _Rcond: ...
def lu_rcond_tridiagonal(factors: Sequence[ArrayLike], anorm: ArrayLike, norm: float | str = ...,
    check_finite: bool = ...) -> _Rcond: ...
