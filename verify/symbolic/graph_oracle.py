"""Gives each answer that a graph built-in's contract allows, on a branch of its own.

On symbolic weights, every feasible answer gets a branch, which assumes that it is optimal. So the branches overlap
where answers tie, and no weights are sorted. Ties are not coins: a claim must hold on each branch.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import NoReturn

from ...compiler.runtime.graphs import all_answers
from ...compiler.runtime.graphs.all_answers import Answer, has_rational_weights
from ...compiler.runtime.graphs.contracts import ORACLE, Contract, GraphOracle, Question
from ...compiler.runtime.graphs.maximum_flow import SINK, SOURCE, greatest_flow
from ...compiler.runtime.graphs.numbered import Graph
from ...compiler.runtime.graphs.traversal import path as tree_path
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.operators import index, whole
from ...compiler.runtime.values import List, Value, text_of
from .formulas import NOT_NEGATIVE, Formula, Point
from .path_explorer import GaveUp, Path
from .symbolic_number import identity, relation, unknown, value_at

_MOST_ANSWERS = 20_000
_MOST_SHOWN = 20


@dataclass
class _Asked:
    """What `path.memory` keeps of a question. `latest` is the value that was given last."""

    name: str
    answers: Sequence[Sequence[int]]
    latest: Value = 0


class _EveryAnswer:
    """With `one_answer`, only that of a plain run. `pinned` fixes a flow's amounts, which are then checked."""

    def __init__(self, path: Path, one_answer: bool, pinned: Point | None) -> None:
        self.path, self.one_answer, self.pinned = path, one_answer, pinned

    def _key(self, question: Question) -> Hashable:
        """A plain run's answer depends on no more than this, so the same key gets the same answer on a branch."""
        graph = question.graph
        self.path.consulted += 1
        shape = tuple(graph.labels), tuple(graph.tails), tuple(graph.heads)
        return question.contract, self.one_answer, shape, tuple(map(identity, graph.weights)), graph.scale

    def answer(self, question: Question) -> Sequence[int] | None:
        path, key = self.path, self._key(question)
        if key not in path.memory:
            path.memory[key] = _Asked(question.contract.value, self._answers(question))
        asked: _Asked = path.memory[key]
        if not asked.answers:
            return None
        chosen = asked.answers[path.choose(key, lambda: range(len(asked.answers)))]
        if not has_rational_weights(question.graph) and not self.one_answer:
            pairs = _no_greater(question, chosen, asked.answers)
            path.assume(path.formulas.all(relation(path, low, "<=", high) for low, high in pairs))
        asked.latest = question.value(chosen)
        return chosen

    def _answers(self, question: Question) -> Sequence[Sequence[int]]:
        if self.one_answer:
            return [] if (answer := question.solve()) is None else [answer]
        found = list(islice(_listed(question), _MOST_ANSWERS + 1))
        if len(found) > _MOST_ANSWERS:
            self.path.stop(GaveUp(f"`{question.contract.value}` has more than {_MOST_ANSWERS:,} answers to try"))
        return found

    def flow(self, question: Question) -> Sequence[Number]:
        key = self._key(question)
        amounts = greatest_flow(question.graph) if self.one_answer else self._any_flow(question.graph, key)
        self.path.memory[key] = _Asked(question.contract.value, (), question.flow_value(amounts))
        self.path.choose(key, lambda: [0])
        return amounts

    def _any_flow(self, graph: Graph, key: Hashable) -> list[Number]:
        """A flow is maximum exactly if some potential falls from source to sink, and along no residual arc."""
        path, integer = self.path, graph.scale == 1 and graph.whole_weights is not None
        amounts: list[Number] = [
            unknown(path, (key, "flow", arc), f"the flow on arc {arc + 1}", NOT_NEGATIVE, integer)
            for arc in range(len(graph.tails))
        ]
        if self.pinned is not None:
            amounts = [value_at(self.pinned, amount) for amount in amounts]
        potential = [unknown(path, (key, "potential", v), f"potential {v + 1} of a flow") for v in range(graph.size)]
        excess: list[Number] = [0] * graph.size
        facts: list[Formula] = []
        for u, v, capacity, amount in zip(graph.tails, graph.heads, graph.weights, amounts):
            excess[u] -= amount
            excess[v] += amount
            facts += [relation(path, amount, "<=", capacity), relation(path, amount, ">=")]
            for limit, tail, head in ((capacity, u, v), (0, v, u)):
                rises = relation(path, potential[tail], "<=", potential[head])
                facts.append(path.formulas.any([relation(path, amount, "==", limit), rises]))
        facts += [relation(path, each, "==") for v, each in enumerate(excess) if v not in (SOURCE, SINK)]
        if self.pinned is None:
            path.assume(path.formulas.all([*facts, relation(path, potential[SINK], "<", potential[SOURCE])]))
        elif path.ask(*facts, relation(path, potential[SINK], "<", potential[SOURCE])).point is None:
            path.abandon()
        return amounts


def _listed(question: Question) -> Iterator[Answer]:
    match question.contract:
        case Contract.SPANNING_TREE:
            return all_answers.forests(question.graph)
        case Contract.SHORTEST_PATH:
            return all_answers.routes(question.graph, 0, 1)
        case Contract.MIN_CUT:
            return all_answers.cuts(question.graph)
        case Contract.EULER_TOUR:
            return all_answers.tours(question.graph, 0)
    return all_answers.matchings(question.graph, question.contract is Contract.PERFECT_MATCHING)


def _no_greater(
    question: Question, chosen: Sequence[int], feasible: Sequence[Sequence[int]]
) -> list[tuple[Number, Number]]:
    """The inequalities that hold exactly if this answer is optimal."""
    graph, weights = question.graph, question.graph.weights
    edges = list(zip(graph.tails, graph.heads, range(len(weights))))
    if question.contract is Contract.SPANNING_TREE:  # Each other edge is a heaviest one of the cycle that it closes.
        forest = List(edges[edge] for edge in chosen)
        return [(weights[whole(index(step, 3))], weights[e]) for u, v, e in edges for step in tree_path(forest, u, v)]

    def cost(answer: Sequence[int]) -> Number:
        if question.contract is Contract.MIN_CUT:
            answer = [edge for u, v, edge in edges if u in answer and v not in answer]
        total = sum(weights[edge] for edge in answer)
        return -total if question.contract is Contract.MATCHING else total

    own = cost(chosen)
    return [(own, cost(other)) for other in feasible]


@dataclass
class _NoAnswer:
    error: type[Exception]

    def answer(self, question: Question) -> NoReturn:
        raise self.error(f"`{question.contract.value}` may have several answers")

    flow = answer


@contextmanager
def _asking(oracle: GraphOracle) -> Iterator[None]:
    token = ORACLE.set(oracle)
    try:
        yield
    finally:
        ORACLE.reset(token)


def every_answer(path: Path, one_answer: bool = False, pinned: Point | None = None) -> AbstractContextManager[None]:
    return _asking(_EveryAnswer(path, one_answer, pinned))


def no_answer(error: type[Exception]) -> AbstractContextManager[None]:
    """For a method of proof that cannot follow every answer: a call raises this error."""
    return _asking(_NoAnswer(error))


def answers_given(path: Path) -> list[str]:
    """A line for each answer on this branch, for a counterexample."""
    asked = [each for key in path.branch.choices if isinstance(each := path.memory.get(key), _Asked)]
    return [f"{each.name} may give {text_of(each.latest, _MOST_SHOWN)}" for each in asked[:_MOST_SHOWN]]
