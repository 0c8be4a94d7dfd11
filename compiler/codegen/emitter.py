"""The state of one pass of code generation: the lines so far, the names in scope, and the representations found.

No text of a spec enters the source. Names are numbered, and texts and syntax nodes are passed in as constants.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from ...grammar import syntax as ast
from ...grammar.errors import Span
from ..evaluation.environment import Scope
from ..typecheck.ghosts import Ghosts
from . import representations as r
from .outer_names import Context, Path, resolve
from .representations import Rep, Tag
from .source_text import Block, Site, marked


@dataclass(frozen=True)
class Code:
    """A Python expression. Lists, sets and maps are changed in place, so it also says who else holds its value."""

    text: str
    rep: Rep
    shared: int = 0  # So many of its top levels belong to a variable, which may change them later.
    fresh: int = 0  # So many of its top levels are new, and nothing else holds them.
    boxed: str | None = None  # A cheaper expression for the boxed value than converting it.
    only: Code | None = None  # The item of `{x}` or `[x]`.

    @property
    def is_simple(self) -> bool:
        return bool(re.fullmatch(r"\w+", self.text))


@dataclass(eq=False)
class Slot:
    """What a name stands for. `serial` orders declarations; it is 0 for a name from outside the compiled steps."""

    name: str
    code: Code
    serial: int
    variable: ast.Node | None = None
    key: Hashable = None  # Of a variable, in `Inferred`.
    cell: str = ""  # Of a variable: the `Cell` through which the evaluator reads it.
    writer: str = ""  # Of a decision: its `DecisionWriter`.
    pool: Rep = r.VALUE  # Of a subset decision.


@dataclass(eq=False)
class Closure:
    """A `let` function or a `function`. `definitions` is where the latter's Python functions go."""

    parameters: Sequence[str] | None
    body: ast.Expr | ast.Function
    env: Env
    serial: int = 0
    declaration: ast.Let | ast.Function | None = None  # None if it is from outside the compiled steps.
    definitions: Block = field(default_factory=lambda: Block(indented=False))
    versions: dict[Hashable, str] = field(default_factory=dict)
    memo: str = ""


@dataclass(frozen=True)
class Env:
    """`path` leads to the scope that has all other names. `version` is the specialised function that this is in."""

    path: Path
    ghosts: Ghosts
    names: dict[str, Slot | Closure] = field(default_factory=dict)
    functions: dict[str, Closure] = field(default_factory=dict)
    version: Hashable = None

    def child(self) -> Env:
        return replace(self, names=dict(self.names), functions=dict(self.functions))


@dataclass
class Read:
    """`slot` is None for what cannot be analysed. `key` is the first index, if only that entry or member is read."""

    slot: Slot | None
    key: str | None = None


class Effect(Enum):
    ENTRY = auto()
    ADDED = auto()
    REMOVED = auto()
    WHOLE = auto()


@dataclass
class Change:
    """A place that changes a variable or a decision. `notices` is for the lines that tell the heaps."""

    slot: Slot
    effect: Effect
    key: Code | None
    notices: Block


@dataclass
class Heap:
    name: str
    item: Rep
    source: Slot | None
    watched: set[Slot]


@dataclass
class Loop:
    serial: int
    setup: Block  # Just before it.
    changed: set[str]
    replaced: set[str]  # Those of the changed names that get a whole new value.
    has_host_steps: bool
    rounds: str  # The Python variable that counts them, where they are counted.
    changes: list[Change] = field(default_factory=list)
    heaps: list[Heap] = field(default_factory=list)


@dataclass
class Inferred:
    """What outlasts a pass. For each variable: its representation, and how many levels of it are changed in place."""

    reps: dict[Hashable, Rep] = field(default_factory=dict)
    levels: dict[Hashable, int] = field(default_factory=dict)
    paths: list[Path] = field(default_factory=list)
    denominators: set[int] = field(default_factory=set)


@dataclass
class Frame:
    """The `function` whose body is being written. `memo` is where a result is to be stored, if anywhere."""

    closure: Closure
    version: Hashable
    memo: str = ""
    measures: int = 0  # How many `decreases` lines are checked.


class Emitter:
    def __init__(self, span: Span, scope: Scope, context: Context, inferred: Inferred) -> None:
        self.scope, self.context, self.inferred = scope, context, inferred
        self.constants: dict[str, object] = {}
        self.sites = [Site(span)]
        self.lines = Block(indented=False)
        self.outer_functions = self.block(indented=False)
        self.outer: dict[Hashable, Slot | Closure] = {}
        self.reads: list[Read] = []
        self.loops: list[Loop] = []
        self.frames: list[Frame] = []
        self.recurses = False
        self.trying_heap = False
        self.site = 0  # Of the step that is being written.
        self.count = 0  # Of names and declarations so far.
        self.depth = 0  # Of the expression that is being written.
        self._repeats_from: int | None = None
        self._prologue: dict[str, str] = {}
        self._pooled: dict[int, str] = {}

    def expression(self, node: ast.Expr, env: Env) -> Code:
        raise NotImplementedError

    def steps(self, steps: Sequence[ast.Node], env: Env) -> None:
        raise NotImplementedError

    def start(self, step: ast.Node) -> None:
        self.sites.append(Site(step.span))
        self.site = len(self.sites) - 1

    @contextmanager
    def repeating(self) -> Iterator[None]:
        """For code that may run more than once."""
        outer, self._repeats_from = self._repeats_from, self.fixed_until
        yield
        self._repeats_from = outer

    @property
    def fixed_until(self) -> int:
        """The constants with a serial up to this are computed only once."""
        return self.count if self._repeats_from is None else self._repeats_from

    # Text

    def name(self, letter: str = "t") -> str:
        self.count += 1
        return f"{letter}{self.count}"

    def constant(self, value: object) -> str:
        if id(value) not in self._pooled:
            self._pooled[id(value)] = self.name("k")
            self.constants[self._pooled[id(value)]] = value
        return self._pooled[id(value)]

    def once(self, text: str, name: str | None = None) -> str:
        """A name for an expression that is computed before the first step, if anything reads it."""
        if text not in self._prologue:
            self._prologue[text] = name or self.name("p")
        return self._prologue[text]

    def prologue(self, source: str) -> list[str]:
        used, lines = set(re.findall(r"\w+", source)), []
        for text, name in reversed(self._prologue.items()):
            if name in used:
                used.update(re.findall(r"\w+", text))
                lines.append(f"{name} = {text}")
        return lines[::-1]

    def emit(self, line: str) -> None:
        self.lines.lines.append((line, self.site))

    def block(self, indented: bool = True) -> Block:
        self.lines.lines.append(block := Block(indented))
        return block

    @contextmanager
    def into(self, block: Block) -> Iterator[None]:
        outer, self.lines = self.lines, block
        yield
        self.lines = outer

    @contextmanager
    def under(self, header: str) -> Iterator[None]:
        self.emit(header)
        with self.into(self.block()):
            yield

    def at(self, node: ast.Node, text: str, keys: Sequence[Code] = ()) -> str:
        """The text, marked so that its errors point at the node."""
        self.sites.append(Site(node.span, [self.box(key) for key in keys]))
        return marked(text, len(self.sites) - 1)

    def input(self, path: Path) -> tuple[object, str]:
        """The meaning at the end of a path, now and as the generated code gets it."""
        if path not in self.inferred.paths:
            self.inferred.paths.append(path)
        return resolve(path, self.scope), f"inputs[{self.inferred.paths.index(path)}]"

    # Values

    def named(self, code: Code) -> tuple[str, Code]:
        """An expression that computes the value, and one that has it afterwards."""
        if code.is_simple:
            return code.text, code
        name = self.name()
        return f"({name} := {code.text})", Code(name, code.rep, code.shared)

    def stored(self, code: Code) -> Code:
        """The value, computed here by a statement."""
        if code.is_simple:
            return code
        self.emit(f"{(name := self.name())} = {code.text}")
        return Code(name, code.rep, code.shared)

    def owned(self, code: Code, levels: int = 0) -> Code:
        """A value that no variable will change, of which so many levels may be changed by its new holder."""
        boxed_level = int(code.rep.holds_boxed)  # A boxed value is copied when it is first changed.
        if not code.shared and code.fresh >= min(levels, code.rep.levels - boxed_level):
            return code
        depth = max(levels, code.shared)
        return Code(f"copied({code.text}, {depth})", code.rep, fresh=depth)

    def readable(self, code: Code) -> Code:
        """With no `Mutable` inside it."""
        return self.owned(code) if code.shared >= code.rep.levels and code.rep.holds_boxed else code

    def convert(self, code: Code, rep: Rep) -> Code:
        if r.needs_no_conversion(code.rep, rep):
            return replace(code, rep=rep, only=None)
        if code.rep.is_whole and rep.tag is Tag.SCALED:
            text = f"({code.text} * scale)"
            return Code(self.once(text) if code.text.isdigit() else text, rep)
        if code.boxed and r.needs_no_conversion(rep, r.VALUE):
            return Code(code.boxed, rep)
        code = self.owned(code) if rep.tag is not Tag.VALUE else self.readable(code)
        method = "converter" if code.shared or code.fresh or not code.rep.levels else "remembering"
        return Code(f"{self.converter(code.rep, rep, method)}({code.text})", rep)

    def converter(self, old: Rep, new: Rep, method: str = "converter") -> str:
        return self.once(f"codec.{method}({self.constant(old)}, {self.constant(new)})")

    def box(self, code: Code) -> str:
        return code.boxed or self.convert(self.readable(code), r.VALUE).text

    def unbox(self, text: str, rep: Rep) -> Code:
        """For a value that is known to fit."""
        if r.needs_no_conversion(r.VALUE, rep):
            return Code(text, rep)
        return Code(f"{self.converter(r.VALUE, rep, 'remembering')}({text})", rep, boxed=text)

    def generic(self, function: object, node: ast.Node, operands: Sequence[Code], rep: Rep = r.VALUE) -> Code:
        """A call of one of the evaluator's own operations."""
        text = self.at(node, f"{self.constant(function)}({', '.join(map(self.box, operands))})")
        return Code(text, r.NEVER) if any(each.rep == r.NEVER for each in operands) else self.unbox(text, rep)

    def widen(self, key: Hashable, rep: Rep) -> Rep:
        self.inferred.reps[key] = r.join(self.inferred.reps.get(key, r.NEVER), rep)
        return self.inferred.reps[key]

    # Names

    def bind(self, name: str, code: Code, env: Env) -> Slot:
        self.count += 1
        env.names[name] = slot = Slot(name, replace(code, fresh=0, only=None), self.count)
        return slot

    def read(self, slot: Slot) -> Code:
        self.reads.append(Read(slot))
        if slot.variable is None:
            return slot.code
        rep = self.inferred.reps.get(slot.key, r.NEVER)
        return Code(slot.code.text, rep, min(self.inferred.levels.get(slot.key, 0), rep.levels))

    @contextmanager
    def reading(self) -> Iterator[list[Read]]:
        """Gives a list that ends up with all that the expressions written meanwhile read."""
        start = len(self.reads)
        found: list[Read] = []
        yield found
        found += self.reads[start:]

    def changed(self, slot: Slot, effect: Effect, key: Code | None = None) -> None:
        change = Change(slot, effect, key, self.block(indented=False))
        for loop in self.loops:
            loop.changes.append(change)


def targets(steps: Sequence[ast.Node]) -> set[str]:
    """The names that these steps may change."""
    return {step.target for step in ast.steps_within(steps) if isinstance(step, ast.Update | ast.Assign)}


def may_change(reads: Sequence[Read], steps: Sequence[ast.Node]) -> bool:
    return not targets(steps).isdisjoint(read.slot.name for read in reads if read.slot and read.slot.variable)
