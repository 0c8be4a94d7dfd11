"""Takes an expression, and gives its value on an instance of any size. Each possible error becomes a condition."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import singledispatchmethod

from ....backends.registry import registered
from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.logic_terms import BOOL, FALSE, INT, NUMBERS, ONE, TRUE, ZERO, Term, Unsupported, all_of
from ..semantics import abstract_values as values
from ..semantics.abstract_values import Collection, Mapped, Partial, Value
from ..semantics.obligations import Obligations
from . import collection_terms as collections
from . import number_terms


@dataclass(frozen=True, eq=False)
class Cell:
    """A variable, or a decision. Its value is in the store."""

    name: str
    find: ast.Find | None = None
    is_table: bool = False  # Declared with axes, so it never takes a new key.


@dataclass(frozen=True)
class Computed:
    """A name whose value is worked out where it is read, such as `ALG`."""

    read: Callable[[Env], Value]


@dataclass(frozen=True)
class Routine:
    """Something to call. It gets the call unevaluated. A `let` function also shows its definition."""

    call: Callable[[ast.Call, Env], Value]
    definition: tuple[ast.Let, Scope] | None = None


@dataclass(frozen=True)
class Deferred:
    """A problem's constant that reads decisions."""

    body: ast.Expr
    scope: Scope


Scope = Mapping[str, Value | Cell | Computed | Routine | Deferred]
Store = Mapping[Cell, Value]


@dataclass(frozen=True)
class Env:
    scope: Scope
    store: Store

    def naming(self, names: Scope) -> Env:
        return Env({**self.scope, **names}, self.store)

    def storing(self, changes: Store) -> Env:
        return Env(self.scope, {**self.store, **changes})


class Located(Unsupported):
    def __init__(self, node: ast.Node, cause: str) -> None:
        super().__init__(cause)
        self.node = node


@contextmanager
def located(node: ast.Node) -> Iterator[None]:
    try:
        yield
    except Located:
        raise
    except Unsupported as error:
        raise Located(node, str(error)) from None


def function_names(name: str, routine: Routine) -> Scope:
    return {name: routine, f"{name}()": routine}


Builtin = Callable[["Translator", ast.Call, Env], Value]


class Translator:
    """`optimum` has the decisions of the optimal solution, and `problem` the problem's own names."""

    def __init__(self, builtins: Mapping[str, Builtin], call_function: Builtin) -> None:
        self.log = Obligations()
        self.builtins, self.call_function = builtins, call_function
        self.optimum: Store = {}
        self.problem: Scope = {}
        self.reads: set[Cell] = set()

    def value(self, node: ast.Expr, env: Env) -> Value:
        """It may be an entry that is not assigned."""
        with located(node):
            return self._value(node, env)

    def assigned(self, node: ast.Expr, env: Env) -> Value:
        return self.settled(self.value(node, env), node)

    def settled(self, value: Value, node: ast.Node) -> Value:
        if isinstance(value, Partial):
            self.log.require_defined(value.assigned, node, f"`{one_line(node)}` is assigned")
            return value.value
        return value

    def number(self, node: ast.Expr, env: Env) -> Term:
        return self.as_number(self.value(node, env), node)

    def as_number(self, value: Value, node: ast.Node) -> Term:
        value = self.settled(value, node)
        if not isinstance(value, Term) or value.sort not in (BOOL, *NUMBERS):
            raise Located(node, "this need not be a number")
        return terms.indicator(value) if value.sort is BOOL else value

    def whole(self, node: ast.Expr, env: Env) -> Term:
        return self.as_whole(self.number(node, env), node)

    def as_whole(self, value: Term, node: ast.Node) -> Term:
        self.log.require_defined(terms.equal(value, terms.floor(value)), node, f"`{one_line(node)}` is whole")
        return terms.floor(value)

    def truth(self, node: ast.Expr, env: Env) -> Term:
        return self.as_truth(self.value(node, env), node)

    def as_truth(self, value: Value, node: ast.Node) -> Term:
        value = self.settled(value, node)
        if not isinstance(value, Term) or value.sort not in (BOOL, INT):
            raise Located(node, "this need not be true or false")
        if value.sort is BOOL:
            return value
        self.log.require_defined((value >= ZERO) & (value <= ONE), node, f"`{one_line(node)}` is true or false")
        return terms.equal(value, ONE)

    def collection(self, node: ast.Expr, env: Env) -> Collection:
        """What `for` runs over, on variables that are not in scope."""
        with located(node):
            return values.opened(collections.elements(self.log, self.assigned(node, env)), self.log.parameters)

    def bound(self, pattern: ast.Pattern, value: Value) -> dict[str, Value]:
        if pattern.name is not None:
            return {pattern.name: value}
        parts = collections.cells(self.log, value)
        if not isinstance(parts, tuple) or len(parts) != len(pattern.parts):
            raise Located(pattern, "the items need not fit this pattern")
        return {name: each for p, part in zip(pattern.parts, parts) for name, each in self.bound(p, part).items()}

    @contextmanager
    def each(
        self, binders: Sequence[ast.Binder], env: Env, condition: ast.Expr | None = None
    ) -> Iterator[tuple[Collection, Env]]:
        """Stands at any one combination of items, and gives the list of all. If there is none, it raises `Nothing`."""
        sources = []
        with ExitStack() as stack:
            for binder in binders:
                sources.append(source := self.collection(binder.source, env))
                if values.is_blank(source):
                    raise Nothing
                stack.enter_context(self.log.binding(source.variables, source.guard, one_line(binder.pattern)))
                env = env.naming(self.bound(binder.pattern, source.item))
            passes = TRUE if condition is None else self.truth(condition, env)
            stack.enter_context(self.log.under(passes))
            yield collections.combinations(sources, passes), env

    def generated(self, node: ast.Generator, env: Env) -> tuple[Collection, Value]:
        """The items that the binders stand at, and the body at each."""
        try:
            with self.each(node.binders, env, node.condition) as (items, inner):
                return items, self.assigned(node.body, inner)
        except Nothing:
            return values.EMPTY_LIST, ZERO

    def define(self, let: ast.Let, env: Env) -> Scope:
        if let.parameters is None:
            return {let.name: self.assigned(let.body, env)}

        def call(node: ast.Call, caller: Env) -> Value:
            arguments = dict(zip(let.parameters or (), (self.value(each, caller) for each in node.arguments)))
            return self.value(let.body, Env({**env.scope, **arguments}, caller.store))

        return function_names(let.name, Routine(call, (let, env.scope)))

    def routine(self, node: ast.Call, scope: Scope) -> Routine | None:
        found = scope.get(f"{node.function}()")
        if found is not None and scope[node.function] is not found:
            raise Located(node, f"a value hides the function `{node.function}`")
        return found if isinstance(found, Routine) else None

    def is_builtin(self, node: ast.Expr, scope: Scope, *names: str) -> bool:
        is_call = isinstance(node, ast.Call) and node.function in names and self.routine(node, scope) is None
        return is_call and isinstance(node, ast.Call) and registered(node.function) is None

    @singledispatchmethod
    def _value(self, node: ast.Expr, env: Env) -> Value:
        raise Unsupported("this kind of expression is not covered")

    @_value.register
    def _constant(self, node: ast.Constant, env: Env) -> Value:
        if isinstance(node.value, bool):
            return TRUE if node.value else FALSE
        return terms.text(node.value) if isinstance(node.value, str) else terms.number(node.value)

    @_value.register
    def _name(self, node: ast.Name, env: Env) -> Value:
        meaning = env.scope.get(node.id)
        if meaning is None or isinstance(meaning, Routine) or (isinstance(meaning, Cell) and meaning not in env.store):
            raise Unsupported(f"`{node.id}` has no value here")
        if isinstance(meaning, Cell):
            self.reads.add(meaning)
            return env.store[meaning]
        if isinstance(meaning, Deferred):
            return self.value(meaning.body, Env(meaning.scope, env.store))
        return meaning.read(env) if isinstance(meaning, Computed) else meaning

    @_value.register
    def _display(self, node: ast.Display, env: Env) -> Value:
        items = tuple(self.assigned(item, env) for item in node.items)
        if node.kind == "tuple":
            return items
        return values.written_list(items) if node.kind == "list" else self.log.ordered(values.written_set(items))

    @_value.register
    def _comprehension(self, node: ast.Comprehension, env: Env) -> Value:
        items, body = self.generated(node.generator, env)
        listed = items if values.is_blank(items) else replace(items, item=body)
        return listed if node.kind == "list" else self.log.ordered(values.as_set(listed))

    @_value.register
    def _call(self, node: ast.Call, env: Env) -> Value:
        if (routine := self.routine(node, env.scope)) is not None:
            return routine.call(node, env)
        if node.callee is not None:
            return self.call_function(self, node, env)
        if registered(node.function) is not None:
            raise Unsupported(f"`{node.function}` is a Python function")
        if node.function not in self.builtins:
            raise Unsupported(f"`{node.function}` has no contract")
        return self.builtins[node.function](self, node, env)

    def _is_optimum(self, node: ast.Expr, env: Env) -> bool:
        return isinstance(node, ast.Name) and node.id == "OPT" and isinstance(env.scope.get("OPT"), Computed)

    @_value.register
    def _method(self, node: ast.Method, env: Env) -> Value:
        routine = self.routine(node.call, self.problem)
        if not self._is_optimum(node.target, env) or routine is None or routine.definition is None:
            raise Unsupported("only a problem's function can be called on `OPT`")
        let, scope = routine.definition
        arguments = dict(zip(let.parameters or (), (self.value(each, env) for each in node.call.arguments)))
        return self.value(let.body, Env({**scope, **arguments}, self.optimum))

    @_value.register
    def _field(self, node: ast.Field, env: Env) -> Value:
        if self._is_optimum(node.target, env):
            return self.value(ast.Name(node.span, node.name), Env(self.problem, self.optimum))
        return collections.field(self.log, self.assigned(node.target, env), node.name)

    @_value.register
    def _index(self, node: ast.Index, env: Env) -> Value:
        target, (span, *more) = self.assigned(node.target, env), node.indices
        is_list = isinstance(target, Collection) and not target.is_set
        if isinstance(target, Collection) and is_list and not more and isinstance(span, ast.Binary) and span.op == "..":
            low, high = -terms.floor(-self.number(span.left, env)), terms.floor(self.number(span.right, env))
            return collections.sliced(self.log, target, low, high, node)
        return collections.index(self.log, target, [self.assigned(each, env) for each in node.indices], node)

    @_value.register
    def _unary(self, node: ast.Unary, env: Env) -> Value:
        return -self.number(node.operand, env) if node.op == "-" else ~self.truth(node.operand, env)

    @_value.register
    def _binary(self, node: ast.Binary, env: Env) -> Value:
        return self.operate(node.op, self.assigned(node.left, env), self.assigned(node.right, env), node)

    def operate(self, op: str, left: Value, right: Value, node: ast.Node) -> Value:
        if op in "|&" or (op in "+-" and isinstance(left, Collection | Mapped)):
            return collections.operate(self.log, op, left, right)
        one, other = self.as_number(left, node), self.as_number(right, node)
        if op == "..":
            return values.integer_range(-terms.floor(-one), terms.floor(other))
        return number_terms.operate(self.log, op, one, other, node)

    @_value.register
    def _logic(self, node: ast.Logic, env: Env) -> Value:
        """Each operand is read only if those before it have not decided."""
        undecided = TRUE
        for place, operand in enumerate(node.operands):
            if undecided is FALSE:
                break
            with self.log.under(undecided):
                truth = self.truth(operand, env)
            undecided &= truth if node.op == "and" or (node.op == "implies" and not place) else ~truth
        return undecided if node.op == "and" else ~undecided

    @_value.register
    def _compare(self, node: ast.Compare, env: Env) -> Value:
        return all_of(self.links(node, env))

    def links(self, node: ast.Compare, env: Env) -> list[Term]:
        """Each comparison of a chain."""
        left, found = self.value(node.operands[0], env), list[Term]()
        for op, operand in zip(node.ops, node.operands[1:]):
            with self.log.under(all_of(found)):
                right = self.value(operand, env)
                found.append(self._comparison(op, left, right, node))
            left = right
        return found

    def claim_parts(self, node: ast.Expr, env: Env) -> Iterator[tuple[str, Term]]:
        """The conjuncts of a claim, with their texts. The caller may take each as known before it asks for the next."""
        if isinstance(node, ast.Logic) and node.op == "and":
            for operand in node.operands:
                yield from self.claim_parts(operand, env)
        elif isinstance(node, ast.Compare) and len(node.ops) > 1:
            sides = list(map(one_line, node.operands))
            with located(node):
                links = self.links(node, env)
            yield from ((f"{a} {op} {b}", link) for a, op, b, link in zip(sides, node.ops, sides[1:], links))
        else:
            yield one_line(node), self.truth(node, env)

    def _comparison(self, op: str, left: Value, right: Value, node: ast.Node) -> Term:
        if op in ("==", "!="):
            same = collections.equal(self.log, left, right)
            return same if op == "==" else ~same
        if op in ("in", "not in"):
            inside = collections.contains(self.log, self.settled(right, node), left)
            return inside if op == "in" else ~inside
        small, large = (left, right) if op[0] == "<" else (right, left)
        if isinstance(small, Collection) and isinstance(large, Collection) and small.is_set and large.is_set:
            return values.is_subset(small, large) & (TRUE if len(op) == 2 else ~values.is_subset(large, small))
        one, other = self.as_number(small, node), self.as_number(large, node)
        return one <= other if len(op) == 2 else one < other

    @_value.register
    def _if_else(self, node: ast.IfElse, env: Env) -> Value:
        condition = self.truth(node.condition, env)
        if condition is TRUE or condition is FALSE:
            return self.value(node.then if condition is TRUE else node.otherwise, env)
        with self.log.under(condition):
            then = self.value(node.then, env)
        with self.log.under(~condition):
            otherwise = self.value(node.otherwise, env)
        return values.choose(condition, then, otherwise)


class Nothing(Exception):
    """A binder runs over `{}` or `[]` as written, so that its pattern has no type."""
