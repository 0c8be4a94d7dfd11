"""Takes a family, and gives its kinds of term: an element alone, a row with its ends, and the constants."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from ...backends.registry import lookup
from ...compiler.binding.instance import Instance
from ...compiler.evaluation.environment import Scope
from ...compiler.runtime.numbers import Scalar
from ...compiler.runtime.operators import elements
from ...compiler.runtime.values import List, Map, Set, Value
from ...grammar import syntax as ast
from ..families.choices import Choices, Picks
from ..families.generation import FamilyMember, build, is_unbounded, structures
from ..symbolic.formulas import Formula
from ..symbolic.path_explorer import Path
from ..symbolic.symbolic_number import identity, quotient_of
from .locality import NotLocal
from .separability import Shape

Renaming = dict[str, dict[Value, int]]  # For each set of elements: those that stay, and their new names.
_MOST_STRUCTURES = 200_000


@dataclass(frozen=True)
class Piece:
    """The givens of an instance with one term, and what is known of their numbers."""

    base: str
    givens: dict[str, Value]
    locals: Scope
    facts: tuple[Formula, ...]
    key: Hashable


Pieces = dict[Hashable, Piece]
Structures = list[list[list[Hashable]]]  # For each structure and each branch of it: its pieces.


class _Small(Choices):
    """At most one row in each table, and no more elements than a row has ends."""

    arity = 1

    def size(self, of_table: bool) -> int:
        return self.pick([2 if of_table else self.arity + 1])[0]


def gathered(
    shape: Shape, family: ast.Family, read: Sequence[str], path: Path, progress: Callable[[], object]
) -> tuple[Pieces, Structures]:
    """Each kind of term that some instance has. `read` names the family's locals that stay with it."""
    pieces: Pieces = {}
    seen: Structures = []
    unbounded = is_unbounded(family)
    owner = shape.small_family(family, read) if unbounded else family

    def instance(picks: Picks) -> FamilyMember | None:
        choices = _Small(path, picks)
        choices.arity = shape.arity
        return build(owner, lookup, choices)

    for picks in [()] if unbounded else structures(owner, lookup, Path(path.solver.deadline)):
        path.restart()
        branches = []
        for each in path.branches(partial(instance, picks)):
            found = each and each.data and _pieces_of(shape, each.data, {n: each.locals[n] for n in read}, path)
            branches.append([pieces.setdefault(piece.key, piece).key for piece in found or ()])
            progress()
        seen += [] if unbounded else [branches]
        if len(seen) > _MOST_STRUCTURES:
            raise NotLocal("the family has too many structures")
    return pieces, seen


def _pieces_of(shape: Shape, data: Instance, own: Scope, path: Path) -> Iterator[Piece]:
    yield _piece(shape, data, own, path, "", ())
    for base in shape.bases:
        for item in data.scope[base]:
            yield _piece(shape, data, own, path, base, item)


def _piece(shape: Shape, data: Instance, own: Scope, path: Path, base: str, item: Value) -> Piece:
    kept: Renaming = {each: {} for each in shape.bases}
    givens: dict[str, Value] = {}

    def renamed(pool: str, value: Value) -> Value:
        return kept[pool].setdefault(value, len(kept[pool]) + 1) if pool else value

    if base in shape.columns:
        cells = zip(shape.columns[base].values(), elements(item))
        givens[base] = List([tuple(renamed(kind.base, cell) for kind, cell in cells)])
    elif base:
        renamed(base, item)
    for name, value in data.givens.items():
        kind = shape.names[name]
        if kind.shape == "whole":
            givens.setdefault(name, List() if name in shape.columns else Set(kept[name].values()))
        elif kind.shape == "part":
            givens[name] = Set(new for old, new in kept[kind.base].items() if old in elements(value))
        elif kind.shape == "indexed" and isinstance(value, Map):
            entries = {}
            for key, cell in zip(value.keys, value.cells):
                if all(index in kept[axis.base] for axis, index in zip(kind.axes, key) if axis.base):
                    new = tuple(renamed(axis.base, index) for axis, index in zip(kind.axes, key))
                    entries[new if len(new) > 1 else new[0]] = cell
            givens[name] = Map.of(entries) if entries else List()
        else:
            givens[name] = value
    variables: set[int] = set()
    text = _key(List([*(givens[name] for name in data.givens), *own.values()]), path, variables)
    facts = tuple(fact for fact in path.branch.condition if fact.variables <= variables)
    return Piece(base, givens, own, facts, (base, text, frozenset(facts)))


def written(value: Value, path: Path) -> Hashable:
    return _key(value, path, set())


def _key(value: Value, path: Path, variables: set[int]) -> Hashable:
    """Equal only for values that behave alike, order and symbolic numbers included."""
    if isinstance(value, Scalar):
        variables.update(number for p in quotient_of(path, value) for monomial in p for number in monomial)
        return "number", identity(value)
    if isinstance(value, Map):
        return type(value).__name__, frozenset((key, _key(cell, path, variables)) for key, cell in value.entries())
    if isinstance(value, Set | tuple):
        return type(value).__name__, tuple(_key(item, path, variables) for item in value)
    if not isinstance(value, int | str | Fraction):
        raise NotLocal("the claim reads a name of the family that is not plain data")
    return type(value).__name__, value
