"""Exact means of a circuit's nodes while some decisions are still to be drawn, independently."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...compiler.columnar.gates import AnyOf, Before, Gate, Options, Product, Select, Terms
from ...compiler.columnar.linear import Lin
from ...compiler.lowering.grounded import Grounded
from ...compiler.numbers import Number, tidy
from ...compiler.values import Value
from ...grammar.limits import enforce


class Chance(NamedTuple):
    """With this probability the node takes this value, and its decision's other nodes are 0."""

    node: int
    value: Number
    probability: Number


class Conditional:
    """`open` has the chances of each decision that is not settled, by its first node."""

    def __init__(self, grounded: Grounded, state: Mapping[str, Value], open_: Mapping[int, Sequence[Chance]]) -> None:
        self.circuit, self.open = grounded.circuit, dict(open_)
        self._values = grounded.write(state).tolist()
        self._decision = [node if first < 0 else first for node, first in enumerate(grounded.decision_of.tolist())]
        for node, decision in enumerate(self._decision):
            if decision in self.open:
                self._values[node] = 0
        self._drawn = frozenset(self.open)
        self._gates: dict[int, tuple[Gate, list[Terms]]] = {}
        self._supports: dict[int, frozenset[int]] = {}
        self._pairs: dict[int, tuple[int, int, bool]] = {}
        self._labels: dict[int, list[Number]] = {}
        self._tails: dict[int, dict[object, Number]] = {}
        self._branches = 0

    def settle(self, decision: int, chance: Chance) -> None:
        del self.open[decision]
        self._values[chance.node] = chance.value
        self._tails.pop(decision, None)

    def reopen(self, decision: int, chance: Chance, chances: Sequence[Chance]) -> None:
        self.open[decision] = chances
        self._values[chance.node] = 0
        self._tails.pop(decision, None)

    def _gate(self, node: int) -> tuple[Gate, list[Terms]]:
        if node not in self._gates:
            gate = self.circuit.block_of(node)
            assert isinstance(gate, Gate)
            if isinstance(gate, Before):
                self._enter(gate)
            self._gates[node] = gate, [] if isinstance(gate, Before) else gate.terms(node - gate.first)
        return self._gates[node]

    def _enter(self, gate: Before) -> None:
        def firsts(side: Options) -> list[int]:
            nodes: list[int] = (side.literals[side.offsets[:-1]] >> 1).tolist()
            for node, at in dict(zip(nodes, range(gate.size))).items():
                self._labels[node] = side.values.take(slice(side.offsets[at], side.offsets[at + 1])).tolist()
            return nodes

        if gate.first not in self._pairs:
            for node, left, right in zip(
                range(gate.first, gate.first + gate.size), firsts(gate.left), firsts(gate.right)
            ):
                self._pairs[node] = left, right, gate.strict

    def support(self, node: int) -> frozenset[int]:
        """The drawn decisions that the node depends on."""
        if node < self.circuit.base:
            return self._drawn & {self._decision[node]}
        if node not in self._supports:
            terms = self._gate(node)[1]
            inputs = self._pairs[node][:2] if node in self._pairs else [each for _, nodes, _ in terms for each in nodes]
            self._supports[node] = self._union(inputs)
        return self._supports[node]

    def _union(self, nodes: Iterable[int]) -> frozenset[int]:
        return frozenset[int]().union(*map(self.support, nodes))

    def _independent(self, groups: Iterable[Iterable[int]]) -> bool:
        decisions = [decision for group in groups for decision in self._union(group) if decision in self.open]
        return len(decisions) == len(set(decisions))

    def total(self, lin: Lin) -> Number:
        """The mean of an expression of one row."""
        return tidy(lin.const.at(0) + self.weighed(zip(lin.node.tolist(), lin.coef.tolist())))

    def weighed(self, terms: Iterable[tuple[int, Number]]) -> Number:
        by_weight: Number = 0
        for node, weight in terms:
            self._branches = 0
            mean = self.mean(node)
            if type(mean) is not int or mean:
                by_weight += mean if type(weight) is int and weight == 1 else weight * mean
        return by_weight

    def _of(self, terms: Terms) -> Number:
        return terms[0] + sum(coef * self.mean(node) for node, coef in zip(terms[1], terms[2]))

    def mean(self, node: int) -> Number:
        if node in self._pairs:
            return self._before(*self._pairs[node])
        if node < self.circuit.base:
            chances = self.open.get(self._decision[node], ())
            return self._values[node] + sum(each.value * each.probability for each in chances if each.node == node)
        gate, terms = self._gate(node)
        if isinstance(gate, Before):
            return self.mean(node)
        undecided = [decision for decision in self.support(node) if decision in self.open]
        if not undecided:
            return gate.value(node - gate.first, [self._of(each) for each in terms])
        if isinstance(gate, AnyOf) and self._independent([each] for each in terms[0][1]):
            means = [self.mean(each) for each in terms[0][1]]
            return 1 - math.prod(1 - mean if sign > 0 else mean for mean, sign in zip(means, terms[0][2]))
        pairs = list(zip(terms[::2], terms[1::2]))
        if isinstance(gate, Product | Select) and all(self._independent([a[1], b[1]]) for a, b in pairs):
            return sum(self._of(a) * self._of(b) for a, b in pairs)
        return self._branch(node, min(undecided))

    def _branch(self, node: int, decision: int) -> Number:
        chances, total = self.open[decision], 0
        self._branches += len(chances)
        enforce("outcomes", self._branches)
        for chance in chances:
            self.settle(decision, chance)
            try:
                total += chance.probability * self.mean(node)
            finally:
                self.reopen(decision, chance, chances)
        return total

    def _spread(self, decision: int) -> list[tuple[Number, Number]]:
        """Its labels, with their probabilities."""
        known = self._tails.setdefault(decision, {})
        if None not in known:
            labels = self._labels[decision]
            if decision in self.open:
                known[None] = [(labels[each.node - decision], each.probability) for each in self.open[decision]]
            else:
                known[None] = [(label, 1) for at, label in enumerate(labels) if self._values[decision + at]]
        spread: list[tuple[Number, Number]] = known[None]
        return spread

    def _before(self, left: int, right: int, strict: bool) -> Number:
        """Runs over the labels of the side with fewer, and keeps the other side's tails."""
        flip = len(self._spread(right)) < len(self._spread(left))
        outer, inner = (right, left) if flip else (left, right)
        tails, total = self._tails[inner], 0
        for label, probability in self._tails[outer][None]:
            if (key := (label, strict, flip)) not in tails:
                pairs = [((other, label) if flip else (label, other), p) for other, p in tails[None]]
                tails[key] = sum(p for (low, high), p in pairs if low < high or (low == high and not strict))
            if type(probability) is int and probability == 1 and len(self._tails[outer][None]) == 1:
                return tails[key]
            total += probability * tails[key]
        return total
