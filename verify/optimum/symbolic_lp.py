"""Takes a model, and gives its LP relaxation with every lazy row written out. The numbers may be symbolic."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations

from ...compiler.lowering import Model
from ...compiler.lowering.lazy_rows import Cut, GraphRows, NoSuchRow, Triangles
from ...compiler.runtime.numbers import Number, is_rational
from ..symbolic.path_explorer import GaveUp, Path
from ..symbolic.symbolic_number import identity
from ..symbolic.vertex_enumeration import Row
from .lp_agreement import refuse_stronger_rows

_MOST_EDGES = 15


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """Minimise `costs · x`. The model's own rows come first, then its lazy rows and its bounds."""

    rows: tuple[Row, ...]
    costs: tuple[Number, ...]
    boxed: bool  # Each column has both bounds.
    pointed: bool  # Each column has a bound, so that an optimum lies at a vertex.

    @property
    def size(self) -> int:
        return len(self.costs)

    @cached_property
    def rational_rows(self) -> bool:
        return all(is_rational(row.constant) and all(is_rational(c) for _, c in row.terms) for row in self.rows)

    @cached_property
    def key(self) -> Hashable:
        written = ((tuple((j, identity(c)) for j, c in r.terms), identity(r.constant), r.equal) for r in self.rows)
        return self.rows if self.rational_rows else tuple(written), tuple(map(identity, self.costs))

    def cost(self, point: tuple[Number, ...]) -> Number:
        return sum(cost * x for cost, x in zip(self.costs, point))

    def is_optimal(self, point: tuple[Number, ...], duals: tuple[Number, ...]) -> bool:
        """For rational numbers: both are feasible, and only tight rows have multipliers."""
        rates = list(self.costs)
        for row, dual in zip(self.rows, duals, strict=True):
            excess = row.at(point)
            if excess > 0 or (excess and (row.equal or dual)) or (dual < 0 and not row.equal):
                return False
            for column, coefficient in row.terms:
                rates[column] += dual * coefficient
        return not any(rates)


def program_of(path: Path, model: Model) -> LinearProgram:
    refuse_stronger_rows(path, model)
    starts, columns, coefficients = model.rows.start.tolist(), model.rows.node.tolist(), model.rows.coef.tolist()
    rows = [
        Row(tuple(zip(columns[start:end], coefficients[start:end])), constant, equal)
        for start, end, constant, equal in zip(starts, starts[1:], model.rows.const.tolist(), model.equal.tolist())
    ]
    families = (_triangles(lazy) if isinstance(lazy, Triangles) else _cuts(path, lazy) for lazy in model.lazy)
    rows += dict.fromkeys(Row(tuple(sorted(cut.coefficients.items())), cut.constant) for cut in chain(*families))
    rows += [Row(((j, -1),), low) for j, low in enumerate(model.lower.tolist()) if model.has_lower[j]]
    rows += [Row(((j, 1),), -high) for j, high in enumerate(model.upper.tolist()) if model.has_upper[j]]
    costs = tuple(model.sign * cost for cost in model.objective.tolist())
    boxed, pointed = (model.has_lower & model.has_upper).all(), (model.has_lower | model.has_upper).all()
    return LinearProgram(tuple(rows), costs, bool(boxed), bool(pointed))


def _triangles(triangles: Triangles) -> Iterator[Cut]:
    for a, b, c in combinations(range(triangles.size), 3):
        yield from (triangles.row((a, b, c)), triangles.row((a, c, b)))


def _cuts(path: Path, graph: GraphRows) -> Iterator[Cut]:
    """The rows of the least witnesses. With the columns' bounds they imply the others."""
    count, others = len(graph.switches), graph.test.terminals[1:]
    if graph.wanted and graph.test.kind == "edge_connectivity" and 1 < len(others) <= _MOST_EDGES / 2:
        # `circuit`, where each vertex is a terminal: one row for each set that lacks the first.
        for side in chain.from_iterable(combinations(others, size + 1) for size in range(len(others))):
            yield graph.row([edge for edge, (u, v) in enumerate(graph.test.ends) if (u in side) != (v in side)])
        return
    if count > _MOST_EDGES:
        path.stop(GaveUp(f"a relaxation has cut or cycle rows on more than {_MOST_EDGES} edges"))
    found: list[tuple[frozenset[int], int]] = []
    for size in range(count + 1):
        path.solver.check_time()
        for witness in map(frozenset, combinations(range(count), size)):
            strength = graph.test.shortfall(e for e in range(count) if e not in witness) if graph.wanted else 1
            if strength and not any(smaller <= witness and met >= strength for smaller, met in found):
                try:
                    yield graph.row(sorted(witness))
                except NoSuchRow:
                    continue
                found.append((witness, strength))
