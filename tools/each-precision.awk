# Copies a template, writing a part between markers once for each precision, or once for each
# precision and symmetry, such as dsy and zhe. A part for each REAL precision has complex scalars.
/^@BEGIN_EACH_/ { inside = 1; part = ""; next }
/^@END_EACH_REAL/ {
    inside = 0
    write("s", "complex(c_float_complex)", "real(c_float)")
    write("d", "complex(c_double_complex)", "real(c_double)")
    next
}
/^@END_EACH_/ {
    inside = 0
    stem = /SYMMETRY/ ? "sy" : ""
    write("s" stem, "real(c_float)", "real(c_float)")
    write("d" stem, "real(c_double)", "real(c_double)")
    write_complex(stem)
    if (stem)
        write_complex("he")
    next
}
inside { part = part $0 "\n"; next }
{ print }

function write_complex(stem) {
    write("c" stem, "complex(c_float_complex)", "real(c_float)")
    write("z" stem, "complex(c_double_complex)", "real(c_double)")
}

function write(letter, scalar, real, text) {
    text = part
    gsub(/@P@/, letter, text)
    gsub(/@SCALAR@/, scalar, text)
    gsub(/@REAL@/, real, text)
    printf "%s", text
}
