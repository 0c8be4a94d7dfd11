"""Takes an algorithm and an instance, and runs the steps in order.

Variables, loops and functions are compiled to Python, a stretch of steps at a time. The steps that need a model, such
as `relax`, are run here, also when they stand inside a compiled loop.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial, singledispatch
from itertools import count

from ...compiler.binding.axes import Entries
from ...compiler.binding.instance import Instance
from ...compiler.binding.raw_columns import from_value
from ...compiler.binding.validation import validated
from ...compiler.codegen.decision_writer import DecisionWriter
from ...compiler.codegen.outer_names import Context
from ...compiler.codegen.run_checks import after_rounds, check_claim
from ...compiler.codegen.units import changed_names, run_compiled, stretches
from ...compiler.codegen.variable_cells import Cell, cell_of
from ...compiler.evaluation.environment import (
    FUNCTIONS,
    OPTIMAL,
    STATE,
    Deferred,
    Form,
    Function,
    Optimal,
    Scope,
    free_names,
    reads_decisions,
)
from ...compiler.evaluation.evaluator import bind, bindings, define, evaluate, evaluate_as
from ...compiler.evaluation.row_sources import row_sources
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number, is_rational
from ...compiler.runtime.values import Map, Value, brief
from ...compiler.typecheck.ghosts import CLAIMS, ghosts_of
from ...compiler.typecheck.references import loop_head
from ...grammar import syntax as ast
from ...grammar.errors import SpecError, suggest
from ...grammar.quoting import one_line
from ..registry import Coins, Refusal, lookup, tossing
from . import local_ratio as covering
from . import randomised_rounding as drawing
from . import relax_step as relaxing
from .greedy import fits, gain, greedily
from .local_search import improve
from .oracle import Oracle
from .reverse_delete import prune
from .run_state import DeadEnd, Run

_FIRST_LINES, _LAST_LINES = 15, 25
_Saved = tuple[Run, list[Value]]


def execute(
    algorithm: ast.Algorithm,
    data: Instance,
    arguments: Mapping[str, Value],
    oracle: Oracle,
    coins: Coins | None = None,
    settle: bool = True,
) -> Run:
    """Raises `Refusal` if an `assume` fails. Unless `settle`, a `draw` at the very end stays pending.

    The output is not checked here: `data.violation(run.state)` does that.
    """
    oracle.begin()
    run = Run(data, oracle, coins or oracle.choose, data.initial_state())
    with tossing(lambda probabilities: run.toss(list(probabilities))):
        try:
            run.scope = _run_algorithm(run, algorithm, arguments)
        except SpecError:
            oracle.trace = run.trace
            raise
        if settle:
            drawing.settle(run)
    return run


def arguments_of(call: ast.Ref[ast.Algorithm], scope: Scope) -> dict[str, Value]:
    pairs = zip(call.target.parameters, call.arguments)
    named = {argument.name or parameter.name: argument for parameter, argument in pairs}
    return {name: evaluate(argument.value, scope) for name, argument in named.items()}


def _proof_words(run: Run) -> Scope:
    """`ALG`, and in a run that checks a proof, `OPT`."""
    data, optimum = run.data, run.oracle.optimum
    objective = data.problem.objective
    words: Scope = {"ALG": Function(None, objective.value, data.scope, True) if objective else 0}
    if optimum is not None:
        words["OPT"] = Deferred(lambda _: optimum.value())
        words[OPTIMAL] = Optimal(words["OPT"], lambda: {**data.scope, STATE: optimum.solution()})
    return words


def _run_algorithm(run: Run, algorithm: ast.Algorithm, arguments: Mapping[str, Value]) -> Scope:
    words = _proof_words(run)
    scope: Scope = {
        "frac": Form(partial(relaxing.frac, run)),
        "dual": Form(partial(relaxing.dual, run)),
        "gain": Form(partial(gain, run)),
        "fits": Form(partial(fits, run)),
        "LP": Deferred(lambda _: relaxing.lp_value(run)),
        **words,
        **run.data.scope,
        STATE: run.state,
        FUNCTIONS: lookup,
    }
    names = [parameter.name for parameter in algorithm.parameters]
    for name in set(arguments).difference(names):
        raise SpecError(f"`{algorithm.name}` has no parameter `{name}`", None, suggest(name, names))
    _Interpreter(run, algorithm, arguments).run_steps(_members(algorithm), scope)
    for word, meaning in words.items():  # A claim has its own meanings for them.
        if scope[word] is meaning and word not in run.data.scope:
            del scope[word]
    return scope


@lru_cache(maxsize=256)
def _members(algorithm: ast.Algorithm) -> tuple[ast.Node, ...]:
    """A parameter's type may read a `let` that stands before it, so both go in the order of the text."""
    return tuple(sorted([*algorithm.parameters, *algorithm.steps], key=lambda member: member.span.start))


def _parameter(given: ast.Given, arguments: Mapping[str, Value], scope: Scope) -> Value:
    if given.name not in arguments and given.default is None:
        raise SpecError(f"the parameter `{given.name}` has no value", given.span, f"pass --set {given.name}=VALUE")
    supply = (
        from_value(len(given.axes), given.type, arguments[given.name], given.span) if given.name in arguments else None
    )
    return validated(given, supply, Entries(given.axes, scope), [])


def _can_wait(step: ast.Node, scope: Scope) -> bool:
    """Whether a pending draw may stay pending past the start of this step."""
    if isinstance(step, ast.Given | ast.UseLemma) or (isinstance(step, ast.Let) and step.parameters is not None):
        return True
    if isinstance(step, ast.Let | ast.Show):
        return not reads_decisions(free_names(step), scope)
    return isinstance(step, ast.Invoke) and step.call.linked is None and step.call.name == "derandomize"


class _Interpreter:
    """One run of one algorithm. It is also the host of that algorithm's compiled steps."""

    def __init__(self, run: Run, algorithm: ast.Algorithm, arguments: Mapping[str, Value]) -> None:
        self.run, self.arguments, self.ghosts = run, arguments, ghosts_of(algorithm)
        self.checks = run.oracle.optimum is not None
        self._writers: dict[str, DecisionWriter] = {}

    @cached_property
    def _context(self) -> Context:
        return Context(checks=self.checks, traces=self.run.oracle.tracing, host=self)

    def run_steps(self, steps: tuple[ast.Node, ...], scope: Scope) -> None:
        run = self.run
        for stretch in stretches(steps, self.ghosts, self.checks):
            # Generated code is no faster than the evaluator at reading `frac`, and it settles a pending draw.
            gains = (run.data.large or self.ghosts.is_program) and run.relaxed is None and run.pending is None
            if stretch.needs_compiling or (stretch.has_loops and gains):
                self.settle()
                run_compiled(stretch.steps, scope, self.ghosts, self._context)
                self.release()
            else:
                for step in stretch.steps:
                    self.step(step, scope)

    def step(self, step: ast.Node, scope: Scope) -> None:
        run = self.run
        if not isinstance(step, ast.Assume | ast.Sample):
            self.release()
        try:
            if not _can_wait(step, scope):
                drawing.settle(run)
            before = dict(run.state)
            self._take(step, scope)
        except SpecError as error:
            raise error.at(step.span) from error.__cause__
        if isinstance(step, ast.Sample) and not all(is_rational(scope[x]) for x in step.binder.pattern.names()):
            self.release()
        if run.oracle.tracing and not isinstance(step, ast.Given | ast.Let | ast.Assume | ast.Guess | CLAIMS):
            changed = [f"{name} = {brief(value)}" for name, value in run.state.items() if value is not before[name]]
            value = run.relaxed.relaxation.value if run.relaxed else None
            if value is not None and isinstance(step, ast.Invoke) and step.call.name == "relax":
                changed.append(f"LP {brief(value)}")
            self.trace(one_line(step).partition(" { invariant")[0] + ("  →  " + ", ".join(changed) if changed else ""))

    def _take(self, step: ast.Node, scope: Scope) -> None:
        if isinstance(step, ast.Given):
            scope[step.name] = _parameter(step, self.arguments, scope)
        elif isinstance(step, ast.Guess):
            self._guess(step, scope)
        elif isinstance(step, ast.Greedily):
            greedily(
                self.run,
                step,
                scope,
                partial(self._on_pick, step, scope, count()) if self.checks and step.steps else None,
            )
        else:
            _step(step, self.run, scope)

    def _guess(self, step: ast.Guess, scope: Scope) -> None:
        def attempt(value: Value) -> None:
            bind(step.binder.pattern, value, inner := dict(scope))
            self.run_steps(step.steps, inner)

        values = evaluate_as(ops.elements, step.binder.source, scope)
        title, tracing = f"guess {step.binder.pattern.span.text} = ", self.run.oracle.tracing
        attempts = ((title + brief(value) if tracing else "", partial(attempt, value)) for value in values)
        cells = [cell_of(scope.get(name)) for name in changed_names(step.steps)]
        _keep_best(self.run, attempts, [cell for cell in cells if cell and cell.variable])

    def _on_pick(self, step: ast.Greedily, scope: Scope, rounds: Iterator[int], element: Value | None) -> None:
        invariants, rest = loop_head(step.steps)
        when = after_rounds(next(rounds))
        for invariant in invariants:
            assert isinstance(invariant, ast.Invariant)
            check_claim(invariant, scope, when)
        if element is not None:
            bind(step.pattern, element, inner := dict(scope))
            self.trace(f"pick {one_line(step.pattern)} = {brief(element)}")
            self.run_steps(tuple(rest), inner)

    def writer(self, decision: str) -> DecisionWriter:
        if decision not in self._writers:
            self._writers[decision] = DecisionWriter(self.run.data.domains[decision], self.run.state)
        return self._writers[decision]

    def release(self) -> list[Value]:
        for writer in self._writers.values():
            writer.release()
        return list(self.run.state.values())

    def settle(self) -> None:
        drawing.settle(self.run)

    def trace(self, line: str) -> None:
        """The middle of a long trace is cut."""
        lines = self.run.trace
        lines += [line] if self.run.oracle.tracing else []
        if len(lines) > _FIRST_LINES + _LAST_LINES + 1:
            lines[_FIRST_LINES:-_LAST_LINES] = ["…"]


@singledispatch
def _step(step: ast.Node, run: Run, scope: Scope) -> None:
    """A `use` only guides a proof."""


@_step.register
def _draw(step: ast.Draw, run: Run, scope: Scope) -> None:
    drawing.draw(run, step, scope)


@_step.register
def _sample(step: ast.Sample, run: Run, scope: Scope) -> None:
    drawing.sample(run, step, scope)


@_step.register
def _show(step: ast.Show, run: Run, scope: Scope) -> None:
    check_claim(step, scope)


@_step.register
def _let(step: ast.Let, run: Run, scope: Scope) -> None:
    define(step, scope)


@_step.register
def _assume(step: ast.Assume, run: Run, scope: Scope) -> None:
    for source in row_sources(step.label, step.condition, scope):
        if (witness := source.first_false(scope)) is not None:
            raise Refusal(f"the algorithm does not apply, since this fails: {witness}", step.span)


@_step.register
def _assign(step: ast.Assign, run: Run, scope: Scope) -> None:
    domain = run.data.domains[step.target]
    if not step.binders:
        run.state[step.target] = domain.validated(evaluate(step.value, scope), step.value.span)
        return
    assert domain.keys is not None
    result = run.state[step.target] = Map(domain.keys, list(domain.cells(run.state[step.target])))
    inner = dict(scope)
    for key in bindings(step.binders, inner):
        if (entry := domain.keys.position(key)) < 0:
            raise ops.out_of_range(key)
        result.put(entry, domain.validated_cell(entry, evaluate(step.value, inner), step.value.span))


@_step.register
def _invoke(step: ast.Invoke, run: Run, scope: Scope) -> None:
    call = step.call
    if call.linked is not None:
        _run_algorithm(run, call.target, arguments_of(call, scope))
        return
    arguments = {argument.name or "": argument.value for argument in call.arguments}
    if call.name == "relax":
        relaxing.relax(run, step.other.target if step.other else None, arguments, scope)
    elif call.name == "derandomize":
        drawing.derandomize(run)
    elif call.name == "local_ratio":
        covering.local_ratio(run)
    elif call.name == "prune":
        prune(run)
    else:
        radius = next((evaluate_as(ops.whole, value, scope) for value in arguments.values()), 1)
        if radius < 1:
            raise SpecError("a radius is at least 1")
        improve(run.oracle.grounded(run.data), run.state, radius)


def _keep_best(run: Run, attempts: Iterable[tuple[str, Callable[[], object]]], variables: Sequence[Cell] = ()) -> None:
    """Each attempt starts from the decisions and variables as they stand. One that does not apply is passed over."""

    def saved() -> _Saved:
        return run.snapshot(), [cell() for cell in variables]

    def restore(snapshot: Run, values: list[Value]) -> None:
        run.restore(snapshot)
        for cell, value in zip(variables, values):
            cell.put(value)

    start = saved()
    best: tuple[Number, _Saved] | None = None
    fallback: _Saved | None = None
    failure: SpecError | None = None
    for title, attempt in attempts:
        restore(*start)
        run.trace += [title] if run.oracle.tracing else []
        try:
            attempt()
            drawing.settle(run)
        except (Refusal, DeadEnd) as error:
            failure = error if failure is None or isinstance(error, DeadEnd) else failure
            continue
        if run.data.violation(run.state) is not None:
            fallback = fallback or saved()
            continue
        cost = run.data.problem.sign * run.data.objective(run.state)
        if best is None or cost < best[0]:
            best = cost, saved()
    if best is None and fallback is None and failure is not None:
        raise failure
    restore(*(best[1] if best else fallback or start))


@_step.register
def _best_of(step: ast.BestOf, run: Run, scope: Scope) -> None:
    calls = [(part, arguments_of(part, scope)) for part in step.parts]
    _keep_best(run, ((f"{part.name}:", partial(_run_algorithm, run, part.target, given)) for part, given in calls))
