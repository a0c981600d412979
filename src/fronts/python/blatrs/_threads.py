"""How many threads a call may take. Results never depend on it."""

from . import _native


def set_num_threads(threads: int) -> None:
    """Sets the most threads for every later call in the process. 0 or less takes that back.

    It outranks ``BLATRS_NUM_THREADS``, and the limit on NumPy's BLAS.

    Examples
    --------
    >>> set_num_threads(3)
    >>> get_num_threads()
    3
    >>> set_num_threads(0)
    """
    _native.set_num_threads(threads)


def get_num_threads() -> int:
    """The most threads that a call may take.

    Unless blatrs has a setting of its own, that is no more than OpenMP and NumPy's BLAS may take.
    So it obeys `threadpoolctl.threadpool_limits`.

    Examples
    --------
    >>> get_num_threads() >= 1
    True
    """
    return _native.get_num_threads()
