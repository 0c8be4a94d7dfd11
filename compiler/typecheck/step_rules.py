"""Takes the steps of an algorithm, and checks those that need a problem, such as `relax`, `draw` and `greedily`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...grammar import syntax as s
from ...grammar.errors import suggest
from ..evaluation.environment import free_names
from . import members
from .inference import check, enter, in_relaxation, infer
from .name_lookup import name_span
from .operator_types import bind, counted
from .program_rules import AFTER_RELAX, ProgramRules
from .signatures import STEPS
from .static_scope import GREEDY, Binding, Scope
from .static_types import NAMED, NUMBER, TRUTH, UNKNOWN


@dataclass
class Checked:
    """What later items need to know of a declaration."""

    names: dict[str, Binding]
    # Of an algorithm: the problems whose relaxations it solves.
    relaxes: list[s.Problem] = field(default_factory=list)
    # Of a reduction: whether a guarantee speaks of an algorithm's outcome.
    needs_algorithm: bool = False


Known = Mapping[s.Node, Checked]


def relaxed_by(algorithm: s.Algorithm, known: Known) -> list[s.Problem]:
    problems = []
    for node in algorithm.walk():
        if isinstance(node, s.Invoke) and node.call.linked is None and node.call.name == "relax":
            problems.append((node.other or algorithm.problem).target)
        elif isinstance(node, s.Ref) and isinstance(node.linked, s.Algorithm):
            problems += known[node.linked].relaxes
    return list(dict.fromkeys(problems))


def seeing_relaxations(scope: Scope, problem: s.Problem, relaxed: Sequence[s.Problem], known: Known) -> Scope:
    labels = {row.label: row for each in relaxed or [problem] for row in each.all(s.Require) if row.label}
    others = {name: binding for each in relaxed if each is not problem for name, binding in known[each].names.items()}
    return scope.child(labels=labels, relaxations=others)


def call_algorithm(ref: s.Ref[s.Algorithm], scope: Scope, known: Known) -> None:
    parameters, names = ref.target.parameters, known[ref.target].names
    takes = {each.name: names[each.name].kind if each.name in names else UNKNOWN for each in parameters}
    members.arguments(ref, takes, [each.name for each in parameters if each.default is None], scope)


class Steps(ProgramRules):
    """Adds the steps that need a problem."""

    def __init__(self, problem: s.Problem, known: Known) -> None:
        super().__init__()
        self._problem = problem
        self._known = known
        self._may_have_drawn = False

    def _start(self) -> None:
        self._may_have_drawn = False

    def _algorithm_step(self, step: s.Node, scope: Scope) -> None:
        match step:
            case s.Assume():
                members.assume(step, scope)
            case s.Invoke():
                self._invoke(step, scope)
            case s.BestOf():
                for part in step.parts:
                    self._run(part, scope)
            case s.Draw():
                self._draw(step, scope)
            case s.Sample():
                inner, _ = enter([step.binder], scope, "`sample`")
                check(step.probability, NUMBER, inner, "a probability")
                for binding in inner.names.values():
                    scope.declare(binding)
            case s.Greedily():
                self._greedily(step, scope)
            case s.Guess():
                self._block(step, step.steps, enter([step.binder], scope, "`guess`")[0], scope)

    def _run(self, ref: s.Ref[s.Algorithm], scope: Scope) -> None:
        call_algorithm(ref, scope, self._known)
        self._may_have_drawn = True
        if self._known[ref.target].relaxes:
            scope.allows |= AFTER_RELAX

    def _invoke(self, step: s.Invoke, scope: Scope) -> None:
        call = step.call
        if call.linked is not None:
            self._run(call, scope)
            return
        builtin = STEPS[call.name]
        scope.mention(name_span(call, call.name), builtin)
        passed = list(call.arguments)
        if builtin.takes_problem:
            unnamed = [argument for argument in passed if argument.name is None]
            for argument in unnamed[1 if step.other else 0 :]:
                fix = f"name the argument: {', '.join(builtin.arguments)}"
                scope.fail(f"`{call.name}` takes one problem, and other arguments only by name", argument, fix)
            passed = [argument for argument in passed if argument.name is not None]
        takes = {name: NAMED[kind] for name, kind in builtin.arguments.items()}
        if step.other is not None:
            names = self._known[step.other.target].names
            givens = {given.name: names[given.name].kind for given in step.other.target.all(s.Given)}
            self._same_givens(step.other, {each.name or "" for each in passed} - takes.keys(), scope)
            takes = givens | takes
        members.arguments(replace(call, arguments=tuple(passed)), takes, (), in_relaxation(scope))
        if call.name == "relax":
            scope.allows |= AFTER_RELAX
        if call.name == "derandomize" and not self._may_have_drawn:
            scope.fail("`derandomize` needs a `draw` before it", step)

    def _same_givens(self, other: s.Ref[s.Problem], passed: set[str], scope: Scope) -> None:
        """Each given that is not passed is shared, or takes its default."""
        ours, changed = [given.name for given in self._problem.all(s.Given)], set(passed)
        for member in other.target.members:
            if not isinstance(member, s.Given | s.Let) or member.name in passed:
                continue
            reads = sorted(free_names(member) & changed)
            changed |= {member.name} if reads else set()
            fix = f"pass it, as in `relax({other.name}, {member.name} = …)`"
            if isinstance(member, s.Given) and member.name in ours and reads:
                scope.fail(
                    f"`{member.name}` of {other.name} depends on `{reads[0]}`, so it cannot be shared", other, fix
                )
            elif isinstance(member, s.Given) and member.name not in ours and member.default is None:
                cause = f"{other.name} needs the given `{member.name}`, which {self._problem.name} lacks"
                scope.fail(cause, other, suggest(member.name, ours) or fix)

    def _decision(self, step: s.Assign | s.Update | s.Draw | s.Greedily, scope: Scope) -> Binding | None:
        binding = self._known[self._problem].names.get(step.target)
        if binding is not None and binding.role == "decision":
            return binding
        decisions = [decision.name for decision in self._problem.all(s.Find)]
        if isinstance(step, s.Update):
            return super()._decision(step, scope)
        fix = suggest(step.target, decisions) or f"its decisions are: {', '.join(decisions) or 'none'}"
        scope.fail(f"`{step.target}` is not a decision of {self._problem.name}", step, fix)
        return None

    def _inside_subset(self, step: s.Draw | s.Greedily, pattern: s.Pattern, scope: Scope) -> Scope:
        decision, inner = self._decision(step, scope), scope.child()
        if decision is not None and not (decision.kind.varies or (decision.kind.inner and decision.kind.inner.varies)):
            scope.fail(f"this step needs a subset, and `{step.target}` is not one", step)
        bind(pattern, decision.kind.item if decision else UNKNOWN, inner)
        return inner

    def _greedily(self, step: s.Greedily, scope: Scope) -> None:
        inner = self._inside_subset(step, step.pattern, scope).allowing([GREEDY])
        infer(step.key, inner)
        if step.condition is not None:
            check(step.condition, TRUTH, inner, "`if`")
        self._loop(step, inner.child(), scope, scope.child())

    def _draw(self, step: s.Draw, scope: Scope) -> None:
        self._may_have_drawn = True
        if step.option is None:
            check(step.probability, NUMBER, self._inside_subset(step, step.indices[0], scope), "a probability")
            return
        decision, inner = self._decision(step, scope), scope.child()
        kind = decision.kind if decision else UNKNOWN
        axes, entry = (kind.parts, kind.inner or UNKNOWN) if kind.shape == "indexed" else ((), kind)
        if len(axes) != len(step.indices):
            if kind.varies:
                fix = f"write `draw v in {step.target} with probability …`"
                scope.fail(f"`{step.target}` is a subset, so it takes no index", step, fix)
            elif decision and (not axes or not step.indices or all(axis.is_scalar for axis in axes)):
                scope.fail(f"`{step.target}` takes {counted(len(axes), 'index')}, not {len(step.indices)}", step)
            axes, entry = (UNKNOWN,) * len(step.indices), UNKNOWN
        for pattern, part in zip((*step.indices, step.option), (*axes, entry)):
            bind(pattern, part, inner)
        check(step.probability, NUMBER, inner, "a probability")
