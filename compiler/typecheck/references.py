"""Takes an algorithm or a file's function, and gives the declaration that each name in it refers to.

A name that is not listed is declared outside: by the problem, by the file or by the language.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ...grammar import syntax as s


class Role(Enum):
    CONSTANT = auto()  # A `let`, a parameter, or a name in a pattern.
    VARIABLE = auto()
    FUNCTION = auto()  # A `function`, or a `let` with parameters.
    DONE = auto()  # The finished items of a `for`.


@dataclass(frozen=True, eq=False)
class Local:
    """One declared name. `node` is the step or the generator that declares it."""

    name: str
    role: Role
    node: s.Node


Names = dict[str, Local]


def loop_head(steps: Sequence[s.Node]) -> tuple[list[s.Invariant | s.Decreases], Sequence[s.Node]]:
    """The `invariant` and `decreases` lines with which a block starts, and the steps after them."""
    claims = [step for step in steps if isinstance(step, s.Invariant | s.Decreases)]
    head = [claim for claim, step in zip(claims, steps) if claim is step]
    return head, steps[len(head) :]


class References:
    def __init__(self, owner: s.Algorithm | s.Function) -> None:
        self.meaning: dict[s.Node, Local] = {}  # Of a Name, of a Call, and of the target of an Update or an Assign.
        self.declared: dict[s.Node, list[Local]] = {}  # By a step, a generator or a name in a pattern.
        self.parameters: dict[s.Let | s.Function, list[Local]] = {}
        self.done: dict[s.For, Local] = {}
        self.visible: dict[s.Node, Names] = {}  # Just before each step.
        self.outer: set[str] = set()  # The problem's names.
        self.at_end: Names = {}  # After the last step.
        if isinstance(owner, s.Function):
            self._step(owner, self.at_end)
            return
        members = owner.problem.target.members
        self.outer = {member.name for member in members if isinstance(member, s.Given | s.Find | s.Let)}
        for step in (*owner.parameters, *owner.steps):
            self._step(step, self.at_end)
        for claim in owner.guarantees:
            self._expression(claim, self.at_end)

    def is_word(self, node: s.Node, word: str) -> bool:
        """Whether this is the language's own `OPT`, `ALG` or `LP`, which a declaration may hide."""
        return isinstance(node, s.Name) and node.id == word and node not in self.meaning and word not in self.outer

    def _declare(self, name: str, role: Role, node: s.Node, names: Names) -> Local:
        local = Local(name, role, node)
        self.declared.setdefault(node, []).append(local)
        if name != "_":
            names[name] = local
        if role is Role.FUNCTION:  # A value of the same name does not hide a function from a call.
            names[f"{name}()"] = local
        return local

    def _bind(self, pattern: s.Pattern, node: s.Node, names: Names, role: Role = Role.CONSTANT) -> None:
        if pattern.name is not None:
            self.declared[pattern] = [self._declare(pattern.name, role, node, names)]
        for part in pattern.parts:
            self._bind(part, node, names, role)

    def _inside(self, binders: Iterable[s.Binder], node: s.Node, names: Names) -> Names:
        inner = dict(names)
        for binder in binders:
            self._expression(binder.source, inner)
            self._bind(binder.pattern, node, inner)
        return inner

    def _expression(self, node: s.Node, names: Names) -> None:
        if isinstance(node, s.Name) and node.id in names:
            self.meaning[node] = names[node.id]
        elif isinstance(node, s.Call) and f"{node.function}()" in names:
            self.meaning[node] = names[f"{node.function}()"]
        children = list(node.children())
        if isinstance(node, s.Method):
            children = [node.target, *node.call.arguments]
        elif isinstance(node, s.Generator):
            inner = self._inside(node.binders, node, names)
            for part in filter(None, (node.condition, node.body)):
                self._expression(part, inner)
            children = [node.default] if node.default else []
        for child in children:
            self._expression(child, names)

    def _block(self, steps: Sequence[s.Node], names: Names) -> None:
        inner = dict(names)
        for step in steps:
            self._step(step, inner)

    def _step(self, step: s.Node, names: Names) -> None:
        self.visible[step] = dict(names)
        if isinstance(step, s.Let | s.Function):
            self._definition(step, names)
        elif isinstance(step, s.Given | s.Var | s.Unpack | s.Sample):
            self._declaration(step, names)
        elif isinstance(step, s.Assign | s.Update):
            self._change(step, names)
        elif isinstance(step, s.For | s.While | s.Guess | s.Greedily):
            self._loop(step, names)
        elif isinstance(step, s.If):
            self._expression(step.condition, names)
            self._block(step.then, names)
            self._block(step.otherwise, names)
        elif isinstance(step, s.Draw):
            inner = dict(names)
            for pattern in filter(None, (*step.indices, step.option)):
                self._bind(pattern, step, inner)
            self._expression(step.probability, inner)
        else:
            self._expression(step, names)

    def _definition(self, step: s.Let | s.Function, names: Names) -> None:
        if isinstance(step, s.Function):
            self._declare(step.name, Role.FUNCTION, step, names)
        self.parameters[step] = [Local(name, Role.CONSTANT, step) for name in step.parameters or ()]
        inner = names | {local.name: local for local in self.parameters[step]}
        if isinstance(step, s.Function):
            self._block(step.steps, inner)
        else:
            self._expression(step.body, inner)
            self._declare(step.name, Role.CONSTANT if step.parameters is None else Role.FUNCTION, step, names)

    def _declaration(self, step: s.Given | s.Var | s.Unpack | s.Sample, names: Names) -> None:
        if isinstance(step, s.Given):
            self._declare(step.name, Role.CONSTANT, step, names)
        elif isinstance(step, s.Var):
            self._expression(step.value, self._inside(step.binders, step, names))
            self._declare(step.name, Role.VARIABLE, step, names)
        elif isinstance(step, s.Unpack):
            self._expression(step.value, names)
            self._bind(step.pattern, step, names, Role.VARIABLE if step.kind == "var" else Role.CONSTANT)
        else:
            names.update(self._inside([step.binder], step, names))
            self._expression(step.probability, names)

    def _change(self, step: s.Assign | s.Update, names: Names) -> None:
        if step.target in names and names[step.target].role is Role.VARIABLE:
            self.meaning[step] = names[step.target]
        if isinstance(step, s.Assign):
            self._expression(step.value, self._inside(step.binders, step, names))
        else:
            self._expression(step, names)

    def _loop(self, step: s.For | s.While | s.Guess | s.Greedily, names: Names) -> None:
        head = dict(names)
        if isinstance(step, s.While):
            self._expression(step.condition, names)
            body = head
        elif isinstance(step, s.Greedily):
            self._bind(step.pattern, step, body := dict(names))
            for part in filter(None, (step.key, step.condition)):
                self._expression(part, body)
        else:
            body = self._inside([step.binder], step, names)
        hidden = names["done"].role is not Role.DONE if "done" in names else "done" in self.outer
        if isinstance(step, s.For) and not hidden:
            head["done"] = self.done[step] = Local("done", Role.DONE, step)
            if "done" not in step.binder.pattern.names():
                body["done"] = head["done"]
        claims, rest = loop_head(step.steps)
        self._block(claims, head)
        self._block(rest, body)
