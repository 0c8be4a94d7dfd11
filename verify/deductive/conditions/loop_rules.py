"""The rule for loops (Hoare, "An axiomatic basis for computer programming"), with termination.

The invariants hold on entry. From any state in which they hold, a round keeps them. After the loop, only they and the
exit condition are known of what it changes. A `break` leaves with what is known at that point of the last round.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ....compiler.typecheck.references import loop_head
from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import for_all, substitute
from ..logic.logic_terms import BOOL, FALSE, ONE, TRUE, ZERO, Term, Unsupported, any_of, implies
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Cell, Computed, Env, Nothing, Scope, Store, located
from ..semantics.obligations import Proposal
from .execution import Execution, Exit, Guess, merged, nodes_run_by, relaxes

_MOST_WIDENINGS = 5


class Rounds:
    """How one kind of loop begins, repeats and ends. The scopes are what its invariants see beyond the outer names."""

    must_end = False

    def __init__(self, run: Execution, step: ast.Node, steps: Sequence[ast.Node]) -> None:
        self.run, self.log, self.translator = run, run.log, run.translator
        self.step, self.steps = step, steps
        self.before: Scope = {}
        self.next: Scope = {}  # After the round that `choose` picked.
        self.after: Scope = {}
        self.shown: dict[str, Value] = {}  # Of the round, for a state that breaks a condition.

    def choose(self) -> Scope:
        """Picks any one round."""
        return {}

    def enter(self, env: Env) -> None:
        """Goes on only if there is another round."""

    def repeat(self, env: Env, body: Sequence[ast.Node]) -> Store:
        return self.run.nested(body, env)

    def finish(self, env: Env) -> None:
        """Assumes what the end of the loop tells."""


class _WhileRounds(Rounds):
    must_end = True

    def __init__(self, run: Execution, step: ast.While) -> None:
        super().__init__(run, step, step.steps)
        self.condition = step.condition

    def enter(self, env: Env) -> None:
        self.log.path &= self.translator.truth(self.condition, env)

    def finish(self, env: Env) -> None:
        self.log.assume(~self.translator.truth(self.condition, env), f"`{one_line(self.condition)}` fails at the end")


@dataclass(frozen=True)
class _Done(Computed):
    """The word `done`, which an inner loop may hide."""


class ForRounds(Rounds):
    def __init__(self, run: Execution, step: ast.Node, binder: ast.Binder, steps: Sequence[ast.Node], env: Env) -> None:
        super().__init__(run, step, steps)
        self.pattern, self.items = binder.pattern, run.translator.collection(binder.source, env)
        self.named = isinstance(step, ast.For) and isinstance(env.scope.get("done"), _Done | None)
        self.before, self.after = self._done(FALSE), self._done(TRUE)
        self.item: Value = ()

    def _done(self, finished: Term) -> Scope:
        part = replace(self.items, guard=self.items.guard & finished, length=None)
        return {"done": _Done(lambda _: self.log.ordered(values.as_set(part)))} if self.named else {}

    def choose(self) -> Scope:
        items, log, name = self.items, self.log, one_line(self.pattern)
        picked = {x: log.new(name, x.sort) for x in items.variables}
        self.item, is_picked = (
            values.replaced(items.item, picked),
            values.equal(items.variables, tuple(picked.values())),
        )
        log.assume(substitute(items.guard, picked), f"`{name}` is one of the loop's items")
        key = ZERO if items.key is None else items.key - substitute(items.key, picked)
        if (
            items.key in (items.variables[0], *(-x for x in items.variables[:1] if x.sort is terms.INT))
            and not items.variables[1:]
        ):
            finished = key < ZERO
        else:
            finished = log.new_set("done", items)
            log.assume(~substitute(finished, picked), f"`{name}` is not done yet")
            in_order = terms.if_else(finished, key <= ZERO, key >= ZERO)
            log.assume(for_all(items.variables, implies(items.guard, in_order)), "the items come in order")
        self.next = self._done(finished | is_picked)
        self.shown = {"done": replace(items, guard=items.guard & finished, is_set=True, length=None), name: self.item}
        return self._done(finished)

    def repeat(self, env: Env, body: Sequence[ast.Node]) -> Store:
        return self.run.nested(body, env.naming(self.translator.bound(self.pattern, self.item)))


def changed_cells(steps: Sequence[ast.Node], env: Env) -> list[Cell]:
    """It may name more than the steps change."""
    within = list(ast.steps_within(steps))
    names = {step.target for step in within if isinstance(step, ast.Update | ast.Assign | ast.Draw | ast.Greedily)}
    wholesale = any(
        isinstance(step, ast.BestOf) or (isinstance(step, ast.Invoke) and not _is_relax(step)) for step in within
    )
    return [cell for cell in env.store if cell.name in names or (wholesale and cell.find is not None)]


def _is_relax(step: ast.Invoke) -> bool:
    return step.call.linked is None and step.call.name == "relax"


def falls(run: Execution, old: Term, new: Term, since: int) -> Term:
    """A measure cannot fall for ever if it has finitely many values, or if it is not negative and falls by 1."""
    log = run.log
    state = {symbol for term in terms.subterms(old) if (symbol := term.symbol) and log.symbols.get(symbol, -1) >= since}
    return new < old if state <= log.finite else (old >= ZERO) & (new <= old - ONE)


class _Loop:
    def __init__(self, rounds: Rounds, env: Env, changed: Sequence[Cell]) -> None:
        self.rounds, self.run, self.log, self.changed = rounds, rounds.run, rounds.log, changed
        head, self.body = loop_head(rounds.steps)
        self.invariants = [step for step in head if isinstance(step, ast.Invariant)]
        self.measures = [step for step in head if isinstance(step, ast.Decreases)]
        self.env = env
        self.starts = {f"{cell.name}_at_start": env.store[cell] for cell in changed}
        self.guesses = self.run.advice.invariants(rounds.step, env.naming(self.starts), changed, self.run.later)

    def _parts(self, env: Env) -> Iterator[tuple[ast.Invariant, str, Term]]:
        for step in self.invariants:
            with self.log.unchecked():
                parts = list(self.run.translator.claim_parts(step.claim, env))
            yield from ((step, f"`invariant {text}`", formula) for text, formula in parts)

    def _proposed(self, env: Env) -> Iterator[tuple[Proposal, Term | None]]:
        for guess in self.guesses:
            text = "; ".join(map(one_line, [*guess.ahead, guess.claim]))
            yield Proposal(self.rounds.step, text), self._formula(guess, env.naming(self.starts))

    def _formula(self, guess: Guess, env: Env) -> Term | None:
        """Unchecked steps assume what they would require, so none of their facts may stay."""
        mark, state, later = self.log.mark(), self.log.state, self.run.later
        try:
            with self.log.unchecked():
                return self.run.translator.truth(guess.claim, self.run.block(guess.ahead, env))
        except Unsupported:
            return None
        finally:
            self.log.roll_back(mark)
            self.log.state, self.run.later = state, later

    def _require(self, env: Env, when: str) -> None:
        for proposal, formula in self._proposed(env):
            title = f"the proposed `invariant {proposal.text}` {when}"
            self.log.require(FALSE if formula is None else formula, self.rounds.step, title, proposal)
        mark = self.log.mark()
        for step, text, formula in self._parts(env):
            self.log.require(formula, step, f"{text} {when}")
            self.log.assume(formula, f"{text} {when}")
        self.log.forget(mark)

    def _assume(self, env: Env) -> None:
        self.run.show_state(env)
        for _, text, formula in self._parts(env):
            self.log.assume(formula, text)
        for proposal, proposed in self._proposed(env):
            self.log.assume(
                TRUE if proposed is None else proposed, f"the proposed `invariant {proposal.text}`", proposal
            )
        for step in self.invariants:
            self.run.translator.truth(step.claim, env)

    def _any_state(self, shapes: Store) -> Env:
        run, store = self.run, {}
        for cell, shape in shapes.items():
            if cell.find is None:
                store[cell] = types.like(self.log, cell.name, shape)
            else:
                store[cell] = run.model.any_value(run.model.decisions[cell.name], before=shape)
        return self.env.storing(store)

    def _ends(self, head: Env, end: Env, since: int) -> None:
        step, number = self.rounds.step, self.run.translator.number
        for each in self.measures:
            goal = falls(self.run, number(each.value, head), number(each.value, end), since)
            self.log.require(goal, each, f"`{one_line(each)}` falls, and cannot fall for ever")
        goals = {}
        for measure in self.run.advice.measures(step, head, self.changed) if not self.measures else ():
            try:
                with self.log.unchecked():
                    goals[f"`decreases {one_line(measure)}`"] = falls(
                        self.run, number(measure, head), number(measure, end), since
                    )
            except Unsupported:
                continue
        if not self.measures:
            self.log.require_one(goals, step, "the loop ends (it has no `decreases`)")

    def _widened(self, shapes: Store, end: Store) -> Store:
        """A variable that starts as `0` or `{}` may come to hold more."""
        either = self.log.new("either", BOOL)
        found = dict(shapes)
        for cell, shape in shapes.items():
            if cell.find is None and values.type_of(wider := values.choose(either, end[cell], shape)) != values.type_of(
                shape
            ):
                found[cell] = wider
            elif cell.find is None and not _same_keys(shape, end[cell]):
                raise Unsupported(f"the keys of `{cell.name}` may change in a round")
        return found

    def attempt(self, shapes: Store) -> Env | Store:
        """The state after the loop; or, if the variables' types do not last, wider ones."""
        run, log, rounds = self.run, self.log, self.rounds
        self._require(self.env.naming(rounds.before), "holds on entry")
        start, escapes, since = log.path, len(run.escapes), len(log.symbols)
        state = self._any_state(shapes)
        mark = log.mark()
        leaves_early = any(isinstance(step, ast.Jump | ast.Return | ast.Assume) for step in nodes_run_by(self.body))
        early = log.new("early", BOOL) if leaves_early else TRUE
        log.path = start & early
        head = state.naming(rounds.choose())
        self._assume(head)
        entered = log.path
        rounds.enter(head)
        for measure in self.measures:  # It has a value also in a round that breaks.
            run.translator.number(measure.value, head)
        run.repeating += 1
        last = rounds.repeat(head, self.body)
        run.repeating -= 1
        ends = [(log.path, last), *((each.path, each.store) for each in run.caught(escapes, Exit.CONTINUE))]
        log.path, last = merged(entered, ends, state.store)
        if (wider := self._widened(shapes, last)) != shapes:
            return wider
        run.show_state(head)
        log.state |= rounds.shown
        self._require(state.storing(last).naming(rounds.next), "is kept by a round")
        if rounds.must_end:
            self._ends(head, head.storing(last), since)
        exits = run.escapes[escapes:]
        if not exits:
            log.forget(mark)
        elif early is TRUE:
            raise Unsupported("a step in this loop may refuse")
        log.path = start
        log.assume(implies(early, any_of(each.path for each in exits)) if exits else TRUE, "the loop was left early")
        log.path = start & ~early if exits else start
        self._assume(state.naming(rounds.after))
        rounds.finish(state)
        ends = [*((each.path, each.store) for each in run.caught(escapes, Exit.BREAK)), (log.path, state.store)]
        log.path, store = merged(start, ends, state.store)
        log.path = log.path if run.escapes[escapes:] else start
        return self.env.storing(store)


def _same_keys(one: Value, other: Value) -> bool:
    """Whether each map inside a value has kept its keys."""
    if isinstance(one, Mapped) and one.growing:
        return not values.holds_map(one.value)
    if isinstance(one, Mapped) and isinstance(other, Mapped):
        inner = values.opened_map(one, values.free_in(other))
        same = inner.keys.guard is values.contains(other.keys, inner.keys.item)
        return same and _same_keys(inner.value, values.entry(other, inner.keys.item))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return all(map(_same_keys, one, other))
    return not (isinstance(one, Collection) and values.holds_map(one.item))


def loop(rounds: Rounds, env: Env, changed: Sequence[Cell]) -> Env:
    run, log = rounds.run, rounds.log
    if not log.checking:
        raise Unsupported("a function with a loop is covered only in a step or a claim of its own")
    log.tossed |= any(isinstance(step, ast.Draw | ast.Sample) for step in nodes_run_by(rounds.steps))
    run.point = None if relaxes(rounds.steps) else run.point
    shapes: Store = {cell: env.store[cell] for cell in changed}
    rule, mark, escapes = _Loop(rounds, env, changed), log.mark(), len(run.escapes)
    for _ in range(_MOST_WIDENINGS):
        if isinstance(result := rule.attempt(shapes), Env):
            return result
        shapes = result
        log.roll_back(mark)
        del run.escapes[escapes:]
    raise Unsupported("the type of a variable keeps changing")


def _while(run: Execution, step: ast.While, env: Env) -> Env:
    return loop(_WhileRounds(run, step), env, changed_cells(step.steps, env))


def _for(run: Execution, step: ast.For, env: Env) -> Env:
    rounds = ForRounds(run, step, step.binder, step.steps, env)
    if values.is_blank(rounds.items) or rounds.items.guard is FALSE:
        claims = [ast.Show(each.span, each.claim) for each in step.steps if isinstance(each, ast.Invariant)]
        run.nested(claims, env.naming(rounds.before))
        return env
    return loop(rounds, env, changed_cells(step.steps, env))


def _assign(run: Execution, step: ast.Assign, env: Env) -> Env:
    """Entry by entry. Where the value does not read the target, that is all at once."""
    cell, translator, log = run.target(step.target, env.scope), run.translator, run.log
    if not step.binders:
        return env.storing({cell: run.stored(cell, run.whole(step.value, env), step)})
    mark, old, outer = log.mark(), env.store[cell], translator.reads
    translator.reads = set()
    try:
        with translator.each(step.binders, env) as (items, inner):
            indices = list(items.item) if isinstance(items.item, tuple) and step.binders[1:] else [items.item]
            value = translator.assigned(step.value, inner)
            run.updated(old, [indices], "=", value, step)  # For its conditions.
    except Nothing:
        return env
    finally:
        reads, translator.reads = translator.reads, outer | translator.reads
    if cell in reads:
        log.roll_back(mark)
        return _assign_in_turn(run, step, env)
    if not isinstance(old, Mapped) or not values.is_distinct(items):
        raise Unsupported("this form of `assign` is not covered")
    given, whole = Mapped(values.as_set(items), value), values.opened_map(old, log.parameters)
    new = values.choose(values.contains(given.keys, whole.keys.item), values.entry(given, whole.keys.item), whole.value)
    if given.keys.guard is values.contains(whole.keys, given.keys.item):
        new = values.entry(given, whole.keys.item)
    return env.storing({cell: run.stored(cell, replace(whole, value=new), step)})


def _assign_in_turn(run: Execution, step: ast.Assign, env: Env) -> Env:
    binder = step.binders[0]
    if step.binders[1:] or binder.pattern.name in (None, "_"):
        raise Unsupported("an `assign` that reads its own entries is covered only with one named index")
    update = ast.Update(
        step.span, step.target, (ast.Name(binder.pattern.span, binder.pattern.name or ""),), "=", step.value
    )
    with located(step):
        return loop(ForRounds(run, step, binder, [update], env), env, changed_cells([update], env))


def install(run: Execution) -> None:
    run.add(ast.While, _while)
    run.add(ast.For, _for)
    run.add(ast.Assign, _assign)
