"""Takes a `verify` or `worst` statement, and gives its verdict. It tries the `METHODS` in order, until one decides."""

import gc
import itertools
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace

from ..backends.registry import lookup
from ..compiler.codegen.source_text import stopped_at
from ..compiler.runtime.numbers import is_rational
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from ..timeouts.alarm import alarm
from .families.generation import has_numbers, is_unbounded, sizes_vary, structures
from .goals.goal import Goal
from .options import Options
from .pathwise.checkpoints import Checkpoint
from .pathwise.path_prover import Prover, Report
from .pathwise.random_testing import Search
from .pathwise.replay import Found, Replayer
from .pathwise.sweeps import sweep
from .symbolic.graph_oracle import no_answer
from .symbolic.path_explorer import GaveUp, Path
from .symbolic.smt_solver import CannotWrite, OutOfTime
from .termwise.locality import NotLocal
from .termwise.term_prover import TRUSTED_BY_TERMS, prove_by_terms
from .verdict_text import left_out, scope_of, trusted_by
from .verdicts import BY_INVARIANTS, Coverage, ProofStep, Verdict, Verification, WorstCase

_UNBOUNDED_STRUCTURES = 400
_RECHECKS, _FEW_RECHECKS, _RECHECK_SECONDS = 40, 6, 3  # Few serve a proof that ran each instance itself.
_BY_SOLVER = "the optimum of an instance is SCIP's word, and no certificate for it was found"
_ALLOCATIONS_PER_COLLECTION = 20_000  # At Python's 700, a tenth of a sweep goes to scanning its caches.
_FIRST_PATHS, _LATER_PATHS = 2500, 10_000
_MOST_UNDECIDED = 10
_PROGRESS_SECONDS = 0.25
_SWEEP_SECONDS, _SEARCH_SECONDS = 6, 20  # For work that can refute, and cannot prove.


class Inquiry:
    """What is known of one statement so far. A method calls `accept`, sets `counterexample`, or adds an obstacle."""

    def __init__(self, goal: Goal, options: Options) -> None:
        self.goal, self.options = goal, options
        self.deadline = time.monotonic() + options.time_limit
        self.unbounded = is_unbounded(goal.owner)
        self.replayer = Replayer(goal, self.deadline)
        self.search = Search(self.replayer, options.seed, self.progress)
        self.report = Report()
        self.method = "concrete search"
        self.proved = False
        self.trusted: tuple[str, ...] = ()  # What the proof rests on, beyond what every proof does.
        self.terms = 0  # The kinds of term in a proof that goes term by term.
        self.tried_invariants = False
        self.proof: tuple[ProofStep, ...] = ()  # The conditions of a proof from invariants, proved or not.
        self.obstacles: list[str] = []  # Why each method for every size gave no proof.
        self.counterexample: Found | None = None
        self.witness: Found | None = None  # An instance at or near the supremum.
        self.notes: list[str] = []
        self._reported = 0.0

    def accept(self, method: str, trusted: Sequence[str] = ()) -> None:
        """The claim is proved for the whole family."""
        self.proved, self.method, self.trusted = True, method, tuple(trusted)

    def share(self, part: float, most: float = float("inf")) -> float:
        """The time at which this part of what is left, or else `most` seconds, will have passed."""
        return time.monotonic() + min(most, (self.deadline - time.monotonic()) * part)

    def progress(self, now: bool = False) -> bool:
        """Tells the caller how far the work has come, unless it was told a moment ago. Gives whether it told."""
        if not now and time.monotonic() < self._reported + _PROGRESS_SECONDS:
            return False
        self._reported = time.monotonic()
        if self.options.progress is not None:
            self.options.progress(self.result("unknown", "it was stopped before the end"))
        return True

    def result(self, verdict: Verdict, reason: str | None) -> Verification | WorstCase:
        goal, report = self.goal, self.report
        if self.counterexample is not None:
            verdict, reason = "refuted", None
        coverage = replace(report.coverage, samples=self.search.samples)
        by_invariants = self.method == BY_INVARIANTS and verdict == "proved"
        proof = self.proof if by_invariants or verdict in ("unknown", "tested") else ()
        scope = scope_of(goal, coverage, verdict == "proved", self.terms, len(proof) if by_invariants else None)
        trusted = trusted_by(goal, self.trusted) if verdict == "proved" else ()
        shown = self.counterexample or self.witness
        notes = (*self.notes, *([_BY_SOLVER] if self.counterexample and self.counterexample.by_solver else []))
        shared = (shown.example if shown else None, reason, self.method, trusted, coverage, notes, proof)
        if goal.measure is None:
            return Verification(goal.text, verdict, scope, *shared)
        if self.counterexample or report.supremum is None:
            return WorstCase(goal.text, verdict, scope, None, False, *shared)
        return WorstCase(goal.text, verdict, scope, report.supremum.value, report.supremum.attained, *shared)


def _by_short_search(inquiry: Inquiry) -> None:
    goal = inquiry.goal
    inquiry.search.quick_test(inquiry.share(0.1))
    inquiry.counterexample = inquiry.search.found
    symbolic = has_numbers(goal.owner) or goal.relaxes or "max_flow" in goal.called
    inquiry.report.inexact = goal.inexact_reason() or (goal.type_test() if symbolic else None)


def _by_written_proof(inquiry: Inquiry) -> None:
    if inquiry.goal.has_proof:
        _by_invariants(inquiry)


def _by_invariants(inquiry: Inquiry) -> None:
    if inquiry.goal.measure is None and sizes_vary(inquiry.goal.owner):
        _prove_by_invariants(inquiry, inquiry.goal.claims)


def _numbers_by_invariants(inquiry: Inquiry) -> None:
    """No path follows a loop or a range whose length is a symbolic number."""
    if inquiry.goal.measure is None and has_numbers(inquiry.goal.owner):
        _prove_by_invariants(inquiry, inquiry.goal.claims)


def _prove_by_invariants(inquiry: Inquiry, claims: Sequence[ast.Expr]) -> None:
    if inquiry.tried_invariants or inquiry.search.unknown_reason or not inquiry.search.samples:
        return
    from .deductive import deductive_prover

    inquiry.tried_invariants = True
    outcome = deductive_prover.prove(inquiry.goal, claims, inquiry.deadline)
    inquiry.proof = tuple(outcome.steps)
    if not outcome.proved:
        inquiry.obstacles.append(outcome.reason)
        return
    if inquiry.options.smt2 is not None:
        deductive_prover.save_queries(outcome, inquiry.options.smt2)
    inquiry.report.coverage = Coverage()
    inquiry.accept(BY_INVARIANTS, [deductive_prover.TRUSTED])


def _by_terms(inquiry: Inquiry) -> None:
    if inquiry.goal.measure is None and not inquiry.report.inexact:
        _prove_by_terms(inquiry, inquiry.goal.claims)


def _prove_by_terms(inquiry: Inquiry, claims: Sequence[ast.Expr]) -> None:
    if inquiry.search.unknown_reason or not inquiry.search.samples:
        inquiry.obstacles.append(inquiry.search.unknown_reason or "no instance of the family was found")
        return
    path = Path(inquiry.share(0.8 if inquiry.unbounded else 0.5), inquiry.options.smt2)
    try:
        with no_answer(NotLocal):
            inquiry.report.coverage, inquiry.terms = prove_by_terms(inquiry.goal, claims, path, inquiry.progress)
        inquiry.accept("term by term", [TRUSTED_BY_TERMS])
    except NotLocal as obstacle:
        inquiry.obstacles.append(f"no proof goes term by term: {obstacle}")


def _by_small_sizes(inquiry: Inquiry) -> None:
    """Most false claims on every size fail on a small one. The work is counted, so a slow machine finds the same."""
    if inquiry.unbounded and inquiry.goal.measure is None and not inquiry.report.inexact:
        inquiry.search.small_sizes(inquiry.share(0.3), _FIRST_PATHS)
        inquiry.counterexample = inquiry.search.found


def _as_expected(inquiry: Inquiry) -> None:
    """Where a counterexample is expected, it is sought before a proof is."""
    if getattr(inquiry.goal.statement, "expect_refuted", False):
        _by_small_sizes(inquiry)


def _by_paths(inquiry: Inquiry) -> None:
    if inquiry.report.inexact:
        return
    inquiry.method = "path by path" if has_numbers(inquiry.goal.owner) else "case by case"
    if inquiry.unbounded:
        with suppress(OutOfTime):
            _sweep(inquiry, None, inquiry.share(0.25, _SWEEP_SECONDS), _UNBOUNDED_STRUCTURES)
    else:
        _sweep(inquiry, Checkpoint.of(inquiry.goal, inquiry.options.checkpoint), inquiry.deadline, None)
    report, replayer = inquiry.report, inquiry.replayer
    if report.broken is not None:
        # Found anew, so that it does not depend on what a worker's solver had seen before.
        inquiry.counterexample = replayer.confirm(report.broken)
        again = Prover(inquiry.goal, inquiry.deadline, plain=True).decide(report.at).broken
        inquiry.counterexample = (again and replayer.confirm(again)) or inquiry.counterexample
        report.unknown_reason = report.unknown_reason or "a counterexample did not come out the same twice"
    elif report.by_solver and not (inquiry.unbounded or report.unknown_reason):
        report.inexact = _BY_SOLVER
    elif not (inquiry.unbounded or report.inexact or report.unknown_reason or inquiry.search.unknown_reason):
        _find_witness(inquiry)
        report.unknown_reason = _gap_in_sweep(inquiry)
        if report.unknown_reason is None:
            inquiry.accept(inquiry.method)


def _sweep(inquiry: Inquiry, checkpoint: Checkpoint | None, end: float, most: int | None) -> None:
    goal = inquiry.goal
    if checkpoint is not None:
        inquiry.report, worst = checkpoint.load()
        inquiry.notes += checkpoint.notes
        if worst is not None:
            inquiry.report.supremum, inquiry.report.at = Prover(goal, inquiry.deadline).decide(worst).supremum, worst
    report, counts = inquiry.report, inquiry.report.coverage
    save = checkpoint.save if checkpoint else lambda _: None
    done = counts.structures + counts.assumed_away + counts.infeasible + counts.undefined
    left = itertools.islice(structures(goal.owner, lookup, Path(inquiry.deadline)), done, most)
    try:
        with closing(sweep(goal, left, inquiry.options, end)) as reports:
            for later in reports:
                if later.is_final or later.unknown_reason or inquiry.progress():
                    save(report)
                report.add(later)
                if report.is_final or counts.undecided >= _MOST_UNDECIDED:
                    break
    finally:
        save(report)


def _gap_in_sweep(inquiry: Inquiry) -> str | None:
    """Why a sweep in which every structure held is still no proof."""
    goal, report = inquiry.goal, inquiry.report
    if not report.coverage.structures:
        cause = f"`{goal.owner.name}` has no instance to check (left out: {left_out(report.coverage)})"
        raise SpecError(cause, goal.statement.span, "loosen an `assume`, or widen the family")
    if not report.witnessed:
        return "no instance of the family was found, so the claim may hold of nothing"
    if goal.measure is not None and inquiry.witness is None:
        return "no concrete instance was found to show the worst value"
    if report.supremum is not None and report.supremum.loose:
        return "optimal points of the relaxation approach this value, but its vertices may not"
    return None


def _worst_of_every_size(inquiry: Inquiry) -> None:
    """Small instances attain a value. If none of any size exceeds it, it is the supremum."""
    supremum = inquiry.report.supremum
    if inquiry.goal.measure is None or not inquiry.unbounded or inquiry.report.is_final:
        return
    if supremum is not None and supremum.attained and is_rational(supremum.value) and _find_witness(inquiry):
        _prove_by_terms(inquiry, claims := inquiry.goal.upper_bound_claims(supremum.value))
        if not inquiry.proved:
            _prove_by_invariants(inquiry, claims)
    else:
        inquiry.obstacles.append("no proof goes term by term: no worst value was attained")


def _by_long_search(inquiry: Inquiry) -> None:
    search, report, seconds = inquiry.search, inquiry.report, max(_SEARCH_SECONDS, inquiry.options.time_limit / 3)
    if inquiry.proof and inquiry.goal.has_proof and not getattr(inquiry.goal.statement, "expect_refuted", False):
        seconds /= 6  # The author is waiting to mend a line.
    report.unknown_reason = report.unknown_reason or search.unknown_reason
    search.test(inquiry.share(0.8, seconds))
    if inquiry.unbounded and inquiry.goal.measure is None and not inquiry.goal.inexact_reason():
        search.small_sizes(inquiry.share(0.8, seconds), _LATER_PATHS)
    if search.supremum and search.supremum.beats(report.supremum):
        report.supremum = search.supremum
    if search.found:
        inquiry.counterexample, inquiry.method = search.found, "concrete search"
    else:
        _find_witness(inquiry)


def _find_witness(inquiry: Inquiry) -> Found | None:
    supremum, replayer = inquiry.report.supremum, inquiry.replayer
    if supremum is not None:
        inquiry.witness = replayer.confirm(supremum.assignment, supremum.is_shown_by)
        with suppress(OutOfTime):
            prover = Prover(inquiry.goal, inquiry.deadline, plain=True)
            prover.known = supremum
            again = None if inquiry.search.testing else prover.decide(inquiry.report.at).supremum
            inquiry.witness = (again and replayer.confirm(again.assignment, supremum.is_shown_by)) or inquiry.witness
            inquiry.witness = inquiry.witness and replayer.shrunk(inquiry.witness, supremum.is_shown_by)
    return inquiry.witness


METHODS: tuple[Callable[[Inquiry], None], ...] = (
    _by_short_search,
    _as_expected,
    _by_written_proof,
    _by_terms,
    _by_invariants,
    _by_small_sizes,
    _by_paths,
    _numbers_by_invariants,
    _worst_of_every_size,
    _by_long_search,
)


def _recheck(inquiry: Inquiry) -> str | None:
    """Tries any method's proof on concrete instances. Gives what is wrong with it, short of a counterexample."""
    goal, supremum = inquiry.goal, inquiry.report.supremum
    search = Search(Replayer(goal, inquiry.deadline, literal=True), inquiry.options.seed + 1, inquiry.progress)
    endless = inquiry.unbounded or has_numbers(goal.owner)
    most = _RECHECKS if endless else min(inquiry.report.coverage.structures or _FEW_RECHECKS, _FEW_RECHECKS)
    search.recheck(inquiry.share(0.5, _RECHECK_SECONDS), most)
    inquiry.search.samples += search.samples
    fault = f"a concrete instance contradicts the proof {inquiry.method}: this is a fault in approxspec"
    if search.found is not None:
        inquiry.counterexample, inquiry.method, inquiry.replayer = search.found, "concrete search", search.replayer
        inquiry.notes.append(fault)
        return None
    if search.supremum is not None and search.supremum.beats(supremum):
        inquiry.report.supremum, inquiry.witness = search.supremum, None
        return fault
    return search.unknown_reason


def _decide(inquiry: Inquiry) -> tuple[Verdict, str | None]:
    for method in METHODS:
        method(inquiry)
        if inquiry.proved and (fault := _recheck(inquiry)):
            return "unknown", fault
        if inquiry.counterexample is not None:
            inquiry.progress(True)
            inquiry.counterexample = inquiry.replayer.shrunk(inquiry.counterexample)
            return "refuted", None
        if inquiry.proved:
            return "proved", None
    inexact, search = inquiry.report.inexact, inquiry.search
    if inexact and (search.unknown_reason or not search.samples):
        return "unknown", f"{inexact}, and {search.unknown_reason or 'no concrete instance ran'}"
    if inexact:
        return "tested", inexact
    if inquiry.unbounded:
        return "unknown", f"the family has no bound on size, and {'; '.join(inquiry.obstacles)}"
    return "unknown", inquiry.report.unknown_reason


def decide_statement(statement: ast.Verify | ast.Worst, options: Options) -> Verification | WorstCase:
    inquiry, thresholds = Inquiry(Goal(statement), options), gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION, *thresholds[1:])
    try:
        with alarm(inquiry.deadline + 0.1, OutOfTime):
            return inquiry.result(*_decide(inquiry))
    except OutOfTime as error:
        return inquiry.result("unknown", f"the time limit of {options.time_limit:g} s passed{stopped_at(error)}")
    except GaveUp as error:
        return inquiry.result("unknown", str(error))
    except CannotWrite as error:
        raise SpecError(str(error)) from None
    finally:
        gc.set_threshold(*thresholds)
        inquiry.goal.memory.reset()
