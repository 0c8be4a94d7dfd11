"""Takes a `verify` or `worst` statement, and gives its parts: the family, the algorithm, the claims, what they read."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...backends.registry import Registered, registered
from ...compiler.evaluation.environment import free_names
from ...compiler.evaluation.evaluator import evaluate
from ...compiler.loader import in_library
from ...compiler.runtime.graphs.contracts import Contract
from ...compiler.runtime.numbers import Rational, is_rational
from ...compiler.typecheck.ghosts import ghosts_of
from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ...grammar.quoting import one_line
from .continuity import is_closed, is_continuous
from .dependency_order import Owner
from .purity import Memory
from .reachability import Reach
from .substitution import rewritten

RATIO = "$ratio"  # Stands for each `/` in the expression of `worst`, where 0/0 is no error.
_PACKAGE = __name__.partition(".")[0]


@dataclass(frozen=True, eq=False)
class Goal:
    statement: ast.Verify | ast.Worst

    @cached_property
    def subject(self) -> ast.Node | None:
        subject = self.statement.subject if isinstance(self.statement, ast.Verify) else None
        return subject.target if subject else None

    @cached_property
    def owner(self) -> Owner:
        if self.statement.family is not None:
            return self.statement.family.target
        assert isinstance(self.subject, ast.Lemma)
        return self.subject

    @cached_property
    def reduction(self) -> ast.Reduction | None:
        return self.subject if isinstance(self.subject, ast.Reduction) else None

    @cached_property
    def call(self) -> ast.Ref[ast.Algorithm] | None:
        subject = self.statement.subject if isinstance(self.statement, ast.Verify) else None
        if subject is not None and isinstance(subject.target, ast.Algorithm):
            return ast.Ref(subject.span, subject.name, subject.arguments, subject.target)
        return self.statement.algorithm

    @cached_property
    def own_claim(self) -> ast.Expr | None:
        """The expression in the statement itself, which also sees the family's names."""
        return self.statement.claim if isinstance(self.statement, ast.Verify) else self.statement.value

    @cached_property
    def claims(self) -> tuple[ast.Expr, ...]:
        if isinstance(self.statement, ast.Worst):
            return ()
        if self.own_claim is not None:
            return (self.own_claim,)
        assert isinstance(self.subject, ast.Algorithm | ast.Reduction | ast.Lemma)
        return self.subject.claims if isinstance(self.subject, ast.Lemma) else self.subject.guarantees

    @cached_property
    def measure(self) -> ast.Expr | None:
        def rule(node: ast.Node) -> ast.Node | None:
            if isinstance(node, ast.Binary) and node.op == "/":
                return ast.Call(node.span, RATIO, (rewritten(node.left, rule), rewritten(node.right, rule)))
            return None

        return rewritten(self.statement.value, rule) if isinstance(self.statement, ast.Worst) else None

    def upper_bound_claims(self, value: Rational) -> list[ast.Expr]:
        """Claims which say that the expression of `worst` is 0/0, or at most this."""
        node = self.own_claim
        assert node is not None
        span, limit, zero = node.span, ast.Constant(node.span, value), ast.Constant(node.span, 0)
        if not (isinstance(node, ast.Binary) and node.op == "/"):
            return [ast.Compare(span, (node, limit), ("<=",))]
        within = ast.Compare(span, (zero, node.left, ast.Binary(span, "*", limit, node.right)), ("<=", "<="))
        return [within, ast.Compare(span, (zero, node.right), ("<=",))]

    @cached_property
    def is_ratio(self) -> bool:
        """Whether it is `worst` of `ALG / OPT`, or of `OPT / ALG` where more is better."""
        node = self.own_claim if self.measure is not None else None
        if not (isinstance(node, ast.Binary) and node.op == "/" and isinstance(self.owner, ast.Family)):
            return False
        names = [getattr(side, "id", None) for side in (node.left, node.right)]
        return names[:: self.owner.problem.target.sign] == ["ALG", "OPT"]

    @cached_property
    def is_closed(self) -> bool:
        """Whether what holds for values of `OPT` holds for their limit."""
        if self.measure is None or self.own_claim is None:
            return all(map(is_closed, self.claims))
        return self.is_ratio or is_continuous(self.own_claim)

    @property
    def text(self) -> str:
        if self.own_claim is not None:
            return one_line(self.own_claim)
        return "; ".join(map(one_line, self.claims)) or f"the {'output' if self.call else 'target'} is feasible"

    @cached_property
    def declarations(self) -> list[ast.Node]:
        """All that the statement reaches, each after those that it names."""
        found: dict[ast.Node, None] = {}

        def visit(item: ast.Node) -> None:
            for node in item.walk():
                if isinstance(node, ast.Ref) and node.linked is not None and node.linked not in found:
                    visit(node.linked)
                    found[node.linked] = None

        visit(self.statement)
        return list(found)

    @cached_property
    def nodes(self) -> list[ast.Node]:
        """Of the statement and all of its declarations."""
        return [node for item in (self.statement, *self.declarations) for node in item.walk()]

    @cached_property
    def called(self) -> set[str]:
        return {node.function for node in self.nodes if isinstance(node, ast.Call)}

    @cached_property
    def names(self) -> set[str]:
        """Those that are read, also as a field, as in `source.OPT`."""
        fields = {node.name for node in self.nodes if isinstance(node, ast.Field)}
        return fields | {node.id for node in self.nodes if isinstance(node, ast.Name)}

    @cached_property
    def has_proof(self) -> bool:
        """Whether an algorithm has steps that a plain run leaves out."""
        return any(
            ghosts_of(each).steps for each in self.declarations if isinstance(each, ast.Algorithm | ast.Function)
        )

    @cached_property
    def checks_ghosts(self) -> bool:
        """The library's ghost steps serve its proofs for every size. A run through them would only add paths."""
        owners = (each for each in self.declarations if isinstance(each, ast.Algorithm | ast.Function))
        return any(ghosts_of(each).steps and not in_library(each.span.source) for each in owners)

    @cached_property
    def relax_steps(self) -> list[ast.Invoke]:
        steps = (node for node in self.nodes if isinstance(node, ast.Invoke))
        return [step for step in steps if step.call.linked is None and step.call.name == "relax"]

    @cached_property
    def constants(self) -> list[Rational]:
        """The numbers in the text, then their neighbours: a fault often shows only there. The larger come first."""
        found: set[Rational] = {0, 1}
        for node in self.nodes:
            if isinstance(node, ast.Constant) and is_rational(node.value):
                found.add(node.value + 0)
            elif isinstance(node, ast.Binary) and all(isinstance(n, ast.Binary | ast.Constant) for n in node.walk()):
                with suppress(SpecError):
                    found.update(filter(is_rational, [evaluate(node, {})]))
        own = sorted(found, key=lambda number: (-abs(number.numerator) - number.denominator, number))
        near = (each for number in own for each in (number + 1, number - 1, -number, number + Fraction(1, 2)))
        return list(dict.fromkeys([*own, *near]))

    @cached_property
    def reads_one_outcome(self) -> bool:
        """Whether a claim reads a name that may differ between the outcomes of the algorithm's coins."""
        if self.call is None:
            return False
        algorithm = self.call.target
        lets, relaxes = decided_names(algorithm.problem.target), self.relax_steps
        branches = any(isinstance(node, ast.While | ast.For | ast.If | ast.Guess | ast.BestOf) for node in self.nodes)
        if branches and any(step.call.arguments for step in relaxes):  # The coins may decide what was relaxed last.
            lets |= {"frac", "dual", *(["LP"] if any(step.other for step in relaxes) else [])}
        if any(step.other and len(step.call.arguments) > 1 for step in relaxes):
            lets |= {"LP", "frac", "dual"}  # Or with which givens.
        # A file's function may call a Python function that tosses coins.
        varying = {*lets, "ALG", *self.functions, *(name for name in self.called if self.functions and " " in name)}
        if any(step.call.arguments for step in relaxes):
            varying.add("dual")
            lets.add("dual")
        for step in algorithm.steps:
            if isinstance(step, ast.Sample):
                varying.update(step.binder.pattern.names())
            elif step in relaxes and free_names(step) & varying:
                varying.add("frac")
                lets.add("frac")
            elif isinstance(step, ast.Var | ast.Unpack) or free_names(step) & varying:
                varying.update(declared_names(step))
                lets.update(declared_names(step))
        return any(free_names(claim) & lets for claim in (*self.claims, *filter(None, [self.measure])))

    def may_read(self, name: str, columns: set[str]) -> bool:
        """Whether a claim may use a family's local in another way than to read one of its other columns."""
        own = self.claims if isinstance(self.owner, ast.Lemma) else filter(None, [self.own_claim])
        functions = (each for each in self.owner.members if isinstance(each, ast.Let) and each.parameters is not None)
        nodes = [node for each in (*own, *functions) for node in each.walk()]
        harmless = {node.target for node in nodes if isinstance(node, ast.Field) and node.name not in columns}
        return any(isinstance(node, ast.Name) and node.id == name and node not in harmless for node in nodes)

    @property
    def relaxes(self) -> bool:
        return bool(self.relax_steps)

    @cached_property
    def has_ties(self) -> bool:
        """Whether it calls a graph built-in that may have several right answers."""
        return any(contract.value in self.called for contract in Contract)

    @cached_property
    def functions(self) -> dict[str, Registered]:
        return {name: each for name in sorted(self.called) if (each := registered(name)) is not None}

    @cached_property
    def plugins(self) -> dict[str, Registered]:
        return {name: each for name, each in self.functions.items() if not _is_ours(each)}

    @cached_property
    def reaches(self) -> dict[str, Reach]:
        return {name: Reach(each.function) for name, each in self.plugins.items()}

    @cached_property
    def memory(self) -> Memory:
        return Memory(self.reaches)

    def inexact_reason(self) -> str | None:
        for name, each in self.functions.items():
            if each.inexact:
                return f"`{name}` computes in floats"
            if name in self.plugins and (source := self.reaches[name].random_source()):
                return f"`{name}` reads `{source}`, and only the coins of `approxspec.choose` can be followed"
        return self.memory.reason

    def type_test(self) -> str | None:
        for name, reach in self.reaches.items():
            if found := reach.type_test():
                return f"`{name}` calls `{found}`, which may tell a symbolic number from a rational"
        return None


def decided_names(problem: ast.Problem) -> set[str]:
    """The decisions, and the `let`s that read them."""
    names = {find.name for find in problem.all(ast.Find)}
    for let in problem.all(ast.Let):
        if free_names(let.body).difference(let.parameters or ()) & names:
            names.add(let.name)
    return names


def algorithm_names(algorithm: ast.Algorithm) -> set[str]:
    """Its parameters, constants, variables and functions, which a claim on it may read."""
    return {name for each in (*algorithm.parameters, *algorithm.steps) for name in declared_names(each)}


def declared_names(step: ast.Node) -> list[str]:
    if isinstance(step, ast.Unpack):
        return step.pattern.names()
    return [step.name] if isinstance(step, ast.Given | ast.Let | ast.Var | ast.Function) else []


def _is_ours(function: Registered) -> bool:
    return str(function.function.__module__).startswith(_PACKAGE + ".")
