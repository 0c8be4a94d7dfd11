"""The library's contents, read from its .spec files.

A file starts with a comment: what the problem is, then `Source:` and the papers. A comment stands over each algorithm.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from ..compiler.loader import LIBRARY, library_names
from ..formats.common.decoding import read_text
from ..grammar import syntax as ast
from ..grammar.parser import parse
from ..grammar.quoting import one_line


@dataclass(frozen=True)
class AlgorithmEntry:
    name: str
    about: str
    guarantees: list[str]


@dataclass(frozen=True)
class Entry:
    name: str
    summary: str
    source: str
    givens: list[str]
    algorithms: list[AlgorithmEntry]


def _comment(lines: list[str]) -> list[str]:
    return [line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), lines)]


def _algorithm(algorithm: ast.Algorithm) -> AlgorithmEntry:
    before = algorithm.span.source.text[: algorithm.span.start].splitlines()
    guarantees = list(map(one_line, algorithm.guarantees))
    return AlgorithmEntry(algorithm.name, " ".join(reversed(_comment(before[::-1]))), guarantees)


def entries() -> Iterator[Entry]:
    for name in library_names():
        text = read_text(LIBRARY / f"{name}.spec")
        items = parse(text, name).items
        summary, _, source = " ".join(_comment(text.splitlines())).partition("Source:")
        problem = next(item for item in items if isinstance(item, ast.Problem) and item.name == name)
        algorithms = [
            _algorithm(item) for item in items if isinstance(item, ast.Algorithm) and item.problem.name == name
        ]
        yield Entry(name, summary.strip(), source.strip(), [given.name for given in problem.all(ast.Given)], algorithms)
