"""Takes a statement, and proves it for every size from its invariants, or says which lines it could not prove.

It first tries the author's lines alone. If a condition fails, it proposes more invariants, keeps those that are
inductive, and tries again. A statement is proved when the kernel has accepted a proof of each of its conditions, and of
each condition of the lemmas that it uses.
"""

import hashlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ...grammar import syntax as ast
from ..goals.goal import Goal
from ..symbolic.smt_solver import CannotWrite, OutOfTime
from ..verdicts import ProofStep
from . import proof_text, theorem
from .conditions.execution import Advice, Execution
from .logic.ground_smt import Z3Session
from .logic.logic_terms import Term, Unsupported, any_of
from .proof_search.condition_prover import ConditionProver, Limits, Proof
from .proof_search.proposals import Proposals
from .proof_search.small_states import SmallWorld, breaking_state, solve_small
from .proof_search.sum_search import EFFORTS
from .semantics import abstract_values as values
from .semantics.expression_terms import Located
from .semantics.obligations import Condition, Fact, Obligations, Proposal

TRUSTED = "the rules that turn the steps into conditions, their contracts, and the kernel that checks each proof"
_QUICK, _MODEST, _FULL = Limits(400, EFFORTS[:4]), Limits(2500, EFFORTS[:8]), Limits(15_000)
_MOST_FAILURES = 2  # After so many, the other conditions get only a modest search.


@dataclass
class Outcome:
    """`obstacle` is something that the method does not cover."""

    steps: list[ProofStep] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)
    obstacle: ProofStep | None = None

    @property
    def failures(self) -> list[ProofStep]:
        return [self.obstacle] if self.obstacle else [step for step in self.steps if not step.proved]

    @property
    def proved(self) -> bool:
        return not self.failures

    @property
    def reason(self) -> str:
        first, others = self.failures[0], len(self.failures) - 1
        if self.obstacle:
            return f"no proof goes from invariants: at {first.file}:{first.line}, {first.claim}"
        more = f" (and {others} more)" if others else ""
        return f"at {first.file}:{first.line} it is not proved that {first.claim}{more}"


def _unproved(node: ast.Node, title: str) -> ProofStep:
    return ProofStep(node.span.location.file, node.span.location.line, title, False)


class _Attempt:
    """Proves the conditions of one statement or lemma."""

    def __init__(self, prover: ConditionProver, log: Obligations, deadline: float) -> None:
        self.prover, self.log, self.deadline = prover, log, deadline
        self.proposed = {each.proposal for each in log.conditions if each.proposal is not None}
        self.proofs: dict[Condition, tuple[Proof, int]] = {}
        self.session = Z3Session()

    def facts(self, condition: Condition, proposed: bool = True) -> list[Fact]:
        kept = self.proposed if proposed else set()
        return [fact for fact in condition.facts if fact.proposal is None or fact.proposal in kept]

    def prove(self, condition: Condition, limits: Limits, proposed: bool = True) -> bool:
        if time.monotonic() > self.deadline:
            raise OutOfTime
        facts = [fact.formula for fact in self.facts(condition, proposed)]
        for place, goal in enumerate(condition.goals):
            if (proof := self.prover.prove(condition.path, facts, goal, limits)) is not None:
                self.proofs[condition] = proof, place
                return True
        self.proofs.pop(condition, None)
        return False

    def _negated(self, condition: Condition) -> list[Term]:
        return [condition.path, *(fact.formula for fact in self.facts(condition)), ~any_of(condition.goals)]

    def is_false(self, condition: Condition) -> bool:
        """Whether a small state seems to break it, so that a long search would be wasted."""
        for size in (1, 2):
            world = SmallWorld(self.log, size)
            try:
                formulas = [world.written_out(each) for each in self._negated(condition)]
            except Unsupported:
                break
            if world.is_faithful and solve_small([*formulas, *world.side], (), self.session) is not None:
                return True
        return False

    def settle(self, condition: Condition, limits: Limits) -> bool:
        return self.prove(condition, _QUICK) or (not self.is_false(condition) and self.prove(condition, limits))

    def persist(self, condition: Condition, limits: Limits) -> bool:
        """Proposals may help, and may also distract the search."""
        if self.prove(condition, _QUICK, proposed=False) or self.prove(condition, _QUICK):
            return True
        if self.is_false(condition):
            return False
        tries = [(_MODEST, False), (_MODEST, True), (limits, False), (limits, True)]
        return any(self.prove(condition, each, proposed) for each, proposed in tries)

    def keep_inductive(self) -> None:
        """Drops proposals until each that is left is proved from those that are left."""
        conditions, dropped = [each for each in self.log.conditions if each.proposal is not None], True
        while dropped:
            dropped = False
            for condition in conditions:
                if condition.proposal in self.proposed and not self.settle(
                    condition, _MODEST if not condition.options else _FULL
                ):
                    self.proposed.discard(condition.proposal)
                    dropped = True

    def used(self, condition: Condition) -> list[Fact]:
        hypotheses = self.proofs[condition][0].hypotheses
        by_formula = {fact.formula: fact for fact in sorted(self.facts(condition), key=lambda f: f.proposal is None)}
        return [
            fact for fact in self.facts(condition) if fact.formula in hypotheses and by_formula[fact.formula] is fact
        ]

    def report(self, outcome: Outcome) -> None:
        """The author's conditions, and those of the proposals on which they rest."""
        needed: set[Proposal | None] = {None}
        while more := {f.proposal for c in self.proofs if c.proposal in needed for f in self.used(c)} - needed:
            needed |= more
        for condition in (each for each in self.log.conditions if each.proposal in needed):
            if condition not in self.proofs:
                state = {name: values.replaced(value, condition.constants) for name, value in condition.state.items()}
                small = breaking_state(self.log, self._negated(condition), state, self.session)
                outcome.steps.append(replace(_unproved(condition.node, condition.title), state=small))
                continue
            proof, place = self.proofs[condition]
            title = " ".join(filter(None, [condition.title, *condition.options[place : place + 1]]))
            facts = tuple(
                dict.fromkeys([*(fact.label for fact in self.used(condition)), *proof_text.reasons(proof.steps)])
            )
            outcome.steps.append(
                replace(_unproved(condition.node, title), proved=True, facts=facts, routine=condition.routine)
            )
            outcome.queries += proof.queries


def _prove(
    make: Callable[[Advice], Execution], claims: Sequence[ast.Expr], outcome: Outcome, deadline: float
) -> list[ast.Lemma]:
    prover, run = ConditionProver(), make(Proposals(claims, proposing=False))
    attempt = _Attempt(prover, run.log, deadline)
    if not all(attempt.settle(condition, _MODEST) for condition in run.log.conditions):
        run = make(Proposals(claims, proposing=True))
        attempt, failures = _Attempt(prover, run.log, deadline), 0
        attempt.keep_inductive()
        for condition in (each for each in run.log.conditions if each.proposal is None):
            failures += not attempt.persist(condition, _FULL if failures < _MOST_FAILURES else _MODEST)
    if run.log.hashes_reals and run.log.is_irrational:
        raise Unsupported("a set of real numbers may get an irrational member")
    attempt.report(outcome)
    return run.lemmas


def prove(goal: Goal, claims: Sequence[ast.Expr], deadline: float = float("inf")) -> Outcome:
    outcome = Outcome()
    requires = [] if isinstance(goal.owner, ast.Lemma) else goal.owner.problem.target.all(ast.Require)
    try:
        targets = [*(each.condition for each in requires), *claims]
        lemmas = _prove(partial(theorem.of_statement, goal, claims), targets, outcome, deadline)
        done: set[ast.Lemma] = set()
        while lemmas:  # A lemma uses only earlier ones, so there is no circle.
            if (lemma := lemmas.pop()) not in done:
                done.add(lemma)
                lemmas += _prove(partial(theorem.of_lemma, lemma), (), outcome, deadline)
    except Unsupported as error:
        outcome.obstacle = _unproved(error.node if isinstance(error, Located) else goal.statement, str(error))
    return outcome


def save_queries(outcome: Outcome, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for query in outcome.queries:
            (folder / f"{hashlib.sha256(query.encode()).hexdigest()[:16]}.smt2").write_text(query)
    except OSError as error:
        raise CannotWrite(f"cannot write to {folder}: {error.strerror}") from None
