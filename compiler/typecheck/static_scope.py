"""What a name means at one place in a spec, and what an expression may do there."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...grammar import syntax as s
from ...grammar.errors import Span, SpecError
from .signatures import Builtin, Step
from .static_types import StaticType, advice, suits

# Abilities: what some places allow and others do not. Those of built-ins are the `place` in their table.
DECISIONS, OUTSIDE_PROBLEMS, RELAXED, GREEDY = "decisions", "outside problems", "relax", "greedily"
VARIABLES = "variables"
OUTER_VARIABLES = "outer variables"  # Those from outside a function. No place allows them.
CLAIM = frozenset({OUTSIDE_PROBLEMS, "OPT", "LP"})
OUTCOME = frozenset({DECISIONS, VARIABLES, "ALG"})

_REFUSALS = {
    DECISIONS: ("{name} depends on decisions, which {place} cannot read", None),
    VARIABLES: ("{name} depends on variables, which {place} cannot read", None),
    OUTER_VARIABLES: ("{name} depends on a variable from outside this function", "pass its value as an argument"),
    OUTSIDE_PROBLEMS: ("{name} cannot be used in a problem", "compute the value in the instance, and make it a given"),
    RELAXED: ("{name} needs a solved relaxation", "use it in an algorithm, after a `relax` step"),
    GREEDY: ("{name} has a meaning only in the key or the condition of a `greedily` step", None),
    "LP": ("{name} is not known in {place}", "use it in a claim, or in an algorithm after a `relax` step"),
    "OPT": ("{name} is not known in {place}", "use it in a claim, such as a `guarantee`"),
    "ALG": ("{name} is the value of an algorithm, and {place} has none", "use it in a claim that names an algorithm"),
}


@dataclass(frozen=True, eq=False)
class Binding:
    """`role` is `given`, `decision`, `let`, `function`, `parameter`, `variable` or `local`.

    `needs` are the abilities that reading it calls on.
    """

    name: str
    role: str
    kind: StaticType
    node: s.Node
    needs: frozenset[str] = frozenset()


@dataclass
class Findings:
    """What checking learns of one file. `mentions` pairs each use of a name with its meaning."""

    errors: list[SpecError] = field(default_factory=list)
    unknown_functions: list[SpecError] = field(default_factory=list)
    failed_uses: dict[SpecError, s.Use] = field(default_factory=dict)
    mentions: list[tuple[Span, Binding | Builtin | Step]] = field(default_factory=list)


@dataclass
class Scope:
    findings: Findings
    functions: Container[str]
    # The function of a file that a call names, if there is one.
    file_function: Callable[[s.Call], Binding | None]
    place: str = "this place"
    allows: frozenset[str] = frozenset()
    # The abilities that were called on. A scope shares this set with its parent unless it is given its own.
    used: set[str] = field(default_factory=set)
    parent: Scope | None = None
    names: dict[str, Binding] = field(default_factory=dict)
    # The members of the enclosing declaration, to explain a name that comes too early.
    members: tuple[s.Node, ...] = ()
    # In the type of a table's column: all of that table's columns.
    columns: tuple[s.Given, ...] = ()
    # Givens that the body fills further down.
    unfilled: Container[str] = ()
    # The labels of rows, and the names of other problems that `relax` solves; `frac` sees those.
    labels: Mapping[str, s.Require] = field(default_factory=dict)
    relaxations: Mapping[str, Binding] = field(default_factory=dict)
    # In a reduction, the names of the source problem.
    source: Mapping[str, Binding] | None = None
    # In an algorithm: the names of its problem, for `OPT.x`.
    optimum: Mapping[str, Binding] | None = None
    # In an algorithm: each use of `LP` before a `relax`, with the error that it is unless it stands in a ghost.
    ghost_only: dict[s.Node, SpecError] | None = None

    def child(self, **changes: Any) -> Scope:
        return replace(self, **{"parent": self, "names": {}, **changes})

    def showing(self, names: Mapping[str, Binding]) -> Scope:
        return self.child(names=dict(names))

    def allowing(self, abilities: Iterable[str]) -> Scope:
        return self.child(allows=self.allows.union(abilities))

    def on_data(self, place: str) -> Scope:
        return self.child(place=place, allows=self.allows - {DECISIONS})

    def bindings(self) -> Iterator[Binding]:
        scope: Scope | None = self
        while scope is not None:
            yield from scope.names.values()
            scope = scope.parent

    def find(self, name: str, role: str | None = None) -> Binding | None:
        scope: Scope | None = self
        while scope is not None:
            if name in scope.names and role in (None, scope.names[name].role):
                return scope.names[name]
            scope = scope.parent
        return None

    def declare(self, binding: Binding) -> None:
        if binding.name == "_":
            return
        if earlier := self.names.get(binding.name):
            self.repeated(f"`{binding.name}` is already declared", binding.node, earlier.node)
        self.names[binding.name] = binding

    def repeated(self, cause: str, node: s.Node, earlier: s.Node) -> None:
        self.fail(f"{cause}, on line {earlier.span.location.line}", node, "remove or rename one of them")

    def mention(self, span: Span, meaning: Binding | Builtin | Step) -> None:
        self.findings.mentions.append((span, meaning))

    def fail(self, cause: str, node: s.Node, fix: str | None = None) -> None:
        self.findings.errors.append(SpecError(cause, node.span, fix))

    def demand(self, abilities: Iterable[str], name: str, node: s.Node) -> None:
        for ability in sorted(abilities):
            self.used.add(ability)
            if ability not in self.allows:
                cause, fix = _REFUSALS[ability]
                error = SpecError(cause.format(name=name, place=self.place), node.span, fix)
                if ability == "LP" and self.ghost_only is not None:
                    self.ghost_only[node] = error
                else:
                    self.findings.errors.append(error)

    def expect(self, actual: StaticType, wanted: StaticType, node: s.Node, user: str) -> None:
        if not suits(actual, wanted):
            self.fail(f"{user} needs {wanted}, but this is {actual}", node, advice(actual, wanted, node.span.text))
