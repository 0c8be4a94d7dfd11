"""Takes an instance, and gives each solution's cost with the condition for it to be feasible, by enumeration."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from ...compiler.binding.domains import Domain
from ...compiler.binding.instance import Instance, State
from ...compiler.evaluation.environment import STATE, Scope
from ...compiler.evaluation.evaluator import evaluate_as, holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number, is_rational
from ...compiler.runtime.values import Permutation, Subset, Value
from ...grammar import syntax as ast
from ..symbolic.formulas import Point
from ..symbolic.path_explorer import Path
from ..symbolic.symbolic_number import value_at
from .symbolic_min import GuardedValue
from .value_symmetry import count_partitions, restricted_growth_strings

MOST = 300_000
Cell = tuple[str, int]  # A decision's name, and one of its entries.
Numbers = Mapping[Cell, Sequence[Number]]  # The values to try for each entry that is an `int` or a `real`.


def numeric_cells(data: Instance, *kinds: str) -> list[Cell]:
    return [(name, entry) for name, each in data.domains.items() if each.kind in kinds for entry in range(each.size)]


def whole_range(domain: Domain, entry: int) -> range | None:
    limits = [(op[0], limit.at(entry)) for op, limit in domain.bounds]
    lows, highs = ([limit for op, limit in limits if op == side and is_rational(limit)] for side in "><")
    return range(math.ceil(max(lows)), math.floor(min(highs)) + 1) if lows and highs else None


def count(data: Instance, numbers: Numbers, labelled: str | None = None) -> int:
    """How many `states` there are, up to just past `MOST`. An empty choice counts as one."""
    sizes = [len(values[: MOST + 1]) for values in numbers.values()]
    for domain in (domain for domain in data.domains.values() if domain.size):
        if domain.name == labelled:
            sizes.append(count_partitions(domain.size, len(domain.pool_list[0]), MOST + 1))
        elif domain.kind == "bool":
            sizes.append(2 ** min(domain.size, 40))
        elif domain.kind == "permutation":
            sizes += [math.factorial(min(len(pool), 20)) for pool in domain.pool_list]
        elif domain.kind in ("element", "subset"):
            sizes += [len(pool) if domain.kind == "element" else 2 ** min(len(pool), 40) for pool in domain.pool_list]
    return min(math.prod(max(size, 1) for size in sizes), MOST + 1)


def states(data: Instance, numbers: Numbers, labelled: str | None = None) -> Iterator[State]:
    """Every value of the decisions, except those that only permute the values of the `labelled` one."""
    wholes = []
    for domain in data.domains.values():
        entries = [list(_values(domain, entry, numbers)) for entry in range(domain.size)]
        if entries and domain.name == labelled:
            strings = restricted_growth_strings(domain.size, len(entries[0]))
            wholes.append([domain.of_cells([entries[0][at] for at in string]) for string in strings])
        else:
            wholes.append([domain.of_cells(list(cells)) for cells in itertools.product(*entries)])
    return (dict(zip(data.domains, values)) for values in itertools.product(*wholes))


def state_at(point: Point, data: Instance, state: State) -> State:
    """With each symbolic number at its value."""
    numbers = {name: domain for name, domain in data.domains.items() if domain.kind in ("int", "real")}
    cells = {name: [value_at(point, ops.number(x)) for x in numbers[name].cells(state[name])] for name in numbers}
    return state | {name: numbers[name].of_cells([*cells[name]]) for name in numbers}


def _values(domain: Domain, entry: int, numbers: Numbers) -> Iterator[Value]:
    if domain.kind in ("real", "int", "bool"):
        yield from (False, True) if domain.kind == "bool" else numbers[domain.name, entry]
    elif domain.kind == "element":
        yield from domain.pool_list[entry]
    elif domain.kind == "subset":
        pool = domain.pool_list[entry]
        for size in range(len(pool) + 1):
            yield from (Subset(pool, chosen) for chosen in itertools.combinations(range(len(pool)), size))
    else:
        pool = domain.pool_list[entry]
        yield from (Permutation(pool, order) for order in itertools.permutations(range(len(pool))))


def guarded_costs(
    path: Path, data: Instance, numbers: Numbers, scope: Scope, labelled: str | None = None
) -> list[GuardedValue]:
    """Each feasible solution, with the condition under which it is feasible and has this cost. Less is better."""
    requires, objective, sign = data.problem.all(ast.Require), data.problem.objective, data.problem.sign
    bounds = [(name, op, limits.tolist()) for name, domain in data.domains.items() for op, limits in domain.bounds]

    def cost(state: State) -> Number | None:
        for name, op, limits in bounds:
            if not all(map(partial(ops.ordered, op), data.domains[name].cells(state[name]), limits)):
                return None
        inner = {**scope, STATE: state}
        if not all(holds(require.condition, inner) for require in requires):
            return None
        value = evaluate_as(ops.number, objective.value, inner) if objective else 0
        return value if sign > 0 else -value

    pieces = ((state, path.pieces(partial(cost, state))) for state in states(data, numbers, labelled))
    return [GuardedValue(when, value, state) for state, found in pieces for when, value in found if value is not None]
