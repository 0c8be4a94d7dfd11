"""Takes hypotheses and a goal, and gives a proof that the kernel has checked, or nothing.

All limits count work, so the result does not depend on the machine.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..logic import kernel
from ..logic.ground_smt import Z3Session
from ..logic.kernel import Step
from ..logic.logic_terms import TRUE, Term, Unsupported, conjuncts
from .instantiation import Budget, Exhausted, GroundQuery, Source
from .sum_search import EFFORTS, Effort, SumSearch

_FEW_ELEMENTS = 14


@dataclass(frozen=True)
class Proof:
    """`queries` are the SMT-LIB texts that the kernel found unsatisfiable, one for each conjunct of the goal."""

    hypotheses: frozenset[Term]
    steps: tuple[Step, ...]
    queries: tuple[str, ...]


@dataclass(frozen=True)
class Limits:
    work: int
    efforts: Sequence[Effort] = EFFORTS


class ConditionProver:
    def __init__(self) -> None:
        self._search, self._kernel = Z3Session(cores=True), Z3Session()
        self._formulas: dict[Step, Term] = {}
        self._proofs: dict[Term, list[Proof]] = {}
        self._failures: dict[tuple[Term, frozenset[Term]], int] = {}
        self.work = 0

    def prove(self, path: Term, facts: Sequence[Term], goal: Term, limits: Limits) -> Proof | None:
        proofs = []
        for part in conjuncts(goal):
            if (proof := self._prove_part(conjuncts(path), facts, part, limits)) is None:
                return None
            proofs.append(proof)
        return Proof(
            frozenset[Term]().union(*(each.hypotheses for each in proofs)),
            tuple(step for each in proofs for step in each.steps),
            tuple(query for each in proofs for query in each.queries),
        )

    def _prove_part(self, path: Sequence[Term], facts: Sequence[Term], goal: Term, limits: Limits) -> Proof | None:
        hypotheses = list(dict.fromkeys([*path, *facts]))
        known = frozenset(hypotheses)
        for proof in self._proofs.get(goal, ()):
            if proof.hypotheses <= known:
                return proof
        if self._failures.get((goal, known), 0) >= limits.work:
            return None
        found = self._checked(hypotheses, goal, self._refute(hypotheses, len(path), goal, limits))
        if found is None:
            self._failures[goal, known] = limits.work
        else:
            self._proofs.setdefault(goal, []).append(found)
        return found

    def _refute(self, hypotheses: Sequence[Term], near: int, goal: Term, limits: Limits) -> list[Source] | None:
        budget = Budget(limits.work)
        query = GroundQuery(self._search, budget, self._formulas)
        try:
            query.add(~goal, TRUE, 0)
            for place in [*range(near), *reversed(range(near, len(hypotheses)))]:  # The latest facts come first.
                query.add(hypotheses[place], place, 1)
            search = SumSearch(query, ~goal)
            for effort in limits.efforts:
                if effort.facts and not effort.level and len(query.known.elements) <= _FEW_ELEMENTS:
                    continue  # The next level costs little.
                query.shallow = effort.level < 2
                if (not effort.facts or query.known.sums) and (core := search.refute(effort)) is not None:
                    return core
        except (Exhausted, Unsupported):
            pass
        finally:
            self.work += limits.work - budget.left
            query.close()
        return None

    def _checked(self, hypotheses: Sequence[Term], goal: Term, core: list[Source] | None) -> Proof | None:
        if core is None:
            return None
        used = [hypotheses[each] for each in core if isinstance(each, int)]
        steps = tuple(dict.fromkeys(each for each in core if isinstance(each, Step)))
        try:
            query = kernel.check(used, goal, steps, self._kernel)
        except kernel.InvalidStep:
            return None
        return None if query is None else Proof(frozenset(used), steps, (query,))
