# From the Fortran module, writes one whose sizes and flags are default integers. Each of its
# functions converts them and calls its namesake. Those for grids are left out, as they would tie
# every program to MPI.
/^ *integer\(c_int\) function blatrs_[sdcz]/ {
    header = $0
    while (header ~ /&$/ && (getline line) > 0)
        header = substr(header, 1, length(header) - 1) line
    split(header, pieces, /[()]/)
    name = pieces[3]
    sub(/.* /, "", name)
    count = split(pieces[4], arguments, / *, */)
    split("", kinds)
    declarations = ""
    while ((getline line) > 0 && line !~ /end function/) {
        if (match(line, /integer\(c_int(64_t)?\), value :: /)) {
            listed = substr(line, RSTART + RLENGTH)
            for (i = split(listed, names, /, /); i > 0; i--)
                kinds[names[i]] = line ~ /64/ ? "c_int64_t" : "c_int"
            line = "      integer, intent(in) :: " listed
        }
        if (line !~ /import/)
            declarations = declarations substr(line, 3) "\n"
    }
    given = converted = ""
    for (i = 1; i <= count; i++) {
        joint = i == 1 ? "" : i % 4 == 1 ? ", &\n      " : ", "
        given = given joint arguments[i]
        converted = converted joint \
            (arguments[i] in kinds ? "int(" arguments[i] ", " kinds[arguments[i]] ")" : arguments[i])
    }
    # A function under the name of the C one would clash with that, so it is renamed afterwards.
    own = "default_" name
    hiding = hiding ", &\n    hidden_" name " => " name
    hidden = hidden "  private :: hidden_" name "\n"
    renaming = renaming ", &\n    " name " => " own
    functions = functions "\n  integer function " own "(" given ")\n" declarations \
        "    " own " = hidden_" name "( &\n      " converted ")\n  end function\n"
}

END {
    print "! The module blatrs, but with default integers for sizes and flags. Compile this file after"
    print "! blatrs.f90, and `use blatrs_default`."
    print "! SPDX-License-Identifier: BSD-3-Clause"
    print "module blatrs_converting\n  use blatrs" hiding "\n  implicit none"
    print hidden "\ncontains\n" functions "end module\n"
    print "module blatrs_default\n  use blatrs_converting" renaming "\nend module"
}
