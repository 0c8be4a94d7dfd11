"""Takes a path on concrete data, and gives the counterexample that a person reads, with a file that replays it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count
from typing import TypeVar

from ...compiler.evaluation.environment import Scope, free_names
from ...compiler.evaluation.row_sources import failing_comparisons
from ...compiler.runtime.numbers import Undecided
from ...compiler.runtime.operators import elements
from ...compiler.runtime.values import List, Map, Permutation, Row, Set, Subset, Table, Value, brief, text_of
from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ...grammar.quoting import one_line
from ..goals.dependency_order import givens_of
from ..goals.goal import Goal
from ..symbolic.path_explorer import GaveUp
from ..symbolic.symbolic_number import Symbolic
from ..verdicts import Counterexample, Sides
from .executor import Leaf

T = TypeVar("T")
Text = Callable[[ast.Node], str]
_FAMILY = "this_instance"


def described(goal: Goal, leaf: Leaf) -> Counterexample:
    instance = leaf.instance
    assert instance is not None
    if instance.data is None:
        names = [line.name for line in goal.owner.members if isinstance(line, ast.Vary | ast.Given)]
        data = {name: instance.locals[name] for name in names}
    else:
        data = instance.data.givens
    reason = leaf.reason if leaf.measure is None else f"`{goal.text}` is {brief(leaf.measure)}"
    found = Counterexample(data, {}, reason, _spec(goal, leaf, data))
    found.sides = next(_sides(leaf.claim, leaf.scope), None) if leaf.claim else None
    found.values = dict(leaf.values)
    if leaf.run is not None:
        found.steps, found.solution = list(leaf.run.trace), dict(leaf.run.state)
    elif leaf.oracle is not None:
        found.steps = list(leaf.oracle.trace)
    for model, relaxation in leaf.oracle.solved.items() if leaf.oracle else ():
        values = relaxation.point.tolist()[: model.decision_columns] if relaxation.point is not None else []
        found.vertices.append({model.column_name(column): value for column, value in enumerate(values) if value})
        if "dual" in goal.called and relaxation.multipliers is not None:
            duals = enumerate(relaxation.multipliers.rows.tolist())
            named = {f"dual({model.row_name(row)})": y for row, y in duals if y and model.origin[row] >= 0}
            found.vertices[-1].update(named)
    with suppress(SpecError, GaveUp, Undecided):
        if leaf.target is not None and leaf.target.costs:
            found.values["OPT"] = leaf.target.value()
            found.optimal = leaf.target.solution()
    found.values = {name: value for name, value in found.values.items() if type(value) is not Symbolic}
    return found


def _sides(claim: ast.Expr, scope: Scope) -> Iterator[Sides]:
    for each in failing_comparisons(claim, scope):
        (left, one), (right, other) = each.left, each.right
        yield Sides(one_line(left), _storable(one), each.op, one_line(right), _storable(other))


def _storable(value: Value) -> Value:
    return Set(value) if isinstance(value, Set) and type(value) not in (Set, Subset) else value


def _new_names(goal: Goal) -> dict[ast.Node, str]:
    """For each function whose name, in a single file, would meet another function or hide a built-in."""
    functions = [each for each in goal.declarations if isinstance(each, ast.Function)]
    uses = Counter(each.name for each in functions)
    for item in (goal.statement, *goal.declarations):
        own = item.name if isinstance(item, ast.Function) else None
        uses.update({node.function for node in item.walk() if isinstance(node, ast.Call)} - {own})
    taken = {word for each in (goal.statement, *goal.declarations) for word in re.findall(r"\w+", each.span.text)}
    names: dict[ast.Node, str] = {}
    for each in (each for each in functions if uses[each.name] > 1):
        names[each] = next(name for number in count(1) if (name := f"{each.name}_{number}") not in taken)
        taken.add(names[each])
    return names


def _renamed(names: dict[ast.Node, str], node: ast.Node) -> str:
    """Its text, with the functions under their new names."""
    calls = [each for each in node.walk() if isinstance(each, ast.Call)]
    places = [(each.span.start, each.callee.target) for each in calls if each.callee]
    if isinstance(node, ast.Function):
        places += [(each.span.start, node) for each in calls if each.function == node.name]
        places.append((node.span.start + len("function"), node))
    text = node.span.text
    for start, function in sorted(places, key=lambda place: -place[0]):
        if function in names:
            at = start - node.span.start
            text = text[:at] + re.sub(rf"\b{function.name}\b", names[function], text[at:], count=1)
    return text


def _spec(goal: Goal, leaf: Leaf, data: dict[str, Value]) -> str:
    assert leaf.instance is not None
    owner, statement, names = goal.owner, goal.statement, leaf.instance.locals
    text = partial(_renamed, _new_names(goal))
    blocks = [text(each) for each in goal.declarations if each is not owner]
    claim = f": {text(goal.own_claim)}" if goal.own_claim else ""
    tables = _tables(data)
    if isinstance(owner, ast.Lemma):
        fixed = [line for line in owner.members if not (isinstance(line, ast.Vary) and line.name in givens_of(owner))]
        lines = [_local_line(line, names, tables, text) for line in fixed]
        lines += [f"show {text(each)}" for each in owner.claims]
        return "\n\n".join([*blocks, _block(f"lemma {owner.name}", lines), f"verify {owner.name}{claim}\n"])
    # A set may hold the rows of a table that is declared after it.
    order = sorted(data, key=lambda name: _literal(data[name], tables) != _literal(data[name], {}))
    lines = [f"{name} = {_literal(data[name], tables)}" for name in order]
    if goal.own_claim and free_names(goal.own_claim) & names.keys():
        own = [line for line in owner.members if isinstance(line, ast.Vary | ast.Let) and line.name in names]
        lines += [_local_line(line, names, tables, text) for line in own]
    blocks.append(_block(f"family {_FAMILY}: {owner.problem.name}", lines))
    if isinstance(statement, ast.Worst):
        of = f" of {_called(statement.algorithm, text)}" if statement.algorithm else ""
        return "\n\n".join([*blocks, f"worst {text(statement.value)}{of} on {_FAMILY}\n"])
    subject = f" {_called(statement.subject, text)}" if statement.subject else ""
    subject += f" with {_called(statement.algorithm, text)}" if statement.algorithm else ""
    return "\n\n".join([*blocks, f"verify{subject} on {_FAMILY}{claim}\n"])


def _tables(data: dict[str, Value]) -> dict[int, str]:
    """An expression for each table among the givens, by the table's identity."""
    found: dict[int, str] = {}
    for name, value in data.items():
        for key, cell in value.entries() if isinstance(value, Map) else [(None, value)]:
            if isinstance(cell, Table):
                found.setdefault(id(cell), name if key is None else f"{name}[{_literal(key, found)}]")
    return found


def _literal(value: Value, tables: dict[int, str]) -> str:
    """A row of a given table goes by its number, since equal cells would not tell parallel rows apart."""
    if isinstance(value, Row) and id(value.table) in tables:
        return f"{tables[id(value.table)]}[{value.number + 1}]"
    if isinstance(value, Map) and not isinstance(value, Permutation):
        entries = (f"{_literal(key, tables)}: {_literal(cell, tables)}" for key, cell in value.entries())
        return "{" + ", ".join(entries) + "}"
    if not isinstance(value, Set | tuple | Row | Permutation):
        return text_of(value)
    items = [_literal(item, tables) for item in (value.records if isinstance(value, Table) else elements(value))]
    if isinstance(value, List | Table | Permutation):
        return f"[{', '.join(items)}]"
    return "{" + ", ".join(items) + "}" if isinstance(value, Set) else f"({', '.join(items)}{',' * (len(items) == 1)})"


def _local_line(line: ast.Node, names: Scope, tables: dict[int, str], text: Text) -> str:
    if isinstance(line, ast.Given):
        return f"{text(line)}\n  any {line.name} in [{_literal(names[line.name], tables)}]"
    # A constant may have read a default that a later line replaced.
    if isinstance(line, ast.Vary) or (isinstance(line, ast.Let) and type(names[line.name]) in (int, Fraction)):
        return f"let {line.name} = {_literal(names[line.name], tables)}"
    return text(line)


def _called(call: ast.Ref[T], text: Text) -> str:
    arguments = ", ".join(map(text, call.arguments))
    return f"{call.name}({arguments})" if arguments else call.name


def _block(head: str, lines: list[str]) -> str:
    return "\n".join([f"{head} {{", *(f"  {line}" for line in lines), "}"])
