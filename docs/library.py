"""Writes library.md and errata.md from the .spec files, into this folder or the one that is named."""

import itertools
import sys
from pathlib import Path

from approxspec.api.catalogue import entries
from approxspec.compiler.loader import LIBRARY


def cell(text):
    return text.replace("|", "\\|")


def library():
    yield "# The library\n"
    yield "`approxspec show NAME` prints a problem's source, and `approxspec verify NAME` proves its guarantees."
    yield "`use NAME` brings it into a spec of your own. `make docs` writes this page from the files in `specs/`."
    for entry in entries():
        givens = ", ".join(f"`{name}`" for name in entry.givens)
        yield f"\n## {entry.name}\n\n{entry.summary}\n\nSource: {entry.source}\n\nGivens: {givens}."
        if entry.algorithms:
            yield "\n| Algorithm | What it does | Guarantees |\n|---|---|---|"
        for each in entry.algorithms:
            claims = "<br>".join(f"`{cell(claim)}`" for claim in each.guarantees)
            yield f"| `{each.name}` | {cell(each.about)} | {claims} |"


def comments(path):
    runs = itertools.groupby(path.read_text(encoding="utf-8").splitlines(), lambda line: line.startswith("#"))
    return [" ".join(line.lstrip("# ") for line in run) for is_comment, run in runs if is_comment]


def errata():
    yield "# Errata\n"
    yield "The library holds the repaired algorithms. Each file in `specs/errata/` states a paper's claims as they are"
    yield "printed, and `approxspec run` refutes them. `make docs` writes this page from the comments in those files."
    for path in sorted((LIBRARY / "errata").glob("*.spec")):
        head, *rest = comments(path)
        yield f"\n## [{path.stem}](../specs/errata/{path.name})\n\n{head}\n"
        yield from (f"- {comment}" for comment in rest)


folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
for page in (library, errata):
    (folder / f"{page.__name__}.md").write_text("".join(f"{line}\n" for line in page()), encoding="utf-8")
