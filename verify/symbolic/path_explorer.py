"""Takes a function, and gives its result on each feasible path, by running it again for each, depth first.

The method is that of King, "Symbolic execution and program testing".
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path as FilePath
from typing import Any, NoReturn, TypeVar

from ...compiler.runtime.numbers import Undecided
from ...grammar.errors import SpecError
from .formulas import FALSE, TRUE, Formula, Formulas, Point
from .smt_solver import Answer, Solver

T = TypeVar("T")
_FORK_SECONDS = 0.5  # A branch that is not ruled out in this time is simply followed.
_SETTLE_SECONDS = 30
_MOST_FORKS = 600
_Truth = Enum("_Truth", "HOLDS FAILS UNKNOWN")


class NeedsValue(BaseException):
    """Code needs the value of a symbolic number, or is not exact."""


class _Impossible(BaseException):
    """The branch has no instance."""


class GaveUp(BaseException):
    """The verifier cannot settle this. It says nothing of the algorithm, so it passes a user's handlers."""


@dataclass
class Branch:
    condition: list[Formula] = field(default_factory=list)  # The path condition: all of these hold.
    known: dict[Formula, bool] = field(default_factory=dict)  # The path condition, and what follows from it.
    choices: dict[Hashable, int] = field(default_factory=dict)
    point: Point | None = None  # It only saves queries: a wrong one could add a branch, but never hide one.
    forks: int = 0
    assumed: tuple[Formula, ...] = ()  # The part of the path condition that comes from no fork.

    def copy(self) -> "Branch":
        return Branch(list(self.condition), dict(self.known), dict(self.choices), self.point, self.forks, self.assumed)


class Path:
    """The branch that is being followed, and those that wait."""

    def __init__(self, deadline: float, folder: FilePath | None = None) -> None:
        self.formulas = Formulas()
        self.solver = Solver(self.formulas, deadline, folder)
        self.memory: dict[Hashable, Any] = {}  # For results that hold on every branch.
        self.operations: dict[Hashable, Any] = {}  # The same, for arithmetic on symbolic numbers.
        self.consulted = 0  # Counts reads of the path condition. A result that needed none holds on every branch.
        self.restart()

    def restart(self) -> None:
        self.branch = Branch(point=Point(self.formulas.variables, {}))
        self._waiting: list[Branch] = []
        self._raised: BaseException | None = None

    def branches(self, function: Callable[[], T]) -> Iterator[T]:
        """Each result of the function. While the caller holds one, the path stands where that run ended.

        The runs share out the current branch among them. Calls nest, and a caller that stops early must `restart`.
        """
        outer, outer_waiting = self.branch, self._waiting
        waiting = [outer.copy()]
        while waiting:
            self.solver.check_time()
            self.branch, self._waiting = waiting.pop(), waiting
            try:
                try:
                    result = function()
                finally:
                    # A user's code may have caught what was raised through it.
                    raised, self._raised = self._raised, None
                    if raised is not None:
                        raise raised
            except _Impossible:
                continue
            yield result
        self.branch, self._waiting = outer, outer_waiting

    def pieces(self, function: Callable[[], T]) -> list[tuple[Formula, T]]:
        """Each result with the condition under which it comes, in place of a fork."""
        start = len(self.branch.condition)
        return [(self.formulas.all(self.branch.condition[start:]), result) for result in self.branches(function)]

    @contextmanager
    def back_at(self, branch: Branch) -> Iterator[None]:
        """Work on an earlier branch, for a result that all of its later branches share."""
        now, waiting = self.branch, self._waiting
        self.branch = branch
        try:
            yield
        finally:
            self.branch, self._waiting = now, waiting

    def stop(self, signal: BaseException) -> NoReturn:
        self._raised = self._raised or signal
        raise signal

    def refuse(self, reason: str) -> NoReturn:
        self.stop(NeedsValue(reason))

    def ask(self, *more: Formula, seconds: float = _FORK_SECONDS) -> Answer:
        self.consulted += 1
        try:
            return self.solver.ask([*self.branch.condition, *more], seconds)
        except BaseException as signal:
            self.stop(GaveUp(f"the solver failed: {signal}") if isinstance(signal, Exception) else signal)

    def ask_patiently(self, *more: Formula) -> Answer:
        """As `ask`, with a longer timeout, for a query on which the verdict depends."""
        return self.ask(*more, seconds=_SETTLE_SECONDS)

    def implies(self, formula: Formula) -> bool:
        self.consulted += formula is not TRUE
        if formula is TRUE or self.branch.known.get(formula):
            return True
        return self._at_point(formula) is not _Truth.FAILS and not self.ask(self.formulas.negated(formula)).possible

    def _at_point(self, formula: Formula) -> _Truth:
        if self.branch.point is None:
            return _Truth.UNKNOWN
        try:
            return _Truth.HOLDS if self.branch.point.satisfies(formula) else _Truth.FAILS
        except (Undecided, SpecError):
            return _Truth.UNKNOWN

    def decide(self, formula: Formula) -> bool:
        """Whether it holds. If it can go both ways, one is taken and the other waits."""
        if formula is TRUE or formula is FALSE:
            return formula is TRUE
        self.consulted += 1
        branch = self.branch
        taken = branch.known.get(formula)
        if taken is not None:
            return taken
        sides = {True: formula, False: self.formulas.negated(formula)}
        truth = self._at_point(formula)
        taken = truth is not _Truth.FAILS
        if truth is _Truth.UNKNOWN:
            answer = self.ask(formula)
            if not answer.possible:
                return self._learn(branch, formula, False)
            branch.point = answer.point
        other = self.ask(sides[not taken])
        if other.possible:
            branch.forks += 1
            if branch.forks > _MOST_FORKS:
                self.stop(GaveUp(f"one path has more than {_MOST_FORKS} forks, so the paths may never end"))
            twin = branch.copy()
            twin.point = other.point
            twin.condition.append(sides[not taken])
            self._learn(twin, formula, not taken)
            self._waiting.append(twin)
            branch.condition.append(sides[taken])
        return self._learn(branch, formula, taken)

    def _learn(self, branch: Branch, formula: Formula, holds: bool) -> bool:
        branch.known[formula], branch.known[self.formulas.negated(formula)] = holds, not holds
        return holds

    def assume(self, formula: Formula) -> None:
        """Go on only where it holds."""
        if formula is TRUE or self.branch.known.get(formula):
            return
        if self._at_point(formula) is not _Truth.HOLDS:
            answer = self.ask(formula)
            if not answer.possible:
                self.abandon()
            self.branch.point = answer.point
        self.branch.condition.append(formula)
        self.branch.assumed += (formula,)
        self.branch.known[formula] = True

    def abandon(self) -> NoReturn:
        self.stop(_Impossible())

    def choose(self, key: Hashable, options: Callable[[], Sequence[int]]) -> int:
        """Each option, on a branch of its own. The same key gets the same option again."""
        branch = self.branch
        if key not in branch.choices:
            first, *others = options() or self.abandon()
            branch.forks += bool(others)
            for option in reversed(others):
                twin = branch.copy()
                twin.choices[key] = option
                self._waiting.append(twin)
            branch.choices[key] = first
        return branch.choices[key]
