"""Takes an instance and a formulation's name, and gives the model whose rows a certificate numbers.

It also puts a solution into such a model.
"""

import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..compiler.binding.instance import Instance
from ..compiler.ir.graph_properties import GraphProperty
from ..compiler.ir.linear_exprs import Lin
from ..compiler.lowering import Model, lower
from ..compiler.lowering.lazy_rows import GraphRows, Triangles
from ..compiler.lowering.model import RowGroup
from ..compiler.runtime.numbers import ExtendedNumber, Number
from ..compiler.runtime.values import Value
from ..compiler.runtime.vectors import Vec
from ..grammar.errors import SpecError
from .cuts.clique_cuts import Cliques
from .cuts.directed_cuts import DirectedCuts, Row
from .cuts.rank_cuts import Ranks

STRONG = "strong"


def _with_rows(model: Model, rows: Sequence[Row], title: str) -> Model:
    lin = Lin.of_rows([(entries.items(), constant) for entries, constant in rows])
    no = np.zeros(len(rows), bool)
    return replace(
        model,
        rows=Lin.concat([model.rows, lin]),
        equal=np.append(model.equal, no),
        strict=np.append(model.strict, no),
        origin=np.append(model.origin, np.full(len(rows), -1)),
        reasons=np.append(model.reasons, np.full(len(rows), -1)),
        groups=[*model.groups, RowGroup(len(model.rows), title)],
    )


def _with_bits(model: Model, count: int) -> Model:
    yes = np.ones(count, bool)
    return replace(
        model,
        nodes=np.append(model.nodes, np.zeros(count, np.int64)),
        lower=Vec.concat([model.lower, Vec.full(0, count)]),
        upper=Vec.concat([model.upper, Vec.full(1, count)]),
        has_lower=np.append(model.has_lower, yes),
        has_upper=np.append(model.has_upper, yes),
        integer=np.append(model.integer, yes),
        implied=np.append(model.implied, ~yes),
        objective=Vec.concat([model.objective, Vec.full(0, count)]),
    )


def _directed(model: Model) -> Model:
    """With the bidirected cut form in place of each `connects` that always holds; the model itself if there is none."""
    for at, family in enumerate(model.lazy):
        if cuts := DirectedCuts.of(family, model.size, len(model.rows)):
            lazy: list[Any] = [*model.lazy[:at], cuts, *model.lazy[at + 1 :]]
            model = replace(_with_rows(_with_bits(model, len(cuts.arcs)), cuts.rows, "directed tree"), lazy=lazy)
    return model


def _favoured_arcs(model: Model, order: Triangles) -> list[tuple[int, int]] | None:
    """If only the objective reads a permutation, and few of its pairs: those pairs, each in its better order."""
    last = order.first + order.size * (order.size - 1) // 2
    families = [family for family in model.lazy if isinstance(family, GraphRows)]
    read = [x.column for each in families for part in (*each.switches, [each.when]) for x in part if x is not None]
    columns = np.append(model.rows.node, np.array(read, np.int64))
    costs = model.objective.take(slice(order.first, last)) * model.sign
    used = np.flatnonzero(costs.compare(operator.ne))
    if ((columns >= order.first) & (columns < last)).any() or 4 * len(used) > len(costs):
        return None
    earlier, later = (side[used].tolist() for side in np.triu_indices(order.size, 1))
    return [(j, i) if dear else (i, j) for i, j, dear in zip(earlier, later, costs.take(used).compare(operator.gt))]


@dataclass(frozen=True, eq=False)
class SparseOrder(GraphRows):
    """The favoured arcs that a permutation keeps have no cycle. Any such arcs extend to a permutation."""

    order: Triangles


def _sparse_orders(model: Model) -> Model:
    lazy = list(model.lazy)
    for at, order in enumerate(model.lazy):
        if isinstance(order, Triangles) and (arcs := _favoured_arcs(model, order)) is not None:
            switches = [(order.before(*arc),) for arc in arcs]
            lazy[at] = SparseOrder(GraphProperty("directed_cycle", list(arcs)), False, switches, None, -1, order)
    return replace(model, lazy=lazy)


def strengthened(compact: Model) -> Model:
    """A released formulation never changes, since certificates number its rows. A new one gets a new name."""
    model = _directed(_sparse_orders(compact))
    lazy: list[Any] = [*model.lazy, Cliques.of(compact), *filter(None, map(Ranks.of, compact.lazy))]
    return replace(model, lazy=lazy)


def formulation(data: Instance, name: str) -> Model | None:
    """`strong`, or `level 1`, `level 2` and so on for those that the language defines."""
    if name == STRONG:
        return strengthened(lower(data, compact=True))
    return lower(data, level=int(name[6:])) if re.fullmatch("level [1-9][0-9]?", name) else None


def _trees(model: Model) -> list[DirectedCuts]:
    families: Sequence[object] = model.lazy
    return [family for family in families if isinstance(family, DirectedCuts)]


def _before_trees(model: Model, state: Mapping[str, Value]) -> Vec:
    trees = _trees(model)
    return (replace(model, nodes=model.nodes[: trees[0].first]) if trees else model).point(state)


def _with_trees(model: Model, point: Vec) -> Vec:
    return Vec.concat([point, *(Vec.of(family.tree(point.tolist())) for family in _trees(model))])


def point_of(model: Model, state: Mapping[str, Value]) -> Vec:
    """Every column's value at a feasible solution."""
    return _with_trees(model, _before_trees(model, state))


def _keeps(family: GraphRows, point: Sequence[Number]) -> bool:
    if family.when and point[family.when.column] == family.when.negated:
        return True
    present = (e for e, each in enumerate(family.switches) if all(point[at] != negated for at, negated in each))
    return family.test.holds(present) == family.wanted


def require_solution(model: Model, state: Mapping[str, Value], cost: ExtendedNumber, least: ExtendedNumber) -> None:
    """A feasible state must be a point of the model, cost the same there, and beat no bound. Else we are at fault."""
    point = _before_trees(model, state)
    families = [*(x for x in model.lazy if isinstance(x, GraphRows)), *(tree.source for tree in _trees(model))]
    values = point.tolist() if families else []
    if not all(_keeps(family, values) for family in families):
        raise internal_fault(model, "breaks a graph's rows in the model")
    point = _with_trees(model, point)
    sides = model.rows.values(point)
    broken = sides.compare(operator.gt) | np.where(sides.compare(operator.eq), model.strict, model.equal)
    if broken.any():
        raise internal_fault(model, f"breaks the row `{model.row_name(int(broken.argmax()))}` of the model")
    below, above = point.compare(operator.lt, model.lower), point.compare(operator.gt, model.upper)
    if (below & model.has_lower | above & model.has_upper | (model.integer | model.implied) & ~point.whole()).any():
        raise internal_fault(model, "lies outside a column's range in the model")
    if model.sign * model.value(point) != cost:
        raise internal_fault(model, "has another value in the model")
    if cost < least:
        raise internal_fault(model, "beats a proved bound")


def internal_fault(model: Model, what: str) -> SpecError:
    return SpecError(f"a solution {what}: this is a fault in approxspec", model.data.problem.span)
