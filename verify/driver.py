"""Runs `verify` and `worst`: a short concrete search, then term by term, then path by path."""

import itertools
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace

from ..backends.registry import lookup
from ..compiler.runtime.numbers import INFINITY, is_rational
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from ..timeouts.alarm import alarm
from .families.generation import has_numbers, is_unbounded, structures
from .goals.goal import Task
from .options import Options
from .pathwise.checkpoints import Checkpoint
from .pathwise.executor import Leaf
from .pathwise.path_prover import Prover, Report
from .pathwise.random_testing import Search
from .pathwise.replay import Found, Replayer
from .pathwise.suprema import FAR, NEAR
from .pathwise.sweeps import sweep
from .symbolic.path_explorer import GaveUp, Path
from .symbolic.smt_solver import CannotWrite, OutOfTime
from .termwise.locality import NotLocal
from .termwise.term_prover import prove_by_terms
from .verdict_text import left_out, scope_of, trusted_by
from .verdicts import Coverage, Verdict, Verification, WorstCase

_UNBOUNDED_STRUCTURES = 400
_MOST_UNDECIDED = 10
_PROGRESS_SECONDS = 0.25
_SWEEP_SECONDS, _SEARCH_SECONDS = 6, 20  # For work that can refute, and cannot prove.


def run_verify(statement: ast.Verify, options: Options) -> Verification:
    result = _Inquiry(Task(statement), options).result()
    assert isinstance(result, Verification)
    return result


def run_worst(statement: ast.Worst, options: Options) -> WorstCase:
    result = _Inquiry(Task(statement), options).result()
    assert isinstance(result, WorstCase)
    return result


class _Inquiry:
    def __init__(self, task: Task, options: Options) -> None:
        self.task, self.options = task, options
        self.deadline = time.monotonic() + options.time_limit
        self.replayer = Replayer(task, self.deadline)
        self.report = Report()
        self.search = Search(self.replayer, options.seed, self._progress)
        self.terms = 0
        self.method = "concrete search"
        self.found: Found | None = None  # A counterexample.
        self.witness: Found | None = None  # Of the peak.
        self._reported = 0.0

    def result(self) -> Verification | WorstCase:
        try:
            with alarm(self.deadline + 0.1, OutOfTime):
                return self._result(*self._decide())
        except OutOfTime:
            return self._result("unknown", f"the time limit of {self.options.time_limit:g} s passed")
        except GaveUp as error:
            return self._result("unknown", str(error))
        except CannotWrite as error:
            raise SpecError(str(error)) from None
        finally:
            self.task.memory.reset()

    def _decide(self) -> tuple[Verdict, str | None]:
        task, search, unbounded = self.task, self.search, is_unbounded(self.task.owner)
        search.glance(time.monotonic() + self.options.time_limit / 10)
        self.found, obstacle = search.found, None
        symbolic = has_numbers(task.owner) or task.relaxes
        inexact = task.inexact_reason() or (task.type_test() if symbolic else None)
        if self.found is None and inexact is None:
            obstacle = search.doubt or ("no worst value was attained" if task.measure else self._by_terms(task.claims))
            if obstacle is None:
                return "proved", None
            self._by_paths(unbounded)
            if unbounded and not search.doubt and (obstacle := self._worst_by_terms(obstacle)) is None:
                return "proved", None
        report, inexact = self.report, inexact or self.report.inexact
        report.doubt = report.doubt or search.doubt
        if self.found is None and (inexact or report.doubt or unbounded):
            seconds = max(_SEARCH_SECONDS, self.options.time_limit / 3)
            search.test(self._side_deadline(seconds, 0.8))
            if unbounded and not inexact:
                search.grow(self._side_deadline(seconds, 0.8))
            self.found, self.method = search.found, "concrete search" if search.found else self.method
            report.peak = search.peak if search.peak and search.peak.beats(report.peak) else report.peak
        if self.found is not None:
            self._progress(True)
            self.found = self.replayer.shrunk(self.found)
            return "refuted", None
        self._show_peak()
        if inexact and search.doubt:
            return "unknown", f"{inexact}, and {search.doubt}"
        if inexact:
            return ("tested", inexact) if search.samples else ("unknown", f"{inexact}, and no concrete instance ran")
        if unbounded:
            return "unknown", f"the family has no bound on size, and no proof goes term by term: {obstacle}"
        if report.doubt:
            return "unknown", report.doubt
        if not report.coverage.structures:
            cause = f"`{task.owner.name}` has no instance to check (left out: {left_out(report.coverage)})"
            raise SpecError(cause, task.statement.span, "loosen an `assume`, or widen the family")
        if not report.witnessed:
            return "unknown", "no instance of the family was found, so the claim may hold of nothing"
        if task.measure is not None and self.witness is None:
            return "unknown", "no concrete instance was found to show the worst value"
        if report.peak is not None and report.peak.loose:
            return "unknown", "optimal points of the relaxation approach this value, but its vertices may not"
        return "proved", None

    def _side_deadline(self, seconds: float, share: float) -> float:
        return time.monotonic() + min(seconds, (self.deadline - time.monotonic()) * share)

    def _worst_by_terms(self, obstacle: str) -> str | None:
        """Small instances attain a value. If none of any size exceeds it, it is the supremum."""
        peak = self.report.peak
        if self.found or self.report.is_final or peak is None or not peak.attained or not is_rational(peak.value):
            return obstacle
        self._show_peak()
        return self._by_terms(self.task.ceiling(peak.value)) if self.witness else obstacle

    def _by_terms(self, claims: Sequence[ast.Expr]) -> str | None:
        """None if that proves it; else why not."""
        if not self.search.samples:
            return "no instance of the family was found"
        share = 0.8 if is_unbounded(self.task.owner) else 0.5
        path = Path(time.monotonic() + (self.deadline - time.monotonic()) * share, self.options.smt2)
        try:
            self.report.coverage, self.terms = prove_by_terms(self.task, claims, path, self._progress)
        except NotLocal as obstacle:
            return str(obstacle)
        self.method = "term by term"
        return None

    def _by_paths(self, unbounded: bool) -> None:
        task, options = self.task, self.options
        self.method = "path by path" if has_numbers(task.owner) else "case by case"
        checkpoint = None if unbounded else Checkpoint.of(task, options.checkpoint)
        if checkpoint is not None:
            self.report, worst = checkpoint.load()
            if worst is not None:
                self.report.peak, self.report.at = Prover(task, self.deadline).settle(worst).peak, worst
        report, counts = self.report, self.report.coverage
        done = counts.structures + counts.assumed_away + counts.infeasible + counts.undefined
        every = structures(task.owner, lookup, Path(self.deadline))
        left = itertools.islice(every, done, _UNBOUNDED_STRUCTURES if unbounded else None)
        end = self._side_deadline(_SWEEP_SECONDS, 0.25) if unbounded else self.deadline
        try:
            with closing(sweep(task, left, options, end)) as reports:
                for later in reports:
                    if checkpoint is not None and (later.is_final or later.doubt or self._progress()):
                        checkpoint.save(report)
                    report.add(later)
                    if report.is_final or counts.undecided >= _MOST_UNDECIDED:
                        break
                    if checkpoint is None:
                        self._progress()
        except OutOfTime:
            if not unbounded:
                raise
        finally:
            if checkpoint is not None:
                checkpoint.save(report)
        if report.broken is not None:
            # Found anew, so that it does not depend on what a worker's solver had seen before.
            self.found = self.replayer.confirm(report.broken)
            again = Prover(task, self.deadline, plain=True).settle(report.at).broken
            self.found = (again and self.replayer.confirm(again)) or self.found
            report.doubt = report.doubt or "a counterexample did not come out the same twice"

    def _show_peak(self) -> None:
        peak = self.report.peak
        if peak is None:
            return

        def wanted(leaf: Leaf) -> bool:
            if leaf.ending != "held" or (peak.attained and (leaf.measure is INFINITY) != (peak.value is INFINITY)):
                return False
            if peak.attained:
                return bool(leaf.measure == peak.value)
            return bool(leaf.measure > (FAR if peak.value is INFINITY else peak.value - NEAR))

        self.witness = self.replayer.confirm(peak.recipe, wanted)
        with suppress(OutOfTime):
            prover = Prover(self.task, self.deadline, plain=True)
            prover.goal = peak
            again = None if self.search.testing else prover.settle(self.report.at).peak
            self.witness = (again and self.replayer.confirm(again.recipe, wanted)) or self.witness
            self.witness = self.witness and self.replayer.shrunk(self.witness, wanted)

    def _progress(self, now: bool = False) -> bool:
        if not now and time.monotonic() < self._reported + _PROGRESS_SECONDS:
            return False
        self._reported = time.monotonic()
        if self.options.progress is not None:
            self.options.progress(self._result("unknown", "it was stopped before the end"))
        return True

    def _result(self, verdict: Verdict, reason: str | None) -> Verification | WorstCase:
        task, report = self.task, self.report
        if self.found is not None:
            verdict, reason = "refuted", None
        coverage: Coverage = replace(report.coverage, samples=self.search.samples)
        scope = scope_of(task, coverage, verdict == "proved", self.terms)
        trusted = trusted_by(task, bool(self.terms), report.by_solver) if verdict == "proved" else ()
        shown = self.found or self.witness
        example = shown.example if shown else None
        if task.measure is None:
            return Verification(task.text, verdict, scope, example, reason, self.method, trusted, coverage)
        peak = None if self.found else report.peak
        value, attained = (peak.value, peak.attained) if peak else (None, False)
        return WorstCase(task.text, verdict, scope, value, attained, example, reason, self.method, trusted, coverage)
