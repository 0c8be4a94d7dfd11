"""Takes an instance, and gives the costs of its feasible solutions, reusing what the instances before it have shown.

The structures of a sweep share most of their rows. So each row's truth is memoised as a bit for each solution, under a
key that holds all that the row reads. The evaluator still decides each bit, and sees the rows in their own order.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, partial

from ...compiler.binding.instance import Instance, State
from ...compiler.evaluation.environment import STATE, Scope, free_names
from ...compiler.evaluation.evaluator import bindings, evaluate_as, holds
from ...compiler.evaluation.row_sources import RowSource
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import List, Map, Row, Set
from ...grammar import syntax as ast
from ..goals.goal import decided_names
from ..symbolic.formulas import TRUE
from ..symbolic.path_explorer import Path
from ..symbolic.symbolic_number import Symbolic, identity
from .feasible_set import states
from .symbolic_min import GuardedValue

_MOST_KEYS = 2000


class _NoKey(Exception):
    """A value whose identity may matter, as a row's does, or work that depends on the path."""


@dataclass
class _Memo:
    """For one shape of the decisions. Bit i of a mask stands for `states[i]`."""

    shape: list[Hashable]
    states: list[State]
    rows: dict[Hashable, tuple[int, int]] = field(default_factory=dict)  # Where it is known, and where it holds.
    costs: dict[Hashable, dict[int, list[GuardedValue]]] = field(default_factory=dict)


def _key(value: object) -> Hashable:
    """Equal only for values that no expression can tell apart."""
    if type(value) is int or type(value) is str or value is None:
        return value
    if type(value) is tuple or type(value) is List or type(value) is Set:
        return type(value).__name__, *[item if type(item) is int else _key(item) for item in value]
    if type(value) is Map:
        return "Map", value.keys.arity, _key(value.keys.axes), _key(tuple(value.cells))
    if type(value) is bool or type(value) is Fraction or type(value) is Symbolic:
        return type(value).__name__, identity(value)
    raise _NoKey


@cache
def _data_read(problem: ast.Problem, node: ast.Node) -> list[str]:
    """The givens and constants that the node reads, also through the problem's functions."""
    names, decided, found = free_names(node), decided_names(problem), []
    for member in reversed(problem.members):
        if isinstance(member, ast.Given | ast.Let) and member.name in names:
            if isinstance(member, ast.Let) and (member.parameters is not None or member.name in decided):
                names |= free_names(member.body)
            else:
                found.append(member.name)
    return found


@cache
def _lists_rows_by_data(problem: ast.Problem, generator: ast.Generator) -> bool:
    parts = filter(None, (*generator.binders, generator.condition))
    return not any(free_names(part) & decided_names(problem) for part in parts)


def _positions(mask: int) -> list[int]:
    return [at for at, bit in enumerate(reversed(bin(mask))) if bit == "1"]


def _rows(data: Instance, source: RowSource, scope: Scope) -> Iterator[tuple[Hashable, ast.Expr, Scope]]:
    """Each row's key, its condition, and the scope for that."""
    generator, names = source.generator, source.names
    body = generator.body if generator else source.condition
    shared = (body, *[_key(scope[name]) for name in _data_read(data.problem, body)])
    if generator is None:
        yield shared, body, scope
        return
    if not _lists_rows_by_data(data.problem, generator):
        raise _NoKey
    inner = dict(scope)
    for _ in bindings(generator.binders, inner):
        if generator.condition is None or holds(generator.condition, inner):
            bound = [inner[name] for name in names]
            # A lone row has no other to be compared with, so its cells say all.
            lone = len(bound) == 1 and type(bound[0]) is Row
            yield (shared, _key((bound[0].table.names, bound[0].cells) if lone else tuple(bound))), body, inner


def _feasible(path: Path, data: Instance, scope: Scope, memo: _Memo) -> int | None:
    """The mask of the feasible states. None if that depends on the path."""
    alive, consulted = (1 << len(memo.states)) - 1, path.consulted
    try:
        for key, body, inner in (row for source in data.row_sources for row in _rows(data, source, scope)):
            known, true = memo.rows.get(key, (0, 0))
            for at in _positions(alive & ~known) if alive & ~known else ():
                true |= holds(body, {**inner, STATE: memo.states[at]}) << at
                if path.consulted != consulted:
                    return None
            memo.rows[key] = (known | alive, true)
            alive &= true
            if not alive or path.consulted != consulted:
                break
    except _NoKey:
        return None
    return alive if path.consulted == consulted else None


def _costs(path: Path, data: Instance, scope: Scope, memo: _Memo, feasible: int) -> Iterator[GuardedValue]:
    objective, sign = data.problem.objective, data.problem.sign

    def cost(state: State) -> Number:
        return sign * evaluate_as(ops.number, objective.value, {**scope, STATE: state}) if objective else 0

    try:
        read = _data_read(data.problem, objective) if objective else ()
        known = memo.costs.setdefault(tuple([_key(scope[name]) for name in read]), {})
    except _NoKey:
        known = {}
    for at in _positions(feasible):
        found = known.get(at)
        if found is None:
            consulted, state = path.consulted, memo.states[at]
            found = [GuardedValue(when, value, state) for when, value in path.pieces(partial(cost, state))]
            if path.consulted == consulted and all(each.condition is TRUE for each in found):
                known[at] = found
        yield from found


def memoised_costs(path: Path, data: Instance, scope: Scope, labelled: str | None) -> list[GuardedValue] | None:
    """As `guarded_costs` gives them. None for an instance with a numeric decision, or with a row that has no key."""
    shape: list[Hashable] = [labelled]
    for domain in data.domains.values():
        if domain.kind in ("int", "real") or domain.bounds:
            return None
        try:
            keys = domain.keys and (domain.keys.arity, domain.keys.axes)
            shape.append(_key((domain.size, keys or None, None if domain.kind == "bool" else tuple(domain.pool_list))))
        except _NoKey:
            return None
    memo: _Memo | None = path.memory.get((_Memo, data.problem))
    if memo is None or memo.shape != shape or len(memo.rows) + len(memo.costs) > _MOST_KEYS:
        memo = path.memory[_Memo, data.problem] = _Memo(shape, list(states(data, {}, labelled)))
    masks = list(path.branches(partial(_feasible, path, data, scope, memo)))
    return None if len(masks) != 1 or masks[0] is None else list(_costs(path, data, scope, memo, masks[0]))
