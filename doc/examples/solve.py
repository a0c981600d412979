"""blatrs from Python, on NumPy arrays in either order.

Run it with libblatrs on the loader's path.
"""
import ctypes

import numpy as np

ROW_MAJOR, COL_MAJOR, NO_TRANS, TRANS, UPPER, LOWER = 101, 102, 111, 112, 121, 122
NON_UNIT, LEFT = 131, 141

library = ctypes.CDLL("libblatrs.so.0")
library.blatrs_strerror.restype = ctypes.c_char_p
size, pointer = ctypes.c_int64, ctypes.c_void_p
library.blatrs_dsolve.argtypes = (
    [ctypes.c_int] * 5 + [size, size, pointer, size, pointer, size] + [pointer] * 3
)


def solve_upper(a, b):
    """Returns x and e with a @ x = b * 2**e, where e has an entry for each column."""
    x = np.array(b, dtype=np.float64, order="A")
    if x.ndim != 2 or np.shape(a) != (len(x), len(x)):
        raise ValueError("a must be n by n, and b must be n by k")
    n, k = x.shape
    a = np.asarray(a, dtype=np.float64)
    if not (a.flags.c_contiguous or a.flags.f_contiguous):
        a = np.ascontiguousarray(a)

    by_rows = x.flags.c_contiguous
    # Seen in the other order an upper triangle is a transposed lower one, so it needs no copy.
    alike = a.flags.c_contiguous == by_rows
    e = np.empty(k, dtype=np.int64)
    result = library.blatrs_dsolve(
        ROW_MAJOR if by_rows else COL_MAJOR, LEFT,
        UPPER if alike else LOWER, NO_TRANS if alike else TRANS, NON_UNIT, n, k,
        a.ctypes.data, max(1, n), x.ctypes.data, max(1, k if by_rows else n),
        None, e.ctypes.data, None,
    )
    if result != 0:
        raise np.linalg.LinAlgError(library.blatrs_strerror(result).decode())
    return x, e


if __name__ == "__main__":
    a = 2 * np.eye(1100) - np.triu(np.ones((1100, 1100)))
    b = np.ones((1100, 2)) * [1, 4]
    for a_order, b_order in "CC", "CF", "FC", "FF":
        x, e = solve_upper(np.asarray(a, order=a_order), np.asarray(b, order=b_order))
        print(f"A in {a_order} order, B in {b_order} order: x[0] = {x[0]}, e = {e}")
        assert (x[0] == 2.0**970).all() and (e == [-129, -131]).all()
