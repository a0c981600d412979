"""manual.py PAGE DIRECTORY: rewrites the tables of a page from the benchmark's output there.

A table follows a comment `<!-- bench: SECTION NUMBER RULES -->`, and is that table of SECTION.txt.
The benchmark prints several figures in a cell, and the manual gives the worst. The rules, with
semicolons between them, are:

    gains                the least figure is the worst
    split A, B           a cell's figures are so many groups, and each gets a column
    drop A, B            leave out these columns
"""

import itertools
import re
import sys
from pathlib import Path


def tables_in(text):
    text = re.sub(r"(?<=\d) \([\d.]+\)", "", text)  # a peer's figure, which the plot shows
    runs = itertools.groupby(text.splitlines(), lambda line: line.startswith("|"))
    return [
        [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows if "---" not in row]
        for is_table, rows in runs
        if is_table
    ]


def figures_in(cell):
    """Only a measured cell has quartiles."""
    return re.sub(r"\[.*?\]", "", cell).split() if "[" in cell else None


def columns_for(name, cells, rules):
    if name in rules.get("drop", ()) or not any(cells):
        return []
    if not any(map(figures_in, cells)):
        return [[name, *cells]]
    groups, worst = rules.get("split", [""]), min if "gains" in rules else max
    columns = [[", ".join(filter(None, (name, group)))] for group in groups]
    for cell in cells:
        figures = figures_in(cell) or []
        size = len(figures) // len(groups)
        for k, column in enumerate(columns):
            own = [figure for figure in figures[k * size : (k + 1) * size] if figure != "-"]
            column.append(worst(own, key=float, default=""))
    return columns


def rewritten(match, directory):
    section, number, text = match[2], int(match[3]), match[4]
    pairs = (rule.strip().partition(" ") for rule in text.split(";"))
    rules = {name: values.split(", ") for name, _, values in pairs}
    table = tables_in((directory / f"{section}.txt").read_text())[number - 1]
    columns = [
        column
        for name, *cells in zip(*table, strict=True)
        for column in columns_for(name, cells, rules)
    ]
    head, *rows = ("| " + " | ".join(row) + " |\n" for row in zip(*columns, strict=True))
    return match[1] + head + "|---" * len(columns) + "|\n" + "".join(rows)


if __name__ == "__main__":
    page, results = map(Path, sys.argv[1:])
    table = re.compile(r"(<!-- bench: (\S+) (\d+)(.*?) -->\n)(?:\|.*\n)*")
    page.write_text(table.sub(lambda match: rewritten(match, results), page.read_text()))
