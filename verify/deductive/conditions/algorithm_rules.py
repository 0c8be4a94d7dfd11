"""Running an algorithm, by name or as one try of `best of` or `guess`, and the claims on what it leaves."""

from collections.abc import Sequence

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import exists, for_all, mentions, substitute
from ..logic.logic_terms import REAL, TRUE, Op, Symbol, Term, Unsupported, any_of, implies
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.expression_terms import Computed, Env, Store, located
from ..semantics.obligations import Proposal
from .execution import Execution, Exit, beyond
from .loop_rules import changed_cells
from .step_contracts import BUILT_IN_STEPS, step_words

STAND_IN = terms.apply(Symbol("stand-in", REAL))


def run_algorithm(run: Execution, call: ast.Ref[ast.Algorithm], caller: Env) -> Env:
    """Gives the algorithm's own names, and the store after it."""
    algorithm, translator = call.target, run.translator
    named = {argument.name or each.name: argument.value for each, argument in zip(algorithm.parameters, call.arguments)}
    arguments = {name: translator.assigned(value, caller) for name, value in named.items()}
    env, steps = Env({**run.model.words(), **step_words(run), **run.model.scope}, caller.store), list(algorithm.steps)
    for given in algorithm.parameters:  # A parameter's type may read a `let` that stands before it.
        earlier = [step for step in steps if step.span.start < given.span.start]
        env, steps = run.block(earlier, env), steps[len(earlier) :]
        with located(given):
            if given.axes or not isinstance(given.type, ast.NumberType):
                raise Unsupported("only a parameter that is a number is covered")
            if given.name not in arguments:
                if given.default is None:
                    raise Unsupported("this parameter has no value")
                arguments[given.name] = translator.assigned(given.default, env)
            value = arguments[given.name]
            run.log.require_defined(
                types.has_type(translator, value, (), given.type, env), given, f"`{given.name}` has its type"
            )
        env = env.naming({given.name: value})
    return run.block(steps, env)


def coefficients(formula: Term) -> list[Term | None]:
    """For each conjunct `c * STAND_IN + rest <= 0`, its c. For one that reads `STAND_IN` in another way, None."""
    found: list[Term | None] = []
    for part in terms.conjuncts(formula):
        if not mentions(part, lambda each: each is STAND_IN):
            continue
        atom = ~part if part.op is Op.NOT else part
        if atom.op is not Op.AT_MOST_ZERO and part.op is not Op.IS_ZERO:
            found.append(None)
            continue
        side = atom.args[0] if atom is part else -atom.args[0]
        rest = substitute(side, {STAND_IN: terms.ZERO})
        c = substitute(side, {STAND_IN: terms.ONE}) - rest
        found.append(c if c * STAND_IN + rest is side else None)
    return found


def reading(word: str, value: Term, env: Env) -> Env:
    return env.naming({word: Computed(lambda _: value)}) if isinstance(env.scope.get(word), Computed) else env


def require_claims(run: Execution, claims: Sequence[ast.Expr], env: Env, owner: ast.Node | None = None) -> None:
    """`ALG` is the mean. With an `owner`, the claims are a part's own, and may be dropped."""
    log, translator = run.log, run.translator
    value = run.model.objective(env.store)
    if not log.tossed:
        mean = value
    else:
        mean = run.means.of(value)
        log.facts += run.means.consequences(log.facts)
    for claim in claims:
        proposal = None if owner is None else Proposal(owner, one_line(claim))
        for text, formula in translator.claim_parts(claim, reading("ALG", mean, env)):
            if log.is_random(formula & log.path):
                raise Unsupported("a claim or an `assume` reads what depends on the coins, and only `ALG` is a mean")
            goals = {"": formula} | (_on_each_outcome(run, claim, env, value) if log.tossed else {})
            log.require_one(goals, claim, f"`{text}` holds", proposal)
            log.assume(formula, f"`{text}`", proposal)


def _on_each_outcome(run: Execution, claim: ast.Expr, env: Env, value: Term) -> dict[str, Term]:
    """A claim that is linear in `ALG` holds of the mean if it holds of each outcome."""
    with run.log.unchecked():
        formula = run.translator.truth(claim, reading("ALG", STAND_IN, env))
    if None in coefficients(formula) or run.log.is_random(formula):
        return {}
    return {"on each outcome of the coins": substitute(formula, {STAND_IN: value})}


def _decisions(run: Execution, store: Store) -> Store:
    return {each.cell: store[each.cell] for each in run.model.decisions.values()}


def _invoke(run: Execution, step: ast.Invoke, env: Env) -> Env:
    if step.call.linked is not None:
        return env.storing(_decisions(run, run_algorithm(run, step.call, env).store))
    if step.call.name not in BUILT_IN_STEPS:
        raise Unsupported("this step has no contract")
    env = BUILT_IN_STEPS[step.call.name](run, step, env)
    run.pending = None
    return env


def _best_of(run: Execution, step: ast.BestOf, env: Env) -> Env:
    model, log = run.model, run.log
    start, tossed, escapes, point = log.path, log.tossed, len(run.escapes), run.point
    tries, any_tossed = [], tossed
    for part in step.parts:
        log.path, log.tossed, run.point, run.pending = start, tossed, point, None
        end = run_algorithm(run, part, env)
        model.require_feasible(end.store, part)
        if run.advice.proposing and not log.parameters and not run.repeating:
            _propose_guarantees(run, part, end)
        tries.append((beyond(log.path, start), model.cost(end.store), part.name))
        any_tossed |= log.tossed
    run.caught(escapes, Exit.REFUSE)
    log.path, log.tossed, run.point, run.pending = start, any_tossed, None, None
    run.go_on_if(any_of(applies for applies, _, _ in tries), env)
    store = model.solution("")
    model.assume_feasible(store, "`best of` meets ")
    cost = model.cost(store)
    log.assume(any_of(applies & terms.equal(cost, each) for applies, each, _ in tries), "`best of` keeps one result")
    for applies, each, name in tries:
        log.assume(implies(applies, cost <= each), f"`best of` is no worse than `{name}`")
    return env.storing(store)


def _propose_guarantees(run: Execution, part: ast.Ref[ast.Algorithm], env: Env) -> None:
    for claim in part.target.guarantees:
        mark = run.log.mark()
        try:
            require_claims(run, [claim], env, part)
        except Unsupported:
            run.log.roll_back(mark)


def _guess(run: Execution, step: ast.Guess, env: Env) -> Env:
    model, log, name = run.model, run.log, one_line(step.binder.pattern)
    if any(cell.find is None for cell in changed_cells(step.steps, env)):
        raise Unsupported("a `guess` that changes a variable is not covered")
    items, escapes = run.translator.collection(step.binder.source, env), len(run.escapes)
    log.require(exists(items.variables, items.guard), step, "there is something to guess")
    with log.binding(items.variables, items.guard, name):
        start = log.path
        store = _decisions(
            run, run.nested(step.steps, env.naming(run.translator.bound(step.binder.pattern, items.item)))
        )
        applies = items.guard & beyond(log.path, start)
        counts, cost = applies & model.feasible(store), model.cost(store)
    run.caught(escapes, Exit.REFUSE)
    run.go_on_if(TRUE if applies is items.guard else exists(items.variables, applies), env)
    log.require(exists(items.variables, counts), step, "some guess gives a feasible solution")
    winner = {x: log.new(name, x.sort) for x in items.variables}
    log.assume(substitute(counts, winner), "`guess` keeps a feasible result")
    log.assume(
        for_all(items.variables, implies(counts, substitute(cost, winner) <= cost)), "`guess` keeps the best result"
    )
    return env.storing({cell: values.replaced(value, winner) for cell, value in store.items()})


def install(run: Execution) -> None:
    run.add(ast.Invoke, _invoke)
    run.add(ast.BestOf, _best_of)
    run.add(ast.Guess, _guess)
