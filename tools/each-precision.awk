# Copies a template, writing the part between its two markers once for each precision.
/^@BEGIN_EACH_PRECISION@/ { inside = 1; next }
/^@END_EACH_PRECISION@/ {
    inside = 0
    write("s", "real(c_float)", "real(c_float)")
    write("d", "real(c_double)", "real(c_double)")
    write("c", "complex(c_float_complex)", "real(c_float)")
    write("z", "complex(c_double_complex)", "real(c_double)")
    next
}
inside { part = part $0 "\n"; next }
{ print }

function write(letter, scalar, real, text) {
    text = part
    gsub(/@P@/, letter, text)
    gsub(/@SCALAR@/, scalar, text)
    gsub(/@REAL@/, real, text)
    printf "%s", text
}
