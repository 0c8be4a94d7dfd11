"""Checks variables, loops, branches, functions and the steps of proofs: all steps that need no problem.

A variable may hold values of several types. Its static type is the join of all that it is given, found by iterating to
a fixed point, so an error is reported only where no value of the variable could serve.
"""

from collections.abc import Sequence
from dataclasses import replace

from ...grammar import syntax as s
from ...grammar.errors import suggest
from . import members
from . import operator_types as operators
from .inference import check, enter, infer
from .name_lookup import mention_member
from .references import loop_head
from .static_scope import (
    DECISIONS,
    GREEDY,
    OUTER_VARIABLES,
    OUTSIDE_PROBLEMS,
    RELAXED,
    VARIABLES,
    Binding,
    Findings,
    Scope,
)
from .static_types import NUMBER, TRUTH, UNKNOWN, StaticType, join

AFTER_RELAX = frozenset({RELAXED, "LP"})
# What a `let` function may read. These abilities are demanded where it is called.
_READ_WHEN_CALLED = frozenset({DECISIONS, VARIABLES, GREEDY, *AFTER_RELAX})
_CONSTANT_ROLES = {"given": "a given", "let": "a constant", "parameter": "a parameter", "function": "a function"}


class ProgramRules:
    def __init__(self) -> None:
        self._types: dict[s.Node, StaticType] = {}  # Of each variable, by its declaration.
        self._enclosing: list[s.Node] = []

    def check_all(self, steps: Sequence[s.Node], scope: Scope) -> None:
        earlier = None
        while earlier != self._types and any(isinstance(step, s.Var | s.Unpack) for step in s.steps_within(steps)):
            earlier = dict(self._types)
            self._start()
            self._steps(steps, replace(scope, findings=Findings(), names=dict(scope.names), ghost_only={}))
        self._start()
        self._steps(steps, scope)

    def _start(self) -> None:
        """A pass over the steps begins."""

    def _steps(self, steps: Sequence[s.Node], scope: Scope) -> None:
        for step in steps:
            if isinstance(step, s.Let | s.Var | s.Unpack | s.Function):
                self._declaration(step, scope)
            elif isinstance(step, s.Assign | s.Update):
                self._change(step, scope)
            elif isinstance(step, s.For | s.While | s.If | s.Jump | s.Return):
                self._control(step, scope)
            elif isinstance(step, s.Invariant | s.Decreases | s.Show | s.UseLemma):
                self._proof(step, scope)
            elif self._innermost(s.Function):
                fix = "return a value, and take this step in the algorithm"
                scope.fail("a function changes nothing outside itself, so this step cannot stand in one", step, fix)
            else:
                self._algorithm_step(step, scope)

    def _algorithm_step(self, step: s.Node, scope: Scope) -> None:
        raise NotImplementedError

    def _innermost(self, *kinds: type[s.Node]) -> s.Node | None:
        return next((step for step in reversed(self._enclosing) if isinstance(step, kinds)), None)

    def _block(self, owner: s.Node, steps: Sequence[s.Node], start: Scope, outer: Scope) -> None:
        inner = start.child(members=(*steps, *outer.members))
        self._enclosing.append(owner)
        self._steps(steps, inner)
        self._enclosing.pop()
        outer.allows |= inner.allows & AFTER_RELAX

    # Declarations

    def _declaration(self, step: s.Let | s.Var | s.Unpack | s.Function, scope: Scope) -> None:
        if isinstance(step, s.Let):
            members.let(step, scope, () if step.parameters is None else _READ_WHEN_CALLED)
        elif isinstance(step, s.Var):
            inner, axes = enter(step.binders, scope, "an axis")
            kind = members.indexed(axes, infer(step.value, inner))
            members.declare(step, self._variable(step.name, kind, step), scope)
        elif isinstance(step, s.Unpack):
            parts = scope.child()
            operators.bind(step.pattern, infer(step.value, scope), parts)
            for part in parts.names.values():
                if step.kind == "let":
                    scope.declare(replace(part, role="let"))
                else:
                    scope.declare(self._variable(part.name, part.kind, part.node))
        else:
            self._function(step, scope)

    def _variable(self, name: str, kind: StaticType, node: s.Node) -> Binding:
        self._widen(node, kind)
        return Binding(name, "variable", self._types[node], node, frozenset({VARIABLES}))

    def _widen(self, variable: s.Node, kind: StaticType) -> None:
        self._types[variable] = replace(join([self._types.get(variable, kind), kind]), varies=False)

    def _function(self, step: s.Function, scope: Scope) -> None:
        members.declare(step, Binding(step.name, "function", UNKNOWN, step), scope)
        visible = {binding.name: binding for binding in reversed(list(scope.bindings()))}
        barred = {
            name: replace(binding, needs=frozenset({OUTER_VARIABLES}))
            for name, binding in visible.items()
            if VARIABLES in binding.needs
        }
        allows = scope.allows & {OUTSIDE_PROBLEMS, "OPT"} | {VARIABLES}
        inner = scope.child(names=barred, place="a function", allows=allows, used=set(), ghost_only=None).child()
        for name in step.parameters:
            inner.declare(Binding(name, "parameter", UNKNOWN, step))
        self._loop(step, inner, inner.child(), inner)
        if not _returns(step.steps):
            scope.fail(f"`{step.name}` may end without a value", step, "end it with `return …`")
        needs = frozenset(inner.used & {OUTSIDE_PROBLEMS})
        scope.used |= needs
        scope.names[step.name] = Binding(step.name, "function", UNKNOWN, step, needs)

    # Updates

    def _change(self, step: s.Assign | s.Update, scope: Scope) -> None:
        target = self._target(step, scope)
        if target is None:
            return
        mention_member(step, target, scope)
        if isinstance(step, s.Update):
            self._update(step, target, scope)
        elif target.role == "decision":
            members.expect_entries(step, target, scope)
        elif step.binders and target.kind.is_scalar:
            scope.fail(f"`{target.name}` has no axes", step.binders[0], f"write `{target.name} = …`")
        else:
            kind = infer(step.value, enter(step.binders, scope, "an axis")[0])
            self._widen(target.node, _with_entry(target.kind, [len(step.binders)] if step.binders else [], kind))

    def _target(self, step: s.Assign | s.Update, scope: Scope) -> Binding | None:
        name, found = step.target, scope.find(step.target)
        is_variable = found is not None and found.role == "variable"
        if found and self._innermost(s.Function) and (found.role == "decision" or OUTER_VARIABLES in found.needs):
            scope.fail(
                f"a function changes nothing outside itself, so it cannot change `{name}`", step, "return a value"
            )
            return None
        if found and not is_variable and found.role != "decision" and isinstance(step, s.Update):
            what = _CONSTANT_ROLES.get(found.role, "bound by a pattern")
            fix = "declare it with `var`" if found.role == "let" else f"copy it into a variable: `var copy = {name}`"
            scope.fail(f"`{name}` is {what}, so it cannot change", step, fix)
            return None
        if self._innermost(s.Function) and not is_variable:
            return ProgramRules._decision(self, step, scope)
        return found if is_variable else self._decision(step, scope)

    def _decision(self, step: s.Assign | s.Update | s.Draw | s.Greedily, scope: Scope) -> Binding | None:
        known = [binding.name for binding in scope.bindings() if binding.role in ("variable", "decision")]
        fix = suggest(step.target, known) or f"declare it first: `var {step.target} = …`"
        scope.fail(f"`{step.target}` is not a variable or a decision", step, fix)
        return None

    def _update(self, step: s.Update, target: Binding, scope: Scope) -> None:
        errors = len(scope.findings.errors)
        place: s.Expr = s.Name(step.span, step.target)
        old = target.kind
        for indices in step.subscripts:
            place = s.Index(step.span, place, indices)
            old = operators.index(place, old, [infer(index, scope) for index in indices], scope)
        new = infer(step.value, scope)
        if step.op == "+=" and old.shape == "list" and (new.is_scalar or new.shape in ("set", "tuple", "row")):
            scope.fail(f"`+=` joins lists, but this is {new}", step.value, f"write `[{step.value.span.text}]`")
        elif step.op != "=":
            new = operators.binary(s.Binary(step.span, step.op[0], place, step.value), old, new, scope)
        if len(scope.findings.errors) > errors:
            return
        if target.role == "decision":
            members.expect_data(new, old, step.value, target.name, scope)
        else:
            self._widen(target.node, _with_entry(target.kind, [len(each) for each in step.subscripts], new))

    # Control flow

    def _control(self, step: s.For | s.While | s.If | s.Jump | s.Return, scope: Scope) -> None:
        if isinstance(step, s.For):
            head = scope.child()
            body, (source,) = enter([step.binder], head, "`for`")
            declared = scope.find("done")
            if declared is None or isinstance(declared.node, s.For):
                head.declare(Binding("done", "local", StaticType("set", source.item), step))
            self._loop(step, body, scope, head)
        elif isinstance(step, s.While):
            check(step.condition, TRUTH, scope, "`while`")
            self._loop(step, scope, scope, scope)
        elif isinstance(step, s.If):
            check(step.condition, TRUTH, scope, "`if`")
            start = scope.child()
            for block in (step.then, step.otherwise):
                self._block(step, block, start, scope)
        elif isinstance(step, s.Return):
            infer(step.value, scope)
            if not self._innermost(s.Function):
                fix = "leave it out: the decisions, as the last step leaves them, are the result"
                scope.fail("`return` stands only in a function", step, fix)
        else:
            self._jump(step, scope)

    def _jump(self, step: s.Jump, scope: Scope) -> None:
        owner = self._innermost(s.For, s.While, s.Function, s.Guess, s.Greedily)
        if isinstance(owner, s.Guess | s.Greedily):
            scope.fail(f"`{step.kind}` cannot leave a `{type(owner).__name__.lower()}`", step)
        elif not isinstance(owner, s.For | s.While):
            scope.fail(f"`{step.kind}` stands only in a `for` or a `while`", step)

    def _loop(self, owner: s.For | s.While | s.Greedily | s.Function, body: Scope, outer: Scope, head: Scope) -> None:
        """`head` is the scope of the invariants, which hold between rounds and so cannot read a round's item."""
        claims, rest = loop_head(owner.steps)
        for step in claims:
            if isinstance(step, s.Invariant) and not isinstance(owner, s.Function):
                check(step.claim, TRUTH, head, "`invariant`")
            elif isinstance(step, s.Decreases) and isinstance(owner, s.While | s.Function):
                check(step.value, NUMBER, head, "`decreases`")
            else:
                self._proof(step, head)
        self._block(owner, rest, body, outer)

    def _proof(self, step: s.Invariant | s.Decreases | s.Show | s.UseLemma, scope: Scope) -> None:
        if isinstance(step, s.Show):
            check(step.claim, TRUTH, scope, "`show`")
        elif isinstance(step, s.UseLemma):
            members.use_lemma(step, scope)
        elif isinstance(step, s.Invariant):
            scope.fail("an `invariant` stands at the head of a loop's body", step, "for a claim here, write `show`")
        else:
            scope.fail("`decreases` stands at the head of a `while` or of a function", step)


def _with_entry(whole: StaticType, counts: Sequence[int], entry: StaticType) -> StaticType:
    """The type of a value after one entry is set. `counts` has the number of indices in each pair of brackets."""
    if not counts:
        return entry
    if (whole.shape == "indexed" and counts[0] == len(whole.parts)) or (whole.shape == "list" and counts[0] == 1):
        return replace(whole, inner=_with_entry(whole.inner or UNKNOWN, counts[1:], entry))
    return whole if whole.shape == "map" else UNKNOWN


def _returns(steps: Sequence[s.Node]) -> bool:
    """Whether no path runs off the end of these steps."""
    for step in steps:
        if isinstance(step, s.Return) or (isinstance(step, s.If) and _returns(step.then) and _returns(step.otherwise)):
            return True
        is_endless = isinstance(step, s.While) and isinstance(step.condition, s.Constant) and step.condition.value
        if isinstance(step, s.While) and is_endless and not _breaks(step.steps):
            return True
    return False


def _breaks(steps: Sequence[s.Node]) -> bool:
    return any(
        _breaks((*step.then, *step.otherwise)) if isinstance(step, s.If) else getattr(step, "kind", None) == "break"
        for step in steps
    )
