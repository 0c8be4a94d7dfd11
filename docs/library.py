"""Prints library.md, from the .spec files."""

import sys

from approxspec.api.library import entries


def cell(text):
    return text.replace("|", "\\|")


def lines():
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


sys.stdout.buffer.write("".join(f"{line}\n" for line in lines()).encode())
