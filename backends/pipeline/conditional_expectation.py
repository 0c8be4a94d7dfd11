"""Exact conditional means of a circuit's nodes, while some decisions are still to be drawn independently.

Linearity of expectation splits a sum, and independence a product or a clause. Any other gate is conditioned on one
decision after another, which is exponential in the number that it reads.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...compiler.ir.gates import AnyOf, Before, Gate, Options, Product, Select
from ...compiler.ir.linear_exprs import Lin, Terms
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.runtime.numbers import Number, is_rational, normalise
from ...compiler.runtime.values import Value
from ...grammar.limits import enforce


class Chance(NamedTuple):
    """With this probability the node takes this value, and its decision's other nodes are 0."""

    node: int
    value: Number
    probability: Number


@dataclass(frozen=True, eq=False)
class _Choice:
    """A choice, by its first node, with the number that each of its options stands for."""

    decision: int
    labels: tuple[Number, ...]


class _Law(NamedTuple):
    """A choice's labels with their probabilities, and the tail probabilities that have been asked for."""

    outcomes: list[tuple[Number, Number]]
    tails: dict[tuple[Number, bool, bool], Number]

    def tail(self, label: Number, strict: bool, below: bool) -> Number:
        """The probability of a label above this one, or below it."""
        if is_rational(label) and (label, strict, below) in self.tails:
            return self.tails[label, strict, below]
        pairs = (((other, label) if below else (label, other), p) for other, p in self.outcomes)
        total = sum(p for (low, high), p in pairs if (low < high if strict else low <= high))
        if is_rational(label):
            self.tails[label, strict, below] = total
        return total


class ConditionalMeans:
    """`open` has the chances of each decision that is not fixed, by its first node."""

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
        self._pairs: dict[int, tuple[_Choice, _Choice, bool]] = {}
        self._choices: dict[tuple[int, tuple[Number, ...]], _Choice] = {}
        self._laws: dict[int, dict[_Choice, _Law]] = {}
        self._branches = 0

    def fix(self, decision: int, chance: Chance) -> None:
        del self.open[decision]
        self._values[chance.node] = chance.value
        self._laws.pop(decision, None)

    def unfix(self, decision: int, chance: Chance, chances: Sequence[Chance]) -> None:
        self.open[decision] = chances
        self._values[chance.node] = 0
        self._laws.pop(decision, None)

    def _gate(self, node: int) -> tuple[Gate, list[Terms]]:
        if node not in self._gates:
            gate = self.circuit.block_of(node)
            assert isinstance(gate, Gate)
            if isinstance(gate, Before):
                self._enter(gate)
            self._gates[node] = gate, [] if isinstance(gate, Before) else gate.terms(node - gate.first)
        return self._gates[node]

    def _enter(self, gate: Before) -> None:
        def sides(options: Options) -> list[_Choice]:
            values, cuts = options.values.tolist(), options.offsets.tolist()
            firsts = (options.literals[options.offsets[:-1]] >> 1).tolist()
            found = [_Choice(first, tuple(values[a:b])) for first, a, b in zip(firsts, cuts, cuts[1:])]
            return (
                [self._choices.setdefault((x.decision, x.labels), x) for x in found]
                if options.values.rational
                else found
            )

        if gate.first not in self._pairs:
            for node, left, right in zip(itertools.count(gate.first), sides(gate.left), sides(gate.right)):
                self._pairs[node] = left, right, gate.strict

    def support(self, node: int) -> frozenset[int]:
        """The drawn decisions that the node depends on."""
        if node < self.circuit.base:
            return self._drawn & {self._decision[node]}
        if node not in self._supports:
            terms = self._gate(node)[1]
            inputs = [each for _, nodes, _ in terms for each in nodes]
            if (pair := self._pairs.get(node)) is not None:
                inputs = [pair[0].decision, pair[1].decision]
            self._supports[node] = self._union(inputs)
        return self._supports[node]

    def _union(self, nodes: Iterable[int]) -> frozenset[int]:
        return frozenset[int]().union(*map(self.support, nodes))

    def _independent(self, groups: Iterable[Iterable[int]]) -> bool:
        decisions = [decision for group in groups for decision in self._union(group) if decision in self.open]
        return len(decisions) == len(set(decisions))

    def total(self, lin: Lin) -> Number:
        """The mean of an expression of one row."""
        return normalise(lin.const.tolist()[0] + self.weighted_mean(zip(lin.node.tolist(), lin.coef.tolist())))

    def weighted_mean(self, terms: Iterable[tuple[int, Number]]) -> Number:
        total: Number = 0
        for node, weight in terms:
            self._branches = 0
            mean = self.mean(node)
            if type(mean) is not int or mean:
                total += mean if type(weight) is int and weight == 1 else weight * mean
        return total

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
        chances = self.open[decision]
        total: Number = 0
        self._branches += len(chances)
        enforce("outcomes", self._branches)
        for chance in chances:
            self.fix(decision, chance)
            try:
                total += chance.probability * self.mean(node)
            finally:
                self.unfix(decision, chance, chances)
        return total

    def _law(self, side: _Choice) -> _Law:
        known, first = self._laws.setdefault(side.decision, {}), side.decision
        if side not in known and first in self.open:
            known[side] = _Law([(side.labels[each.node - first], each.probability) for each in self.open[first]], {})
        elif side not in known:
            known[side] = _Law([(label, 1) for at, label in enumerate(side.labels) if self._values[first + at]], {})
        return known[side]

    def _before(self, left: _Choice, right: _Choice, strict: bool) -> Number:
        """P(left < right), summed over the outcomes of the side that has fewer."""
        outer, inner = self._law(left), self._law(right)
        if below := len(inner.outcomes) < len(outer.outcomes):
            outer, inner = inner, outer
        if len(outer.outcomes) == 1:
            return inner.tail(outer.outcomes[0][0], strict, below)
        return sum(probability * inner.tail(label, strict, below) for label, probability in outer.outcomes)
