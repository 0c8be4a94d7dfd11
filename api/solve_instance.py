"""Takes an instance and perhaps an algorithm, and gives a `Solution` with its guarantees and its `expect` judged.

A claim is evaluated with `OPT` as an interval between the bound and the value. Only if that leaves it open is the
optimum searched for.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ..backends.pipeline import Infeasible, Oracle, Run, execute, mean
from ..backends.pipeline import randomised_rounding as drawing
from ..backends.pipeline.expectation import value_of
from ..backends.pipeline.relax_step import lp_value
from ..backends.pipeline.run_state import DeadEnd
from ..backends.registry import lookup
from ..certificates.answer import Answer
from ..compiler.binding.axes import is_bulk
from ..compiler.binding.instance import Instance
from ..compiler.binding.instance import value_of as evaluated
from ..compiler.codegen.source_text import stopped_at
from ..compiler.evaluation.environment import FUNCTIONS, STATE, Deferred, Function, Scope, free_names
from ..compiler.evaluation.evaluator import holds
from ..compiler.runtime.intervals import between
from ..compiler.runtime.numbers import Number, Undecided
from ..compiler.runtime.values import Map, Value
from ..grammar import limits
from ..grammar import syntax as ast
from ..grammar.errors import LimitError, SpecError
from ..grammar.quoting import one_line
from ..timeouts.alarm import alarm
from .inputs import Inputs
from .reports.records import FINE, NO_ANSWER, WRONG
from .results import Guarantee, Solution
from .settings import Settings

_SECONDS_FOR_GUARANTEES = 3  # To spend on the optimum when the bound leaves a guarantee open.
_MOST_TO_DRAW = 20_000
_SECONDS_LATE = 0.8  # A run stops itself before its process is stopped, so that it can say where it was.


class _Overtime(BaseException):
    """An algorithm is still running at the time limit."""


@dataclass(frozen=True)
class Task:
    """`algorithms` are those that a plain solve may start from."""

    inputs: Inputs
    algorithms: Sequence[ast.Algorithm] = ()
    expect: ast.Expr | str | None = None
    blank: Solution = field(kw_only=True)


class Solving:
    def __init__(self, task: Task, settings: Settings, report: Callable[[Solution], None]) -> None:
        self.deadline = time.monotonic() + settings.time_limit
        self.task, self.settings, self.report = task, settings, report
        self.data, self.locals = task.inputs.bind()
        self.oracle = Oracle(settings.seed, settings.tolerance)
        self.run: Run | None = None
        self.mean: Number | None = None
        self.answer = self.optimum = Answer()
        self.searched = False
        report(self.shown(self.answer))

    @property
    def time_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    @property
    def _rebind(self) -> Callable[[], Instance] | None:
        """For the checker, if some of the data may have been worked out on columns. A pipe cannot be read again."""
        inputs, problem = self.task.inputs, self.data.problem
        constants = [let for let in problem.all(ast.Let) if type(self.data.scope[let.name]) is not Function]
        formulas = [
            each for each in problem.all(ast.Given) if each.axes and not isinstance(each.default, ast.Constant | None)
        ]
        computed = formulas or inputs.instance or (self.data.large and (constants or problem.all(ast.Assume)))
        paths = [each for each in (inputs.path, *inputs.values.values()) if isinstance(each, Path)]
        in_bulk = self.data.large or any(isinstance(x, Map) and is_bulk(len(x)) for x in self.data.givens.values())
        return inputs.bind_plainly if computed and in_bulk and all(map(Path.is_file, paths)) else None

    def finish(self) -> Solution:
        algorithm = self.task.inputs.algorithm
        if algorithm is None:
            self.answer = self._search(self.time_left, lambda answer: self.report(self.shown(answer)))
            return self._judged(self.shown(self.answer))
        try:
            return self._judged(self._with_algorithm(algorithm))
        except (Infeasible, DeadEnd) as failure:
            # That is the algorithm's fault only if the instance has a solution.
            found = self._search(min(self.time_left, 10)) if self.settings.bound else Answer()
            if found.status in ("infeasible", "unbounded") and (
                isinstance(failure, DeadEnd) or found.status == "infeasible"
            ):
                return self._judged(self.shown(found))
            if isinstance(failure, DeadEnd):
                cause = failure.cause
            elif "`" in failure.reason:
                cause = f"its output is no solution: {failure.reason}"
            else:
                cause = f"its output breaks `{failure.reason}`"
            return replace(self.shown(Answer()), exit_code=WRONG, error=f"`{algorithm.name}` failed: {cause}")

    def _search(self, seconds: float, report: Callable[[Answer], None] | None = None) -> Answer:
        from ..backends.search.solve import solve

        self.searched = True
        settings = self.settings
        self.optimum = solve(
            self.data, self.task.algorithms, seconds, settings.seed, settings.prove, report, self._rebind
        )
        return self.optimum

    def _with_algorithm(self, algorithm: ast.Algorithm) -> Solution:
        data, started = self.data, time.monotonic()
        arguments = self.task.inputs.arguments({**data.scope, **self.locals, FUNCTIONS: lookup})
        try:
            with alarm(self.deadline + _SECONDS_LATE, _Overtime):
                run = self.run = execute(algorithm, data, arguments, self.oracle, settle=False)
        except _Overtime as error:
            note = f"stopped at the time limit of {self.settings.time_limit:g} s{stopped_at(error)}"
            return replace(shown := self.shown(Answer()), notes=(*shown.notes, note))
        took, undrawn, only_draw = time.monotonic() - started, run.snapshot(), not run.tossed
        random = run.tossed or run.pending is not None
        drawing.settle(run)
        value = value_of(run)
        self.answer = Answer("feasible", run.state, value)
        if not self.settings.bound:
            return self._without_bound(algorithm, random)
        from ..backends.search.solve import bound_of_run
        from ..certificates.confirmation import confirmed

        if took > 0.5 or random:
            self.report(self.shown(self.answer))
        if found := bound_of_run(run, value, self.time_left):
            self.answer = confirmed(replace(self.answer, bound=found[0], evidence=found[1]), self._rebind)
        if self.answer.bound == value or data.problem.objective is None:
            self.answer = replace(self.answer, status="optimal", optimal_by="certificate")
        self.optimum, shown = self.answer, self.shown(self.answer)
        self.report(replace(shown, guarantees=tuple(Guarantee(one_line(each), None) for each in algorithm.guarantees)))
        affordable = max(1, min(limits.limit("outcomes"), int(self.time_left / 3 / max(took, 1e-4))))
        try:
            if random and not only_draw:
                with limits.overridden({"outcomes": max(affordable, 50)}):
                    self.mean = mean(algorithm, data, arguments, self.oracle).value
            else:
                self.mean = value_of(undrawn) if random else value
        except LimitError:
            shown = replace(shown, notes=(*shown.notes, "the coins have too many outcomes for an exact mean"))
        seconds = 0 if data.large and (took > 0.2 or not self._blank._givens) else _SECONDS_FOR_GUARANTEES
        guarantees = tuple(Guarantee(one_line(each), self._decided(each, seconds)) for each in algorithm.guarantees)
        if run.relaxed and run.relaxed.tolerance:  # Short of an optimal vertex, no guarantee was promised.
            guarantees = tuple(replace(each, holds=each.holds or None) for each in guarantees)
        broken = any(each.holds is False for each in guarantees)
        return replace(
            shown, expected=self.mean if random else None, guarantees=guarantees, exit_code=WRONG if broken else FINE
        )

    def _without_bound(self, algorithm: ast.Algorithm, random: bool) -> Solution:
        """Only those guarantees are judged that need neither `OPT`, nor a further LP, nor a mean."""
        assert self.run is not None
        if self.data.problem.objective is None:
            self.answer = replace(self.answer, status="optimal", optimal_by="certificate")
        self.mean = None if random else self.answer.value
        promised = not (self.run.relaxed and self.run.relaxed.tolerance)
        known = {each for each in algorithm.guarantees if promised and "OPT" not in free_names(each)}
        guarantees = tuple(
            Guarantee(one_line(each), self._decided(each, 0) if each in known else None)
            for each in algorithm.guarantees
        )
        broken = any(each.holds is False for each in guarantees)
        return replace(self.shown(self.answer), guarantees=guarantees, exit_code=WRONG if broken else FINE)

    def _judged(self, solution: Solution) -> Solution:
        expect = self.task.expect
        if expect is None:
            return solution
        if isinstance(expect, str):
            met = None if solution.status == "unknown" else solution.status == expect
        elif solution.status in ("optimal", "feasible"):
            met = self._decided(expect, self.time_left)
        else:
            met = None if solution.status == "unknown" else False
        broken = any(each.holds is False for each in solution.guarantees)
        expectation = Guarantee(expect if isinstance(expect, str) else one_line(expect), met)
        return replace(solution, exit_code=WRONG if broken else expectation._exit_code, _expectation=expectation)

    def _decided(self, claim: ast.Expr, seconds: float) -> bool | None:
        """From the bounds at hand if they suffice, else after a search for the optimum."""
        base = self.run.scope if self.run else self.data.scope
        words = {"ALG": Deferred(self._alg), "OPT": Deferred(self._opt), "LP": Deferred(self._lp)}
        scope = {**base, **{word: meaning for word, meaning in words.items() if not self._is_own(word, base)}}
        scope.update(
            {**(self.locals if claim is self.task.expect else {}), STATE: self.answer.state, FUNCTIONS: lookup}
        )
        try:
            return holds(claim, scope)
        except LimitError:
            return None
        except Undecided:
            if self.searched or seconds <= 0 or self.mean is None:
                return None
        try:
            self._search(min(seconds, self.time_left * 0.8))
        except SpecError:  # An algorithm may run on a problem that has no linear form.
            return None
        return self._decided(claim, 0)

    @staticmethod
    def _is_own(word: str, scope: Scope) -> bool:
        return word in scope and type(scope[word]) is not Deferred

    def _alg(self, _: Scope) -> Number:
        value = self.mean if self.run else self.answer.value
        if value is None:
            raise Undecided("the mean is not known")
        return value

    def _opt(self, _: Scope) -> Number:
        sign, known = self.data.problem.sign, (self.answer, self.optimum)
        for each in known:
            if each.status == "optimal" and each.value is not None:
                return each.value
        bounds = [sign * each.bound for each in known if each.bound is not None]
        if not bounds:
            raise Undecided("no bound is known")
        return between(sign * max(bounds), sign * min(sign * each.value for each in known if each.value is not None))

    def _lp(self, _: Scope) -> Number:
        run = self.run or Run(self.data, self.oracle, self.oracle.choose, {})
        if not self.settings.bound and (run.relaxed is None or run.relaxed.restricted or run.relaxed.level > 1):
            raise Undecided("the run solved no plain relaxation")
        if run.relaxed and run.relaxed.tolerance and not run.relaxed.restricted and run.relaxed.level == 1:
            assert run.relaxed.relaxation.value is not None
            return between(run.relaxed.relaxation.value, lp_value(run))
        return lp_value(run)

    @cached_property
    def _blank(self) -> Solution:
        givens = self.data.givens
        small = sum(len(value) for value in givens.values() if hasattr(value, "__len__")) <= _MOST_TO_DRAW
        return replace(self.task.blank, _givens=givens if small else {}, notes=tuple(self.data.notes))

    def shown(self, answer: Answer) -> Solution:
        certificate = None
        if self.settings.certificate and (answer.state is not None or answer.evidence is not None):
            from ..certificates import certificate_text

            certificate = certificate_text(self.data, answer)
        code = FINE if answer.status in ("optimal", "feasible") else WRONG
        return replace(
            self._blank,
            status=answer.status,
            value=answer.value,
            bound=answer.bound,
            solver_bound=answer.solver_bound,
            optimal_by=answer.optimal_by,
            conflict=answer.conflict,
            certificate=certificate,
            notes=(*self._blank.notes, *answer.notes),
            exit_code=NO_ANSWER if answer.status == "unknown" or self.task.expect else code,
            _decisions=answer.state,
            _derived={} if answer.state is None else self._derived(answer),
        )

    def _derived(self, answer: Answer) -> dict[str, Value]:
        found = {}
        for name, meaning in self.data.scope.items():
            if type(meaning) is Function and meaning.parameters is None:
                try:
                    found[name] = evaluated(meaning.body, {**meaning.scope, STATE: answer.state}, self.data.large)
                except SpecError:  # Nothing obliges it to have a value at this solution.
                    continue
        return found
