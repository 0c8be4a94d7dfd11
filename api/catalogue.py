"""The library's contents, read from its .spec files.

A file starts with a comment: what the problem is, then `Source:` and the papers. A comment stands over each algorithm.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from ..compiler.loader import LIBRARY, is_rival, library_names
from ..formats.common.decoding import read_text
from ..grammar import syntax as ast
from ..grammar.parser import parse
from ..grammar.quoting import one_line
from .recorded_runs import Record, read_records, widest


@dataclass(frozen=True)
class AlgorithmEntry:
    """For each guarantee, `evidence` has the statement that establishes it most widely, if one has been run."""

    name: str
    about: str
    guarantees: list[str]
    evidence: list[Record | None]

    @property
    def scopes(self) -> list[str]:
        return [each.scope.value if each and each.scope else "not run" for each in self.evidence]


@dataclass(frozen=True)
class Entry:
    name: str
    summary: str
    source: str
    givens: list[str]
    algorithms: list[AlgorithmEntry]


def _comment(lines: list[str]) -> list[str]:
    return [line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), lines)]


def _algorithm(algorithm: ast.Algorithm, records: list[Record]) -> AlgorithmEntry:
    before = algorithm.span.source.text[: algorithm.span.start].splitlines()
    guarantees = list(map(one_line, algorithm.guarantees))
    evidence = [widest(records, f"{algorithm.problem.name}.{algorithm.name}", each) for each in guarantees]
    return AlgorithmEntry(algorithm.name, " ".join(reversed(_comment(before[::-1]))), guarantees, evidence)


def entries() -> Iterator[Entry]:
    for name in library_names():
        path = LIBRARY / f"{name}.spec"
        text, records = read_text(path), read_records(path)
        items = parse(text, name, path).items
        summary, _, source = " ".join(_comment(text.splitlines())).partition("Source:")
        problem = next(item for item in items if isinstance(item, ast.Problem) and item.name == name)
        algorithms = [
            _algorithm(item, records)
            for item in items
            if isinstance(item, ast.Algorithm) and item.problem.name == name and not is_rival(item)
        ]
        yield Entry(name, summary.strip(), source.strip(), [given.name for given in problem.all(ast.Given)], algorithms)
