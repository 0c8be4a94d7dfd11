"""Takes a goal, and searches for a counterexample by random testing, hill climbing and small sizes. It never proves."""

import itertools
import random
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from ...backends.registry import lookup
from ...compiler.evaluation.evaluator import evaluate
from ...compiler.runtime.irrational import Irrational
from ...compiler.runtime.numbers import Rational, Undecided, is_rational
from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..families.choices import ANYWHERE, SWEPT_SIZES, Assignment, Choices, Picks, Sampling, SmallWholes
from ..families.generation import has_numbers, is_unbounded, structures
from ..families.small_first import simplest_first
from ..optimum.feasible_set import count
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from ..symbolic.smt_solver import OutOfTime
from .executor import Leaf
from .path_prover import Prover, Report
from .replay import Found, Replayer, is_broken
from .suprema import Supremum

_QUICK_TESTS = 12  # Concrete instances of each kind, before any proof is tried.
_FEWEST_TESTS, _MOST_TESTS = 200, 3000
_LARGE_SIZES = (range(4, 9), range(9, 14), range(51, 70))
_SCATTERED_SIZES = (range(2, 4), range(3, 4), range(3, 6))
_CLIMBED_SIZES = (range(1, 4), range(3, 6), range(4, 8))
_RECHECKED_SIZES = (range(2, 5), range(1, 4), range(4))
_GROWN_SIZES = range(SWEPT_SIZES, 9)
_CLIMBS, _CLIMB_STEPS = 30, 60
_STARTS = 8  # Draws that may be ruled out before Z3 is asked for an instance.
_STRUCTURE_SECONDS = 2
_FIRST_PATHS_ALONE = 150
_STATES_PER_PATH, _COSTLIEST_STATES = 16, 4000  # What listing solutions costs. Many more go to the solver.


class Search:
    """`samples` counts the instances that ran. `supremum` is the worst value that `test` saw."""

    def __init__(self, replayer: Replayer, seed: int, progress: Callable[[], object]) -> None:
        self.goal, self.replayer, self._progress = replayer.goal, replayer, progress
        self.samples = 0
        self.found: Found | None = None
        self.supremum: Supremum | None = None
        self.unknown_reason: str | None = None
        self.testing = False
        self._decided: set[Picks] = set()
        self._prover = Prover(self.goal, replayer.deadline, plain=True)
        self._simplest = simplest_first(self.goal.owner, Path(replayer.deadline))
        self._seed, self._random, self._end = seed << 32, random.Random(seed), 0.0

    def _first_structures(self, most: int) -> list[Picks]:
        return list(itertools.islice(structures(self.goal.owner, lookup, Path(self.replayer.deadline)), most))

    def _is_over(self) -> bool:
        return self.found is not None or time.monotonic() > self._end

    def _try(self, start: Assignment, sampling: Sampling = ANYWHERE) -> Leaf | None:
        """The end of one instance, unless it is left out."""
        self._seed += 1
        leaf = self.replayer.sample(start, self._seed, sampling)
        self._progress()
        if leaf is None or leaf.instance is None or leaf.ending not in ("held", "broken"):
            return None
        self.samples += 1
        assignment = leaf.instance.choices.assignment()
        if is_broken(leaf):
            self.found = self.replayer.confirm(assignment)
            if not leaf.by_solver:  # Else a certificate may have corrected the solver.
                self.unknown_reason = f"one instance failed once and not again: {leaf.reason}"
        elif leaf.measure is not None and self.testing:
            seen = Supremum(leaf.measure, True, assignment)
            self.supremum = seen if seen.beats(self.supremum) else self.supremum
        return leaf

    def _try_with_z3(self, picks: Picks, sampling: Sampling = ANYWHERE) -> Leaf | None:
        """Numbers drawn at random seldom meet an `assume` such as the triangle inequality."""
        leaf = self._try(Assignment(picks), sampling)
        if leaf is None and has_numbers(self.goal.owner):
            assignment = self.replayer.member(picks, self._seed, sampling)
            return self._try(assignment) if assignment else None
        return leaf

    def quick_test(self, end: float) -> None:
        """The first structures, then random ones. Small counterexamples come first, and most false claims have one."""
        self._end = end
        first = self._first_structures(_QUICK_TESTS)
        repeats = has_numbers(self.goal.owner) or len(first) == _QUICK_TESTS
        for picks in [*first, *[()] * _QUICK_TESTS * repeats]:
            self._try(Assignment(picks))
            if self.samples and self._is_over():
                return
        for sizes in _CLIMBED_SIZES[:2] * _STARTS if is_unbounded(self.goal.owner) else ():
            if self.samples or self._is_over():
                return
            self._try_with_z3((), Sampling(sizes))

    def test(self, end: float) -> None:
        """The long search, for where no proof was found."""
        self.testing, self._end = True, end
        for _ in self._tests():
            if self._is_over():
                return

    def recheck(self, end: float, most: int) -> None:
        """Tests a claim that is proved, on at most so many instances."""
        self.testing, self._end = True, end
        for sampling in itertools.islice(self._around_constants(), most):
            with suppress(SpecError):  # A line of the family may need an `assume` that is not read yet.
                self._try_with_z3((), sampling)
            if self._is_over():
                return

    def _around_constants(self) -> Iterator[Sampling]:
        """Numbers and sizes to draw from. Each constant in turn has half of the draws, and then all."""
        constants = self.goal.constants
        for others in (constants, [], constants):
            for turn, constant in enumerate(constants):
                is_size = others and constant in _GROWN_SIZES
                sizes = range(int(constant), int(constant) + 1) if is_size else _RECHECKED_SIZES[turn % 3]
                yield Sampling(sizes, [*[constant] * len(constants), *others])

    def small_sizes(self, end: float, most_paths: float) -> None:
        """Goes on through the simplest structures, each with all of its numbers, for about so many paths.

        Random instances that are a little larger get a third as much work.
        """
        self._end, paths, sampled, prover = end, 0.0, _FIRST_PATHS_ALONE / 3, self._prover
        while paths < most_paths and not self._is_over():
            prover.deadline = prover.path.solver.deadline = min(time.monotonic() + _STRUCTURE_SECONDS, end)
            if (picks := next(self._simplest, None)) is None:
                return
            try:
                report = prover.decide(picks)
                if report.inexact and prover.choices is Choices:
                    prover.choices = SmallWholes
                    report = prover.decide(picks)
            except OutOfTime:
                report = Report(inexact="it is too slow")
            # Each structure counts as a few paths, and one that cannot be followed as many.
            paths += 2 + report.coverage.paths + (most_paths / 4 if report.inexact or report.unknown_reason else 0)
            self.found = self.replayer.confirm(report.broken) if report.broken else None
            if self.found is None and not report.inexact and 3 * sampled < paths:
                leaf = self._try(Assignment(()), Sampling(_CLIMBED_SIZES[-1]))
                states = count(leaf.target.data, {}) if leaf and leaf.target else 0
                sampled += 2 + min(states, _COSTLIEST_STATES) / _STATES_PER_PATH

    def _tests(self) -> Iterator[object]:
        owner = self.goal.owner
        if has_numbers(owner):
            around = itertools.islice(self._around_constants(), _FEWEST_TESTS)
            yield from (self._try(Assignment(()), sampling) for sampling in around)
        if is_unbounded(owner):
            yield from (self._try(Assignment(()), Sampling(sizes)) for sizes in _LARGE_SIZES)
            # A climb stays near its start, so fresh draws come first: they meet rare shapes, such as an odd cycle.
            scattered = itertools.islice(itertools.cycle(_SCATTERED_SIZES), _FEWEST_TESTS)
            yield from (self._try(Assignment(()), Sampling(sizes)) for sizes in scattered)
            for sizes in itertools.islice(itertools.cycle(_CLIMBED_SIZES), _CLIMBS):
                if (assignment := self._climb(sizes)) and assignment.numbers:
                    self._decide(assignment.picks, _STRUCTURE_SECONDS)
                yield None
            yield from (self._try(Assignment(()), Sampling(sizes)) for sizes in _LARGE_SIZES * 2)
            return
        listed = self._first_structures(_MOST_TESTS)
        rounds = max(2, _FEWEST_TESTS // max(len(listed), 1)) if has_numbers(owner) else 1
        starts = [each for picks in listed for each in ([picks, ()] if len(listed) > _FEWEST_TESTS else [picks])]
        yield from map(self._try_with_z3, itertools.islice(starts * rounds, _MOST_TESTS))
        for _ in range(_CLIMBS // 10 if has_numbers(owner) else 0):
            yield self._climb(range(SWEPT_SIZES))

    def _climb(self, sizes: range) -> Assignment | None:
        """Hill climbing on the claim's `_tightness`, from a random instance."""
        leaf = next(filter(None, (self._try(Assignment(()), Sampling(sizes)) for _ in range(_STARTS))), None)
        leaf = leaf or self._try_with_z3((), Sampling(sizes))
        if leaf is None or leaf.instance is None:
            return None
        assignment, best, fruitless = leaf.instance.choices.assignment(), self._tightness(leaf), 0
        while fruitless < _CLIMB_STEPS and not self._is_over():
            leaf, fruitless = self._try(self._changed(assignment), Sampling(sizes)), fruitless + 1
            if leaf is not None and leaf.instance is not None and (tightness := self._tightness(leaf)) >= best:
                fruitless = 0 if tightness > best + Fraction(1, 100) else fruitless
                assignment, best = leaf.instance.choices.assignment(), tightness
        return assignment

    def _changed(self, assignment: Assignment) -> Assignment:
        chance, picks, numbers = self._random, list(assignment.picks), dict(assignment.numbers)
        for _ in range(chance.choice([1, 1, 2])):
            at = chance.randrange(max(len(picks) + len(numbers), 1))
            if at < len(picks):
                picks[at] = chance.choice([picks[at] + 1, max(picks[at] - 1, 0), chance.randint(0, picks[at] + 2)])
            elif numbers:
                label, other = list(numbers)[at - len(picks)], chance.choice(list(numbers.values()))
                nudged = Fraction(numbers[label] * chance.randint(5, 15), 10)
                numbers[label] = chance.choice([other, other, nudged.limit_denominator(100), round(nudged), 0, 1])
        return Assignment(tuple(picks), numbers)

    def _tightness(self, leaf: Leaf) -> Rational:
        """How near the claims come to failing: the greatest quotient of a small side by a large one."""
        if leaf.measure is not None or is_broken(leaf):
            return leaf.measure if is_rational(leaf.measure) else 0
        ratios: list[Rational] = [0]
        for claim in (claim for claim in self.goal.claims if isinstance(claim, ast.Compare)):
            with suppress(SpecError, GaveUp, NeedsValue, Undecided):
                sides = [_roughly(evaluate(operand, leaf.scope)) for operand in claim.operands]
                for left, op, right in zip(sides, claim.ops, sides[1:]):
                    small, large = (right, left) if op[0] == ">" else (left, right)
                    ratios += [Fraction(small) / large] if large > 0 else []
        return max(ratios)

    def _decide(self, picks: Picks, seconds: float) -> None:
        """One structure, with all of its numbers."""
        if picks in self._decided or self._is_over() or self.goal.measure is not None:
            return
        with suppress(OutOfTime):
            broken = Prover(self.goal, min(time.monotonic() + seconds, self._end)).decide(picks).broken
            self._decided.add(picks)
            self.found = self.replayer.confirm(broken) if broken else None


def _roughly(value: object) -> Rational:
    if isinstance(value, Irrational):
        return value.enclosure(Fraction(1, 1000))[0]
    return value if is_rational(value) else 0
