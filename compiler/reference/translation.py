"""Symbolic evaluation: takes an expression of a problem, and gives its value as a function of the decisions.

Whatever reads no decision goes to the plain evaluator. The rest is walked here, one item at a time.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from ...grammar import syntax as ast
from ..evaluation import evaluator
from ..evaluation.environment import Decision, Function, Scope, free_names
from ..runtime import operators as ops
from ..runtime.builtins import BUILTINS, FOLDS
from ..runtime.values import Map, Row, Set, Value
from . import guarded_values as unions
from . import symbolic_ops as rules
from . import terms
from .guarded_values import OPEN, Choice, Collection, Measure, Record, Symbolic, items_of, number, truth
from .terms import ONE, ZERO, Term, all_of, any_of

Locals = dict[str, Symbolic]  # The names that hold open values. All others are in the plain scope.


class Environment:
    def __init__(self, scope: Scope, unknown: Locals) -> None:
        self.scope, self.unknown = scope, unknown

    def copy(self) -> "Environment":
        return Environment(dict(self.scope), dict(self.unknown))

    def put(self, name: str, value: Symbolic) -> None:
        if isinstance(value, OPEN):
            self.unknown[name] = value
        else:
            self.scope[name] = value
            self.unknown.pop(name, None)

    def bind(self, pattern: ast.Pattern, value: Symbolic) -> None:
        if pattern.name is not None:
            self.put(pattern.name, value)
            return
        length = len(pattern.parts)
        if not isinstance(value, OPEN):
            parts: Sequence[Symbolic] = ops.unpack(value, length)
        else:  # With another length the state is no solution.
            parts = [unions.settled(rules.index(value, place)) for place in range(1, length + 1)]
        for part, item in zip(pattern.parts, parts):
            self.bind(part, item)

    def is_known(self, node: ast.Node) -> bool:
        for name in free_names(node):
            meaning = self.scope.get(name)
            if (
                name in self.unknown
                or type(meaning) is Decision
                or (type(meaning) is Function and meaning.reads_decisions)
            ):
                return False
        return True


Binding = tuple[Term, Environment, tuple[Symbolic, ...]]  # Whether it counts, its names, and each binder's item.


class Translator:
    """Unless `keeps_order`, sets may be in another order than the evaluator's: see `is_exact`."""

    def __init__(self, decisions: Mapping[str, Symbolic], keeps_order: bool) -> None:
        self.decisions = {name: unions.settled(value) for name, value in decisions.items()}
        self.keeps_order = keeps_order
        self._reordered = self._read_order = False
        self._memo: dict[Hashable, tuple[Symbolic, object]] = {}
        self._indexes: dict[int, tuple[Symbolic, dict[Value | None, list[tuple[Term, Symbolic]]]]] = {}

    @property
    def is_exact(self) -> bool:
        return not (self._reordered and self._read_order)

    def value(self, node: ast.Expr, names: Environment) -> Symbolic:
        if type(node) is ast.Name:
            return self._name(node, names)
        if type(node) is not ast.Call and type(node) is not ast.Comprehension:
            return self._value(node, names)
        read = [names.unknown.get(name) or names.scope.get(name) for name in free_names(node)]
        if (key := (id(node), *map(id, read))) not in self._memo:
            self._memo[key] = self._value(node, names), (node, read)  # Kept alive, so that no `id` is used again.
        return self._memo[key][0]

    def truth(self, node: ast.Expr, names: Environment) -> Term:
        return truth(self.value(node, names))

    def _value(self, node: ast.Expr, names: Environment) -> Symbolic:
        if names.is_known(node):
            return evaluator.evaluate(node, names.scope)
        value = self._open_value(node, names)
        if type(value) is Term:
            return value if value.coefs else value.const
        if isinstance(value, Collection) and value.pool is None:  # Its items may be listed case by case, in order.
            self._read_order |= any(_holds_collection(item) for _, item in value.items if isinstance(item, OPEN))
        return self._settled(value)

    def _settled(self, value: Symbolic) -> Symbolic:
        """A collection that turns out to be known goes to the plain evaluator, which may read it in order."""
        known = unions.settled(value)
        self._read_order |= self._reordered and isinstance(value, Collection) and known is not value
        return known

    def _open_value(self, node: ast.Expr, names: Environment) -> Symbolic:
        match node:
            case ast.Logic():
                return self._logic(node, names)
            case ast.Compare():
                return self._comparison(node, names)
            case ast.Call():
                return self._call(node, names)
            case ast.IfElse():
                condition = self.truth(node.condition, names)
                branches = [(condition, node.then), (~condition, node.otherwise)]
                return unions.merged(
                    [(guard, self.value(branch, names)) for guard, branch in branches if guard != ZERO]
                )
            case ast.Comprehension():
                listed = self._listed(node.generator, names)
                return listed if node.kind == "list" else self._as_set(listed)
        return self._applied(node, [self.value(each, names) for each in node.children() if isinstance(each, ast.Expr)])

    def _applied(self, node: ast.Expr, operands: list[Symbolic]) -> Symbolic:
        match node:
            case ast.Display(kind="tuple"):
                return Record(operands)
            case ast.Display():
                listed = Collection([(ONE, item) for item in operands])
                return listed if node.kind == "list" else self._as_set(listed)
            case ast.Index():
                self._read_order |= any(map(_holds_collection, operands))
                return unions.lifted(ops.sliced, *operands) if node.is_slice else rules.index(*operands)
            case ast.Field():
                return unions.lifted(lambda row: ops.field(row, node.name), *operands)
            case ast.Unary():
                return ~truth(operands[0]) if node.op == "not" else rules.arithmetic("-", 0, operands[0])
            case ast.Binary():
                return self._binary(node.op, *operands)
        raise unions.Unsupported(f"`{node.span.text}`")

    def _name(self, node: ast.Name, names: Environment) -> Symbolic:
        if node.id in names.unknown:
            return names.unknown[node.id]
        meaning = names.scope.get(node.id)
        if type(meaning) is Decision:
            return self.decisions[meaning.name]
        if type(meaning) is Function and meaning.reads_decisions:
            return self.value(meaning.body, Environment(meaning.scope, {}))
        return evaluator.evaluate(node, names.scope)

    def _logic(self, node: ast.Logic, names: Environment) -> Term:
        parts = []
        for place, operand in enumerate(node.operands):
            part = self.truth(operand, names)
            parts.append(part if node.op == "and" or (node.op == "implies" and not place) else ~part)
            if parts[-1] == ZERO:
                break
        return all_of(parts) if node.op == "and" else ~all_of(parts)

    def _comparison(self, node: ast.Compare, names: Environment) -> Term:
        left, links = self.value(node.operands[0], names), []
        for op, operand in zip(node.ops, node.operands[1:]):
            right = self.value(operand, names)
            self._read_order = self._read_order or _holds_list(left) or _holds_list(right)
            links.append(rules.compare(op, left, right))
            if not (links[-1].coefs or links[-1].const):
                break
            left = right
        return links[0] if len(links) == 1 else all_of(links)

    def _as_set(self, listed: Symbolic) -> Symbolic:
        if isinstance(known := self._settled(listed), tuple):
            return Set(known)
        items = unions.known_items(listed)
        self._read_order |= any(_holds_set(item) for _, item in items)  # Equal sets may differ in order.
        result = unions.distinct(items, self.keeps_order)
        self._reordered |= len(result.items) < len(items)
        return result

    def _binary(self, op: str, left: Symbolic, right: Symbolic) -> Symbolic:
        if not isinstance(left, OPEN) and not isinstance(right, OPEN):
            return ops.BINARY[op](left, right)
        if not rules.is_collection(left):
            return rules.arithmetic(op, left, right)
        if op == "-" and rules.may_be_map(left):
            return unions.lifted(ops.subtract, left, right)
        if op in ("+", "|"):
            joined = Collection([*items_of(left), *items_of(right)])
            return joined if op == "+" else self._as_set(joined)
        test = "in" if op == "&" else "not in"
        kept = Collection([(all_of([guard, rules.compare(test, x, right)]), x) for guard, x in items_of(left)])
        return Collection(kept.items, True) if rules.is_set(left) else self._as_set(kept)

    def bindings(self, node: ast.Generator, names: Environment, only: Sequence[Value | None] = ()) -> Iterator[Binding]:
        """Each combination that may count. With `only`, it may leave out those at other items than these."""
        for guard, inner, items in self._bound(node.binders, (ONE, names, ()), only):
            if node.condition and inner.is_known(node.condition):
                if evaluator.holds(node.condition, inner.scope):
                    yield guard, inner, items
                continue
            if node.condition:
                guard = all_of([guard, self.truth(node.condition, inner)])
            if guard != ZERO:
                yield guard, inner, items

    def _bound(self, binders: Sequence[ast.Binder], outer: Binding, only: Sequence[Value | None]) -> Iterator[Binding]:
        source, inner = self.value(binders[0].source, outer[1]), outer[1].copy()
        for guard, item in self._items(source, only[0] if only else None):
            if guard is ONE or guard != ZERO:
                inner.bind(binders[0].pattern, item)
                here = guard if outer[0] is ONE else all_of([outer[0], guard])
                binding = here, inner, (*outer[2], item)
                yield from self._bound(binders[1:], binding, only[1:]) if len(binders) > 1 else (binding,)

    def _items(self, source: Symbolic, wanted: Value | None) -> Sequence[tuple[Term, Symbolic]]:
        if wanted is None:
            return items_of(source)
        if isinstance(source, Set) and source.has_rows == isinstance(wanted, Row):
            return [(ONE, source[at]) for at in [source.position(wanted)] if at >= 0]
        if id(source) not in self._indexes:
            self._indexes[id(source)] = source, {}
            for guard, item in items_of(source):
                self._indexes[id(source)][1].setdefault(None if isinstance(item, OPEN) else item, []).append(
                    (guard, item)
                )
        index = self._indexes[id(source)][1]
        return index.get(wanted, []) + index.get(None, [])

    def _listed(self, node: ast.Generator, names: Environment) -> Collection:
        return Collection([(guard, self.value(node.body, inner)) for guard, inner, _ in self.bindings(node, names)])

    def _call(self, node: ast.Call, names: Environment) -> Symbolic:
        meaning, name = names.scope.get(node.function), node.function
        is_own = type(meaning) is Function and meaning.parameters is not None
        if node.callee is not None and not any(isinstance(each, ast.Generator) for each in node.arguments):
            function = evaluator.named_function(node, names.scope)
            return unions.lifted(function, *(self.value(argument, names) for argument in node.arguments))
        if not is_own and name not in BUILTINS:
            raise unions.Unsupported(f"`{name}`")
        if node.arguments and isinstance(generator := node.arguments[0], ast.Generator):
            if not is_own and name in evaluator.AGGREGATES:
                return self._aggregate(name, generator, names)
            arguments = [self._settled(self._listed(generator, names))]
        else:
            arguments = [self.value(argument, names) for argument in node.arguments]
        if type(meaning) is not Function or meaning.parameters is None:
            return self._builtin(name, arguments)
        inner = Environment(dict(meaning.scope), {})
        for parameter, argument in zip(meaning.parameters, arguments):
            inner.put(parameter, argument)
        return self.value(meaning.body, inner)

    def _aggregate(self, name: str, node: ast.Generator, names: Environment) -> Symbolic:
        keys: list[tuple[Term, Symbolic]] = []
        items: list[Symbolic] = []
        for guard, inner, at in self.bindings(node, names):
            keys.append((guard, self.value(node.body, inner)))
            item = at[0] if len(at) == 1 else unions.settled(Record(at))
            items.append(item if name.startswith("arg") else keys[-1][1])
        if name in FOLDS:
            return rules.fold(name, keys)
        self._read_order |= name not in ("min", "max")
        if name == "argsort":
            return rules.sorted_by(keys, items)
        default = items[0] if items else 0  # Without one, having no item is an error.
        if node.default is not None and any_of(guard for guard, _ in keys) != ONE:
            default = self.value(node.default, names)
        return rules.extreme(name, [(guard, 0) for guard, _ in keys] if name == "first" else keys, items, default)

    def _builtin(self, name: str, arguments: list[Symbolic]) -> Symbolic:
        first = arguments[0]
        if unions.all_known(arguments):
            return BUILTINS[name](*arguments)
        if name in FOLDS:
            return rules.fold(name, rules.members(first))
        if name in ("min", "max"):
            keys = rules.members(first) if len(arguments) == 1 else [(ONE, each) for each in arguments]
            return rules.extreme(name, keys, [key for _, key in keys], keys[0][1] if keys else 0)
        if name == "abs" and not isinstance(first, Choice):
            return terms.maximum([(ONE, number(first)), (ONE, -number(first))])
        if name in ("floor", "ceil") and not isinstance(first, Choice):
            return terms.floor(number(first)) if name == "floor" else -terms.floor(-number(first))
        if name in ("forest", "acyclic", "connects", "degree", "neighbors", *rules.MEASURES):
            return self._on_graph(name, *arguments)
        self._read_order |= any(map(_holds_collection, arguments))
        if name == "first" and (items := items_of(first)):
            return rules.extreme(name, [(guard, 0) for guard, _ in items], [item for _, item in items], items[0][1])
        return rules.circuit(first) if name == "circuit" else unions.lifted(BUILTINS[name], *arguments)

    def _on_graph(self, name: str, graph: Symbolic, *others: Symbolic) -> Symbolic:
        edges = rules.edges_of(graph)
        self._read_order |= name == "neighbors"
        if name == "connects":
            return rules.connects(edges, unions.known_items(others[0]))
        if not unions.all_known(others):
            place = [isinstance(each, OPEN) for each in others].index(True)
            return unions.by_cases(lambda *known: self._on_graph(name, graph, *known), others, place)
        if name in ("degree", "neighbors"):
            ends = [(guard, v) for guard, pair in edges for u, v in (pair, pair[::-1]) if u == others[0]]
            return rules.fold("count", ends) if name == "degree" else unions.distinct(ends, True)
        measure = Measure(name, edges, tuple(others))
        return measure if name in rules.MEASURES else measure.at_least(1)


def _holds_set(value: Value) -> bool:
    return isinstance(value, Set | Map) or (isinstance(value, tuple) and any(map(_holds_set, value)))


def _holds_list(value: Symbolic) -> bool:
    return isinstance(value, OPEN) and not rules.is_set(value) and _holds_collection(value)


def _holds_collection(value: Symbolic) -> bool:
    if isinstance(value, Choice):
        return any(_holds_collection(each) for _, each in value.cases)
    return any(map(_holds_collection, value.parts)) if isinstance(value, Record) else isinstance(value, Collection)
