"""Running an algorithm's steps in order."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial, singledispatch

from ...compiler.binding.axes import Entries
from ...compiler.binding.instance import Instance
from ...compiler.binding.raw_columns import from_value
from ...compiler.binding.validation import conformed
from ...compiler.evaluation.environment import FUNCTIONS, STATE, Deferred, Form, Scope, free_names, reads_decisions
from ...compiler.evaluation.evaluator import bind, bindings, define, evaluate, evaluate_as, holds
from ...compiler.evaluation.row_sources import row_sources
from ...compiler.runtime import operators as ops
from ...compiler.runtime.values import Value, brief
from ...grammar import syntax as ast
from ...grammar.errors import SpecError, suggest
from ...grammar.quoting import one_line
from ..registry import Coins, Refusal, lookup, tossing
from . import local_ratio as covering
from . import randomised_rounding as drawing
from . import relax_step as relaxing
from .greedy import fits, gain, greedily
from .local_search import improve
from .oracle import World
from .reverse_delete import prune
from .run_state import DeadEnd, Run


def execute(
    algorithm: ast.Algorithm,
    data: Instance,
    arguments: Mapping[str, Value],
    world: World,
    coins: Coins | None = None,
    settle: bool = True,
) -> Run:
    """Raises `Refusal` if an `assume` fails. Unless `settle`, a `draw` at the very end stays pending.

    The output is not checked here: `data.violation(run.state)` does that.
    """
    world.begin()
    run = Run(data, world, coins or world.choose, data.initial_state())
    with tossing(lambda probabilities: run.toss(list(probabilities))):
        run.scope = _run_algorithm(run, algorithm, arguments)
        if settle:
            drawing.settle(run)
    return run


def arguments_of(call: ast.Ref[ast.Algorithm], scope: Scope) -> dict[str, Value]:
    pairs = zip(call.target.parameters, call.arguments)
    named = {argument.name or parameter.name: argument for parameter, argument in pairs}
    return {name: evaluate(argument.value, scope) for name, argument in named.items()}


def _run_algorithm(run: Run, algorithm: ast.Algorithm, arguments: Mapping[str, Value]) -> Scope:
    scope: Scope = {
        "frac": Form(partial(relaxing.frac, run)),
        "dual": Form(partial(relaxing.dual, run)),
        "gain": Form(partial(gain, run)),
        "fits": Form(partial(fits, run)),
        "LP": Deferred(lambda _: relaxing.lp_value(run)),
        **run.data.scope,
        STATE: run.state,
        FUNCTIONS: lookup,
    }
    names = [parameter.name for parameter in algorithm.parameters]
    for name in set(arguments).difference(names):
        raise SpecError(f"`{algorithm.name}` has no parameter `{name}`", None, suggest(name, names))
    # A parameter's type may read a `let` that stands before it, so both go in the order of the text.
    members = sorted([*algorithm.parameters, *algorithm.steps], key=lambda member: member.span.start)
    for member in members:
        if isinstance(member, ast.Given):
            scope[member.name] = _parameter(member, arguments, scope)
        else:
            _run_steps(run, [member], scope)
    return scope


def _parameter(given: ast.Given, arguments: Mapping[str, Value], scope: Scope) -> Value:
    if given.name not in arguments and given.default is None:
        raise SpecError(f"the parameter `{given.name}` has no value", given.span, f"pass --set {given.name}=VALUE")
    supply = (
        from_value(len(given.axes), given.type, arguments[given.name], given.span) if given.name in arguments else None
    )
    return conformed(given, supply, Entries(given.axes, scope), [])


def _can_wait(step: ast.Node, scope: Scope) -> bool:
    """Whether a pending draw may stay pending past the start of this step."""
    if isinstance(step, ast.Let):
        return step.parameters is not None or not reads_decisions(free_names(step.body), scope)
    return isinstance(step, ast.Invoke) and step.call.linked is None and step.call.name == "derandomize"


def _run_steps(run: Run, steps: Sequence[ast.Node], scope: Scope) -> None:
    for step in steps:
        try:
            if not _can_wait(step, scope):
                drawing.settle(run)
            before = dict(run.state)
            _step(step, run, scope)
        except SpecError as error:
            raise error.at(step.span) from error.__cause__
        if run.world.tracing and not isinstance(step, ast.Let | ast.Assume | ast.Guess | ast.While):
            changed = [f"{name} = {brief(value)}" for name, value in run.state.items() if value is not before[name]]
            changed += (
                [f"LP {brief(run.relaxed.relaxation.value)}"] if run.relaxed and step.span.text[:5] == "relax" else []
            )
            run.trace.append(one_line(step) + ("  →  " + ", ".join(changed) if changed else ""))


@singledispatch
def _step(step: ast.Node, run: Run, scope: Scope) -> None:
    {ast.Draw: drawing.draw, ast.Sample: drawing.sample, ast.Greedily: greedily}[type(step)](run, step, scope)  # type: ignore[operator]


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
        run.state[step.target] = domain.conformed(evaluate(step.value, scope), step.value.span)
        return
    assert domain.keys is not None
    result = run.state[step.target] = domain.of_cells(list(domain.cells(run.state[step.target])))
    inner = dict(scope)
    for key in bindings(step.binders, inner):
        if (entry := domain.keys.position(key)) < 0:
            raise ops.out_of_range(key)
        result.put(entry, domain.conformed_cell(entry, evaluate(step.value, inner), step.value.span))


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
        improve(run.world.grounded(run.data), run.state, radius)


def _keep_best(run: Run, attempts: Iterable[tuple[str, Callable[[], object]]]) -> None:
    """Each attempt starts from the decisions as they stand. One that does not apply is passed over."""
    start, best, fallback = run.snapshot(), None, None
    least, failure = None, None
    for title, attempt in attempts:
        run.restore(start)
        run.trace += [title] if run.world.tracing else []
        try:
            attempt()
            drawing.settle(run)
        except (Refusal, DeadEnd) as error:
            failure = error if failure is None or isinstance(error, DeadEnd) else failure
            continue
        if run.data.violation(run.state) is not None:
            fallback = fallback or run.snapshot()
            continue
        cost = run.data.problem.sign * run.data.objective(run.state)
        if best is None or cost < least:
            best, least = run.snapshot(), cost
    if best is None and fallback is None and failure is not None:
        raise failure
    run.restore(best or fallback or start)


@_step.register
def _guess(step: ast.Guess, run: Run, scope: Scope) -> None:
    def attempt(value: Value) -> None:
        bind(step.binder.pattern, value, inner := dict(scope))
        _run_steps(run, step.steps, inner)

    values = evaluate_as(ops.elements, step.binder.source, scope)
    title = f"guess {step.binder.pattern.span.text} = "
    _keep_best(run, ((title + brief(value) if run.world.tracing else "", partial(attempt, value)) for value in values))


@_step.register
def _best_of(step: ast.BestOf, run: Run, scope: Scope) -> None:
    calls = [(part, arguments_of(part, scope)) for part in step.parts]
    _keep_best(run, ((f"{part.name}:", partial(_run_algorithm, run, part.target, given)) for part, given in calls))


@_step.register
def _while(step: ast.While, run: Run, scope: Scope) -> None:
    while holds(step.condition, scope):
        before = dict(run.state)
        _run_steps(run, step.steps, dict(scope))
        drawing.settle(run)
        if all(value is before[name] or _same(value, before[name]) for name, value in run.state.items()):
            raise SpecError("a round of this loop changed no decision, so it would never end")


def _same(one: Value, other: Value) -> bool:
    return bool(one.cells == other.cells if hasattr(one, "keys") and hasattr(other, "keys") else one == other)
