"""`OPT` as a number of the path: the best of every feasible solution, with no fork."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from ..compiler import operators as ops
from ..compiler.data import Data, State
from ..compiler.domains import Domain
from ..compiler.evaluator import holds
from ..compiler.numbers import Number, is_rational
from ..compiler.scope import STATE
from ..compiler.values import Permutation, Subset, Value
from ..grammar import syntax as ast
from .elimination import infima
from .symbolic import polynomials as poly
from .symbolic.formulas import ANY_SIGN, NOT_NEGATIVE, TRUE, Formula, Point, Variable
from .symbolic.numbers import Symbolic, defined, identity, quotient_of, relation, unknown, value_at
from .symbolic.paths import GaveUp, Path

_MOST_RIVALS = 300_000
_QUICK_RIVALS = 5000
_QUICK_REALS = 4


@dataclass(frozen=True)
class Offer:
    """Under the condition, some solution costs this little, or comes as near to it as one likes."""

    condition: Formula
    cost: Number
    state: State | None = None
    region: Formula = TRUE  # With real decisions: where those of `state` may lie, and what they then cost.
    varying_cost: Number = None


def least(path: Path, offers: Sequence[Offer]) -> Number:
    """The least cost whose condition holds. One of the conditions must hold on this branch."""
    formulas = path.formulas
    offers = _undominated(path, offers)
    if len(offers) == 1:
        return offers[0].cost

    def compute(point: Point) -> Number:
        return min((value_at(point, offer.cost) for offer in offers if point.satisfies(offer.condition)), default=0)

    def define(best: Symbolic) -> Formula:
        below = [formulas.any([formulas.negated(o.condition), relation(path, best, "<=", o.cost)]) for o in offers]
        met = [formulas.all([o.condition, relation(path, best, ">=", o.cost)]) for o in offers]
        return formulas.all([*below, formulas.any(met)])

    key = ("least", tuple((offer.condition, identity(offer.cost)) for offer in offers))
    if key not in path.memory:
        tops, bottoms = zip(*[quotient_of(path, offer.cost) for offer in offers])
        variable = Variable("an optimum", NOT_NEGATIVE if all(map(formulas.sign, tops)) else ANY_SIGN, compute=compute)
        if all(bottom is poly.ONE for bottom in bottoms):
            variable.least_of = [(offer.condition, top) for offer, top in zip(offers, tops)]
        path.memory[key] = defined(path, key, variable, define)
    return path.memory[key]


def _undominated(path: Path, offers: Sequence[Offer]) -> list[Offer]:
    plain = [offer for offer in offers if offer.condition is TRUE and is_rational(offer.cost)]
    if len(plain) == len(offers):
        return [min(plain, key=lambda offer: offer.cost)]
    sure: list[Offer] = []
    conditional: dict[object, list[Offer]] = {}
    for offer in sorted(offers, key=lambda offer: offer.condition is not TRUE):
        if any(_surely_at_most(path, other.cost, offer.cost) for other in sure):
            continue
        if offer.condition is TRUE:
            sure = [other for other in sure if not _surely_at_most(path, offer.cost, other.cost)] + [offer]
        else:
            conditional.setdefault(identity(offer.cost), []).append(offer)
    return sure + [Offer(path.formulas.any(o.condition for o in same), same[0].cost) for same in conditional.values()]


def _surely_at_most(path: Path, one: Number, other: Number) -> bool:
    (top, bottom), (other_top, other_bottom) = quotient_of(path, one), quotient_of(path, other)
    if bottom != other_bottom or any(c > other_top.get(monomial, 0) for monomial, c in top.items()):
        return False
    return bool(path.formulas.sign(poly.plus(other_top, top, -1)))


class Optimum:
    """Of one instance. It is worked out once, on the branch where the instance was made, when it is first needed."""

    def __init__(self, path: Path, data: Data, concrete: bool) -> None:
        self.path, self.data, self.concrete = path, data, concrete
        self.by_solver = False
        self._base = path.branch.copy()
        self._free: list[int] = []
        self._least: Number = None

    @cached_property
    def offers(self) -> list[Offer]:
        with self.path.back_at(self._base):
            count = math.prod(map(_count, self.data.domains.values()))
            reals = sum(domain.size for domain in self.data.domains.values() if domain.kind == "real")
            if self.concrete and (count > _QUICK_RIVALS or reals > _QUICK_REALS):
                return self._solved()
            if count > _MOST_RIVALS:
                self.path.stop(GaveUp("an instance has too many solutions to compare with each of them"))
            return [offer for state in self.states() for offer in self._offers_of(state)]

    @cached_property
    def feasible(self) -> Formula:
        return self.path.formulas.any(offer.condition for offer in self.offers)

    def value(self) -> Number:
        """Only where the instance is known to be feasible."""
        if self._least is None:
            self._least = least(self.path, self.offers) * self.data.problem.sign
        return self._least

    def solution(self) -> State | None:
        """An optimal one, for concrete data. None if the optimum is only approached."""
        best = min(offer.cost for offer in self.offers)
        for offer in (offer for offer in self.offers if offer.cost == best and offer.state is not None):
            if not self._free:
                return offer.state
            point = self.path.ask(offer.region, relation(self.path, offer.varying_cost, "==", best)).point
            if point is not None and offer.state is not None:
                cells = {name: domain.cells(offer.state[name]) for name, domain in self.data.domains.items()}
                return {n: self.data.domains[n].of_cells([value_at(point, c) for c in cells[n]]) for n in cells}
        return None

    def states(self) -> Iterator[State]:
        """Every value of the decisions' types. A real decision stays symbolic."""
        domains = self.data.domains
        entries = [[list(self._values(d, entry)) for entry in range(d.size)] for d in domains.values()]
        wholes = [[d.of_cells(list(c)) for c in itertools.product(*e)] for d, e in zip(domains.values(), entries)]
        return (dict(zip(domains, values)) for values in itertools.product(*wholes))

    def _values(self, domain: Domain, entry: int) -> Iterator[Value]:
        if domain.kind == "real":
            number = unknown(self.path, ("rival", domain.name, entry), f"a rival's {domain.entry_name(entry)}")
            self._free += next(iter(quotient_of(self.path, number)[0]))
            yield number
        elif domain.kind in ("bool", "int"):
            yield from (False, True) if domain.kind == "bool" else _whole_range(domain, entry) or ()
        elif domain.kind == "element":
            yield from domain.pool_list[entry]
        elif domain.kind == "subset":
            pool = domain.pool_list[entry]
            for size in range(len(pool) + 1):
                yield from (Subset(pool, chosen) for chosen in itertools.combinations(range(len(pool)), size))
        else:
            pool = domain.pool_list[entry]
            yield from (Permutation(pool, order) for order in itertools.permutations(range(len(pool))))

    def cost(self, state: State) -> Number | None:
        """The objective, signed so that less is better. None if the state is infeasible."""
        for name, domain in self.data.domains.items():
            for op, limits in domain.bounds:
                if not all(map(partial(ops.ordered, op), domain.cells(state[name]), limits.tolist())):
                    return None
        scope = {**self.data.scope, STATE: state}
        if not all(holds(require.condition, scope) for require in self._requires):
            return None
        value = self.data.objective(state)
        return value if self.data.problem.sign > 0 else -value

    @cached_property
    def _requires(self) -> list[ast.Require]:
        return self.data.problem.all(ast.Require)

    def _offers_of(self, state: State) -> Iterator[Offer]:
        for region, cost in self.path.pieces(partial(self.cost, state)):
            if cost is not None and not self._free:
                yield Offer(region, cost, state)
            elif cost is not None:
                for condition, floor in infima(self.path, region, cost, self._free):
                    yield Offer(condition, floor, state, region, cost)

    def _solved(self) -> list[Offer]:
        from .solving import solved

        self.by_solver = True
        state = solved(self.path, self.data)
        return [] if state is None else [Offer(TRUE, self.data.problem.sign * self.data.objective(state), state)]


def _whole_range(domain: Domain, entry: int) -> range | None:
    limits = [(op[0], limit.at(entry)) for op, limit in domain.bounds]
    lows, highs = ([limit for op, limit in limits if op == side and is_rational(limit)] for side in "><")
    return range(math.ceil(max(lows)), math.floor(min(highs)) + 1) if lows and highs else None


def _count(domain: Domain) -> int:
    """How many values it has, up to just past the limit. A real decision counts as one."""
    if domain.kind in ("real", "bool") or not domain.size:
        sizes = [1 if domain.kind == "real" else 2] * domain.size
    elif domain.kind == "int":
        ranges = [_whole_range(domain, entry) for entry in range(domain.size)]
        sizes = [_MOST_RIVALS + 1 if each is None else max(each.stop - each.start, 1) for each in ranges]
    else:
        lengths = [len(pool) for pool in domain.pool_list]
        measure: dict[str, Callable[[int], int]] = {
            "element": int,
            "subset": lambda n: 2 ** min(n, 40),
            "permutation": lambda n: math.factorial(min(n, 20)),
        }
        sizes = [max(measure[domain.kind](length), 1) for length in lengths]
    return min(math.prod(sizes), _MOST_RIVALS + 1)
