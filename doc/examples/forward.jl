# Points Julia's LAPACK at the drop-in: julia forward.jl [/path/to/libblatrs-lapack.so.0]
using LinearAlgebra, Libdl

function use_blatrs(path = "libblatrs-lapack.so.0")
    blatrs = dlopen(path)
    wide = BLAS.BlasInt == Int64
    for letter in "sdcz", name in split("trtrs getrs potrs tbtrs gbtrs pbtrs gecon pocon trcon gbcon trevc trsyl")
        routine = dlsym(blatrs, "$letter$name" * (wide ? "_64_" : "_"))
        BLAS.lbt_set_forward("$letter$(name)_", routine, wide ? :ilp64 : :lp64) == 0 ||
            error("cannot forward $letter$name")
    end
end

use_blatrs(ARGS...)

# The product 1e200 * 1e200 overflows, but the solution does not.
x = LAPACK.trtrs!('L', 'N', 'N', [1.0 0.0; 1e200 1e200], [1e200, 0.0])
println(x)
x ≈ [1e200, -1e200] || error("the drop-in did not answer")
