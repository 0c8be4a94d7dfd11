"""Settles one structure, path by path."""

import pickle
import random
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path as FilePath

from ...compiler.runtime.numbers import INFINITY, Undecided, is_rational
from ...grammar.errors import LimitError, SpecError
from ..families.choices import Choices, Picks, Recipe
from ..goals.goal import Task
from ..optimum.optimal_vertices import STAND_IN
from ..optimum.relaxed_opt import Lesson, Rival, lesson_of
from ..symbolic.exp_axioms import deeper_laws
from ..symbolic.formulas import TRUE, Formula, Point
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from ..symbolic.symbolic_number import Symbolic, relation, unknown
from ..verdicts import Coverage
from .executor import Case, Leaf, Manner
from .replay import Replayer
from .suprema import Peak, Unreached, raised

_MOST_FORMULAS = 150_000
_MOST_DOUBTS = 3
_MOST_RERUNS = 6
_MOST_LESSONS = 20
_SMALL = (1, 2, 4, 10, 100, 1000)


@dataclass
class Report:
    """Of one structure, or of several in order. Nothing is proved if `broken`, `inexact` or `doubt` is set."""

    coverage: Coverage = field(default_factory=Coverage)
    witnessed: bool = False  # Some instance is known to exist.
    by_solver: bool = False  # Some `OPT` came from the integer solver.
    broken: Recipe | None = None
    inexact: str | None = None
    doubt: str | None = None
    peak: Peak | None = None
    at: Picks = ()  # The structure of `broken`, else of `peak`.

    @property
    def is_final(self) -> bool:
        return self.broken is not None or self.inexact is not None

    def add(self, later: "Report") -> None:
        self.coverage.add(later.coverage)
        self.witnessed |= later.witnessed
        self.by_solver |= later.by_solver
        self.inexact, self.doubt = later.inexact, self.doubt or later.doubt
        if later.peak is not None and later.peak.beats(self.peak):
            self.peak, self.at = later.peak, later.at
        if later.broken is not None:
            self.broken, self.at = later.broken, later.at


def _shared_generators() -> tuple[object, ...]:
    """Where Python's and numpy's stand. A library that is given no seed draws from them."""
    from numpy.random import get_state

    return random.getstate(), pickle.dumps(get_state())


class _Taught(BaseException):
    """A rival was worse than an optimal solution, which is now among the lessons. The structure starts again."""


class Prover:
    """With `plain`, it looks for instances with small whole numbers."""

    def __init__(self, task: Task, deadline: float, folder: FilePath | None = None, plain: bool = False) -> None:
        self.task, self.deadline, self.folder, self.plain = task, deadline, folder, plain
        self.path = Path(deadline, folder)
        self.goal: Peak | None = None  # A supremum that is known already: only an instance for it is sought.
        self._lessons: list[Lesson] = []

    def settle(self, picks: Picks) -> Report:
        for _ in range(_MOST_RERUNS):  # Another thread may draw from `random` too, but hardly each time.
            coins = _shared_generators() if self.task.plugins else None
            report = self._settle(picks)
            if report.broken is None and self.task.memory.reason:
                return Report(inexact=self.task.memory.reason)
            if coins is None or report.is_final or coins == _shared_generators():
                return report
        return Report(inexact="a Python function draws from `random`, not from `approxspec.choose`")

    def _settle(self, picks: Picks) -> Report:
        if len(self.path.formulas) + len(self.path.memory) > _MOST_FORMULAS:
            self.path = Path(self.deadline, self.folder)
        report, endings, self._lessons = Report(at=picks), set[str](), []
        try:
            while True:
                with suppress(_Taught):
                    self._explore(picks, report, endings)
                    break
                report, endings = Report(at=picks), set[str]()
        except NeedsValue as refusal:
            report.inexact = str(refusal)
        except (GaveUp, Undecided, LimitError) as error:
            report.doubt = error.cause if isinstance(error, LimitError) else str(error)
            report.peak = error.peak if isinstance(error, Unreached) else report.peak
        except SpecError:
            raise
        except Exception as error:
            self.path.solver.check_time()
            report.inexact = f"a step raised {type(error).__name__} on symbolic numbers: {error}"
        if not report.is_final:
            kinds = ("undecided", "structures", "undefined", "infeasible", "assumed_away")
            seen = (report.doubt, "held" in endings, "undefined" in endings, "infeasible" in endings, True)
            setattr(report.coverage, next(kind for kind, it in zip(kinds, seen) if it), 1)
        return report

    def _explore(self, picks: Picks, report: Report, endings: set[str]) -> None:
        path, doubts = self.path, 0
        for leaf in Case(self.task, path, Manner(), self._lessons).leaves(partial(Choices, path, picks)):
            endings.add(leaf.ending or "")
            report.by_solver |= any(side is not None and side.by_solver for side in (leaf.source, leaf.target))
            if leaf.ending == "held":
                report.coverage.paths += 1
                report.witnessed = report.witnessed or path.branch.point is not None or path.ask().point is not None
                if leaf.measure is not None and self._may_reach_goal(leaf):
                    peak = self._raised(leaf, report.peak)
                    if peak is not None and peak is not report.peak:
                        report.peak = replace(peak, loose=not peak.attained and STAND_IN in path.branch.choices)
                    if self.goal is not None and not self.goal.beats(report.peak):
                        return
            elif leaf.ending == "broken":
                try:
                    self._confirm(leaf, report)
                except GaveUp as doubt:
                    report.doubt, doubts = report.doubt or str(doubt), doubts + 1
                if report.is_final or doubts >= _MOST_DOUBTS:
                    return

    def _raised(self, leaf: Leaf, before: Peak | None) -> Peak | None:
        rival = leaf.rival if "OPT" in leaf.values else None
        try:
            peak = raised(self.path, leaf.measure, before, partial(self._locate, leaf))
        except Unreached as error:
            if rival is not None:
                self._check_peak(rival, error.peak)
            raise
        if rival is not None and peak is not None and peak is not before:
            self._check_peak(rival, peak)
        return peak

    def _check_peak(self, rival: Rival, peak: Peak) -> None:
        """No instance exceeds what the rivals give. This makes sure that instances come as far."""
        if not peak.attained and self.task.is_ratio and rival.is_never_negative():
            return  # An optimal solution in place of the rival only raises the ratio.
        leaf = Replayer(self.task, self.deadline).sample(peak.recipe, 0)
        if leaf is not None and leaf.ending == "held" and not peak.beats(Peak(leaf.measure, True, peak.recipe)):
            return
        self._learn(leaf)
        raise GaveUp("the solutions cannot be listed, and the worst value over all of them may not be that of `OPT`")

    def _learn(self, leaf: Leaf | None) -> None:
        if leaf is None or leaf.target is None or "OPT" not in leaf.values or len(self._lessons) >= _MOST_LESSONS:
            return
        state = leaf.target.solution()
        if state is not None and (lesson := lesson_of(leaf.target.data, state)) not in self._lessons:
            self._lessons.append(lesson)
            raise _Taught

    def _may_reach_goal(self, leaf: Leaf) -> bool:
        if self.goal is None or not self.goal.attained or self.goal.value is INFINITY or leaf.measure is INFINITY:
            return True
        return self.path.ask(relation(self.path, leaf.measure, ">=", self.goal.value)).possible

    def _confirm(self, leaf: Leaf, report: Report) -> None:
        located = self._locate(leaf, TRUE)
        if located is None:
            return
        replayer = Replayer(self.task, self.deadline)
        found = replayer.confirm(located[1])
        if found is not None:
            report.broken = found.recipe
        elif leaf.rival is not None and "OPT" in leaf.values:
            self._learn(replayer.sample(located[1], 0))
            raise GaveUp(f"the solutions cannot be listed, and for some that may not be optimal, {leaf.reason}")
        elif leaf.run is None and self.task.functions and " raised " in leaf.reason:
            report.inexact = f"on symbolic numbers alone, {leaf.reason}"
        else:
            raise GaveUp(f"one path ends in a fault that no instance was found to repeat: {leaf.reason}")

    def _locate(self, leaf: Leaf, formula: Formula) -> tuple[Point, Recipe] | None:
        assert leaf.instance is not None
        path, choices = self.path, leaf.instance.choices
        answer = path.settle(formula)
        if not answer.possible:
            return None
        point = (self._plain_point(choices, formula) if self.plain else None) or answer.point
        recipe = choices.recipe(point) if point else None
        if point is None and any(
            not path.ask(formula, laws, seconds=2).possible for laws in deeper_laws(path, formula)
        ):
            return None
        if point is None or recipe is None or not all(map(is_rational, recipe.numbers.values())):
            raise GaveUp("Z3 could neither rule out a path nor find rational numbers on it")
        return point, recipe

    def _plain_point(self, choices: Choices, formula: Formula) -> Point | None:
        path = self.path
        numbers = [(label, x) for label, x in choices.numbers.items() if type(x) is Symbolic]
        whole = [relation(path, x, "==", unknown(path, ("whole", label), label, integer=True)) for label, x in numbers]
        for top in _SMALL if numbers else ():
            small = [relation(path, side, "<=", top) for _, x in numbers for side in (x, -x)]
            if point := path.ask(formula, *whole, *small).point:
                return point
        return None
