"""Holds the library's imports to the table in docs/architecture.md: none runs upward, and none in a circle."""

import graphlib
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCE = ROOT / "src"
FILES = [file for file in SOURCE.rglob("*.rs") if SOURCE / "bin" not in file.parents and "test" not in file.name]


def module_of(file):
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


MODULES = {module_of(file): file for file in FILES}


def expand(tree):
    """The paths in `a::{b, c::{d, e}}`."""
    while innermost := re.search(r"((?:\w+::)*)\{([^{}]*)\}", tree):
        items = (innermost[1] + item.strip() for item in innermost[2].split(",") if item.strip())
        tree = tree.replace(innermost[0], ",".join(items))
    return [tuple(path.split(" as ")[0].removesuffix("::self").split("::")) for path in tree.split(",")]


@cache
def paths_in(module, are_exports):
    """The paths within the crate that a module uses, or else those that it hands on. Its tests do not count."""
    text = re.sub(r"//.*", "", MODULES[module].read_text().split("#[cfg(test)]\nmod tests")[0])
    statement = re.compile(r"^\s*(pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)
    paths = [path for public, tree in statement.findall(text) if bool(public) == are_exports for path in expand(tree)]
    if not are_exports:
        inline = re.findall(r"(?<![$\w])(?:crate|super)(?:::\w+)+", statement.sub("", text))
        paths += [tuple(path.split("::")) for path in inline]
    found = []
    for path in paths:
        start = () if path[0] == "crate" else module
        while path[0] == "super":
            start, path = start[:-1], path[1:]
        path = start + path[path[0] in ("crate", "self") :]
        if start != module or path[: len(module) + 1] in MODULES:
            found.append(path)
    return found


def definer_of(path):
    """The module that defines an item, whichever modules hand it on."""
    module = max((path[:end] for end in range(len(path) + 1) if path[:end] in MODULES), key=len)
    name = path[len(module) : len(module) + 1]
    origins = [export for export in paths_in(module, True) if export[-1:] == name]
    return definer_of(origins[0]) if origins else module


IMPORTS = {module: {definer_of(path) for path in paths_in(module, False)} - {module} for module in MODULES}


def test_no_import_runs_upward():
    rows = re.findall(r"^\| (`src/.*?) \|", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE)
    row_of = {name: index for index, row in enumerate(rows) for name in re.findall(r"`(?:src/)?(\w+)", row)}
    row = {module: row_of[module[0] if module else "lib"] for module in MODULES}
    assert len(set(row.values())) > 10
    assert [(user, used) for user in MODULES for used in IMPORTS[user] if row[used] < row[user]] == []


def test_no_files_import_each_other_in_a_circle():
    assert ("search", "scheduler", "turns") in IMPORTS["search", "band"]
    graphlib.TopologicalSorter(IMPORTS).prepare()
