"""The graph built-ins that may have several right answers.

Each checks its arguments, and puts a `Question`. A plain run gets one answer, which depends on the question alone.
The verifier installs an `GraphOracle` that tries every answer, so that no proof rests on how a tie is broken.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from enum import Enum
from typing import Protocol

from ....grammar.errors import SpecError
from ..numbers import Number, divide
from ..operators import elements
from ..values import List, Set, Table, Value, brief
from .best_matching import optimal_matching
from .maximum_flow import greatest_flow, least_cut
from .numbered import Graph
from .trees_and_routes import closed_trail, least_forest, shortest_route


class Contract(Enum):
    SPANNING_TREE = "spanning_tree"
    SHORTEST_PATH = "shortest_path"
    MATCHING = "matching"
    PERFECT_MATCHING = "perfect_matching"
    MIN_CUT = "min_cut"
    EULER_TOUR = "euler_tour"
    MAX_FLOW = "max_flow"


@dataclass(frozen=True)
class Question:
    """A start is vertex 0, and an end is vertex 1. `edges` is the argument that `graph` numbers."""

    contract: Contract
    graph: Graph
    edges: Value

    def solve(self) -> Sequence[int] | None:
        """The edges or vertices of one answer, or None if there is none. Not for a flow."""
        match self.contract:
            case Contract.SPANNING_TREE:
                return least_forest(self.graph)
            case Contract.SHORTEST_PATH:
                return shortest_route(self.graph, 0, 1)
            case Contract.MIN_CUT:
                return least_cut(self.graph)
            case Contract.EULER_TOUR:
                return closed_trail(self.graph, 0)
        return optimal_matching(self.graph, self.contract is Contract.PERFECT_MATCHING)

    def value(self, answer: Sequence[int]) -> Value:
        if self.contract in (Contract.MIN_CUT, Contract.EULER_TOUR):
            vertices = List(map(self.graph.labels.__getitem__, answer))
            return Set(vertices) if self.contract is Contract.MIN_CUT else vertices
        rows = self.edges if isinstance(self.edges, Table) else tuple(elements(self.edges))
        return List(map(rows.__getitem__, answer))

    def flow_value(self, amounts: Sequence[Number]) -> List:
        graph = self.graph
        amounts = amounts if graph.scale == 1 else [divide(amount, graph.scale) for amount in amounts]
        return List((graph.labels[u], graph.labels[v], x) for u, v, x in zip(graph.tails, graph.heads, amounts))


class GraphOracle(Protocol):
    def answer(self, question: Question) -> Sequence[int] | None: ...

    def flow(self, question: Question) -> Sequence[Number]: ...


ORACLE: ContextVar[GraphOracle | None] = ContextVar("oracle", default=None)


def _answered(contract: Contract, graph: Graph, edges: Value, failure: Callable[[], str] = str) -> Value:
    question, oracle = Question(contract, graph, edges), ORACLE.get()
    answer = question.solve() if oracle is None else oracle.answer(question)
    if answer is None:
        raise SpecError(failure())
    return question.value(answer)


def _not_negative(contract: Contract, edges: Value, start: Value, end: Value) -> Graph:
    graph = Graph.of(edges, (start, end))
    for position, weight in enumerate(graph.weights):
        if weight < 0:
            what = "lengths" if contract is Contract.SHORTEST_PATH else "capacities"
            edge = brief(tuple(elements(edges))[position])
            raise SpecError(f"`{contract.value}` needs {what} that are not negative, but one edge is {edge}")
    return graph


def _network(contract: Contract, arcs: Value, source: Value, sink: Value) -> Graph:
    if source == sink:
        raise SpecError(f"`{contract.value}` needs two different vertices, but both are {brief(source)}")
    return _not_negative(contract, arcs, source, sink)


def spanning_tree(edges: Value) -> Value:
    return _answered(Contract.SPANNING_TREE, Graph.of(edges), edges)


def shortest_path(edges: Value, start: Value, end: Value) -> Value:
    graph = _not_negative(Contract.SHORTEST_PATH, edges, start, end)
    if start == end:
        return List()
    return _answered(
        Contract.SHORTEST_PATH, graph, edges, lambda: f"there is no path from {brief(start)} to {brief(end)}"
    )


def matching(edges: Value) -> Value:
    return _answered(Contract.MATCHING, Graph.of(edges), edges)


def perfect_matching(edges: Value) -> Value:
    return _answered(Contract.PERFECT_MATCHING, Graph.of(edges), edges, lambda: "these edges have no perfect matching")


def min_cut(arcs: Value, source: Value, sink: Value) -> Value:
    return _answered(Contract.MIN_CUT, _network(Contract.MIN_CUT, arcs, source, sink), arcs)


def max_flow(arcs: Value, source: Value, sink: Value) -> Value:
    question, oracle = Question(Contract.MAX_FLOW, _network(Contract.MAX_FLOW, arcs, source, sink), arcs), ORACLE.get()
    return question.flow_value(greatest_flow(question.graph) if oracle is None else oracle.flow(question))


def euler_tour(edges: Value, start: Value) -> Value:
    graph = Graph.of(edges, (start,), weighted=False)
    for vertex, degree in Counter(graph.tails + graph.heads).items():
        if degree % 2:
            raise SpecError(f"there is no Euler tour, since {brief(graph.labels[vertex])} has the odd degree {degree}")
    return _answered(
        Contract.EULER_TOUR, graph, edges, lambda: f"there is no Euler tour: {brief(start)} does not reach every edge"
    )
