"""Takes a problem or its data, and gives a SHA-256 of a canonical form.

Comments, layout and the data's file format do not enter it.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import fields
from fractions import Fraction

import numpy as np

from ..compiler.binding.instance import Instance
from ..compiler.runtime.numbers import Rational, number_text
from ..compiler.runtime.values import Map, Set, Table, Value, text_of
from ..compiler.runtime.vectors import Column, Picked, Same, Vec
from ..grammar import syntax as ast


def _tree(part: ast.Node | tuple[ast.Node, ...] | Rational | str) -> str:
    """Fields that are empty are left out, so that a new kind of syntax changes no old hash."""
    if isinstance(part, ast.Ref) and isinstance(part.linked, ast.Function):
        return _tree(part.linked)
    if isinstance(part, ast.Node):
        inner = [(slot.name, getattr(part, slot.name)) for slot in fields(part) if slot.name not in ("span", "linked")]
        filled = ",".join(f"{name}={_tree(value)}" for name, value in inner if value not in (None, ()))
        return f"{type(part).__name__}({filled})"
    return f"[{','.join(map(_tree, part))}]" if isinstance(part, tuple) else text_of(part)


def problem_hash(problem: ast.Problem) -> str:
    return hashlib.sha256(_tree(problem.members).encode()).hexdigest()


def _numbers(column: Column) -> Vec | None:
    if isinstance(column, Picked) and isinstance(column.pool, Set) and column.pool.integers is not None:
        return Vec(column.pool.integers[column.codes])
    if isinstance(column, Same) and isinstance(column.value, int | Fraction):
        column = Vec.full(column.value, len(column))
    if isinstance(column, Vec) and column.packed:
        return column
    values = column.tolist()
    return Vec.of(values) if all(isinstance(value, int | Fraction) for value in values) else None


def _column(column: Column) -> bytes:
    """The same bytes for the same values, however they are stored."""
    numbers = _numbers(column)
    if numbers is None:
        return ",".join(map(text_of, column.tolist())).encode()
    if not numbers.packed:
        return ",".join(map(number_text, numbers.rationals())).encode()
    common = int(np.gcd.reduce(numbers.numerators, initial=numbers.denominator)) if numbers.denominator > 1 else 1
    return f"/{numbers.denominator // common}:".encode() + (numbers.numerators // common).astype("<i8").tobytes()


def _parts(value: Value) -> Iterator[bytes]:
    if isinstance(value, Table):
        yield from map(_column, value.columns)
    elif isinstance(value, Map):
        yield from (part for axis in value.keys.axes for part in _parts(axis))
        yield _column(value.column)
    else:
        yield _column(Picked.of(value) if isinstance(value, Set) else Same(value, 1))


def data_hash(data: Instance) -> str:
    digest = hashlib.sha256()
    for name, value in data.givens.items():
        for part in (name.encode(), *_parts(value)):
            digest.update(len(part).to_bytes(8, "little"))
            digest.update(part)
    return digest.hexdigest()
