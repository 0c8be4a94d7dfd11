"""Takes a model that was lowered on symbolic numbers, and makes sure that its `LP` is that of each concrete instance.

The lowering strengthens some rows where it knows their numbers: `x < 37` on an integer becomes `x <= 36`. No formula in
a symbolic number says the same, so such a model is refused. Each other one is compared with a concrete instance.
"""

import random
from collections.abc import Sequence

import numpy as np

from ...backends.lp.relaxations import solve_relaxation
from ...compiler.binding.binder import DataBinder
from ...compiler.binding.instance import Instance
from ...compiler.columnar.positions import Positions
from ...compiler.ir.gates import AnyOf, Block, Compare, Floor, Gate, Gated, GraphTest, Joint, Product
from ...compiler.lowering import Model, lower
from ...compiler.runtime.numbers import Number, Rational, is_rational
from ...compiler.runtime.operators import elements
from ...compiler.runtime.values import List, Map, Permutation, Row, Set, Table, Value, brief
from ...compiler.runtime.vectors import Vec
from ...grammar.errors import SpecError
from ..symbolic.formulas import Point
from ..symbolic.path_explorer import GaveUp, Path
from ..symbolic.symbolic_number import Symbolic, point_near, unknowns_in, value_at


def _is_symbolic(numbers: Vec) -> bool:
    return not numbers.packed and any(type(number) is Symbolic for number in numbers.tolist())


def _has_symbolic_arguments(block: Block) -> bool:
    if not isinstance(block, Gate) or isinstance(block, AnyOf | Joint | GraphTest):
        return False
    return _is_symbolic(block.arguments.coef) or _is_symbolic(block.arguments.const)


def _has_discrete_strict_row(model: Model) -> bool:
    """A strict row is tightened by the gcd of its numbers, unless a real decision stands in it."""
    rows = model.rows.take(np.flatnonzero(model.strict))
    real = (rows.node < model.decision_columns) & ~model.integer[rows.node]
    real[real] = rows.coef.take(np.flatnonzero(real)).compare(np.not_equal)
    return not rows.any_entry(real).all()


def refuse_stronger_rows(path: Path, model: Model) -> None:
    """Gives up on a model that may have other rows on known numbers."""
    circuit = model.grounded.circuit
    symbolic = [block for block in circuit.blocks if isinstance(block, Gate) and _has_symbolic_arguments(block)]
    if not symbolic:
        return
    columns = [gate for gate, _, _ in circuit.among(model.nodes, Gate)]
    gated = [gate for gate in columns if isinstance(gate, Gated)]
    tests = [test for gate in gated for test, _, _ in circuit.among(gate.literals >> 1, Compare)]
    equations = [gate for gate in symbolic if isinstance(gate, Compare) and gate.op == "=="]
    scaled = [gate for gate in symbolic if _is_symbolic(gate.arguments.coef)]
    causes = {
        "a strict comparison": _has_discrete_strict_row(model),
        "rounding": any(isinstance(gate, Floor) for gate in columns),
        "a product of decisions": gated and any(type(block) is Product for block in circuit.blocks),
        "a capped term": tests and any(gate in scaled for gate in (*gated, *tests)),
        "a position": any(list(circuit.among(gate.arguments.node, Positions)) for gate in equations),
        "a bound that the rows imply": model.grounded.derived and scaled,
    }
    if cause := next((cause for cause, found in causes.items() if found), None):
        path.stop(GaveUp(f"the relaxation's rows for {cause} depend on the exact values of symbolic numbers"))


def instance_at(point: Point, data: Instance) -> Instance:
    """The same instance, with each symbolic number at its value."""
    binder = DataBinder(data.problem)
    tables = {id(value): name for name, value in data.givens.items() if isinstance(value, Table)}

    def at(value: Value) -> Value:
        if isinstance(value, Row) and id(value.table) in tables:
            return list(elements(binder.value(tables[id(value.table)])))[value.number]
        if isinstance(value, Table):
            return List(tuple(map(at, row)) for row in value.records)
        if isinstance(value, Map) and not isinstance(value, Permutation):
            return Map.of({at(key): at(cell) for key, cell in value.entries()})
        if isinstance(value, Set | tuple | Row | Permutation):
            return (List if isinstance(value, Set | List | Permutation) else tuple)(map(at, elements(value)))
        return value_at(point, value) if isinstance(value, Symbolic) else value

    for name, value in data.givens.items():
        binder.supply(name, at(value))
    return binder.finish()


def compare_with_instance(path: Path, model: Model, level: int, value: Number, wishes: Sequence[Rational]) -> None:
    """Gives up unless `solve` finds this value too, on an instance of the branch with numbers among the `wishes`."""
    numbers = [number for given in model.data.givens.values() for number in unknowns_in(given)]
    point = point_near(path, numbers, wishes, random.Random(len(path.memory)))
    if point is None or not all(is_rational(value_at(point, number)) for number in (value, *numbers)):
        return
    try:
        data = instance_at(point, model.data) if numbers else None
    except SpecError:  # `relax(OTHER)` takes over givens as they are, whatever types that problem declares.
        return
    relaxation = solve_relaxation(lower(data, level=level) if data else model, None)
    if relaxation.value != value_at(point, value):
        found = relaxation.status if relaxation.value is None else brief(relaxation.value)
        path.stop(GaveUp(f"a proof took `LP` to be {brief(value_at(point, value))} on an instance where it is {found}"))
