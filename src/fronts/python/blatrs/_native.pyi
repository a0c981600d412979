from ._arrays import Array, Routine

VERSION: str
SOLVE: int
GETRS: int
POTRS: int
SYTRS: int
HETRS: int
SOLVE_SHIFTED: int
SOLVE_SCHUR: int
SOLVE_SYLVESTER: int
GTTRS: int
PTTRS: int
SOLVE_BANDED: int
GBTRS: int
PBTRS: int
TBCON: int
GBCON: int
PBCON: int
TRCON: int
GECON: int
POCON: int
SYCON: int
HECON: int
GTCON: int
INPUT_NOT_FINITE: int
ZERO_PIVOT: int
SINGULAR: int
NO_MEMORY: int

def call(
    routine: Routine,
    by_rows: bool,
    check_finite: bool,
    a: Array,
    other: Array | None,
    x: Array,
    exponent: Array | None,
    /,
    *diagonals: Array,
) -> int: ...
def set_num_threads(threads: int, /) -> None: ...
def get_num_threads() -> int: ...
