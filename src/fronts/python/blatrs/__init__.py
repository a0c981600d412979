"""Solves with triangles and factors that never overflow on the way, and condition estimates.

`solve_triangular`, `lu_solve`, `cho_solve` and `cho_solve_banded` take the arguments of their
namesakes in `scipy.linalg`. Every function also takes stacks, as `numpy.linalg.solve` does.

With ``scaled=True`` a solve returns ``(x, exponent)``, where x is the solution times
``2**exponent``, with an exponent for each column. So it has an answer even where the solution is
too large to represent:

>>> import blatrs
>>> x, exponent = blatrs.solve_triangular([[1e-200, 1], [0, 1e-200]], [0, 1], scaled=True)
>>> int(exponent), f"{x[0]:.3g}"
(-359, '-8.52e+291')
"""

from numpy.linalg import LinAlgError

from ._estimators import (
    cho_rcond,
    cho_rcond_banded,
    ldl_rcond,
    lu_rcond,
    lu_rcond_banded,
    lu_rcond_tridiagonal,
    rcond_triangular,
    rcond_triangular_banded,
)
from ._native import VERSION as _VERSION
from ._solves import (
    cho_solve,
    cho_solve_banded,
    ldl_solve,
    ldl_solve_tridiagonal,
    lu_solve,
    lu_solve_banded,
    lu_solve_tridiagonal,
    solve_shifted_schur,
    solve_shifted_triangular,
    solve_sylvester_triangular,
    solve_triangular,
    solve_triangular_banded,
)
from ._threads import get_num_threads, set_num_threads

__version__ = _VERSION

EXPONENT_SINGULAR = -(2**63)
"""The exponent of a null vector, which a scaled solve gives for singular factors."""

__all__ = [
    "EXPONENT_SINGULAR",
    "LinAlgError",
    "cho_rcond",
    "cho_rcond_banded",
    "cho_solve",
    "cho_solve_banded",
    "get_num_threads",
    "ldl_rcond",
    "ldl_solve",
    "ldl_solve_tridiagonal",
    "lu_rcond",
    "lu_rcond_banded",
    "lu_rcond_tridiagonal",
    "lu_solve",
    "lu_solve_banded",
    "lu_solve_tridiagonal",
    "rcond_triangular",
    "rcond_triangular_banded",
    "set_num_threads",
    "solve_shifted_schur",
    "solve_shifted_triangular",
    "solve_sylvester_triangular",
    "solve_triangular",
    "solve_triangular_banded",
]
