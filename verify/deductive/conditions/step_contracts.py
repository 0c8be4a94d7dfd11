"""The contracts of the built-in steps: what holds after each, whichever way it breaks its ties."""

from collections.abc import Sequence
from dataclasses import replace

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import exists, substitute
from ..logic.logic_terms import FALSE, INT, ONE, REAL, TRUE, ZERO, Term, Unsupported, all_of, any_of, implies
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.builtin_terms import least
from ..semantics.expression_terms import Env, Routine, Scope, Store, function_names
from .coin_rules import derandomize
from .execution import Execution
from .linear_forms import LinearForms
from .loop_rules import Rounds, changed_cells, loop
from .lp_contract import OptimalPoint
from .problem_model import Decision, ProblemModel


def _subsets(model: ProblemModel, store: Store) -> dict[Decision, Collection]:
    found = {each: store[each.cell] for each in model.decisions.values()}
    if not all(isinstance(value, Collection) for value in found.values()):
        raise Unsupported("this step is covered only where each decision is a subset without axes")
    return {each: value for each, value in found.items() if isinstance(value, Collection)}


def _with_member(pool: Collection, subset: Value, element: Value, member: Term) -> Collection:
    assert isinstance(subset, Collection)
    pool = values.opened(pool, values.free_in(subset, element, member))
    inside = terms.if_else(values.equal(pool.item, element), member, values.contains(subset, pool.item))
    return Collection(pool.variables, pool.guard & inside, pool.item, True)


def local_ratio(run: Execution, step: ast.Invoke, env: Env) -> Env:
    """Bar-Yehuda and Even: the rows' payments are a dual solution, and each element that joins is paid in full.

    So the new elements cost at most the largest row's size times all that was paid, which no cover costs less than.
    """
    model, log, label = run.model, run.log, "the contract of `local_ratio`"
    before = _subsets(model, env.store)
    model.check_expressions()
    with log.unchecked():
        sizes = LinearForms(model, lambda *_: ONE, covering=True)
        rows = [sizes.each_row(source, sizes.clause) for source in model.rows()]
        fixed = model.sign * LinearForms(model, lambda *_: ZERO, covering=True).objective()
    for decision in before:
        _require_costs(run, step, decision, fixed)
    store, paid, largest = model.solution(""), log.new("paid", REAL), log.new("largest row", INT)
    for decision, after in _subsets(model, store).items():
        log.assume(values.is_subset(before[decision], after), label)
    model.assume_feasible(store, "`local_ratio` meets ")
    some_row = any_of(exists(items.variables, items.guard & (largest <= size)) for items, size in rows)
    log.assume(terms.equal(largest, ZERO) | ((largest >= ONE) & some_row), label)
    log.assume(model.cost(store) - model.cost(env.store) <= largest * paid, label)
    log.assume(
        (paid >= ZERO) & (paid <= model.sign * model.optimum - fixed) & (paid <= model.sign * model.lp - fixed), label
    )
    return env.storing(store)


def _require_costs(run: Execution, step: ast.Invoke, decision: Decision, fixed: Term) -> None:
    model, pool = run.model, run.model.pool(decision)

    def alone(each: Decision, element: Sequence[Term]) -> Term:
        return terms.indicator(values.equal(tuple(element), pool.variables)) if each is decision else ZERO

    with run.log.binding(pool.variables, pool.guard, "element"):
        with run.log.unchecked():
            cost = model.sign * LinearForms(model, alone).objective() - fixed
        run.log.require(cost >= ZERO, step, f"no element of `{decision.find.name}` has a negative cost")


def prune(run: Execution, step: ast.Invoke, env: Env) -> Env:
    model, log, label = run.model, run.log, "the contract of `prune`"
    model.check_expressions()
    before, store = _subsets(model, env.store), model.solution("")
    for decision, after in _subsets(model, store).items():
        log.assume(values.is_subset(after, before[decision]), label)
    log.assume(implies(model.feasible(env.store), model.feasible(store)), label)
    return env.storing(store)


def improve(run: Execution, step: ast.Invoke, env: Env) -> Env:
    model, log, label = run.model, run.log, "the contract of `improve`"
    for argument in step.call.arguments:
        log.require_defined(run.translator.whole(argument.value, env) >= ONE, argument, "the radius is at least 1")
    model.check_expressions()
    model.require_feasible(before := env.store, step)
    free = [each for each in model.decisions.values() if each.kind != "real"]
    if not free or not all(each.is_finite for each in free):
        raise Unsupported("`improve` is covered only on finitely many solutions")
    store = {**before, **{each.cell: model.any_value(each) for each in free}}
    model.assume_feasible(store, "`improve` meets ")
    log.assume(model.cost(store) <= model.cost(before), label)
    for decision in free:
        if (move := _one_change(model, decision, store[decision.cell])) is not None:
            moves, other = move[0], {**store, decision.cell: move[1]}
            with log.binding(moves.variables, moves.guard, "move"):
                log.assume(implies(model.feasible(other), model.cost(store) <= model.cost(other)), label)
    return env.storing(store)


def _one_change(model: ProblemModel, decision: Decision, value: Value) -> tuple[Collection, Value] | None:
    """Each change of one element or entry, and the value after it."""
    if isinstance(value, Collection):
        pool = model.pool(decision)
        return pool, _with_member(pool, value, pool.item, ~values.contains(value, pool.item))
    if not isinstance(value, Mapped) or decision.kind not in ("bool", "element"):
        return None
    with model.log.unchecked(), model.translator.each(decision.find.axes, decision.env) as (keys, inner):
        if isinstance(decision.find.type, ast.DomainType):
            pool = types.pool_of(model.translator, decision.find.type, inner)
            moves = Collection((*keys.variables, *pool.variables), keys.guard & pool.guard, (), False)
            return moves, values.with_entry(value, keys.item, pool.item)
    old = values.entry(value, keys.item)
    assert isinstance(old, Term)
    return None if getattr(decision.find.type, "bounds", ()) else (keys, values.with_entry(value, keys.item, ~old))


def relax(run: Execution, step: ast.Invoke, env: Env) -> Env:
    if step.call.arguments or step.other is not None:
        raise Unsupported("only a plain `relax` has a contract")
    run.point = OptimalPoint(run.model, step)
    return env


class _GreedyRounds(Rounds):
    """Each round takes a candidate with the best key. A candidate never comes back, so the rounds end."""

    def __init__(self, run: Execution, step: ast.Greedily) -> None:
        super().__init__(run, step, step.steps)
        self.greedy, self.decision = step, run.model.decisions[step.target]
        self.adding = TRUE if step.action == "add" else FALSE
        if self.decision.kind != "subset" or self.decision.find.axes:
            raise Unsupported("`greedily` needs a subset without axes")

    @property
    def names(self) -> Scope:
        return {**function_names("gain", Routine(self._gain)), **function_names("fits", Routine(self._fits))}

    def _taken(self, store: Store, element: Value) -> Store:
        cell, pool = self.decision.cell, self.run.model.pool(self.decision)
        return {**store, cell: self.log.ordered(_with_member(pool, store[cell], element, self.adding))}

    def _turning(self, node: ast.Call, env: Env, to: bool) -> list[Collection]:
        """The rows that taking an element would turn true, or else false."""
        model, element = self.run.model, self.translator.assigned(node.arguments[0], env)
        inside = values.contains(model.pool(self.decision), element)
        self.log.require_defined(inside, node, f"`{one_line(node)}` names an element")
        model.check_expressions()
        model.require_assigned(before := env.store, node)
        after, found = self._taken(before, element), []
        for source in model.rows():
            with self.log.unchecked():
                generator = source.generator or ast.Generator(node.span, source.condition, (), None, None)
                # With no store, a source that reads a decision is refused.
                with self.translator.each(generator.binders, Env(model.scope, {})) as (rows, inner):
                    old, new = (self._row(generator, Env(inner.scope, store)) for store in (before, after))
            found.append(replace(rows, guard=rows.guard & ((~old & new) if to else (old & ~new)), length=None))
        return found

    def _row(self, generator: ast.Generator, env: Env) -> Term:
        counts = TRUE if generator.condition is None else self.translator.truth(generator.condition, env)
        return implies(counts, self.translator.truth(generator.body, env))

    def _gain(self, node: ast.Call, env: Env) -> Value:
        return terms.add_all(values.size(rows) for rows in self._turning(node, env, True))

    def _fits(self, node: ast.Call, env: Env) -> Value:
        return all_of(~exists(rows.variables, rows.guard) for rows in self._turning(node, env, False))

    def _candidates(self, env: Env) -> tuple[Collection, Term]:
        step, pool, subset = self.greedy, self.run.model.pool(self.decision), env.store[self.decision.cell]
        assert isinstance(subset, Collection)
        guard = pool.guard & ~terms.equal(values.contains(subset, pool.item), self.adding)
        with self.log.binding(pool.variables, guard, one_line(step.pattern)):
            inner = env.naming(self.translator.bound(step.pattern, pool.item))
            passes = TRUE if step.condition is None else self.translator.truth(step.condition, inner)
            with self.log.under(passes):
                key = self.translator.number(step.key, inner)
        return replace(pool, guard=guard & passes), key if step.direction == "min" else -key

    def repeat(self, env: Env, body: Sequence[ast.Node]) -> Store:
        candidates, key = self._candidates(env)
        choice = least(self.log, candidates, key, candidates.orders)
        self.log.path &= substitute(candidates.guard, choice)
        element = values.replaced(candidates.item, choice)
        store = self.run.nested(body, env.naming(self.translator.bound(self.greedy.pattern, element)))
        return self._taken(store, element)

    def finish(self, env: Env) -> None:
        with self.log.unchecked():
            candidates, _ = self._candidates(env)
        self.log.assume(~exists(candidates.variables, candidates.guard), "`greedily` leaves no candidate")


def _greedily(run: Execution, step: ast.Greedily, env: Env) -> Env:
    rounds, ghosts = _GreedyRounds(run, step), changed_cells(step.steps, env)
    if any(cell.find is not None for cell in ghosts):
        raise Unsupported("the block of a `greedily` changes a decision")
    run.greedy = rounds.names
    try:
        return loop(rounds, env, [rounds.decision.cell, *ghosts])
    finally:
        run.greedy = {}


def step_words(run: Execution) -> Scope:
    """`frac`, `gain` and `fits`, which mean what the step around them says."""

    def frac(node: ast.Call, env: Env) -> Value:
        if run.point is None:
            raise Unsupported("it is not plain which `relax` this `frac` reads")
        return run.point.frac(node, env)

    def greedy(node: ast.Call, env: Env) -> Value:
        routine = run.greedy.get(node.function)
        if not isinstance(routine, Routine):
            raise Unsupported(f"`{node.function}` has a meaning only in `greedily`")
        return routine.call(node, env)

    words = {"frac": frac, "gain": greedy, "fits": greedy}
    return {key: each for name, call in words.items() for key, each in function_names(name, Routine(call)).items()}


BUILT_IN_STEPS = {each.__name__: each for each in (local_ratio, prune, improve, relax, derandomize)}


def install(run: Execution) -> None:
    run.add(ast.Greedily, _greedily)
