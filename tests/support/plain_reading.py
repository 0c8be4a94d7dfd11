"""The steps of programs, read straight from the syntax tree: no generated code, no change in place and no memo.

Expressions go through the evaluator. Ghost claims are passed over, and so this is what a plain run must compute.
"""

from approxspec.backends.registry import lookup
from approxspec.compiler.evaluation.environment import FUNCTIONS, STATE, Deferred, Form, Function
from approxspec.compiler.evaluation.evaluator import bind, bindings, define, evaluate, holds
from approxspec.compiler.runtime import operators as ops
from approxspec.compiler.runtime.values import Keys, List, Map, Permutation, Set
from approxspec.compiler.typecheck.ghosts import ghosts_of
from approxspec.grammar import syntax as s
from approxspec.grammar.errors import SpecError


class TooLong(Exception):
    """The reading was given up."""


class _Leaves(Exception):
    def __init__(self, kind, value=None):
        self.kind, self.value = kind, value


class _Variable:
    def __init__(self, value, is_table=False):
        self.value, self.is_table = value, is_table

    def __call__(self, _):
        return self.value


def read(algorithm, data, most_steps=20_000):
    """The decisions at the end, and the scope in which the algorithm's names can be evaluated."""
    state, objective = data.initial_state(), data.problem.objective
    scope = {"ALG": Function(None, objective.value, data.scope, True) if objective else 0}
    scope |= {**data.scope, STATE: state, FUNCTIONS: lookup}
    reader = _Reader(data, state, most_steps)
    reader.add_file_functions(algorithm, scope)
    reader.ghosts |= ghosts_of(algorithm).steps
    reader.block(algorithm.steps, scope)
    return state, scope


def replaced(whole, path, op, value, is_table=False):
    """A copy of a value, with one entry changed."""
    if not path:
        return value if op == "=" else ops.BINARY[op[0]](whole, value)
    key, *deeper = path
    ops.assigned(value)
    if isinstance(whole, List):
        old, at = ops.index(whole, key[0]), ops.whole(key[0])
        new = replaced(old, [key[1:], *deeper] if key[1:] else deeper, op, value)
        return List((*whole[: at - 1], new, *whole[at:]))
    whole = Map.of({}) if whole == Set() else whole
    if not isinstance(whole, Map) or isinstance(whole, Permutation):
        raise SpecError("this has no entries that can change")
    at, cells = whole.keys.position(key), list(whole.cells)
    if at >= 0:
        cells[at] = replaced(cells[at], deeper, op, value)
        return Map(whole.keys, cells)
    if is_table or deeper or op != "=" or len(whole.keys.axes) > 1:
        raise ops.out_of_range(key)
    key = tuple(map(ops.assigned, key))
    return Map.of({**dict(whole.entries()), key[0] if len(key) == 1 else key: value})


class _Reader:
    def __init__(self, data, state, most_steps):
        self.data, self.state, self.left, self.ghosts = data, state, most_steps, set()

    def add_file_functions(self, item, scope):
        for node in item.walk():
            if isinstance(node, s.Call) and node.callee:
                function, own = node.callee.target, {FUNCTIONS: lookup}
                self.ghosts |= ghosts_of(function).steps
                self.add_file_functions(function, own)
                self.Function(function, own)
                scope[node.function] = own[function.name]

    def block(self, steps, scope):
        for step in steps:
            self.tick()
            if step not in self.ghosts:
                getattr(self, type(step).__name__)(step, scope)

    def tick(self):
        self.left -= 1
        if self.left < 0:
            raise TooLong

    def Let(self, step, scope):
        define(step, scope)

    def Assume(self, step, scope):
        if not holds(step.condition, scope):
            raise SpecError("the algorithm does not apply")

    def Var(self, step, scope):
        value = self.table(step, dict(scope)) if step.binders else evaluate(step.value, scope)
        scope[step.name] = Deferred(_Variable(value, bool(step.binders)))

    def table(self, step, scope):
        entries = {key: evaluate(step.value, scope) for key in bindings(step.binders, scope)}
        axes = [Set(key[at] for key in entries) for at in range(len(step.binders))]
        keys = Keys(axes)
        if keys.size == len(entries):
            return Map(keys, [entries[key] for key in keys])
        return Map.of(entries)

    def Unpack(self, step, scope):
        bind(step.pattern, evaluate(step.value, scope), scope)
        for name in step.pattern.names() if step.kind == "var" else ():
            scope[name] = Deferred(_Variable(scope[name]))

    def Update(self, step, scope):
        path = [tuple(evaluate(index, scope) for index in indices) for indices in step.subscripts]
        self.change(step.target, path, step.op, evaluate(step.value, scope), scope)

    def Assign(self, step, scope):
        for key in bindings(step.binders, inner := dict(scope)):
            self.change(step.target, [key] if key else [], "=", evaluate(step.value, inner), scope)

    def change(self, name, path, op, value, scope):
        variable = getattr(scope[name], "read", None)
        if isinstance(variable, _Variable):
            variable.value = replaced(variable.value, path, op, value, variable.is_table)
            return
        domain, new = self.data.domains[name], replaced(self.state[name], path, op, value, True)
        if not path:
            self.state[name] = domain.validated(new)
            return
        at = domain.keys.position(path[0])
        new.cells[at] = domain.validated_cell(at, new.cells[at], None)
        self.state[name] = new

    def If(self, step, scope):
        self.block(step.then if holds(step.condition, scope) else step.otherwise, dict(scope))

    def For(self, step, scope):
        for _ in bindings([step.binder], inner := dict(scope)):
            if not self.goes_on(step, dict(inner)):
                break

    def While(self, step, scope):
        while holds(step.condition, scope) and self.goes_on(step, dict(scope)):
            self.tick()

    def goes_on(self, loop, scope):
        try:
            self.block(loop.steps, scope)
        except _Leaves as leaving:
            if leaving.kind == "return":
                raise
            return leaving.kind == "continue"
        return True

    def Jump(self, step, scope):
        raise _Leaves(step.kind)

    def Return(self, step, scope):
        raise _Leaves("return", evaluate(step.value, scope))

    def Function(self, step, scope):
        def call(node, caller):
            arguments = [evaluate(argument, caller) for argument in node.arguments]
            try:
                self.block(step.steps, own | dict(zip(step.parameters, arguments)))
            except _Leaves as leaving:
                return leaving.value
            except RecursionError:
                raise TooLong from None

        scope[step.name] = Form(call)
        own = dict(scope)
