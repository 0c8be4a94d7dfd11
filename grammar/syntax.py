"""The syntax tree. Nodes compare by identity, so they serve as keys of caches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Generic, Literal, TypeVar, dataclass_transform

from .errors import Source, Span

T = TypeVar("T")


@dataclass_transform(eq_default=False)
def node(cls: type[T]) -> type[T]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # Else `dataclass` takes long to write one.
    return dataclass(eq=False, repr=False, match_args=False)(cls)


@node
class Node:
    span: Span

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.span.text[:60]!r}>"

    def children(self) -> Iterator[Node]:
        """The nodes directly inside this one."""
        for slot in fields(self):
            value = getattr(self, slot.name)
            if slot.name != "linked":
                yield from (v for v in (value if isinstance(value, tuple) else (value,)) if isinstance(v, Node))

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children():
            yield from child.walk()


# Expressions


class Expr(Node):
    pass


@node
class Constant(Expr):
    """A number, a truth or a text. A whole number is an `int`."""

    value: int | Fraction | bool | str


@node
class Name(Expr):
    id: str


@node
class Display(Expr):
    """`(a, b)`, `[a, b]` or `{a, b}`."""

    kind: Literal["tuple", "list", "set"]
    items: tuple[Expr, ...]


@node
class MapDisplay(Expr):
    keys: tuple[Expr, ...]
    values: tuple[Expr, ...]


@node
class Pattern(Node):
    """A name (`_` binds nothing), or, when `name` is None, a tuple of patterns."""

    name: str | None
    parts: tuple[Pattern, ...] = ()

    def names(self) -> list[str]:
        if self.name is None:
            return [name for part in self.parts for name in part.names()]
        return [] if self.name == "_" else [self.name]


@node
class Binder(Node):
    """`pattern in source`. An axis that names no element has the pattern `_`."""

    pattern: Pattern
    source: Expr


@node
class Generator(Expr):
    """Stands only in a `Comprehension`, or as the only argument of a `Call`."""

    body: Expr
    binders: tuple[Binder, ...]
    condition: Expr | None
    default: Expr | None


@node
class Comprehension(Expr):
    kind: Literal["list", "set"]
    generator: Generator


@node
class Call(Expr):
    """Of a function in scope, else of a file's function, else of a registered Python function, else of a built-in.

    Loading links a call of a file's function: it sets `callee`, and makes `function` a text that no name can spell.
    """

    function: str
    arguments: tuple[Expr, ...]
    callee: Ref[Function] | None = None


@node
class Method(Expr):
    """`OPT.f(a)`: a problem's `let` function, on the optimal solution."""

    target: Expr
    call: Call


@node
class Subscript(Expr):
    """One pair of brackets. It stands only among the indices of an `Update` that has several, as `x[i][j] = e` has."""

    indices: tuple[Expr, ...]


@node
class Index(Expr):
    target: Expr
    indices: tuple[Expr, ...]

    @property
    def is_slice(self) -> bool:
        return len(self.indices) == 1 and isinstance(self.indices[0], Binary) and self.indices[0].op == ".."


@node
class Field(Expr):
    target: Expr
    name: str


@node
class Unary(Expr):
    op: Literal["-", "not"]
    operand: Expr


@node
class Binary(Expr):
    """`op` is one of `+ - * / div mod ^ | & ..`."""

    op: str
    left: Expr
    right: Expr


@node
class Logic(Expr):
    """`and` and `or` take any number of operands; `implies` takes two, and groups to the right."""

    op: Literal["and", "or", "implies"]
    operands: tuple[Expr, ...]


@node
class Compare(Expr):
    """A chain. Each op is one of `== != < <= > >= in` and `not in`."""

    operands: tuple[Expr, ...]
    ops: tuple[str, ...]


@node
class IfElse(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


# Types


class Type(Node):
    pass


@node
class Bound(Node):
    """`op` is `>=`, `>`, `<=` or `<`. `in lo..hi` gives two bounds."""

    op: str
    value: Expr


@node
class NumberType(Type):
    kind: Literal["bool", "int", "real"]
    bounds: tuple[Bound, ...]


@node
class DomainType(Type):
    """One element, a subset or a permutation of `source`."""

    kind: Literal["element", "subset", "permutation"]
    source: Expr


@node
class SetType(Type):
    of_int: bool


@node
class TableType(Type):
    columns: tuple[Given, ...]


# Members of declarations


@node
class Given(Node):
    """A given, a parameter of an algorithm, or a column of a table."""

    name: str
    axes: tuple[Binder, ...]
    type: Type
    default: Expr | None


@node
class Find(Node):
    name: str
    axes: tuple[Binder, ...]
    type: Type


@node
class Assume(Node):
    label: str | None
    condition: Expr


@node
class Require(Node):
    label: str | None
    condition: Expr


@node
class Let(Node):
    """A constant when `parameters` is None, else a function."""

    name: str
    parameters: tuple[str, ...] | None
    body: Expr


@node
class Objective(Node):
    sense: Literal["minimize", "maximize"]
    value: Expr


@node
class Fill(Node):
    """`name = value` or `name[i in S, …] = value`, in an instance, a family or a reduction."""

    name: str
    binders: tuple[Binder, ...]
    value: Expr


@node
class Vary(Node):
    """`any name`, `any name[axes]` or `any name.column`, each with an optional `in source`."""

    name: str
    axes: tuple[Binder, ...]
    column: str | None
    source: Expr | None


@node
class Argument(Node):
    name: str | None
    value: Expr


@node
class Ref(Node, Generic[T]):
    """The name of a declaration, with arguments. Loading a program links it."""

    name: str
    arguments: tuple[Argument, ...] = ()
    linked: Any = field(default=None)

    @property
    def target(self) -> T:
        found: T = self.linked
        assert found is not None, f"{self.name} is not linked"
        return found


# Steps of algorithms. `Let` and `Assume` are steps too.


@node
class Assign(Node):
    """`assign x = value`, or `assign x[j in S, …] = value`, in which the word `assign` may be left out."""

    target: str
    binders: tuple[Binder, ...]
    value: Expr


@node
class Invoke(Node):
    """`NAME(args)`: the linked algorithm or, if none is linked, a built-in step such as `prune`.

    For `relax(OTHER)`, loading links `other`.
    """

    call: Ref[Algorithm]
    other: Ref[Problem] | None = None


@node
class Draw(Node):
    """`draw x[i, j] = option …`, or `draw v in x …` with `indices` = (v,) and no `option`."""

    target: str
    indices: tuple[Pattern, ...]
    option: Pattern | None
    probability: Expr


@node
class Sample(Node):
    binder: Binder
    probability: Expr


@node
class Greedily(Node):
    action: Literal["add", "drop"]
    pattern: Pattern
    target: str
    direction: Literal["min", "max"]
    key: Expr
    condition: Expr | None
    steps: tuple[Node, ...] = ()  # Invariants, then ghost steps that run before each pick.


@node
class Guess(Node):
    binder: Binder
    steps: tuple[Node, ...]


@node
class BestOf(Node):
    parts: tuple[Ref[Algorithm], ...]


@node
class While(Node):
    condition: Expr
    steps: tuple[Node, ...]


@node
class Var(Node):
    """`var x = value`, or the table `var x[i in S, …] = value`."""

    name: str
    binders: tuple[Binder, ...]
    value: Expr


@node
class Unpack(Node):
    """`let (a, b) = value` or `var (a, b) = value`."""

    kind: Literal["let", "var"]
    pattern: Pattern
    value: Expr


@node
class Update(Node):
    """Changes a variable or a decision, or one of its entries."""

    target: str
    indices: tuple[Expr, ...]
    op: Literal["=", "+=", "-=", "|="]
    value: Expr

    @property
    def subscripts(self) -> list[tuple[Expr, ...]]:
        """The indices in each pair of brackets."""
        nested = [index.indices for index in self.indices if isinstance(index, Subscript)]
        return nested if nested or not self.indices else [self.indices]


@node
class For(Node):
    binder: Binder
    steps: tuple[Node, ...]


@node
class If(Node):
    """`else if` is an `otherwise` of one `If`."""

    condition: Expr
    then: tuple[Node, ...]
    otherwise: tuple[Node, ...]


@node
class Jump(Node):
    kind: Literal["break", "continue"]


@node
class Return(Node):
    value: Expr


@node
class Function(Node):
    """A step, or a declaration of a file. Loading links the latter to the Python callable that runs it."""

    name: str
    parameters: tuple[str, ...]
    steps: tuple[Node, ...]
    linked: Callable[..., Any] | None = None


# Steps of proofs. A plain run leaves them out.


@node
class Invariant(Node):
    claim: Expr


@node
class Decreases(Node):
    value: Expr


@node
class Show(Node):
    claim: Expr


@node
class UseLemma(Node):
    """`use NAME(a = e, …)`, as a step or in a lemma."""

    call: Ref[Lemma]


@node
class Induction(Node):
    """`induction on S`, in a lemma."""

    set: Name


def blocks_of(step: Node) -> tuple[tuple[Node, ...], ...]:
    """The sequences of steps directly inside a step."""
    if isinstance(step, If):
        return step.then, step.otherwise
    return (step.steps,) if isinstance(step, For | While | Guess | Greedily | Function) else ()


def steps_within(steps: Sequence[Node]) -> Iterator[Node]:
    """These steps and all that are nested in them, in the order of the text."""
    for step in steps:
        yield step
        for block in blocks_of(step):
            yield from steps_within(block)


# Declarations


@node
class Problem(Node):
    name: str
    members: tuple[Given | Assume | Let | Find | Require | Objective, ...]

    def all(self, kind: type[T]) -> list[T]:
        return [member for member in self.members if isinstance(member, kind)]

    @property
    def objective(self) -> Objective | None:
        return next(iter(self.all(Objective)), None)

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimise."""
        objective = self.objective
        return -1 if objective is not None and objective.sense == "maximize" else 1


@node
class Instance(Node):
    name: str
    parameters: tuple[str, ...]
    problem: Ref[Problem]
    file: Constant | None
    format: Constant | None
    members: tuple[Fill | Let, ...]


@node
class Algorithm(Node):
    name: str
    problem: Ref[Problem]
    parameters: tuple[Given, ...]
    steps: tuple[Node, ...]
    guarantees: tuple[Expr, ...]
    linked: tuple[str, ...] = ()  # Its names that the claims of statements read, which are therefore no ghosts.


@node
class Family(Node):
    name: str
    problem: Ref[Problem]
    members: tuple[Vary | Fill | Let | Assume, ...]


@node
class Lemma(Node):
    name: str
    members: tuple[Vary | Given | Let | Assume | UseLemma | Induction, ...]
    claims: tuple[Expr, ...]

    @property
    def parameters(self) -> list[str]:
        """What `use` fills, in order: the givens and the names after `any`."""
        return list(dict.fromkeys(member.name for member in self.members if isinstance(member, Given | Vary)))


@node
class Reduction(Node):
    name: str
    source: Ref[Problem]
    target: Ref[Problem]
    members: tuple[Fill | Let, ...]
    guarantees: tuple[Expr, ...]


# Statements


@node
class Use(Node):
    name: str
    is_file: bool


@node
class Solve(Node):
    """`expect` is a claim, or the word `infeasible` or `unbounded`."""

    instance: Ref[Instance]
    algorithm: Ref[Algorithm] | None
    expect: Expr | str | None


@node
class Verify(Node):
    """`subject` is None in `verify on FAMILY`. `algorithm` is the one after `with`."""

    subject: Ref[Algorithm | Lemma | Reduction] | None
    algorithm: Ref[Algorithm] | None
    family: Ref[Family] | None
    claim: Expr | None
    expect_refuted: bool
    linked: tuple[Algorithm, ...] = ()  # With no subject: the algorithms that are known for the family's problem.


@node
class Worst(Node):
    value: Expr
    algorithm: Ref[Algorithm] | None
    family: Ref[Family]
    expect: Expr | None


Declaration = Problem | Instance | Algorithm | Family | Lemma | Reduction | Function
Statement = Solve | Verify | Worst


@dataclass(frozen=True)
class File:
    source: Source
    items: tuple[Use | Declaration | Statement, ...]
