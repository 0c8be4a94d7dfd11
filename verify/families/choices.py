"""Takes the requests of a family's `any` lines, and gives picks and numbers: symbolic, replayed or random ones."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number, Rational, is_rational, normalise
from ..symbolic.formulas import ANY_SIGN, NOT_NEGATIVE, POSITIVE, Point
from ..symbolic.path_explorer import Path
from ..symbolic.symbolic_number import relation, unknown, value_at

Picks = tuple[int, ...]  # A structure: the position of each finite choice in its collection.
Bounds = Sequence[tuple[str, Number]]
SWEPT_SIZES = 4  # Where a family has no bound on size, a sweep takes 0 up to one less than this.
_FEW_ELEMENTS = 10
_LAST_RANDOM_PICK = 3000  # A random pick stays below this, since a lazy collection must be listed up to it.


@dataclass(frozen=True)
class Assignment:
    """One concrete instance of a family. The numbers go by their labels, such as `weight[2]`."""

    picks: Picks
    numbers: dict[str, Rational] = field(default_factory=dict)


class Sampling(NamedTuple):
    """Where random sizes come from; and random numbers, as far as their types allow."""

    sizes: range = range(SWEPT_SIZES)
    favoured: Sequence[Rational] = ()


ANYWHERE = Sampling()


class Choices:
    """Follows the given picks, then every other one. Each number is symbolic."""

    def __init__(self, path: Path, picks: Picks) -> None:
        self.path = path
        self.given = picks
        self.picks: list[int] = []
        self.numbers: dict[str, Number] = {}

    def pick(self, counts: Sequence[int], last: bool = False) -> list[int]:
        """A position below each count. `last` promises that no pick follows."""
        if not all(counts):
            self.path.abandon()
        start = len(self.picks)
        self.picks += [position % count for position, count in zip(self.given[start:], counts)]
        self._extend(counts[len(self.picks) - start :], last)
        return self.picks[start:]

    def _extend(self, counts: Sequence[int], last: bool) -> None:
        for count in counts:
            self.picks.append(self.path.choose(("pick", len(self.picks)), partial(range, count)))

    def size(self, of_table: bool) -> int:
        if len(self.picks) < len(self.given):
            return self.pick([self.given[len(self.picks)] + 1])[0]
        return self.pick([SWEPT_SIZES])[0]

    def element(self, count: int) -> int:
        """A position in a set."""
        return self.pick([count])[0]

    def number(self, label: str, whole: bool, bounds: Bounds) -> Number:
        while label in self.numbers:  # Long names are shortened, and may then look alike.
            label += "'"
        self.numbers[label] = self._number(label, whole, bounds)
        return self.numbers[label]

    def _number(self, label: str, whole: bool, bounds: Bounds) -> Number:
        return symbolic_number(self.path, label, whole, bounds)

    def assignment(self, point: Point | None = None) -> Assignment:
        numbers = {label: ops.rational(value_at(point, x) if point else x) for label, x in self.numbers.items()}
        return Assignment(tuple(self.picks), numbers)


class SmallWholes(Choices):
    """A whole number stays near its lower bound, so that code which needs its value can go through the cases."""

    def _number(self, label: str, whole: bool, bounds: Bounds) -> Number:
        low = max((limit for op, limit in bounds if op[0] == ">"), default=-1)
        return super()._number(label, whole, [*bounds, (">=", low), ("<=", low + 3)] if whole else bounds)


def symbolic_number(path: Path, label: str, whole: bool, bounds: Bounds) -> Number:
    floors = [(op, limit) for op, limit in bounds if op[0] == ">" and is_rational(limit) and limit >= 0]
    sign = max((POSITIVE if op == ">" or limit > 0 else NOT_NEGATIVE for op, limit in floors), default=ANY_SIGN)
    number = unknown(path, ("given", label), label, sign, whole)
    for op, limit in bounds:
        path.assume(relation(path, number, op, limit))
    return number


class MorePicks(BaseException):
    def __init__(self, counts: Sequence[int], last: bool) -> None:
        self.counts, self.last = counts, last


class Probe(Choices):
    """Stops at the first pick that is not given, unless it comes after a fork and so belongs to a path."""

    def _extend(self, counts: Sequence[int], last: bool) -> None:
        if counts and not self.path.branch.forks:
            raise MorePicks(counts, last)
        super()._extend(counts, last)


class Concrete(Choices):
    """Follows an assignment. What that lacks is drawn at random, with the same seed each time."""

    def __init__(self, path: Path, assignment: Assignment, seed: int = 0, sampling: Sampling = ANYWHERE) -> None:
        super().__init__(path, assignment.picks)
        self._wanted, self._random = assignment.numbers, random.Random(seed)
        self._sizes, self._favoured = sampling
        self._largest = self._random.choice([2, 4, 10, 100, 1000])
        self._denominator = self._random.choice([1, 1, 1, 2, 10])
        self._distinct = self._random.random() < 0.3  # An `assume` often wants the ends of a row to differ.

    def _extend(self, counts: Sequence[int], last: bool) -> None:
        for count in counts:
            pick = self._random.randrange(min(count, _LAST_RANDOM_PICK))
            while self._distinct and count > 2 and pick in self.picks[-2:]:
                pick = self._random.randrange(min(count, _LAST_RANDOM_PICK))
            self.picks.append(pick)

    def size(self, of_table: bool) -> int:
        if len(self.picks) < len(self.given):
            return super().size(of_table)
        dense = of_table and self._distinct and SWEPT_SIZES < self._sizes.stop < _FEW_ELEMENTS
        self.picks.append(self._random.choice(self._sizes) * (self._random.randint(1, 3) if dense else 1))
        return self.picks[-1]

    def _number(self, label: str, whole: bool, bounds: Bounds) -> Number:
        low = max((limit for op, limit in bounds if op[0] == ">"), default=None)
        high = min((limit for op, limit in bounds if op[0] == "<"), default=None)
        step = Fraction(self._random.randint(0, self._largest), 1 if whole else self._denominator)
        if low is not None and high is not None:
            share = Fraction(self._random.randint(0, self._largest), self._largest)
            tries: list[Number] = [low + (high - low) * share, low + step, (low + high) / Fraction(2)]
        elif low is not None:
            tries = [low + step, low + 1]
        else:
            tries = [step * self._random.choice([1, 1, -1])] if high is None else [high - step, high - 1]
        if self._favoured:
            tries = [*self._random.choices(self._favoured, k=3), *tries]
        if whole:
            tries = [rounded(value) for value in tries for rounded in (math.floor, lambda x: -math.floor(-x))]
        for value in filter(is_rational, [self._wanted.get(label), *tries]):
            if (not whole or value.denominator == 1) and all(ops.ordered(op, value, limit) for op, limit in bounds):
                return normalise(value)
        return self.path.abandon()


class Shaped(Concrete):
    """Its picks are drawn at random, and its numbers stay symbolic."""

    def _number(self, label: str, whole: bool, bounds: Bounds) -> Number:
        return symbolic_number(self.path, label, whole, bounds)
