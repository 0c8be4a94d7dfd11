"""Takes a model with lazy rows, and gives one with none: it lists a family's minimal witnesses if they are few, and
else uses an extended formulation.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering import Model
from ...compiler.lowering.lazy_rows import GraphRows, Triangles
from ...compiler.lowering.lazy_witnesses import smallest_cut, smallest_evidence
from ...compiler.runtime.vectors import Array, Vec
from ...grammar.limits import enforce
from .extended_formulation import Extension, extend
from .naming import column_names

_MOST_SEARCHES = 4000  # For the rows of one graph condition; past it, flows or potentials stand in for them.
_MOST_EDGES = 60


@dataclass(frozen=True)
class ExplicitModel:
    """The fields mean what they do in `Model`."""

    model: Model
    names: Array
    lower: Vec
    upper: Vec
    has_lower: Array
    has_upper: Array
    integer: Array
    objective: Vec
    rows: Lin
    equal: Array
    strict: Array
    origin: Array
    notes: tuple[str, ...]

    @property
    def size(self) -> int:
        return len(self.names)


def _triangles(family: Triangles) -> Lin:
    enforce("model", 6 * math.comb(family.size, 3))
    triples = np.fromiter(itertools.chain.from_iterable(itertools.combinations(range(family.size), 3)), np.int64)
    low, high = triples.reshape(-1, 3)[:, [0, 0, 1]].ravel(), triples.reshape(-1, 3)[:, [1, 2, 2]].ravel()
    columns, count = family.first + low * family.size - low * (low + 1) // 2 + high - low - 1, len(triples) // 3
    cycle = Lin(3 * np.arange(count + 1), columns, Vec(np.tile([1, -1, 1], count)), Vec.full(0, count))
    return Lin.concat([cycle.shifted(-1), -cycle])


def _all_witnesses(family: GraphRows) -> list[frozenset[int]] | None:
    """Every smallest witness, unless there are many. Each differs from any other by an edge that it leaves out."""
    test, everything = family.test, frozenset(range(len(family.switches)))
    if len(everything) > _MOST_EDGES or (family.wanted and test.kind.endswith("connectivity") and test.k > 1):
        return None  # A cut that is not the smallest gives a stronger row there.
    found: dict[frozenset[int], None] = {}
    stack, searches = [(frozenset[int](), frozenset[int]())], 0
    while stack:
        barred, kept = stack.pop()
        if (searches := searches + 1) > _MOST_SEARCHES:
            return None
        present = barred if family.wanted else everything - barred
        if test.holds(sorted(present)) != family.wanted:
            witness = (smallest_cut if family.wanted else smallest_evidence)(test, present)
            found[frozenset(witness)] = None
            free = [edge for edge in witness if edge not in kept]
            stack += [(barred | {edge}, kept.union(free[:at])) for at, edge in enumerate(free)]
    return list(found)


def _decimal(rows: Lin) -> Lin:
    """Rows such as `x / 3 <= 1` are multiplied out, since the formats have no fractions."""
    if rows.coef.packed and rows.const.packed and 10**18 % math.lcm(rows.coef.denominator, rows.const.denominator) == 0:
        return rows
    factors = [1] * len(rows)
    for row, value in itertools.chain(
        enumerate(rows.const.rationals()), zip(rows.owner.tolist(), rows.coef.rationals())
    ):
        factors[row] = math.lcm(factors[row], value.denominator // math.gcd(value.denominator, 10**30))
    return rows.scaled(Vec.of([factor if factor < 10**6 else 1 for factor in factors]))


def made_explicit(model: Model, relax: bool) -> ExplicitModel:
    extension, triangles, notes = Extension(model.size), [], set()
    if not model.size and len(model.rows):
        extension.column(upper=0)  # A row in a file needs some column to name.
    for family in model.lazy:
        if isinstance(family, Triangles):
            triangles.append(_triangles(family))
        elif (witnesses := _all_witnesses(family)) is not None:
            for cut in (family.row(sorted(witness)) for witness in witnesses):
                extension.rows.append((list(cut.coefficients.items()), cut.constant, False))
        else:
            extend(extension, family)
            weaker = "" if family.wanted and family.test.kind != "hops" else ", and the relaxation may be weaker"
            notes.add(
                f"flows or potentials stand for the rows of `{family.test.kind}`: the optimum is the same{weaker}"
            )
    written = Lin.of_rows([(terms, constant) for terms, constant, _ in extension.rows])
    rows, added = Lin.concat([model.rows, written.merged(), *triangles]), len(extension.uppers)

    def padded(values: Array, size: int, filler: bool | int) -> Array:
        return values if len(values) == size else np.append(values, np.full(size - len(values), filler))

    size, zeros = model.size + added, Vec.full(0, added)
    integer = np.append(model.integer | (model.implied & bool(added)), np.array(extension.whole, bool))
    equal = np.append(model.equal, np.array([is_equation for _, _, is_equation in extension.rows], bool))
    return ExplicitModel(
        model=model,
        names=column_names(model.grounded, size),
        lower=Vec.concat([model.lower, zeros]),
        upper=Vec.concat([model.upper, Vec.of(extension.uppers)]),
        has_lower=padded(model.has_lower, size, True),
        has_upper=padded(model.has_upper, size, True),
        integer=integer & (not relax),
        objective=Vec.concat([model.objective, zeros]),
        rows=_decimal(rows),
        equal=padded(equal, len(rows), False),
        strict=padded(model.strict & (not relax), len(rows), False),
        origin=padded(model.origin, len(rows), -1),
        notes=tuple(sorted(notes)),
    )
