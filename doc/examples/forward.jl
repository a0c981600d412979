# Points Julia's LAPACK and BLAS at the drop-ins: julia forward.jl [/path/to/libblatrs-lapack.so.0]
using LinearAlgebra, Libdl

function forward(path, letters, names)
    library = dlopen(path)
    wide = BLAS.BlasInt == Int64
    for letter in letters, name in split(names)
        routine = dlsym(library, "$letter$name" * (wide ? "_64_" : "_"))
        BLAS.lbt_set_forward("$letter$(name)_", routine, wide ? :ilp64 : :lp64) == 0 ||
            error("cannot forward $letter$name")
    end
end

function use_blatrs(path = "libblatrs-lapack.so.0")
    forward(path, "sdcz", "trtrs getrs potrs sytrs tbtrs gbtrs pbtrs gttrs pttrs trsyl trevc trevc3")
    forward(path, "sdcz", "gecon pocon sycon trcon gbcon gtcon")
    forward(path, "cz", "hetrs hecon")
    forward(replace(path, "libblatrs-lapack" => "libblatrs-blas"), "sdcz", "trsm trsv")
end

use_blatrs(ARGS...)

# The product 1e200 * 1e200 overflows, but the solution does not.
l, b = [1.0 0.0; 1e200 1e200], [1e200, 0.0]
for x in (LAPACK.trtrs!('L', 'N', 'N', l, copy(b)), BLAS.trsv('L', 'N', 'N', l, b),
          vec(BLAS.trsm('L', 'L', 'N', 'N', 1.0, l, reshape(b, 2, 1))))
    println(x)
    x ≈ [1e200, -1e200] || error("a drop-in did not answer")
end
