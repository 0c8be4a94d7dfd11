"""Takes an assignment of a family's picks and numbers, and runs it concretely: to test, to confirm, or to shrink."""

import itertools
import math
import random
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from ...backends.registry import lookup
from ...compiler.runtime.numbers import Undecided, divide, normalise
from ...grammar.errors import LimitError, SpecError
from ..families.choices import ANYWHERE, Assignment, Concrete, Picks, Sampling, Shaped
from ..families.generation import FamilyMember, build
from ..goals.goal import Goal
from ..symbolic.graph_oracle import answers_given, every_answer
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from ..symbolic.smt_solver import OutOfTime
from ..symbolic.symbolic_number import point_near
from ..verdicts import Counterexample
from .counterexamples import described
from .executor import Executor, Leaf, Mode

Wanted = Callable[[Leaf], bool]
_MOST_SHRINKS = 250
_SHRINK_SECONDS = 5
_TRIED_PICKS = 12
_TRIED_BRANCHES = 20


def is_broken(leaf: Leaf) -> bool:
    return leaf.ending == "broken"


@dataclass(frozen=True)
class Found:
    assignment: Assignment
    example: Counterexample
    by_solver: bool  # Its `OPT` has no certificate.


class Replayer:
    """With `literal`, it takes none of the prover's shortcuts."""

    def __init__(self, goal: Goal, deadline: float, literal: bool = False) -> None:
        self.goal, self.deadline, self.path = goal, deadline, Path(deadline)
        self._mode = Mode(concrete=True, literal=literal)

    def sample(self, start: Assignment, seed: int, sampling: Sampling = ANYWHERE) -> Leaf | None:
        """One run, as `solve` would make it. None if it says nothing."""
        case = Executor(self.goal, self.path, replace(self._mode, one_vertex=True, certify=False))
        try:
            return next(case.leaves(partial(Concrete, self.path, start, seed, sampling)), None)
        except (GaveUp, NeedsValue, LimitError, Undecided):
            return None

    def member(self, picks: Picks, seed: int, sampling: Sampling) -> Assignment | None:
        """A random instance that meets each `assume`: its numbers are fixed one by one, as far as Z3 allows."""
        path, chance = self.path, random.Random(seed)

        def drawn() -> FamilyMember | None:
            return build(self.goal.owner, lookup, Shaped(path, Assignment(picks), seed, sampling))

        with suppress(GaveUp, NeedsValue, SpecError, Undecided):
            path.restart()
            if instance := next(filter(None, itertools.islice(path.branches(drawn), _TRIED_BRANCHES)), None):
                wishes = sampling.favoured or range(1, chance.choice([3, 10, 30]) + 1)
                point = point_near(path, list(instance.choices.numbers.values()), wishes, chance)
                return instance.choices.assignment(point) if point else None
        return None

    def confirm(self, assignment: Assignment, wanted: Wanted = is_broken) -> Found | None:
        """The instance through the exact evaluator: on the solver's own vertex, else on each optimal one."""
        try:
            found = self._first(assignment, wanted, replace(self._mode, one_vertex=True))
            has_others = self.goal.relaxes or self.goal.has_ties
            return found or (self._first(assignment, wanted, self._mode) if has_others else None)
        except (GaveUp, NeedsValue, SpecError, Undecided):
            return None

    def _first(self, assignment: Assignment, wanted: Wanted, mode: Mode) -> Found | None:
        path = self.path
        for leaf in Executor(self.goal, path, mode).leaves(partial(Concrete, path, assignment)):
            if path.branch.condition and mode.pinned is None:
                # Duals, or a point that stands for many vertices, are still symbolic: fix them and run again.
                point = path.ask_patiently().point if is_broken(leaf) or leaf.measure is not None else None
                found = point and self._again(assignment, wanted, replace(self._mode, pinned=point))
                if found:
                    return found
            elif wanted(leaf):
                assert leaf.instance is not None
                with every_answer(path, mode.one_vertex, mode.pinned):
                    example = described(self.goal, leaf)
                example.steps[:0] = answers_given(path)
                return Found(leaf.instance.choices.assignment(), example, leaf.by_solver)
        return None

    def _again(self, assignment: Assignment, wanted: Wanted, mode: Mode) -> Found | None:
        with self.path.back_at(self.path.branch):
            return self._first(assignment, wanted, mode)

    def shrunk(self, found: Found, wanted: Wanted = is_broken) -> Found:
        """Greedy shrinking, as in QuickCheck: earlier picks and simpler numbers, while it stays what is wanted."""
        tried, end = set[tuple[object, ...]](), time.monotonic() + _SHRINK_SECONDS
        try:
            while True:
                for assignment in _simpler(found.assignment):
                    key = (assignment.picks, *assignment.numbers.values())
                    if key in tried or _size(assignment) >= _size(found.assignment):
                        continue
                    if len(tried) > _MOST_SHRINKS or time.monotonic() > end:
                        return found
                    tried.add(key)
                    smaller = self.confirm(assignment, wanted)
                    if smaller is not None and _size(smaller.assignment) < _size(found.assignment):
                        found = smaller
                        break
                else:
                    return found
        except OutOfTime:
            return found


def _size(assignment: Assignment) -> tuple[object, ...]:
    numbers = assignment.numbers.values()
    fractions = sum(x.denominator != 1 for x in numbers)
    return assignment.picks, fractions, sum(abs(x.numerator) + x.denominator for x in numbers)


def _simpler(assignment: Assignment) -> Iterator[Assignment]:
    picks, numbers = assignment.picks, assignment.numbers
    for at, pick in enumerate(picks):
        for smaller in dict.fromkeys([*range(min(pick, _TRIED_PICKS)), pick // 2, max(pick - 1, 0)]):
            yield Assignment((*picks[:at], smaller, *picks[at + 1 :]), numbers)
    if largest := max((max(x, -x) for x in numbers.values()), default=0):
        for top in (1, 2, 3, 4, 6, 10, 20, 100):
            yield Assignment(picks, {label: round(Fraction(x * top) / largest) for label, x in numbers.items()})
        scale = math.lcm(*(x.denominator for x in numbers.values()))
        yield Assignment(picks, {label: normalise(x * scale) for label, x in numbers.items()})
    for given in dict.fromkeys(label.partition("[")[0] for label in numbers):
        own = {label: x for label, x in numbers.items() if label.partition("[")[0] == given}
        common = math.gcd(*(x.numerator for x in own.values())) or 1
        yield Assignment(picks, numbers | {label: divide(x, common) for label, x in own.items()})
    for label, x in numbers.items():
        for simpler in dict.fromkeys([0, 1, 2, x // 2, math.floor(x), math.ceil(x), math.ceil(x) - 1]):
            yield Assignment(picks, {**numbers, label: simpler})
