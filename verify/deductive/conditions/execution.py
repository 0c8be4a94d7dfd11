"""Runs steps on an instance of any size: declarations, updates, branches and jumps. Other rules are passed in.

Both sides of a branch are run, and their states are merged, so the conditions grow in line with the program.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Protocol, TypeVar

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.logic_terms import FALSE, Term, Unsupported, all_of, any_of, conjuncts
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Partial, Value
from ..semantics.expression_terms import Cell, Env, Scope, Store, Translator, located
from .lp_contract import OptimalPoint
from .means import Distribution, Means
from .problem_model import ProblemModel

Step = TypeVar("Step", bound=ast.Node)


class Exit(Enum):
    BREAK = auto()
    CONTINUE = auto()
    RETURN = auto()
    REFUSE = auto()  # An `assume` fails.


@dataclass(frozen=True)
class Escape:
    kind: Exit
    path: Term
    store: Store
    value: Value = FALSE


@dataclass(frozen=True)
class Guess:
    """A claim for a loop's head. With `ahead`, it speaks of the state after those steps."""

    claim: ast.Expr
    ahead: Sequence[ast.Node] = ()


class Advice(Protocol):
    """Proposes what the author left out. Nothing rests on it: each proposal is proved, or dropped."""

    proposing: bool

    def invariants(
        self, loop: ast.Node, env: Env, changed: Sequence[Cell], later: Sequence[ast.Node]
    ) -> list[Guess]: ...

    def measures(self, loop: ast.Node, env: Env, changed: Sequence[Cell]) -> list[ast.Expr]: ...


def beyond(path: Term, start: Term) -> Term:
    """What a path says beyond an earlier one."""
    return all_of(part for part in conjuncts(path) if part not in conjuncts(start))


def merged(start: Term, ends: Sequence[tuple[Term, Store]], cells: Store) -> tuple[Term, Store]:
    """The path and the store where several paths meet. At most one of them is taken."""
    live = [(beyond(path, start), store) for path, store in ends if path is not FALSE]
    if not live:
        return FALSE, cells
    store = {cell: live[-1][1][cell] for cell in cells}
    for case, other in reversed(live[:-1]):
        store = {cell: values.choose(case, other[cell], value) for cell, value in store.items()}
    return start & any_of(case for case, _ in live), store


def nodes_run_by(steps: Sequence[ast.Node]) -> list[ast.Node]:
    """The steps, those nested in them, and those of the algorithms that they run."""
    found = list(ast.steps_within(steps))
    for step in list(found):
        calls = [step.call] if isinstance(step, ast.Invoke) else []
        calls += step.parts if isinstance(step, ast.BestOf) else ()
        found += [inner for call in calls if call.linked is not None for inner in nodes_run_by(call.target.steps)]
    return found


def relaxes(steps: Sequence[ast.Node]) -> bool:
    invoked = (step.call for step in nodes_run_by(steps) if isinstance(step, ast.Invoke))
    return any(call.linked is None and call.name == "relax" for call in invoked)


class Execution:
    """`point` is that of the last `relax`, and `pending` a draw that `derandomize` may still fix."""

    def __init__(self, translator: Translator, advice: Advice) -> None:
        self.translator, self.log, self.advice = translator, translator.log, advice
        self.rules: dict[type, Callable[[Execution, ast.Node, Env], Env]] = {}
        self.escapes: list[Escape] = []
        self.later: Sequence[ast.Node] = ()  # The rest of the innermost block.
        self.means = Means(self.log)
        self.point: OptimalPoint | None = None
        self.pending: tuple[Cell, Distribution, bool] | None = None  # With whether a coin was tossed before it.
        self.greedy: Scope = {}  # `gain` and `fits`, inside `greedily`.
        self.repeating = 0  # How many loops are open.
        self.lemmas: list[ast.Lemma] = []  # Those that were used, and so must be proved.
        self._model: ProblemModel | None = None
        self.add(ast.Let, lambda run, step, env: env.naming(run.translator.define(step, env)))
        self.add(ast.Var, Execution._var)
        self.add(ast.Unpack, Execution._unpack)
        self.add(ast.Update, Execution._update)
        self.add(ast.If, Execution._if)
        self.add(ast.Jump, lambda run, step, env: run.leave(Exit[step.kind.upper()], env))
        self.add(
            ast.Return, lambda run, step, env: run.leave(Exit.RETURN, env, run.translator.assigned(step.value, env))
        )
        self.add(ast.Assume, Execution._assume)
        self.add(ast.Show, Execution._show)

    def add(self, kind: type[Step], rule: Callable[[Execution, Step, Env], Env]) -> None:
        def checked(run: Execution, step: ast.Node, env: Env) -> Env:
            assert isinstance(step, kind)
            return rule(run, step, env)

        self.rules[kind] = checked

    @property
    def model(self) -> ProblemModel:
        if self._model is None:
            raise Unsupported("this step needs a problem")
        return self._model

    def work_on(self, model: ProblemModel) -> None:
        self._model = model

    def block(self, steps: Sequence[ast.Node], env: Env) -> Env:
        for place, step in enumerate(steps):
            if self.log.path is FALSE:
                break
            if not isinstance(step, ast.Invoke) and not (isinstance(step, ast.Let) and step.parameters is not None):
                self.pending = None
            self.later = steps[place + 1 :]
            self.show_state(env)
            with located(step):
                if type(step) not in self.rules:
                    raise Unsupported("this step has no rule")
                env = self.rules[type(step)](self, step, env)
        return env

    def nested(self, steps: Sequence[ast.Node], env: Env) -> Store:
        """A block that may not run, so that its `relax` or its last `draw` says nothing afterwards."""
        store = self.block(steps, env).store
        self.point, self.pending = None if relaxes(steps) else self.point, None
        return {cell: store[cell] for cell in env.store}

    def show_state(self, env: Env) -> None:
        named = {name: env.store.get(each) if isinstance(each, Cell) else each for name, each in env.scope.items()}
        state = {k: v for k, v in named.items() if isinstance(v, Term | tuple | Collection | Mapped | Partial)}
        self.log.state = state | {f"OPT.{cell.name}": value for cell, value in self.translator.optimum.items()}

    def leave(self, kind: Exit, env: Env, value: Value = FALSE) -> Env:
        self.escapes.append(Escape(kind, self.log.path, env.store, value))
        self.log.path = FALSE
        return env

    def caught(self, since: int, *kinds: Exit) -> list[Escape]:
        found = [escape for escape in self.escapes[since:] if escape.kind in kinds]
        self.escapes[since:] = [escape for escape in self.escapes[since:] if escape.kind not in kinds]
        return found

    def go_on_if(self, condition: Term, env: Env) -> None:
        """Otherwise the algorithm refuses."""
        if (refusing := self.log.path & ~condition) is not FALSE:
            self.escapes.append(Escape(Exit.REFUSE, refusing, env.store))
        self.log.path &= condition

    def target(self, name: str, scope: Scope) -> Cell:
        found = scope.get(name)
        return found if isinstance(found, Cell) else self.model.decisions[name].cell

    def stored(self, cell: Cell, value: Value, node: ast.Node) -> Value:
        if cell.find is not None:
            return self.model.conformed(self.model.decisions[cell.name], value, node)
        if cell.is_table and values.takes_new_keys(value):
            raise Unsupported("a table is given a map that takes new keys")
        if isinstance(value, Collection):
            return self.log.ordered(value) if value.is_set else collections.by_place(self.log, value)
        return value

    def whole(self, node: ast.Expr, env: Env) -> Value:
        """A value to store. Each entry of a map must be assigned."""
        value = self.translator.assigned(node, env)
        self.log.require_defined(types.is_assigned(value), node, f"`{one_line(node)}` is assigned")
        return types.as_assigned(value)

    def _declare(self, names: Mapping[str, Value], env: Env, node: ast.Node) -> Env:
        cells = {name: Cell(name, is_table=isinstance(node, ast.Var) and bool(node.binders)) for name in names}
        return env.naming(cells).storing({cell: self.stored(cell, names[name], node) for name, cell in cells.items()})

    def _var(self, step: ast.Var, env: Env) -> Env:
        def make(inner: Env) -> Value:
            return self.stored(Cell(step.name), self.whole(step.value, inner), step)

        value = types.table(self.translator, step.binders, env, make) if step.binders else make(env)
        return self._declare({step.name: value}, env, step)

    def _unpack(self, step: ast.Unpack, env: Env) -> Env:
        names = self.translator.bound(step.pattern, self.translator.assigned(step.value, env))
        return env.naming(names) if step.kind == "let" else self._declare(names, env, step)

    def _update(self, step: ast.Update, env: Env) -> Env:
        cell, translator = self.target(step.target, env.scope), self.translator
        subscripts = [[translator.assigned(index, env) for index in indices] for indices in step.subscripts]
        new = self.updated(env.store[cell], subscripts, step.op, self.whole(step.value, env), step)
        return env.storing({cell: self.stored(cell, new, step)})

    def updated(
        self, old: Value, subscripts: Sequence[Sequence[Value]], op: str, value: Value, node: ast.Node
    ) -> Value:
        if not subscripts:
            if op == "=":
                return value
            return self.translator.operate(op[0], self.translator.settled(old, node), value, node)
        indices, rest = subscripts[0], subscripts[1:]
        value = self.stored(Cell(""), value, node) if op == "=" else value
        if op == "=" and not rest and len(indices) == 1 and values.takes_new_keys(old):
            grown = values.with_key(old, indices[0], value)
            return replace(grown, keys=self.log.ordered(grown.keys))
        if isinstance(old, Mapped) and not old.is_permutation:
            new = self.updated(collections.index(self.log, old, indices, node), rest, op, value, node)
            return values.with_entry(old, collections.key_of(self.log, old, indices), new)
        if not isinstance(old, Collection) or old.length is None:
            raise Unsupported("only an entry of a table or of a list is covered")
        place = collections.list_place(self.log, old, indices[0], node)
        new = self.updated(values.item_at(old, place), [indices[1:], *rest] if indices[1:] else rest, op, value, node)
        items = values.opened(old, values.free_in(place, new))
        item = values.choose(terms.equal(items.variables[0], place), new, items.item)
        return values.positional(old.length, items.variables[0], item)

    def _if(self, step: ast.If, env: Env) -> Env:
        condition = self.translator.truth(step.condition, env)
        start, point, escapes, ends = self.log.path, self.point, len(self.escapes), []
        for case, steps in ((condition, step.then), (~condition, step.otherwise)):
            self.log.path, self.point = start & case, point
            store = self.nested(steps, env)
            ends.append((self.log.path, store))
        self.point = None if relaxes([step]) else point
        path, store = merged(start, ends, env.store)
        self.log.path = path if self.escapes[escapes:] else start
        return env.storing(store)

    def _assume(self, step: ast.Assume, env: Env) -> Env:
        self.go_on_if(self.translator.truth(step.condition, env), env)
        return env

    def _show(self, step: ast.Show, env: Env) -> Env:
        for text, formula in self.translator.claim_parts(step.claim, env) if self.log.checking else ():
            self.log.require(formula, step, f"`show {text}` holds")
            self.log.assume(formula, f"`show {text}`")
        return env
