# Turns a page of the manual into a manual page. It knows only the Markdown that those pages use.
#     awk -v names='PAGE ALIAS...' -v pages='FILE PAGE...' -v version=VERSION -f markdown-to-man.awk FILE
BEGIN {
    for (i = split(pages, word, " "); i > 0; i -= 2)
        man_page[word[i - 1]] = word[i]
}

/^!\[/ { next }
/^```/ { print (in_code = !in_code) ? ".in +4n\n.EX" : ".EE\n.in"; next }
in_code { print "\\&" escaped($0); next }

/^# / {
    split(names, name, " ")
    gsub(/ +/, ", ", names)
    printf ".TH %s 3 \"\" \"blatrs %s\"\n.nr HY 0\n.nh\n.ad l\n", name[1], version
    printf ".SH NAME\n%s \\- blatrs: %s\n.SH DESCRIPTION\n", names, substr($0, 3)
    next
}
/^## / { print ".SH " toupper(substr($0, 4)); next }
/^$/ { print ".PP"; table_row = 0; next }

# A heading, a rule, and rows whose first cell is the term for the rest.
/^\|/ {
    cells = split($0, cell, / *\| */)
    for (i = 4; i < cells; i++)
        cell[3] = cell[3] "; " cell[i]
    if (++table_row > 2)
        print ".TP\n" styled(cell[2]) "\n" styled(cell[3])
    next
}

match($0, /^(-|[0-9]+\.) /) {
    print ".IP " ($1 == "-" ? "\\(bu" : $1) " 4"
    $0 = substr($0, RLENGTH + 1)
}
{ sub(/^ +/, ""); print styled($0) }

function escaped(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/\^/, "\\(ha", text)
    return text
}

# A link to another manual page names it; any other names its file.
function without_links(text,    before, after, link) {
    while (match(text, /\[[^]]*\]\([^)]*\)/)) {
        before = substr(text, 1, RSTART - 1)
        after = substr(text, RSTART + RLENGTH)
        split(substr(text, RSTART + 1, RLENGTH - 2), link, /\]\(/)
        sub(/#.*/, "", link[2])
        text = before link[1] " (" \
            (link[2] in man_page ? "`" man_page[link[2]] "`(3)" : "doc/" link[2]) ")" after
    }
    return text
}

function styled(text) {
    text = escaped(without_links(text))
    while (sub(/`|\*\*/, "\\fB", text))
        sub(/`|\*\*/, "\\fR", text)
    return "\\&" text
}
