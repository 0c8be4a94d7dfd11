"""The rules for `draw`, `sample` and `derandomize`."""

from collections.abc import Callable
from dataclasses import replace

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import for_all, rewrite, substitute, total_over
from ..logic.logic_terms import BOOL, FALSE, ONE, TRUE, ZERO, Term, Unsupported, implies
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Env
from .execution import Execution
from .means import Distribution, mean_over


def derandomize(run: Execution, step: ast.Invoke, env: Env) -> Env:
    """The method of conditional expectations: some outcome that is no worse than the mean."""
    if run.pending is None:
        raise Unsupported("`derandomize` needs a `draw` right before it")
    (cell, draw, run.log.tossed), model, label = run.pending, run.model, "the contract of `derandomize`"
    model.check_expressions()
    model.require_assigned(env.store, step)
    mean = mean_over(draw, model.cost(env.store))
    chosen = run.log.symbol(cell.name, draw.symbol.sort)

    def fixed(term: Term) -> Term:
        return rewrite(term, lambda each: terms.apply(chosen, *each.args) if each.head == draw.symbol else each)

    value = _drawn(env.store[cell], fixed)
    run.log.assume(fixed(_support(draw)), label)
    run.log.assume(model.cost({**env.store, cell: value}) <= mean, label)
    return env.storing({cell: run.log.ordered(value) if isinstance(value, Collection) else value})


def _drawn(value: Value, fixed: Callable[[Term], Term]) -> Value:
    if isinstance(value, Collection):
        return replace(value, guard=fixed(value.guard), orders=())
    if isinstance(value, Mapped):
        return replace(value, value=_drawn(value.value, fixed))
    assert isinstance(value, Term)
    return fixed(value)


def _support(draw: Distribution) -> Term:
    """An outcome has a chance above 0."""
    entry = terms.apply(draw.symbol, *draw.keys)
    if draw.symbol.sort is BOOL:
        possible = terms.if_else(entry, draw.probability > ZERO, draw.probability < ONE)
    else:
        possible = substitute(draw.options & (draw.probability > ZERO), {draw.option: entry})
    return for_all(draw.keys, implies(draw.valid, possible))


def _chances(run: Execution, step: ast.Draw | ast.Sample, pattern: ast.Pattern, options: Collection, env: Env) -> Term:
    log = run.log
    if not isinstance(options.item, Term) or not values.is_distinct(options):
        raise Unsupported("the options are covered only as a set of numbers, texts or members of a given set")
    with log.binding(options.variables, options.guard, one_line(pattern)):
        p = run.translator.number(step.probability, env.naming(run.translator.bound(pattern, options.item)))
        log.require(p >= ZERO, step, "no probability is negative")
        log.assume(p >= ZERO, "no probability is negative")
    whole = terms.equal(total_over(options.variables, options.guard, p), ONE)
    log.require(whole, step, "the probabilities sum to 1")
    log.assume(whole, "the probabilities sum to 1")
    return p


def _toss(run: Execution, label: str, keys: Collection, p: Term, options: Collection | None) -> Distribution:
    """Inside a loop or a `guess`, the outcome is one of the possible ones, and no more is known."""
    log = run.log
    spare = FALSE if options is None else log.new("spare", options.variables[0].sort)
    log.tossed = True
    symbol = log.symbol(label, spare.sort)
    draw = Distribution(symbol, (*log.parameters, *keys.variables), log.path & keys.guard, p, spare)
    draw = draw if options is None else replace(draw, option=options.variables[0], options=options.guard)
    log.assume(_support(draw), f"`{label}` is a possible outcome")
    if not run.repeating and not log.parameters:
        run.means.draws[symbol] = draw
    return draw


def _sample(run: Execution, step: ast.Sample, env: Env) -> Env:
    options = run.translator.collection(step.binder.source, env)
    p = _chances(run, step, step.binder.pattern, options, env)
    draw = _toss(run, one_line(step.binder.pattern), Collection((), TRUE, (), False), p, options)
    return env.naming(run.translator.bound(step.binder.pattern, terms.apply(draw.symbol, *draw.keys)))


def _draw(run: Execution, step: ast.Draw, env: Env) -> Env:
    model, log, translator = run.model, run.log, run.translator
    decision, tossed = model.decisions[step.target], log.tossed
    value: Value
    if step.option is None and decision.kind == "subset" and not decision.find.axes:
        pool = model.pool(decision)
        with log.binding(pool.variables, pool.guard, one_line(step.indices[0])):
            p = translator.number(step.probability, env.naming(translator.bound(step.indices[0], pool.item)))
            log.require((p >= ZERO) & (p <= ONE), step, "the probability lies between 0 and 1")
            log.assume((p >= ZERO) & (p <= ONE), "the probability lies between 0 and 1")
        draw = _toss(run, step.target, pool, p, None)
        value = log.ordered(
            Collection(pool.variables, pool.guard & terms.apply(draw.symbol, *draw.keys), pool.item, True)
        )
    elif step.option is not None and decision.kind == "element" and len(step.indices) == len(decision.find.axes):
        assert isinstance(decision.find.type, ast.DomainType)
        with translator.each(decision.find.axes, decision.env) as (keys, inner):
            options = types.pool_of(translator, decision.find.type, inner)
            items = keys.item if isinstance(keys.item, tuple) and len(step.indices) != 1 else [keys.item]
            names = {k: v for index, item in zip(step.indices, items) for k, v in translator.bound(index, item).items()}
            p = _chances(run, step, step.option, options, env.naming(names))
        draw = _toss(run, step.target, keys, p, options)
        value = terms.apply(draw.symbol, *draw.keys)
        value = Mapped(values.as_set(keys), value) if step.indices else value
    else:
        raise Unsupported("`draw` is covered only on a subset or a choice")
    run.pending = decision.cell, draw, tossed
    return env.storing({decision.cell: value})


def install(run: Execution) -> None:
    run.add(ast.Draw, _draw)
    run.add(ast.Sample, _sample)
