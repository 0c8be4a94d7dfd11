"""Proposes invariants and measures of the common shapes, from the text of a loop.

The shapes are signs, bounds, monotone change, a variable that accumulates a sum, a table that mirrors a `let` function,
and a `require` or a guarantee on the finished items. Those that are not inductive are dropped, as in Houdini (Flanagan
and Leino, "Houdini, an annotation assistant for ESC/Java").
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, takewhile

from ....compiler.evaluation.environment import free_names
from ....grammar import syntax as ast
from ....grammar.errors import SpecError
from ....grammar.parser import parse_expression
from ....grammar.quoting import one_line
from ..conditions.execution import Guess
from ..logic.logic_terms import BOOL, NUMBERS, Term
from ..semantics.abstract_values import Collection, Mapped, Partial, Value
from ..semantics.expression_terms import Cell, Env, Routine


def _parsed(texts: Iterable[str]) -> Iterator[ast.Expr]:
    for text in dict.fromkeys(texts):
        try:
            yield parse_expression(text)
        except SpecError:
            continue


def _is_number(value: object) -> bool:
    return isinstance(value, Term) and value.sort in NUMBERS


def _is_set(value: object) -> bool:
    return isinstance(value, Collection) and value.is_set


def _grouped(node: ast.Expr) -> str:
    text = one_line(node)
    return text if isinstance(node, ast.Name | ast.Constant | ast.Index | ast.Field | ast.Call) else f"({text})"


def _updates(
    steps: Sequence[ast.Node], tests: tuple[str, ...] = ()
) -> Iterator[tuple[ast.Update, Sequence[ast.Node], tuple[str, ...]]]:
    """Each update of the loop itself, with its block and the conditions on the way to it."""
    for step in steps:
        if isinstance(step, ast.Update):
            yield step, steps, tests
        elif isinstance(step, ast.If):
            yield from _updates(step.then, (*tests, _grouped(step.condition)))
            yield from _updates(step.otherwise, (*tests, f"not {_grouped(step.condition)}"))


class _Shapes:
    def __init__(self, loop: ast.Node, env: Env, changed: Sequence[Cell]) -> None:
        self.loop, self.env = loop, env
        named = {name: env.store.get(each) if isinstance(each, Cell) else each for name, each in env.scope.items()}
        self.values: dict[str, Value] = {
            k: v for k, v in named.items() if isinstance(v, Term | Collection | Mapped | Partial)
        }
        self.changed = {cell.name: self.values[cell.name] for cell in changed if cell.name in self.values}
        self.key = next(
            name for name in (f"k{n or ''}" for n in count()) if name not in env.scope and name not in free_names(loop)
        )
        self.steps = loop.steps if isinstance(loop, ast.For | ast.While) else ()
        self.pattern = one_line(loop.binder.pattern) if isinstance(loop, ast.For) else None
        self.tables = [name for name, value in self.changed.items() if isinstance(value, Mapped)]
        self.sets = [name for name, value in self.changed.items() if _is_set(value)]

    def each(self, table: str, claim: str) -> str:
        return f"all({claim} for {self.key} in {table})"

    def signs(self) -> Iterator[str]:
        for name, value in self.changed.items():
            start, entry = f"{name}_at_start", f"[{self.key}]"
            if _is_number(value):
                yield from (f"{name} >= 0", f"{name} >= {start}", f"{name} <= {start}")
                yield from [f"{name} >= 1"] if isinstance(self.loop, ast.Function) else []
            elif isinstance(value, Mapped) and _is_number(value.value):
                limits = (">= 0", f">= {start}{entry}", f"<= {start}{entry}")
                yield from (self.each(name, f"{name}{entry} {limit}") for limit in limits)
            elif _is_set(value):
                yield from (f"{name} <= {start}", f"{start} <= {name}")
                yield from [f"{name} - {start} <= done", f"{start} - {name} <= done"] if self.pattern else []
        for one, other in combinations(self.sets, 2):
            yield self.each(f"{one}_at_start | {other}_at_start", f"({self.key} in {one}) != ({self.key} in {other})")
        conditions = [self.loop.condition] if isinstance(self.loop, ast.While) else []
        for test in (node for each in conditions for node in each.walk() if isinstance(node, ast.Compare)):
            if test.ops in (("<",), (">",), ("<=",), (">=",)):
                left, right = map(_grouped, test.operands)
                slack = "" if len(test.ops[0]) == 1 else {"<": " + 1", ">": " - 1"}[test.ops[0][0]]
                yield f"{left} {test.ops[0][0]}= {right}{slack}"

    def mirrors(self) -> Iterator[str]:
        """A variable that keeps what the problem or a `let` computes."""
        routines = ((name, each.definition) for name, each in self.env.scope.items() if isinstance(each, Routine))
        functions = [
            name for name, found in routines if found and len(found[0].parameters or ()) == 1 and "(" not in name
        ]
        for name, value in self.changed.items():
            entry, start = f"{name}[{self.key}]", f"{name}_at_start[{self.key}]"
            if _is_number(value) and not isinstance(self.loop, ast.Function):
                yield f"{name} == ALG"
            elif isinstance(value, Mapped) and _is_number(value.value):
                for call in (f"{function}({self.key})" for function in functions):
                    yield from (self.each(name, f"{entry} == {start} {sign} {call}") for sign in "+-")
            elif isinstance(value, Mapped) and isinstance(value.value, Term) and value.value.sort is BOOL:
                yield from (self.each(name, f"{entry} == ({self.key} in {each})") for each in self.sets)

    def sums(self) -> Iterator[str]:
        by_target: dict[str, list[tuple[ast.Update, Sequence[ast.Node], tuple[str, ...]]]] = {}
        for update, block, tests in _updates(self.steps):
            if update.op in ("+=", "-=") and update.target not in self.sets:
                by_target.setdefault(update.target, []).append((update, block, tests))
            elif update.op == "=" and self.pattern and list(map(one_line, update.indices)) == [self.pattern]:
                entry = f"{update.target}[{self.pattern}]"
                yield f"all({entry} == {entry} for {self.pattern} in done)"
                yield f"all({entry} == {_grouped(update.value)} for {self.pattern} in done)"
        for name, updates in by_target.items():
            if isinstance(self.changed.get(name), Collection) and self.pattern:
                yield f"count({name}) <= count({name}_at_start) + count(done)"
                continue
            yield from self._accumulated(name, updates)

    def _accumulated(
        self, name: str, updates: list[tuple[ast.Update, Sequence[ast.Node], tuple[str, ...]]]
    ) -> Iterator[str]:
        whole, start = (f"sum({name})", f"sum({name}_at_start)") if name in self.tables else (name, f"{name}_at_start")
        first, block, _ = updates[0]
        amount, sign = _grouped(first.value), first.op[0]
        for other in (step for step in block if isinstance(step, ast.Update) and step.target in self.sets):
            if isinstance(other.value, ast.Display) and [type(item) for item in other.value.items] == [ast.Name]:
                moved = [other.target, f"{other.target}_at_start"][:: -1 if other.op == "-=" else 1]
                item = one_line(other.value.items[0])
                yield f"{whole} == {start} {sign} sum({amount} for {item} in {' - '.join(moved)})"
        if self.pattern is None:
            return

        def over_done(update: ast.Update, tests: Sequence[str]) -> str:
            where = f" if {' and '.join(tests)}" if tests else ""
            return f" {update.op[0]} sum({_grouped(update.value)} for {self.pattern} in done{where})"

        yield f"{whole} == {start}" + "".join(over_done(update, tests) for update, _, tests in updates)
        if name not in self.tables or any(len(update.indices) != 1 for update, _, _ in updates):
            return
        entry = f"{name}[{self.key}] == {name}_at_start[{self.key}]"
        places = (over_done(u, [*tests, f"{_grouped(u.indices[0])} == {self.key}"]) for u, _, tests in updates)
        yield self.each(name, entry + "".join(places))
        for other in (step for step in block if isinstance(step, ast.Update) and step.op == "=" and step.indices):
            if one_line(other.value) == one_line(first.indices[0]):  # `machine[j] = i` beside `load[i] += …`.
                recorded = f"{other.target}[{', '.join(map(one_line, other.indices))}] == {self.key}"
                yield self.each(name, entry + over_done(first, [recorded]))

    def on_done(self, claim: ast.Expr) -> Iterator[str]:
        """The claim, and the claim with `done` as the source of its outermost generator."""
        for part in claim.operands if isinstance(claim, ast.Logic) and claim.op == "and" else [claim]:
            yield one_line(part)
            generator = part.arguments[0] if isinstance(part, ast.Call) and part.arguments else None
            if self.pattern and isinstance(generator, ast.Generator) and isinstance(part, ast.Call):
                first, *others = generator.binders
                binders = [f"for {one_line(first.pattern)} in done", *(f"for {one_line(each)}" for each in others)]
                where = f" if {one_line(generator.condition)}" if generator.condition else ""
                yield f"{part.function}({one_line(generator.body)} {' '.join(binders)}{where})"


class Proposals:
    """`claims` are the requirements and the claims to prove. Unless `proposing`, only measures are proposed."""

    def __init__(self, claims: Sequence[ast.Expr], proposing: bool) -> None:
        self.claims, self.proposing = claims, proposing

    def invariants(self, loop: ast.Node, env: Env, changed: Sequence[Cell], later: Sequence[ast.Node]) -> list[Guess]:
        if not self.proposing:
            return []
        shapes = _Shapes(loop, env, changed)
        found = [Guess(claim) for claim in _parsed([*shapes.signs(), *shapes.mirrors(), *shapes.sums()])]
        if isinstance(loop, ast.Function):
            return found
        goals = list(_parsed(text for claim in self.claims for text in shapes.on_done(claim)))
        simple = takewhile(lambda step: isinstance(step, ast.Let | ast.Update | ast.Assign | ast.Show), later)
        ahead = [step for step in simple if not isinstance(step, ast.Show)]
        while ahead and isinstance(ahead[-1], ast.Let):
            ahead.pop()
        return found + [Guess(claim, steps) for claim in goals for steps in ([(), ahead] if ahead else [()])]

    def measures(self, loop: ast.Node, env: Env, changed: Sequence[Cell]) -> list[ast.Expr]:
        shapes, texts = _Shapes(loop, env, changed), []
        for test in loop.condition.walk() if isinstance(loop, ast.While) else ():
            if isinstance(test, ast.Compare) and len(test.ops) == 1 and test.ops[0][0] in "<>":
                small, large = map(_grouped, test.operands if test.ops[0][0] == "<" else test.operands[::-1])
                texts.append(f"{large} - {small}")
        for name, value in shapes.changed.items():
            if isinstance(value, Collection):
                texts += [f"count({name})", f"-count({name})"]
            elif _is_number(value):
                texts.append(name)
        return list(_parsed([*texts, "ALG", "-ALG"] if isinstance(loop, ast.While) else texts))
