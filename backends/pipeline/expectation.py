"""An algorithm's exact mean. It is run once for each outcome of its coins, in depth-first order.

A `draw` at the very end is not sampled: its mean is taken term by term, and each row must hold with probability 1.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...compiler.binding.instance import Instance
from ...compiler.runtime.numbers import Number, normalise
from ...compiler.runtime.values import Value
from ...grammar import syntax as ast
from ...grammar.limits import enforce
from .conditional_expectation import ConditionalMeans
from .interpreter import execute
from .oracle import Oracle
from .randomised_rounding import chances_of
from .run_state import Run


class Infeasible(Exception):
    """An outcome of positive probability is no feasible solution."""

    def __init__(self, reason: str, run: Run) -> None:
        super().__init__(reason)
        self.reason, self.run = reason, run


@dataclass(frozen=True)
class Mean:
    """`run` is the first outcome. It is `random` if there were coins."""

    value: Number
    run: Run
    random: bool


class _Replay:
    """Coins that go through every outcome of positive probability, one run at a time."""

    def __init__(self) -> None:
        self._ahead: list[list[int]] = []  # For each toss: the pick of this run, then those still to try.
        self._tosses = 0
        self.probability: Number = 1

    def __call__(self, probabilities: Sequence[Number]) -> int:
        if self._tosses == len(self._ahead):
            self._ahead.append([pick for pick, probability in enumerate(probabilities) if probability > 0])
        pick = self._ahead[self._tosses][0]
        self._tosses += 1
        self.probability = self.probability * probabilities[pick]
        return pick

    def estimate(self) -> int:
        """How many outcomes are left, if every run tosses as this one did."""
        count = 1
        for picks in self._ahead[:200]:
            count *= len(picks)
        return count

    def advance(self) -> bool:
        while self._ahead and len(self._ahead[-1]) == 1:
            self._ahead.pop()
        self._tosses, self.probability = 0, 1
        if self._ahead:
            del self._ahead[-1][0]
        return bool(self._ahead)


def mean(algorithm: ast.Algorithm, data: Instance, arguments: Mapping[str, Value], oracle: Oracle) -> Mean:
    """Raises `Infeasible`, or a `LimitError` if there are too many outcomes. A last `draw` costs none."""
    coins, count, first, random = _Replay(), 0, None, False
    total: Number = 0
    while True:
        run = execute(algorithm, data, arguments, oracle, coins, settle=False)
        count, first, random = count + 1, first or run, random or run.tossed or run.pending is not None
        enforce("outcomes", max(count, coins.estimate()), algorithm.span)
        total += coins.probability * value_of(run)
        if not coins.advance():
            return Mean(normalise(total), first, random)


def _failing_picks(conditional: ConditionalMeans, node: int, negated: int) -> Iterator[int]:
    """An outcome on which a row is false: each decision in turn keeps that probability positive."""
    for decision, chances in list(conditional.open.items()):
        for pick, chance in enumerate(chances):
            conditional.fix(decision, chance)
            if chance.probability > 0 and conditional.weighted_mean([(node, 1)]) != 1 - negated:
                yield pick
                break
            conditional.unfix(decision, chance, chances)


def value_of(run: Run) -> Number:
    """The objective; or, if a draw is pending, its mean, term by term. The run is left at a possible outcome."""
    pending, data = run.pending, run.data
    if pending is not None:
        picks = [
            next(at for at, (_, p) in enumerate(options) if len(options) == 1 or p > 0) for options in pending.options
        ]
        run.state[pending.domain.name], run.pending = pending.value(picks), None
    if (reason := data.violation(run.state)) is not None:
        raise Infeasible(reason, run)
    if pending is None:
        return run.oracle.objective(data, run.state)
    grounded = run.oracle.grounded(data)
    conditional = ConditionalMeans(grounded, run.state, chances_of(pending, grounded))
    for row in np.flatnonzero(grounded.literals).tolist():
        node, negated = divmod(int(grounded.literals[row]), 2)
        if conditional.weighted_mean([(node, 1)]) != 1 - negated:
            run.state[pending.domain.name] = pending.value(list(_failing_picks(conditional, node, negated)))
            raise Infeasible(grounded.row_name(row), run)
    return conditional.total(grounded.objective)
