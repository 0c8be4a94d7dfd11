"""The rules for `function`. A call runs the body in place. A recursion is proved by induction on its measure.

Its body is run on any arguments with which it may be reached. There each inner call must lower the measure. Where the
arguments are scalars, the result is a symbol that equals the body on all of them.
"""

from collections.abc import Callable, Sequence
from functools import partial

from ....compiler.typecheck.references import loop_head
from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.logic_terms import BOOL, FALSE, NUMBERS, ONE, TRUE, ZERO, Symbol, Term, Unsupported
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.abstract_values import Value
from ..semantics.expression_terms import Cell, Env, Routine, Scope, Translator, function_names
from ..semantics.obligations import Proposal
from .execution import Execution, Exit, beyond

_MOST_WIDENINGS = 5


class _Retry(Exception):
    """An argument or the result has a wider type than was assumed."""


def _calls_itself(function: ast.Function) -> bool:
    calls = (node for node in function.walk() if isinstance(node, ast.Call))
    return any(call.function == function.name or (call.callee and call.callee.target is function) for call in calls)


class _Function:
    def __init__(self, run: Execution, function: ast.Function, scope: Scope) -> None:
        self.run, self.log, self.translator, self.function = run, run.log, run.translator, function
        self.scope = {**scope, **function_names(function.name, Routine(self.call))}
        self.head, self.body = loop_head(function.steps)
        self.outer = tuple(self.log.parameters)
        self.inner_call: Callable[[ast.Call, Sequence[Value]], Value] | None = None
        self.symbols: dict[object, Symbol] = {}
        self.shapes: tuple[Value, ...] = ()
        self.result: Value | None = None

    def call(self, node: ast.Call, caller: Env) -> Value:
        arguments = tuple(self.run.stored(Cell(""), self.translator.assigned(x, caller), x) for x in node.arguments)
        if self.inner_call is not None:
            return self.inner_call(node, arguments)
        run = self.run
        saved = run.later, run.pending, self.log.state
        try:
            return self._recursively(node, arguments) if _calls_itself(self.function) else self._evaluate(arguments)
        finally:
            run.later, run.pending, self.log.state = saved

    def _env(self, arguments: Sequence[Value]) -> Env:
        return Env({**self.scope, **dict(zip(self.function.parameters, arguments))}, {})

    def _evaluate(self, arguments: Sequence[Value]) -> Value:
        run, start, escapes = self.run, self.log.path, len(self.run.escapes)
        for measure in (each for each in self.head if isinstance(each, ast.Decreases) and self.inner_call is None):
            self.translator.number(measure.value, self._env(arguments))
        self.log.path = TRUE if start is FALSE else start  # A dead call still needs a value, and proves nothing.
        checking, mark = self.log.checking, self.log.mark()
        try:
            run.block(self.body, self._env(arguments))
        finally:
            returns = run.caught(escapes, Exit.RETURN)
            if start is FALSE:
                self.log.roll_back(mark)
            self.log.path, self.log.checking = start, checking
        if not returns:
            raise Unsupported("this function never returns")
        result = returns[-1].value
        for each in reversed(returns[:-1]):
            result = values.choose(beyond(each.path, start), each.value, result)
        return result

    def _recursively(self, node: ast.Call, arguments: tuple[Value, ...]) -> Value:
        log, mark, checking = self.log, self.log.mark(), self.log.checking
        self.shapes, self.result, log.checking = arguments, self._first_result(arguments), True
        try:
            for _ in range(_MOST_WIDENINGS):
                try:
                    self._induction(node, arguments)
                    break
                except _Retry:
                    log.roll_back(mark)
            else:
                raise Unsupported("the type of an argument or of the result keeps changing")
        finally:
            self.inner_call, log.checking = None, checking
        if not checking:
            log.roll_back(mark)
        return self._result_at(arguments)

    def _first_result(self, arguments: Sequence[Value]) -> Value:
        """Something of the type of the first `return` that needs no inner call."""
        names = {self.function.name, f"function {self.function.name}"}
        for step in ast.steps_within(self.body):
            if isinstance(step, ast.Return) and not any(getattr(n, "function", "") in names for n in step.walk()):
                mark = self.log.mark()
                try:
                    with self.log.unchecked():
                        return self.translator.assigned(step.value, self._env(arguments))
                except Unsupported:
                    continue
                finally:
                    self.log.roll_back(mark)
        return ZERO

    @property
    def _is_scalar(self) -> bool:
        return all(isinstance(each, Term) and each.sort is not BOOL for each in self.shapes)

    def _result_at(self, arguments: Sequence[Value]) -> Value:
        assert self.result is not None
        name, log = self.function.name, self.log
        found: Value
        if self._is_scalar and isinstance(self.result, Term):
            key = values.type_of((*self.shapes, self.result))
            if key not in self.symbols:
                self.symbols[key] = log.symbol(name, self.result.sort)
            found = terms.apply(self.symbols[key], *self.outer, *values.leaves(tuple(arguments)))
        elif log.checking:
            found = types.like(log, name, self.result)
        else:
            raise Unsupported("this recursive function is covered only in a step or a claim of its own")
        if log.checking and (proposal := self._sign) is not None and isinstance(found, Term):
            log.assume(found >= ZERO, f"the proposed `{proposal.text}`", proposal)
        return found

    @property
    def _sign(self) -> Proposal | None:
        is_number = isinstance(self.result, Term) and self.result.sort in NUMBERS
        return (
            Proposal(self.function, f"{self.function.name}(…) >= 0")
            if is_number and self.run.advice.proposing
            else None
        )

    def _widen(self, old: Value, new: Value) -> Value:
        wider = values.choose(self.log.new("either", BOOL), new, old)
        return old if values.type_of(wider) == values.type_of(old) else wider

    def _induction(self, node: ast.Call, arguments: tuple[Value, ...]) -> None:
        calls = (each for line in self.head for each in line.walk() if isinstance(each, ast.Call))
        if any(each.function == self.function.name for each in calls):
            raise Unsupported("a measure that calls its own function is not covered")
        log, function = self.log, self.function
        starts = {f"{name}_at_start": value for name, value in zip(function.parameters, arguments)}
        cells = [Cell(name) for name in function.parameters]
        guesses = self.run.advice.invariants(function, self._env(arguments).naming(starts), cells, ())
        reached = log.symbol(f"{function.name} is called", BOOL)
        outer = tuple(log.parameters)

        def preconditions(at: Sequence[Value]) -> list[tuple[Proposal, Term | None]]:
            env = self._env(at).naming(starts)
            return [(Proposal(node, one_line(each.claim)), self._truth(each.claim, env)) for each in guesses]

        def enter(call: ast.Call, at: Sequence[Value]) -> None:
            for proposal, formula in preconditions(at):
                title = f"the proposed `{proposal.text}` holds at `{one_line(call)}`"
                log.require(FALSE if formula is None else formula, call, title, proposal)
            if self._is_scalar:
                log.assume(terms.apply(reached, *outer, *values.leaves(tuple(at))), f"`{one_line(call)}` is called")

        enter(node, arguments)
        mark = log.mark()
        sorts = [each.sort for each in self.shapes if isinstance(each, Term)] if self._is_scalar else []
        variables = values.new_variables(sorts, log.parameters)
        with log.binding(variables, terms.apply(reached, *outer, *variables), "argument"):
            log.parameters.update(zip(variables, function.parameters))
            here: tuple[Value, ...] = variables
            here = here or tuple(types.like(log, n, x) for n, x in zip(function.parameters, self.shapes))
            for proposal, formula in preconditions(here):
                log.assume(TRUE if formula is None else formula, f"the proposed `{proposal.text}`", proposal)
            for measure in (each for each in self.head if isinstance(each, ast.Decreases)):
                self.translator.number(measure.value, self._env(here))
            self.inner_call = partial(self._inner_call, here, enter)
            self._conclude(here, self._evaluate(here))
        if not self._is_scalar:
            log.forget(mark)

    def _truth(self, claim: ast.Expr, env: Env) -> Term | None:
        mark = self.log.mark()
        try:
            with self.log.unchecked():
                return self.translator.truth(claim, env)
        except Unsupported:
            return None
        finally:
            self.log.roll_back(mark)

    def _conclude(self, here: Sequence[Value], body: Value) -> None:
        assert self.result is not None
        if (wider := self._widen(self.result, body)) is not self.result:
            self.result = wider
            raise _Retry
        if (proposal := self._sign) is not None:
            goal = self.translator.as_number(body, self.function) >= ZERO
            self.log.require(goal, self.function, f"the proposed `{proposal.text}`", proposal)
        if self._is_scalar and isinstance(self.result, Term):
            self.log.assume(values.equal(self._result_at(here), body), f"the definition of `{self.function.name}`")

    def _inner_call(
        self,
        here: Sequence[Value],
        enter: Callable[[ast.Call, Sequence[Value]], None],
        node: ast.Call,
        arguments: Sequence[Value],
    ) -> Value:
        wider = tuple(map(self._widen, self.shapes, arguments))
        if wider != self.shapes:
            self.shapes = wider
            raise _Retry
        if any(values.holds_map(each) and each != same for each, same in zip(arguments, here)):
            raise Unsupported("a recursive function that passes on another map is not covered")
        if not self.log.checking:
            raise Unsupported("an invariant that calls the function around it is not covered")
        enter(node, arguments)
        written = [each.value for each in self.head if isinstance(each, ast.Decreases)]
        cells = [Cell(name) for name in self.function.parameters]
        goals = {}
        for measure in written or self.run.advice.measures(self.function, self._env(here), cells)[:1]:
            old, new = (self.translator.number(measure, self._env(at)) for at in (here, arguments))
            goals[f"`decreases {one_line(measure)}`"] = (old >= ZERO) & (new <= old - ONE)
        self.log.require(
            terms.all_of(goals.values()) if goals else FALSE,
            node,
            f"`{one_line(node)}` lowers {' and '.join(goals) or 'a `decreases`, which the function lacks'}",
        )
        return self._result_at(arguments)


class FileFunctions:
    """Calls of the functions that a file declares. They read nothing but their arguments."""

    def __init__(self) -> None:
        self.run: Execution | None = None
        self._known: dict[ast.Function, _Function] = {}

    def call(self, _: Translator, node: ast.Call, env: Env) -> Value:
        assert node.callee is not None and self.run is not None
        function = node.callee.target
        if function not in self._known:
            self._known[function] = _Function(self.run, function, {})
            self._known[function].outer = ()
        return self._known[function].call(node, env)


def _define(run: Execution, step: ast.Function, env: Env) -> Env:
    return env.naming(function_names(step.name, Routine(_Function(run, step, env.scope).call)))


def install(run: Execution) -> None:
    run.add(ast.Function, _define)
