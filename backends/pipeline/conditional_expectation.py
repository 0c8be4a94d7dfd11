"""Exact means of a circuit's nodes while some decisions are still to be drawn, independently."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...compiler.ir.gates import AnyOf, Before, Gate, Options, Product, Select, Terms
from ...compiler.ir.linear_exprs import Lin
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
class _Side:
    """A choice, by its first node, with the number that each of its options stands for."""

    decision: int
    labels: tuple[Number, ...]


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
        self._pairs: dict[int, tuple[_Side, _Side, bool]] = {}
        self._sides: dict[tuple[int, tuple[Number, ...]], _Side] = {}
        self._tails: dict[int, dict[_Side, dict[object, Any]]] = {}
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
        def sides(options: Options) -> list[_Side]:
            values, cuts = options.values.tolist(), options.offsets.tolist()
            firsts = (options.literals[options.offsets[:-1]] >> 1).tolist()
            found = [_Side(first, tuple(values[a:b])) for first, a, b in zip(firsts, cuts, cuts[1:])]
            return (
                [self._sides.setdefault((x.decision, x.labels), x) for x in found] if options.values.rational else found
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
        return normalise(lin.const.at(0) + self.weighed(zip(lin.node.tolist(), lin.coef.tolist())))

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

    def _spread(self, side: _Side) -> dict[object, Any]:
        """Under None, its labels with their probabilities; under other keys, the tails worked out so far."""
        known = self._tails.setdefault(side.decision, {})
        if side not in known:
            if side.decision in self.open:
                spread = [
                    (side.labels[each.node - side.decision], each.probability) for each in self.open[side.decision]
                ]
            else:
                spread = [(label, 1) for at, label in enumerate(side.labels) if self._values[side.decision + at]]
            known[side] = {None: spread}
        return known[side]

    def _before(self, left: _Side, right: _Side, strict: bool) -> Number:
        """Runs over the labels of the side with fewer, and keeps the other side's tails."""
        outer, tails = self._spread(left), self._spread(right)
        if flip := len(tails[None]) < len(outer[None]):
            outer, tails = tails, outer
        total = 0
        for label, probability in outer[None]:
            key = (label, strict, flip) if is_rational(label) else None
            if key is None or (tail := tails.get(key)) is None:
                pairs = [((other, label) if flip else (label, other), p) for other, p in tails[None]]
                tail = sum(p for (low, high), p in pairs if (low < high if strict else low <= high))
                tails.update({key: tail} if key else {})
            if type(probability) is int and probability == 1 and len(outer[None]) == 1:
                return tail
            total += probability * tail
        return total
