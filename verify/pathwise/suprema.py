"""The supremum of a symbolic number over one path."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ...compiler.runtime.numbers import INFINITY, Number, is_rational, normalise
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
    value: Number
    attained: bool
    assignment: Assignment
    loose: bool = False  # It may be approached only by optimal points that are no vertices.

    def beats(self, other: "Supremum | None") -> bool:
        if other is None or self.value is INFINITY or other.value is INFINITY:
            return other is None or (self.value is INFINITY, self.attained) > (other.value is INFINITY, other.attained)
        return bool(self.value > other.value or (self.attained and not other.attained and self.value == other.value))

    def is_shown_by(self, leaf: Leaf) -> bool:
        """Whether a concrete instance attains it or, if none can, comes near."""
        if leaf.ending != "held" or (self.attained and (leaf.measure is INFINITY) != (self.value is INFINITY)):
            return False
        if self.attained:
            return bool(leaf.measure == self.value)
        return bool(leaf.measure > (FAR if self.value is INFINITY else self.value - NEAR))


def raised(path: Path, value: Number, supremum: Supremum | None, locate: Locate) -> Supremum | None:
    """The greater of `supremum` and the supremum on this path. It ends only when Z3 finds nothing above."""
    if type(value) is not Symbolic:
        found = locate(TRUE) if Supremum(value, True, Assignment(())).beats(supremum) else None
        return Supremum(value, True, found[1]) if found else supremum
    for _ in range(_MOST_ROUNDS):
        if supremum is not None and supremum.value is INFINITY:
            return supremum
        found = locate(
            TRUE if supremum is None else relation(path, value, ">" if supremum.attained else ">=", supremum.value)
        )
        if found is None:
            return supremum
        supremum = Supremum(value_at(found[0], value), True, found[1])
        top = _linear_supremum(path, value, found[0])
        if top is None:
            return _narrowed(path, value, found[0], supremum, locate)
        if top is not INFINITY and top == supremum.value:
            continue
        exact = None if top is INFINITY else locate(relation(path, value, "==", top))
        near = exact or locate(relation(path, value, ">", FAR if top is INFINITY else top - NEAR))
        if near is None:
            break
        supremum = Supremum(top, exact is not None, near[1])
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


def _linear_supremum(path: Path, value: Number, point: Point) -> Number | None:
    """Over the polyhedron around the point, by the substitution of Charnes and Cooper. None if it is not linear."""
    (top, bottom), around = quotient_of(path, value), _rows_around(path, value, point)
    if around is None or any(len(monomial) > 1 for monomial in (*top, *bottom)):
        return None
    rows, whole = around
    if not all(row.linear for row in rows):
        return None

    def scaled(p: Polynomial) -> Number:
        return sum(
            c * unknown(path, ("scaled", m), "a scaled variable", 0 if m else NOT_NEGATIVE) for m, c in p.items()
        )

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
        if row.op != "==" and (found := edge if edge and edge.satisfies(inside) else _with(path, facts, inside)):
            facts, edge = [*facts, inside], found
    if edge is None or not all(map(edge.satisfies, facts)):
        return False

    def slope(p: Polynomial) -> Number:
        return sum(
            value_at(edge, at_edge({m[:at] + m[at + 1 :]: c})) * unknown(path, ("way", number), "a direction")
            for m, c in p.items()
            for at, number in enumerate(m)
        )

    met = [row for row in rows if value_at(edge, at_edge(row.polynomial)) == 0]
    if any(row.op == "==" and not row.linear for row in met):
        return False
    inward = formulas.all(relation(path, slope(row.polynomial), row.op if row.linear else ">") for row in met)
    way = path.solver.ask([inward], 1).point
    return way is not None and way.satisfies(inward)


def _with(path: Path, facts: list[Formula], more: Formula) -> Point | None:
    return path.solver.ask([*facts, more], 0.2).point


def _narrowed(path: Path, value: Number, point: Point, supremum: Supremum, locate: Locate) -> Supremum:
    """Halves the gap above the supremum. That settles a supremum only if it is a plain fraction."""
    high, step, tried = None, Fraction(1), 0
    for _ in range(2 * _HALVINGS):
        if not is_rational(supremum.value):
            break
        if locate(relation(path, value, ">", supremum.value)) is None:
            return supremum
        aim = supremum.value + step if high is None else Fraction(supremum.value + high) / 2
        if high is not None:
            plain = (Fraction(high).limit_denominator(10**digits) for digits in range(_HALVINGS))
            guess = normalise(next((each for each in plain if supremum.value < each <= high), high))
            if found := locate(relation(path, value, ">=", guess)):
                point, supremum = found[0], Supremum(value_at(found[0], value), True, found[1])
                continue
            tried += (near := guess - supremum.value < NEAR)
            if near and tried <= _MOST_EDGES and _is_approached(path, value, point, guess):
                return Supremum(guess, False, supremum.assignment)
        if found := locate(relation(path, value, ">=", aim)):
            point, supremum, step = found[0], Supremum(value_at(found[0], value), True, found[1]), step * 2
        else:
            high = normalise(aim)
    raise Unreached(supremum)


class Unreached(GaveUp):
    def __init__(self, supremum: Supremum) -> None:
        super().__init__("the expression is not linear on a path, and its supremum there was not settled")
        self.supremum = supremum
