"""Takes a graph condition, and gives an extended formulation of it: flows for connectivity, and potentials (Miller,
Tucker and Zemlin) against cycles and paths.
"""

from collections.abc import Iterable, Sequence

from ...compiler.lowering.lazy_rows import GraphRows, Literal
from ...compiler.runtime.values import Value
from ...grammar.errors import SpecError
from ...grammar.limits import enforce

Term = tuple[int, Literal | int | None]  # A factor times a literal, a column, or 1.


class Extension:
    """More columns, each from 0 to its upper bound; and rows, as terms, a constant, and whether it is an equation."""

    def __init__(self, first: int) -> None:
        self.first = first
        self.uppers: list[int] = []
        self.whole: list[bool] = []
        self.rows: list[tuple[list[tuple[int, int]], int, bool]] = []

    def column(self, upper: int = 1, whole: bool = False) -> int:
        self.uppers.append(upper)
        self.whole.append(whole)
        return self.first + len(self.uppers) - 1

    def row(self, terms: Iterable[Term], equation: bool = False) -> None:
        """Their sum is at most 0, or exactly 0."""
        entries, constant = [], 0
        for factor, item in terms:
            negated = isinstance(item, Literal) and item.negated
            constant += factor * (item is None or negated)
            if item is not None:
                entries.append((item.column if isinstance(item, Literal) else item, -factor if negated else factor))
        self.rows.append((entries, constant, equation))


def _off(factor: int, literals: Sequence[Literal | None]) -> list[Term]:
    """The factor, once for each literal that fails."""
    return [term for literal in literals if literal is not None for term in ((factor, None), (-factor, literal))]


def _flow(into: Extension, family: GraphRows, source: Value, sink: Value, amount: int) -> None:
    test, arcs = family.test, []
    balance: dict[Value, list[Term]] = {source: [(-amount, family.when)], sink: [(amount, family.when)]}
    entering: dict[Value, list[Term]] = {}
    for (u, v), switches in zip(test.ends, family.switches):
        both = [(u, v, into.column()), (v, u, into.column())]
        into.row([(1, both[0][2]), (1, both[1][2]), (-1, switches[0] if switches else None)])
        for tail, head, arc in both:
            balance.setdefault(tail, []).append((1, arc))
            balance.setdefault(head, []).append((-1, arc))
            entering.setdefault(head, []).append((1, arc))
            arcs.append(arc)
    for terms in balance.values():
        into.row(terms, equation=True)
    for vertex, terms in entering.items() if test.kind == "node_connectivity" else ():
        if vertex not in (source, sink):
            into.row([*terms, (-1, None)])
    if test.kind == "hops":
        into.row([*((1, arc) for arc in arcs), (-test.k, None)])


def _no_long_walk(into: Extension, family: GraphRows, levels: int) -> None:
    """Each present arc goes up a level. Undirected, each edge picks a direction, and a vertex has one parent."""
    level = {end: into.column(levels - 1) for end in dict.fromkeys(end for pair in family.test.ends for end in pair)}
    parents: dict[Value, list[Term]] = {end: [(-1, None)] for end in level}
    for (u, v), switches in zip(family.test.ends, family.switches):
        if family.test.kind != "cycle":
            into.row([(1, level[u]), (-1, level[v]), (1, None), *_off(-levels, [*switches, family.when])])
            continue
        ways = [(u, v, into.column(whole=True)), (v, u, into.column(whole=True))]
        into.row([(1, None), (-1, ways[0][2]), (-1, ways[1][2]), *_off(-1, [*switches, family.when])])
        for tail, head, way in ways:
            into.row([(1, level[tail]), (-1, level[head]), (1 - levels, None), (levels, way)])
            parents[head].append((1, way))
    for terms in parents.values() if family.test.kind == "cycle" else ():
        into.row(terms)


def _far_apart(into: Extension, family: GraphRows) -> None:
    """Potentials, 0 at the first terminal, which a present edge changes by at most its allowance."""
    test = family.test
    highest = test.k + 1 if test.kind == "hops" else 1
    vertices = dict.fromkeys([*test.terminals, *(x for pair in test.ends for x in pair)])
    potential = {vertex: into.column(highest * (vertex != test.terminals[0]), whole=True) for vertex in vertices}
    into.row([(highest, family.when), *((-1, potential[terminal]) for terminal in test.terminals[1:])])
    counts = test.kind.endswith("connectivity")
    removed = {
        v: into.column(whole=True) for v in vertices if test.kind == "node_connectivity" and v not in test.terminals
    }
    spent: list[Term] = [(1, column) for column in removed.values()]
    for (u, v), switches in zip(test.ends, family.switches):
        allowance: list[Term] = [] if test.kind == "connects" else [(-1, into.column() if counts else None)]
        spent += [(1, column) for _, column in allowance if counts]
        allowance += [(-1, removed[end]) for end in (u, v) if end in removed]
        for tail, head in ((u, v), (v, u)):
            into.row([(1, potential[head]), (-1, potential[tail]), *allowance, *_off(-highest, switches)])
    if counts:
        into.row([*spent, (1 - test.k, None)])


def extend(into: Extension, family: GraphRows) -> None:
    test = family.test
    if test.kind in ("cycle", "directed_cycle", "longest_path"):
        if family.wanted:
            raise SpecError("a file cannot say that a graph this large must have a cycle or a long path")
        vertices = len({end for pair in test.ends for end in pair})
        _no_long_walk(into, family, test.k if test.kind == "longest_path" else vertices)
    elif family.wanted:
        enforce("model", 8 * len(test.ends) * len(test.terminals))
        for sink in test.terminals[1:]:
            _flow(into, family, test.terminals[0], sink, test.k if test.kind.endswith("connectivity") else 1)
    else:
        _far_apart(into, family)
