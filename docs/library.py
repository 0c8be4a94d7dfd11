"""Writes library.md and errata.md from the .spec files, into this folder or the one that is named."""

import re
import sys
from collections import Counter
from pathlib import Path

from approxspec.api.catalogue import entries
from approxspec.api.recorded_runs import Scope
from approxspec.compiler.loader import LIBRARY
from approxspec.grammar.parser import parse
from approxspec.grammar.quoting import one_line


def cell(text):
    return text.replace("|", "\\|")


INTRODUCTION = """# The library

`approxspec show NAME` prints a problem's source, and `approxspec verify NAME` runs its checks. `use NAME` brings it
into a spec of your own. `make docs` writes this page from the files in `specs/`, and from the last `make verify-all`.

Each guarantee stands with the widest statement that established it in that run. It is established on that statement's
family, and with its parameters. Beyond them it rests on the paper.

| Scope | Guarantees | Meaning |
|---|---|---|"""
MEANINGS = {
    Scope.EVERY_SIZE: "Proved on a family with no bound on size.",
    Scope.ALL_NUMBERS: "Proved on finitely many structures, for all values of the numbers that the family leaves free.",
    Scope.FINITE: "Proved on each instance of a finite family.",
    Scope.TESTED: "It held on what was tried. Nothing is proved.",
}
RIVALS = """
The files also hold weaker algorithms, named `rival_…`. Each is refuted where the real one passes, which shows that the
check can fail. They are not listed here, and a plain `solve` never tries them."""


def established(claim, scope, record):
    by = f", by `{cell(record.statement.partition(':')[0])}`" if record else ""
    return f"`{cell(claim)}`: **{scope}**{by}"


def section(entry):
    givens = ", ".join(f"`{name}`" for name in entry.givens)
    yield f"\n## {entry.name}\n\n{entry.summary}\n\nSource: {entry.source}\n\nGivens: {givens}."
    if entry.algorithms:
        yield "\n| Algorithm | What it does | Guarantees |\n|---|---|---|"
    for each in entry.algorithms:
        claims = "<br>".join(map(established, each.guarantees, each.scopes, each.evidence))
        yield f"| `{each.name}` | {cell(each.about)} | {claims} |"
    cited = (record for each in entry.algorithms for record in each.evidence if record)
    if families := dict.fromkeys(each.family for each in cited if each.scope in (Scope.EVERY_SIZE, Scope.ALL_NUMBERS)):
        yield "\nThe infinite families:\n"
        yield from (f"- `{family}`" for family in families)


def library():
    problems = list(entries())
    counts = Counter(scope for entry in problems for each in entry.algorithms for scope in each.scopes)
    yield INTRODUCTION
    yield from (f"| {scope.value} | {counts[scope.value]} | {meaning} |" for scope, meaning in MEANINGS.items())
    yield RIVALS
    for entry in problems:
        yield from section(entry)


def comments(path):
    """Each comment that starts a line, with the statements after it that must be refuted."""
    text = path.read_text(encoding="utf-8")
    runs = list(re.finditer(r"(?:^#.*\n)+", text, re.MULTILINE))
    refuted = [each for each in parse(text, path.name, path).items if getattr(each, "expect_refuted", False)]
    for run, end in zip(runs, [*(each.start() for each in runs[1:]), len(text)]):
        shown = [
            one_line(each).removesuffix(" expect refuted") for each in refuted if run.end() <= each.span.start < end
        ]
        words = " ".join(line.lstrip("# ") for line in run[0].splitlines())
        yield words + (f" Refuted: {', '.join(f'`{each}`' for each in shown)}." if shown else "")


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
