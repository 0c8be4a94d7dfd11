"""Takes formulas, and says by Z3 whether they can hold together. Only `unsat` is trusted: a model is rechecked."""

import hashlib
import json
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import z3

from ...compiler.runtime.numbers import Number, Undecided, normalise
from ...grammar.errors import SpecError
from .formulas import Formula, Formulas, Point
from .fourier_motzkin import projected
from .polyhedral_cache import PolyhedralCache
from .polynomials import Polynomial
from .symmetry_cache import Sorter
from .z3_terms import Encoding, Reading

_LINEAR_MILLISECONDS = 2000
_FIRST_SLICE = 0.15
_LARGE_QUERY = 40
_MOST_PROJECTED = 40
_FIRST_CREDIT = 100


class OutOfTime(BaseException):
    """The time limit passed. It is no `Exception`, so that a user's code does not catch it."""


@dataclass(frozen=True)
class Answer:
    """`possible` is false only if no point exists. It may be true with no point at hand."""

    possible: bool
    point: Point | None = None


IMPOSSIBLE, UNSURE = Answer(False), Answer(True)


class Solver:
    def __init__(self, formulas: Formulas, deadline: float, folder: Path | None = None) -> None:
        self.formulas = formulas
        self.deadline = deadline
        self.folder = folder
        self._stack: list[z3.Ast] = []
        self._answers: dict[frozenset[Formula], Answer] = {}
        self._polyhedra = PolyhedralCache(formulas, self.check_time)  # Not used where the queries are to be saved.
        self._sorter, self._credit = Sorter(formulas), _FIRST_CREDIT

    @cached_property
    def encoding(self) -> Encoding:
        """Z3's context takes megabytes, and a run on concrete data needs none."""
        return Encoding(self.formulas)

    @cached_property
    def _linear(self) -> z3.Solver:
        solver = z3.SimpleSolver(ctx=self.encoding.context)
        solver.set(ctrl_c=False, timeout=_LINEAR_MILLISECONDS, relevancy=0)
        solver.set("arith.solver", 2)
        return solver

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime

    def ask(self, facts: Sequence[Formula], seconds: float) -> Answer:
        key = frozenset(facts)
        answer = self._answers.get(key)
        if answer is None:
            self.check_time()
            if facts and self.folder is None and self._polyhedra.excludes(facts[:-1], facts[-1]):
                return IMPOSSIBLE
            fails = self._fails_in_every_order(facts, seconds) or self._fails_when_projected(facts, seconds)
            answer = IMPOSSIBLE if fails else self._solve(facts, seconds)
            if answer is not UNSURE:
                self._answers[key] = answer
        return answer

    def _fails_in_every_order(self, facts: Sequence[Formula], seconds: float) -> bool:
        """Tried on large queries, for as long as the cache has about as many hits as misses."""
        if self._credit <= 0 or not facts or sum(1 + len(part.parts) for part in facts[-1].parts) < _LARGE_QUERY:
            return False
        weaker = self._sorter.weakened(facts)
        if weaker is None:
            return False
        answer = self._answers.get(key := frozenset(weaker))
        self._credit += -1 if answer is None or answer.possible else 1
        if answer is None:
            answer = self._solve(weaker, seconds)
            if answer is not UNSURE:
                self._answers[key] = answer
        return not answer.possible

    def _fails_when_projected(self, facts: Sequence[Formula], seconds: float) -> bool:
        """Only for a nonlinear query with a long timeout, since the projection itself is slow."""
        if seconds <= 1 or all(fact.linear for fact in facts) or len(facts) > _MOST_PROJECTED:
            return False
        fewer = projected(self.formulas, facts)
        return fewer is not None and not self._solve(fewer, seconds / 5).possible

    def _solve(self, facts: Sequence[Formula], seconds: float) -> Answer:
        encoding = self.encoding
        whole, numbers = self.formulas.with_definitions(facts)
        whole.sort(key=set(facts).__contains__)  # Signs seldom change.
        variables = [self.formulas.variables[number] for number in numbers]
        constants = {n: each.irrational for n, each in zip(numbers, variables) if each.irrational is not None}
        readings: list[Reading] = ["exact"]
        if constants and all(map(encoding.has_corners, whole)):
            readings = ["generous", "stingy", "exact"]
        for reading in readings:
            terms = [encoding.term(formula, reading) for formula in whole]
            if reading == "exact":
                terms += [fact for each in constants.items() for fact in encoding.facts_of_constant(*each)]
                linear = not constants and all(formula.linear for formula in whole)
            else:
                linear = all(map(encoding.linear_at_corners, whole))
            plain = linear and not any(variable.integer for variable in variables)
            status, solver = self._check(terms, plain, linear, seconds)
            if status == z3.Z3_L_FALSE and reading != "stingy":
                self._save(terms, numbers)
                return IMPOSSIBLE
            if status == z3.Z3_L_TRUE:
                point = self._point(solver, numbers)
                if (linear and not constants and all(v.pinned for v in variables)) or _meets(point, whole):
                    return Answer(True, point)
        return UNSURE

    def _check(self, terms: list[z3.Ast], plain: bool, linear: bool, seconds: float) -> tuple[int, z3.Solver]:
        ref = self.encoding.ref
        if plain and (status := self._check_linear(terms)):
            return status, self._linear
        end = min(time.monotonic() + seconds, self.deadline)
        for solver, share in self._attempts(linear):
            left = end - time.monotonic()
            if left <= 0:
                break
            solver.set(ctrl_c=False, timeout=int(1000 * min(left, share)) + 1)
            for term in terms:
                z3.Z3_solver_assert(ref, solver.solver, term)
            if status := z3.Z3_solver_check(ref, solver.solver):
                return status, solver
        self.check_time()
        return z3.Z3_L_UNDEF, None

    def _check_linear(self, terms: list[z3.Ast]) -> int:
        """Incremental solving: the assertions that start both this query and the last stay on Z3's stack."""
        ref, solver, stack = self.encoding.ref, self._linear.solver, self._stack
        shared = 0
        while shared < min(len(stack), len(terms)) and stack[shared] is terms[shared]:
            shared += 1
        if shared < len(stack):
            z3.Z3_solver_pop(ref, solver, len(stack) - shared)
            del stack[shared:]
        for term in terms[shared:]:
            z3.Z3_solver_push(ref, solver)
            z3.Z3_solver_assert(ref, solver, term)
            stack.append(term)
        status: int = z3.Z3_solver_check(ref, solver)
        return status

    def _attempts(self, linear: bool) -> Iterator[tuple[z3.Solver, float]]:
        """Restarts with growing timeouts, since nlsat's time depends heavily on the order of the variables."""
        context = self.encoding.context
        for turn in range(24):
            share = _FIRST_SLICE * 1.5**turn
            if not linear:
                for shuffle in (turn > 0, True):
                    seed = 2 * turn + shuffle
                    nlsat = z3.With(z3.Tactic("qfnra-nlsat", context), shuffle_vars=shuffle, seed=seed, ctx=context)
                    yield z3.Then("simplify", "solve-eqs", nlsat, ctx=context).solver(), share
                    if turn > 0:
                        break
            general = z3.Then("simplify", "solve-eqs", "smt", ctx=context).solver()
            general.set(random_seed=turn)
            yield general, share * (20 if linear else 1)

    def _point(self, solver: z3.Solver, numbers: list[int]) -> Point:
        ref, values, found = self.encoding.ref, dict[int, Number](), (z3.Ast * 1)()
        model = z3.Z3_solver_get_model(ref, solver.solver)
        z3.Z3_model_inc_ref(ref, model)
        for number in numbers:
            if self.formulas.variables[number].compute is None:
                z3.Z3_model_eval(ref, model, self.encoding.variable(number).ast, True, found)
                value = found[0]
                if z3.Z3_is_algebraic_number(ref, value):
                    value = z3.AlgebraicNumRef(value, self.encoding.context).approx(12)
                    text = value.as_string()
                else:
                    text = z3.Z3_get_numeral_string(ref, value)
                values[number] = normalise(Fraction(text)) if "/" in text else int(text)
        z3.Z3_model_dec_ref(ref, model)
        return Point(self.formulas.variables, values)

    def maximum(self, objective: Polynomial, facts: Sequence[Formula]) -> Number | None:
        """Of a linear program that has a solution and no strict row. None if there is no bound."""
        encoding = self.encoding
        search = z3.Optimize(ctx=encoding.context)
        search.set(timeout=max(1, int(1000 * min(self.deadline - time.monotonic(), 3600))))
        for formula in self.formulas.with_definitions(facts)[0]:
            search.add(z3.BoolRef(encoding.term(formula), encoding.context))
        goal = search.maximize(z3.ArithRef(encoding.polynomial(objective), encoding.context))
        if search.check() != z3.sat:
            self.check_time()
            raise Undecided("Z3 gave up on a linear program")
        infinite, value, _ = [Fraction(part.as_string()) for part in goal.upper_values()]
        return None if infinite else normalise(value)

    def _save(self, terms: list[z3.Ast], numbers: list[int]) -> None:
        if self.folder is None:
            return
        before = (z3.Ast * (len(terms) - 1))(*terms[:-1])
        query = z3.Z3_benchmark_to_smtlib_string(
            self.encoding.ref, "", "ALL", "unsat", "", len(before), before, terms[-1]
        )
        legend = "".join(f"; x{number}: {json.dumps(self.formulas.variables[number].label)}\n" for number in numbers)
        name = hashlib.sha256(query.encode()).hexdigest()[:16]
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / f"{name}.smt2").write_text(legend + query)
        except OSError as error:
            raise CannotWrite(f"cannot write to {self.folder}: {error.strerror}") from None


class CannotWrite(BaseException):
    """A query could not be saved. It must pass the handlers that take an error for the algorithm's."""


def _meets(point: Point, formulas: list[Formula]) -> bool:
    try:
        return all(map(point.satisfies, formulas))
    except (Undecided, SpecError):
        return False
