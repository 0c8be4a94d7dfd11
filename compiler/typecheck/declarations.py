"""Takes linked declarations and statements in order, and records the errors of name and type in each."""

from collections.abc import Container, Iterable
from functools import partial
from typing import Any

from ...grammar import syntax as s
from . import members
from .data_blocks import DataBlock
from .ghosts import keep_what_is_read, leaks
from .inference import check, collection
from .linker import Linker
from .program_rules import AFTER_RELAX, ProgramRules
from .static_scope import CLAIM, DECISIONS, OUTCOME, OUTSIDE_PROBLEMS, Binding, Findings, Scope
from .static_types import NUMBER, TRUTH, UNKNOWN
from .step_rules import Checked, Steps, call_algorithm, relaxed_by, seeing_relaxations


class Checker:
    """One checker serves a file and all that it uses."""

    def __init__(self, functions: Container[str]) -> None:
        self._functions = functions
        self._known: dict[s.Node, Checked] = {}

    def check(self, item: s.Declaration | s.Statement, findings: Findings, linker: Linker) -> None:
        scope = Scope(findings, self._functions, partial(self._function, linker), allows=frozenset({OUTSIDE_PROBLEMS}))
        if isinstance(item, s.Declaration):
            self._known[item] = self._declaration(item, scope)
            return
        match item:
            case s.Solve():
                self._solve(item, scope)
            case s.Verify():
                self._verify(item, scope)
            case s.Worst():
                self._worst(item, scope)
        findings.errors += keep_what_is_read(item)

    def _declaration(self, item: s.Declaration, scope: Scope) -> Checked:
        match item:
            case s.Problem():
                return self._problem(item, scope)
            case s.Instance() | s.Family():
                return self._data(item, scope)
            case s.Algorithm():
                return self._algorithm(item, scope)
            case s.Lemma():
                return self._lemma(item, scope)
            case s.Reduction():
                return self._reduction(item, scope)
        ProgramRules().check_all([item], scope)
        scope.findings.errors += leaks(item, {})
        return Checked(scope.names)

    def _function(self, linker: Linker, call: s.Call) -> Binding | None:
        found = call.callee.target if call.callee else linker.function(call, call.function in self._functions)
        return self._known[found].names.get(found.name) if found else None

    def _inside(self, ref: s.Ref[Any], scope: Scope) -> Scope:
        return scope.showing(self._known[ref.target].names)

    def _problem(self, problem: s.Problem, outer: Scope) -> Checked:
        scope = outer.child(place="a problem", allows=frozenset({DECISIONS}), members=problem.members)
        members.distinct_labels(problem.members, scope)
        for member in problem.members:
            match member:
                case s.Given():
                    members.given(member, scope)
                case s.Find():
                    members.find(member, scope)
                case s.Let():
                    members.let(member, scope, [DECISIONS])
                case s.Assume():
                    members.assume(member, scope)
                case s.Require():
                    check(member.condition, TRUTH, scope, "`require`")
                case s.Objective():
                    check(member.value, NUMBER, scope, f"`{member.sense}`")
                    if member is not problem.objective:
                        scope.fail("a problem has at most one objective", member, "weigh them in one sum")
        return Checked(scope.names)

    def _data(self, item: s.Instance | s.Family, outer: Scope) -> Checked:
        place = "an instance" if isinstance(item, s.Instance) else "a family"
        scope = self._inside(item.problem, outer).child(place=place, members=item.members)
        for name in item.parameters if isinstance(item, s.Instance) else ():
            scope.declare(Binding(name, "parameter", UNKNOWN, item))
        if isinstance(item, s.Instance) and item.format is not None and item.file is None:
            scope.fail("`as` names the format of a file, and there is none", item.format, 'add `from "file"`')
        block = DataBlock(item.problem.target, self._known[item.problem.target].names, scope)
        block.check(item.members, has_file=isinstance(item, s.Instance) and item.file is not None)
        return Checked(scope.names)

    def _algorithm(self, algorithm: s.Algorithm, outer: Scope) -> Checked:
        problem, relaxed = algorithm.problem.target, relaxed_by(algorithm, self._known)
        base = seeing_relaxations(self._inside(algorithm.problem, outer), problem, relaxed, self._known)
        scope = base.child(place="a step", members=algorithm.steps, optimum=self._known[problem].names)
        scope.ghost_only = {}
        for parameter in algorithm.parameters:
            members.given(parameter, scope, "parameter")
        scope.allows |= OUTCOME | {"OPT"}
        members.distinct_labels(algorithm.walk(), scope)
        Steps(problem, self._known).check_all(algorithm.steps, scope)
        names = {name: binding for name, binding in scope.names.items() if binding.role != "local"}
        _claims(algorithm.guarantees, base.showing(names).allowing(scope.allows | CLAIM | OUTCOME))
        outer.findings.errors += leaks(algorithm, scope.ghost_only)
        return Checked(names, relaxed)

    def _lemma(self, lemma: s.Lemma, outer: Scope) -> Checked:
        scope = outer.child(place="a lemma", members=lemma.members)
        DataBlock(None, {}, scope).check(lemma.members)
        for member in lemma.members:
            if isinstance(member, s.UseLemma):
                members.use_lemma(member, scope)
            elif isinstance(member, s.Induction):
                collection(member.set, scope, "`induction on`")
        if not lemma.claims:
            scope.fail(f"the lemma `{lemma.name}` claims nothing", lemma, "add `show CLAIM`")
        _claims(lemma.claims, scope)
        return Checked(scope.names)

    def _reduction(self, reduction: s.Reduction, outer: Scope) -> Checked:
        source, target = (self._known[ref.target].names for ref in (reduction.source, reduction.target))
        scope = outer.showing(target).child(place="a reduction", members=reduction.members, source=source)
        DataBlock(reduction.target.target, target, scope).check(reduction.members)
        claims = scope.child(allows=CLAIM | OUTCOME, used=set())
        _claims(reduction.guarantees, claims)
        return Checked(scope.names, needs_algorithm=bool(claims.used & OUTCOME))

    def _on_data(self, ref: s.Ref[Any], scope: Scope) -> Scope:
        """The scope of a statement on this instance or family."""
        parameters = ref.target.parameters if isinstance(ref.target, s.Instance) else ()
        members.arguments(ref, dict.fromkeys(parameters, UNKNOWN), parameters, scope.child(place="an argument"))
        return self._inside(ref, self._inside(ref.target.problem, scope))

    def _for_claims(self, algorithm: s.Ref[s.Algorithm] | None, scope: Scope) -> Scope:
        if algorithm is None:
            return scope.child(place="this statement", allows=CLAIM)
        call_algorithm(algorithm, scope.child(place="an argument"), self._known)
        relaxed = self._known[algorithm.target].relaxes
        scope = seeing_relaxations(scope, algorithm.target.problem.target, relaxed, self._known)
        return self._inside(algorithm, scope).allowing(CLAIM | OUTCOME | (AFTER_RELAX if relaxed else set()))

    def _solve(self, solve: s.Solve, outer: Scope) -> None:
        scope = self._for_claims(solve.algorithm, self._on_data(solve.instance, outer))
        if isinstance(solve.expect, s.Expr):
            check(solve.expect, TRUTH, scope.allowing([DECISIONS]), "`expect` after `solve`")

    def _verify(self, verify: s.Verify, outer: Scope) -> None:
        subject: s.Ref[Any] | None = verify.subject
        scope = outer if verify.family is None else self._on_data(verify.family, outer)
        if subject is None:
            scope = self._for_claims(None, scope)
            if verify.claim is None:
                scope.fail("there is nothing to verify", verify, "name an algorithm before `on`, or add `: CLAIM`")
        elif isinstance(subject.target, s.Algorithm):
            scope = self._for_claims(subject, scope)
        elif isinstance(subject.target, s.Lemma):
            members.arguments(subject, {}, (), outer)
            scope = self._inside(subject, outer).child(place="a lemma")
        else:
            scope = self._through_reduction(verify, subject, outer)
        _claims([verify.claim] if verify.claim else [], scope)

    def _through_reduction(self, verify: s.Verify, ref: s.Ref[s.Reduction], outer: Scope) -> Scope:
        assert verify.family is not None
        members.arguments(ref, {}, (), outer)
        if verify.algorithm is None and verify.claim is None and self._known[ref.target].needs_algorithm:
            cause = f"a guarantee of `{ref.name}` speaks of an algorithm, and none is named"
            outer.fail(cause, ref, f"write `verify {ref.name} with ALGORITHM on {verify.family.name}`")
        scope = self._inside(ref, self._inside(ref.target.target, self._inside(verify.family, outer)))
        return self._for_claims(verify.algorithm, scope.child(source=self._known[ref.target.source.target].names))

    def _worst(self, worst: s.Worst, outer: Scope) -> None:
        check(worst.value, NUMBER, self._for_claims(worst.algorithm, self._on_data(worst.family, outer)), "`worst`")
        if worst.expect is not None:
            check(worst.expect, NUMBER, outer.child(place="the `expect` of `worst`"), "`expect` after `worst`")


def _claims(claims: Iterable[s.Expr], scope: Scope) -> None:
    for claim in claims:
        check(claim, TRUTH, scope, "a claim")
