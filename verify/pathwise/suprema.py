"""Takes a symbolic number, and gives its supremum on one path: by linear-fractional programming, else bisection."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from ...compiler.runtime.numbers import INFINITY, Infinity, Number, is_rational, normalise
from ...compiler.runtime.operators import equal, ordered
from ..families.choices import Assignment
from ..symbolic import polynomials as poly
from ..symbolic.formulas import NOT_NEGATIVE, TRUE, Formula, Point
from ..symbolic.path_explorer import GaveUp, Path
from ..symbolic.polynomials import Polynomial
from ..symbolic.symbolic_number import Symbolic, quotient_of, relation, unknown, value_at
from .executor import Leaf

NEAR = Fraction(1, 1000)  # How near a witness comes to a supremum that none attains.
FAR = 1000  # What a witness exceeds where there is no bound.
_MOST_ROUNDS = 200
_HALVINGS = 30
_MOST_EDGES = 4
Locate = Callable[[Formula], tuple[Point, Assignment] | None]  # An instance on the path at which a formula holds.


@dataclass(frozen=True)
class Supremum:
    value: Number | Infinity
    attained: bool
    assignment: Assignment
    loose: bool = False  # It may be approached only by optimal points that are no vertices.

    def beats(self, other: "Supremum | None") -> bool:
        return other is None or ordered(">", (self.value, self.attained), (other.value, other.attained))

    @property
    def threshold(self) -> Number:
        """What a witness must exceed, if none attains the supremum."""
        return FAR if isinstance(self.value, Infinity) else self.value - NEAR

    def is_shown_by(self, leaf: Leaf) -> bool:
        if leaf.ending != "held" or leaf.measure is None:
            return False
        return equal(leaf.measure, self.value) if self.attained else ordered(">", leaf.measure, self.threshold)


def raised(path: Path, value: Number | Infinity, best: Supremum | None, locate: Locate) -> Supremum | None:
    """The greater of `best` and the supremum on this path. It ends only when Z3 finds nothing above."""
    if type(value) is not Symbolic:
        found = locate(TRUE) if Supremum(value, True, Assignment(())).beats(best) else None
        return Supremum(value, True, found[1]) if found else best
    for _ in range(_MOST_ROUNDS):
        above = TRUE
        if best is not None:
            if isinstance(best.value, Infinity):
                return best
            above = relation(path, value, ">" if best.attained else ">=", best.value)
        if (found := locate(above)) is None:
            return best
        best = Supremum(value_at(found[0], value), True, found[1])
        top = _linear_supremum(path, value, found[0])
        if top is None:
            return _bisected(path, value, found[0], best, locate)
        if top != best.value:
            exact = None if isinstance(top, Infinity) else locate(relation(path, value, "==", top))
            if (near := exact or locate(relation(path, value, ">", replace(best, value=top).threshold))) is None:
                break
            best = Supremum(top, exact is not None, near[1])
    raise GaveUp("the supremum on one path was not reached")


def _rows_around(path: Path, value: Number, point: Point) -> tuple[list[Formula], bool] | None:
    """Comparisons that hold at the point and keep to the path, and whether some of their variables are whole."""
    formulas, (top, bottom) = path.formulas, quotient_of(path, value)
    own = [formulas.variables[number].definition for monomial in (*top, *bottom) for number in monomial]
    whole, numbers = formulas.with_definitions([*path.branch.condition, *own])
    variables = [formulas.variables[number] for number in {*numbers, *(n for m in (*top, *bottom) for n in m)}]
    if any(v.irrational is not None or not v.pinned for v in variables) or not all(map(point.satisfies, whole)):
        return None

    def tightened(row: Formula) -> Formula:
        steps = all(formulas.variables[number].integer for number in row.variables)
        return formulas.compare(">=", poly.plus(row.polynomial, poly.ONE, -1)) if steps and row.op == ">" else row

    rows = [tightened(row) for formula in whole for row in point.reasons(formula)]
    return [row for each in rows for row in point.reasons(each)], any(v.integer for v in variables)


def _linear_supremum(path: Path, value: Number, point: Point) -> Number | Infinity | None:
    """Over the polyhedron around the point, by the substitution of Charnes and Cooper. None if it is not linear."""
    (top, bottom), around = quotient_of(path, value), _rows_around(path, value, point)
    if around is None or any(len(monomial) > 1 for monomial in (*top, *bottom)):
        return None
    rows, whole = around
    if not all(row.linear for row in rows):
        return None

    def scaled(p: Polynomial) -> Number:
        return sum(c * unknown(path, ("scaled", m), "a scaled value", 0 if m else NOT_NEGATIVE) for m, c in p.items())

    facts = [relation(path, scaled(row.polynomial), "==" if row.op == "==" else ">=") for row in rows]
    facts += [relation(path, scaled(bottom), "==", 1), relation(path, scaled({(): 1}) + scaled(bottom), ">=", 1)]
    best = path.solver.maximum(quotient_of(path, scaled(top))[0], facts)
    if whole:  # Whole points come as far only along a ray, where the scale is zero.
        facts.append(relation(path, scaled({(): 1}), "<="))
        along = best is not None and path.solver.ask(facts, 1).point
        return best if along and path.solver.maximum(quotient_of(path, scaled(top))[0], facts) == best else None
    return INFINITY if best is None else best


def _is_approached(path: Path, value: Number, point: Point, limit: Number) -> bool:
    """Whether it has this value somewhere on the edge of the path, from where a straight line leads inside."""
    formulas, (top, bottom), around = path.formulas, quotient_of(path, value), _rows_around(path, value, point)
    if around is None or around[1]:
        return False

    def at_edge(p: Polynomial) -> Number:
        return poly.evaluated(p, lambda number: unknown(path, ("edge", number), "a limit of a variable"))

    rows = around[0]
    facts = [relation(path, at_edge(row.polynomial), "==" if row.op == "==" else ">=") for row in rows]
    facts += [relation(path, at_edge(bottom), ">"), relation(path, at_edge(top), "==", limit * at_edge(bottom))]
    edge = path.solver.ask(facts, 1).point
    for row in sorted(rows, key=lambda row: len(row.variables)) if edge else ():  # Few rows should meet there.
        inside = relation(path, at_edge(row.polynomial), ">")
        if row.op == "==":
            continue
        if found := edge if edge and edge.satisfies(inside) else path.solver.ask([*facts, inside], 0.2).point:
            facts, edge = [*facts, inside], found
    if edge is None or not all(map(edge.satisfies, facts)):
        return False

    def slope(p: Polynomial) -> Number:
        partials = ((number, {m[:at] + m[at + 1 :]: c}) for m, c in p.items() for at, number in enumerate(m))
        return sum(value_at(edge, at_edge(q)) * unknown(path, ("way", n), "a direction") for n, q in partials)

    met = [row for row in rows if value_at(edge, at_edge(row.polynomial)) == 0]
    if any(row.op == "==" and not row.linear for row in met):
        return False
    inward = formulas.all(relation(path, slope(row.polynomial), row.op if row.linear else ">") for row in met)
    way = path.solver.ask([inward], 1).point
    return way is not None and way.satisfies(inward)


def _bisected(path: Path, value: Number, point: Point, best: Supremum, locate: Locate) -> Supremum:
    """Bisection on the value, with guesses by continued fractions. It finds a supremum that is a simple fraction."""
    high, step, tried = None, Fraction(1), 0
    for _ in range(2 * _HALVINGS):
        if not is_rational(low := best.value):
            break
        if locate(relation(path, value, ">", low)) is None:
            return best
        aim = low + step if high is None else Fraction(low + high) / 2
        if high is not None:
            plain = (Fraction(high).limit_denominator(10**digits) for digits in range(_HALVINGS))
            guess = normalise(next((each for each in plain if low < each <= high), high))
            if found := locate(relation(path, value, ">=", guess)):
                point, best = found[0], Supremum(value_at(found[0], value), True, found[1])
                continue
            tried += (near := guess - low < NEAR)
            if near and tried <= _MOST_EDGES and _is_approached(path, value, point, guess):
                return Supremum(guess, False, best.assignment)
        if found := locate(relation(path, value, ">=", aim)):
            point, best, step = found[0], Supremum(value_at(found[0], value), True, found[1]), step * 2
        else:
            high = normalise(aim)
    raise Unreached(best)


class Unreached(GaveUp):
    def __init__(self, supremum: Supremum) -> None:
        super().__init__("the expression is not linear on a path, and its supremum there was not settled")
        self.supremum = supremum
