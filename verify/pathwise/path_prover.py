"""Takes one structure, and reports whether the claim holds on all of its paths. Each counterexample is replayed."""

import pickle
import random
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path as FilePath

from ...compiler.runtime.numbers import Infinity, Number, Undecided
from ...grammar.errors import LimitError, SpecError
from ..families.choices import Assignment, Choices, Picks
from ..goals.goal import Goal
from ..optimum.optimal_vertices import STAND_IN
from ..optimum.relaxed_opt import Refinement, RelaxedOptimum, refinement_of
from ..symbolic.exp_axioms import deeper_laws
from ..symbolic.formulas import TRUE, Formula, Point
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from ..symbolic.symbolic_number import Symbolic, relation, unknown
from ..verdicts import Coverage
from .executor import Executor, Leaf, Mode
from .replay import Replayer
from .suprema import Supremum, Unreached, raised

_MOST_FORMULAS = 150_000
_MOST_UNCONFIRMED = 3
_MOST_RERUNS = 6
_MOST_REFINEMENTS = 20
_SMALL = (1, 2, 4, 10, 100, 1000)


@dataclass
class Report:
    """Of one structure, or of several in order. Nothing is proved if `broken`, `inexact` or `unknown_reason` is set."""

    coverage: Coverage = field(default_factory=Coverage)
    witnessed: bool = False  # Some instance is known to exist.
    by_solver: bool = False  # Some `OPT` is the integer solver's word, with no certificate.
    broken: Assignment | None = None
    inexact: str | None = None
    unknown_reason: str | None = None
    supremum: Supremum | None = None
    at: Picks = ()  # The structure of `broken`, else of `supremum`.

    @property
    def is_final(self) -> bool:
        return self.broken is not None or self.inexact is not None

    def add(self, later: "Report") -> None:
        self.coverage.add(later.coverage)
        self.witnessed |= later.witnessed
        self.by_solver |= later.by_solver
        self.inexact, self.unknown_reason = later.inexact, self.unknown_reason or later.unknown_reason
        if later.supremum is not None and later.supremum.beats(self.supremum):
            self.supremum, self.at = later.supremum, later.at
        if later.broken is not None:
            self.broken, self.at = later.broken, later.at


def _shared_generators() -> tuple[object, ...]:
    """Where Python's and numpy's stand. A library that is given no seed draws from them."""
    from numpy.random import get_state

    return random.getstate(), pickle.dumps(get_state())


class _Refined(BaseException):
    """A spurious counterexample gave a refinement (CEGAR), so the structure starts again."""


class Prover:
    """With `plain`, it looks for instances with small whole numbers."""

    def __init__(self, goal: Goal, deadline: float, folder: FilePath | None = None, plain: bool = False) -> None:
        self.goal, self.deadline, self.folder, self.plain = goal, deadline, folder, plain
        self.path = Path(deadline, folder)
        self.known: Supremum | None = None  # If it is known already, only an instance for it is sought.
        self._refinements: list[Refinement] = []
        self.choices = Choices  # A search for counterexamples may narrow them.
        self._certify = True

    def decide(self, picks: Picks) -> Report:
        for _ in range(_MOST_RERUNS):  # Another thread may draw from `random` too, but hardly each time.
            before = _shared_generators() if self.goal.plugins else None
            report = self._decide(picks)
            if report.broken is None and self.goal.memory.reason:
                return Report(inexact=self.goal.memory.reason)
            if before is None or report.is_final or before == _shared_generators():
                return report
        return Report(inexact="a Python function draws from `random`, not from `approxspec.choose`")

    def _decide(self, picks: Picks) -> Report:
        if len(self.path.formulas) + len(self.path.memory) > _MOST_FORMULAS:
            self.path = Path(self.deadline, self.folder)
        report, endings, self._refinements = Report(at=picks), set[str](), []
        try:
            while True:
                with suppress(_Refined):
                    self._explore(picks, report, endings)
                    break
                report, endings = Report(at=picks), set[str]()
        except NeedsValue as refusal:
            report.inexact = str(refusal)
        except (GaveUp, Undecided, LimitError) as error:
            report.unknown_reason = error.cause if isinstance(error, LimitError) else str(error)
            report.supremum = error.supremum if isinstance(error, Unreached) else report.supremum
        except SpecError:
            raise
        except Exception as error:
            self.path.solver.check_time()
            report.inexact = f"a step raised {type(error).__name__} on symbolic numbers: {error}"
        if not report.is_final:
            kinds = ("undecided", "structures", "undefined", "infeasible", "assumed_away")
            seen = (report.unknown_reason, "held" in endings, "undefined" in endings, "infeasible" in endings, True)
            setattr(report.coverage, next(kind for kind, it in zip(kinds, seen) if it), 1)
        return report

    def _explore(self, picks: Picks, report: Report, endings: set[str]) -> None:
        path, unconfirmed = self.path, 0
        executor = Executor(self.goal, path, Mode(certify=self._certify), self._refinements)
        for leaf in executor.leaves(partial(self.choices, path, picks)):
            endings.add(leaf.ending or "")
            report.by_solver |= leaf.by_solver
            self._certify &= not leaf.by_solver  # One missing certificate is enough to rule out a proof.
            if leaf.ending == "held":
                report.coverage.paths += 1
                report.witnessed = report.witnessed or path.branch.point is not None or path.ask().point is not None
                if leaf.measure is not None and self._may_attain_known(leaf.measure):
                    supremum = self._raised(leaf, leaf.measure, report.supremum)
                    if supremum is not None and supremum is not report.supremum:
                        loose = not supremum.attained and STAND_IN in path.branch.choices
                        report.supremum = replace(supremum, loose=loose)
                    if self.known is not None and not self.known.beats(report.supremum):
                        return
            elif leaf.ending == "broken":
                try:
                    self._confirm(leaf, report)
                except GaveUp as error:
                    report.unknown_reason, unconfirmed = report.unknown_reason or str(error), unconfirmed + 1
                if report.is_final or unconfirmed >= _MOST_UNCONFIRMED:
                    return

    def _raised(self, leaf: Leaf, measure: Number | Infinity, before: Supremum | None) -> Supremum | None:
        relaxed = leaf.relaxed if "OPT" in leaf.values else None
        try:
            supremum = raised(self.path, measure, before, partial(self._locate, leaf))
        except Unreached as error:
            if relaxed is not None:
                self._check_supremum(relaxed, error.supremum)
            raise
        if relaxed is not None and supremum is not None and supremum is not before:
            self._check_supremum(relaxed, supremum)
        return supremum

    def _check_supremum(self, relaxed: RelaxedOptimum, supremum: Supremum) -> None:
        """The relaxed optimum gives an upper bound on the supremum. This makes sure that instances reach it."""
        if not supremum.attained and self.goal.is_ratio and relaxed.is_never_negative():
            return  # An optimal solution in place of the relaxed one only raises the ratio.
        leaf = Replayer(self.goal, self.deadline).sample(supremum.assignment, 0)
        reached = None if leaf is None or leaf.measure is None else Supremum(leaf.measure, True, supremum.assignment)
        if not supremum.beats(reached):
            return
        self._refine(leaf)
        raise GaveUp("the solutions cannot be listed, and the worst value over all of them may not be that of `OPT`")

    def _refine(self, leaf: Leaf | None) -> None:
        if leaf is None or leaf.target is None or "OPT" not in leaf.values:
            return
        state = leaf.target.solution() if len(self._refinements) < _MOST_REFINEMENTS else None
        if state is not None and (refinement := refinement_of(leaf.target.data, state)) not in self._refinements:
            self._refinements.append(refinement)
            raise _Refined

    def _may_attain_known(self, measure: Number | Infinity) -> bool:
        known = self.known
        if known is None or not known.attained or isinstance(known.value, Infinity) or isinstance(measure, Infinity):
            return True
        return self.path.ask(relation(self.path, measure, ">=", known.value)).possible

    def _confirm(self, leaf: Leaf, report: Report) -> None:
        located = self._locate(leaf, TRUE)
        if located is None:
            return
        replayer = Replayer(self.goal, self.deadline)
        found = replayer.confirm(located[1])
        if found is not None:
            report.broken = found.assignment
        elif leaf.relaxed is not None and "OPT" in leaf.values:
            self._refine(replayer.sample(located[1], 0))
            raise GaveUp(f"the solutions cannot be listed, and for some that may not be optimal, {leaf.reason}")
        elif leaf.run is None and self.goal.functions and " raised " in leaf.reason:
            report.inexact = f"on symbolic numbers alone, {leaf.reason}"
        else:
            raise GaveUp(f"one path ends in a fault that no instance was found to repeat: {leaf.reason}")

    def _locate(self, leaf: Leaf, formula: Formula) -> tuple[Point, Assignment] | None:
        assert leaf.instance is not None
        path, choices = self.path, leaf.instance.choices
        answer = path.ask_patiently(formula)
        if not answer.possible:
            return None
        point = (self._plain_point(choices, formula) if self.plain else None) or answer.point
        if point is not None:
            return point, choices.assignment(point)
        if any(not path.ask(formula, laws, seconds=2).possible for laws in deeper_laws(path, formula)):
            return None
        raise GaveUp("Z3 could neither rule out a path nor find rational numbers on it")

    def _plain_point(self, choices: Choices, formula: Formula) -> Point | None:
        path = self.path
        numbers = [(label, x) for label, x in choices.numbers.items() if type(x) is Symbolic]
        whole = [relation(path, x, "==", unknown(path, ("whole", label), label, integer=True)) for label, x in numbers]
        for top in _SMALL if numbers else ():
            small = [relation(path, side, "<=", top) for _, x in numbers for side in (x, -x)]
            if point := path.ask(formula, *whole, *small).point:
                return point
        return None
