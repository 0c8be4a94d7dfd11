"""Takes a graph built-in on edges that depend on decisions, and gives literals of monotone graph tests.

A number is in the order encoding: a test for being at least 1, 2, and so on.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..ir.circuit import Circuit
from ..ir.gates import GraphTest
from ..ir.graph_properties import GraphProperty, Kind
from ..ir.linear_exprs import FALSE, TRUE, Lin
from ..runtime.builtins import BUILTINS
from ..runtime.graphs import traversal as graphs
from ..runtime.numbers import INFINITY, Number
from ..runtime.operators import assigned, whole
from ..runtime.values import List, Table, Value
from ..runtime.vectors import Array, Column, Picked, Tuples
from .constant_columns import column_of
from .decision_columns import Bag, Measure

Edges = tuple[list[graphs.Pair], Array]


def each_graph(edges: Bag) -> Iterator[Edges]:
    """For each row: the ends of the edges that may be present, and their literals."""
    seen: dict[tuple[int, int], Edges] = {}
    for first, count in zip(edges.first.tolist(), edges.counts.tolist()):
        if (first, count) not in seen:
            at = first + np.flatnonzero(edges.literals[first : first + count] != FALSE)
            items = edges.items.take(at)
            if isinstance(items, Picked) and isinstance(items.pool, Table):
                items = Tuples([column.take(items.codes) for column in items.pool.columns[:2]])
            seen[first, count] = graphs.ends_of(List(items.tolist())), edges.literals[at]
        yield seen[first, count]


def other_ends(edges: Bag, vertices: Column) -> Bag:
    """For each row, the other end of each edge at its vertex. A loop counts twice."""
    incidences: dict[int, graphs.Incidence] = {}
    ends: list[Value] = []
    counts, present = [], []
    for (pairs, literals), vertex in zip(each_graph(edges), vertices.tolist()):
        if id(pairs) not in incidences:
            incidences[id(pairs)] = graphs.incidence(pairs)
        found = incidences[id(pairs)].get(assigned(vertex), [])
        counts.append(len(found))
        ends += [end for end, _ in found]
        present += [literals[position] for _, position in found]
    return Bag.of(np.array(counts, np.int64), column_of(ends), np.array(present, np.int64))


def test(circuit: Circuit, kind: Kind, edges: Edges, terminals: tuple[Value, ...] = (), k: int = 1) -> int:
    ends, literals = edges
    wanted = GraphProperty(kind, ends, terminals, k)
    if wanted.holds(np.flatnonzero(literals == TRUE).tolist()):
        return TRUE
    return 2 * int(circuit.add(GraphTest(wanted, literals))[0]) if wanted.holds(range(len(ends))) else FALSE


def connects(circuit: Circuit, edges: Bag, terminals: Bag) -> Array:
    result = []
    for row, graph in enumerate(each_graph(edges)):
        _, items, literals = terminals.take(np.array([row])).flat()
        members = list(zip(items.tolist(), literals.tolist()))
        sure = [member for member in members if member[1] == TRUE]
        maybe = [member for member in members if member[1] > FALSE]
        pairs = [(a, b) for i, b in enumerate(maybe) for a in (sure[:1] or maybe[:i])]
        clauses = [(FALSE, FALSE, test(circuit, "connects", graph, tuple(dict.fromkeys(t for t, _ in sure))))]
        clauses += [(a[1] ^ 1, b[1] ^ 1, test(circuit, "connects", graph, (a[0], b[0]))) for a, b in pairs]
        result.append(circuit.all_of(np.array([len(clauses)]), circuit.either(*np.array(clauses).T))[0])
    return np.array(result, np.int64)


def _each_measure(measure: Measure) -> Iterator[tuple[Edges, tuple[Value, ...]]]:
    terminals = list(zip(*(column.tolist() for column in measure.terminals))) or [()] * len(measure)
    return zip(each_graph(measure.edges), terminals)


def _at_least(circuit: Circuit, kind: Kind, edges: Edges, terminals: tuple[Value, ...], k: int) -> int:
    if k <= 0:
        return TRUE
    k = min(k, len(edges[0]) + 1)  # Past the number of edges, only "exceeds every number" is left.
    return test(circuit, kind, edges, terminals, k - (kind == "hops")) ^ (kind == "hops")  # Not within k - 1 hops.


def at_least(circuit: Circuit, measure: Measure, limits: list[Number], strictly: bool) -> Array:
    least = [whole(math.floor(limit) + 1 if strictly else -math.floor(-limit)) for limit in limits]
    pairs = zip(_each_measure(measure), least)
    return np.array([_at_least(circuit, measure.kind, *each, k) for each, k in pairs], np.int64)


def _ladders(circuit: Circuit, measure: Measure) -> Iterator[list[int]]:
    """For each row, literals for being at least 1, 2, …. The last says that it exceeds every number."""
    for edges, terminals in _each_measure(measure):
        vertices = len({end for pair in edges[0] for end in pair})
        most = len(edges[0]) if measure.kind.endswith("connectivity") else min(len(edges[0]), vertices)
        ladder = [TRUE]
        while len(ladder) <= most + 1 and ladder[-1] != FALSE:
            ladder.append(_at_least(circuit, measure.kind, edges, terminals, len(ladder)))
        yield ladder[1:]


def may_be_infinite(measure: Measure) -> bool:
    """`hops` is greatest on the fewest edges, and the others on the most."""
    for (ends, literals), terminals in _each_measure(measure):
        present = [pair for pair, literal in zip(ends, literals.tolist()) if literal == TRUE or measure.kind != "hops"]
        if BUILTINS[measure.kind](List(present), *terminals) is INFINITY:
            return True
    return False


def as_number(circuit: Circuit, measure: Measure) -> Lin:
    """Where it exceeds every number this is merely large; the exact recheck then reports the error."""
    ladders = list(_ladders(circuit, measure))
    literals = np.array([literal for ladder in ladders for literal in ladder], np.int64)
    return Lin.of_literals(literals).sum_runs(np.array([len(ladder) for ladder in ladders]))


def as_cases(circuit: Circuit, measure: Measure) -> tuple[Array, Column, Array]:
    ladders = list(_ladders(circuit, measure))
    reached = np.array([literal for ladder in ladders for literal in (TRUE, *ladder)])
    passed = np.array([literal for ladder in ladders for literal in (*ladder, FALSE)])
    values = [value for ladder in ladders for value in (*range(len(ladder)), INFINITY)]
    return np.array([len(ladder) + 1 for ladder in ladders]), Picked.of(values), circuit.both(reached, passed ^ 1)
