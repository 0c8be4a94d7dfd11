"""Takes one decision's domain, and gives its variables: one per number, element, option or pair.

It converts between their values and the decision's.
"""

import operator

import numpy as np

from ...grammar.limits import enforce
from ..binding.domains import Domain
from ..columnar import constant_columns as data
from ..columnar.decision_columns import Bag, Cases, Indexed, Order
from ..ir.circuit import Circuit
from ..ir.gates import Block
from ..ir.linear_exprs import Lin, Lits
from ..ir.node_bounds import Ranges
from ..runtime.operators import expect, number
from ..runtime.values import UNASSIGNED, Map, Permutation, Subset, Value, brief
from ..runtime.vectors import Array, Column, Same, Vec, starts_of
from .lazy_rows import Triangles


class Variables(Block):
    """Entry i has `counts[i]` variables, from `offsets[i]` on: one per number, option, element or pair."""

    def __init__(self, domain: Domain, circuit: Circuit) -> None:
        self.domain, self.span = domain, domain.find.span
        self.boolean = domain.kind not in ("int", "real")
        self.is_number = domain.kind in ("bool", "int", "real")
        pools = None if self.is_number else domain.pools
        if pools is None or not domain.size:
            self.sizes = np.ones(domain.size, np.int64)
        else:
            self.sizes = data.numbers(data.apply(len, [pools], domain.size)).numerators
        self.counts = self.sizes * (self.sizes - 1) // 2 if domain.kind == "permutation" else self.sizes
        enforce("model", int(self.counts.sum()), self.span)
        self.offsets = starts_of(self.counts)
        self.size = int(self.offsets[-1])
        self.nodes = circuit.add(self)

    def column(self) -> Column:
        """The decision, as a column of one row."""
        cells = self._cells()
        return cells if self.domain.keys is None else Indexed(Map(self.domain.keys, cells), 1)

    def _cells(self) -> Column:
        domain = self.domain
        if self.is_number or not domain.size:
            return Lits(2 * self.nodes) if domain.kind == "bool" else Lin.of_nodes(self.nodes)
        if domain.kind == "permutation":
            return Order(self.first + self.offsets[:-1], self.sizes, domain.pools)
        pool = domain.pools.value if isinstance(domain.pools, Same) else None
        _, items, _ = data.bag(domain.pools).flat()
        shape = Cases if domain.kind == "element" else Bag
        return shape(self.offsets[:-1], self.counts, items, 2 * self.nodes, pool, True)

    def decisions(self) -> Array:
        """For each variable, the first node of the subset, choice or `bool` decision that it belongs to; else -1."""
        if self.domain.kind == "element":
            return np.repeat(self.first + self.offsets[:-1], self.counts)
        return self.nodes if self.domain.kind in ("subset", "bool") else np.full(self.size, -1)

    def ranges(self, earlier: Ranges | None = None) -> Ranges:
        """As declared. They may be empty."""
        bits, whole = Ranges.of_bits(self.size), self.domain.kind != "real"
        low, high, has_low, has_high = bits.low, bits.high, self.boolean, self.boolean
        for op, limit in self.domain.bounds:
            if whole:
                limit = {
                    ">": limit.floor() + 1,
                    ">=": -(-limit).floor(),
                    "<": -(-limit).floor() - 1,
                    "<=": limit.floor(),
                }[op]
            if op[0] == ">":
                low, has_low = low.maximum(limit) if has_low else limit, True
            else:
                high, has_high = high.minimum(limit) if has_high else limit, True
        flags = [np.full(self.size, flag) for flag in (has_low, has_high, whole)]
        return Ranges(low, high, flags[0], flags[1], flags[2], bits.step if whole else bits.low)

    def locate(self, variable: int) -> tuple[int, int]:
        """Its entry, and its number within the entry."""
        entry = int(np.searchsorted(self.offsets, variable, side="right")) - 1
        return entry, variable - int(self.offsets[entry])

    def describe(self, variable: int) -> str:
        entry, offset = self.locate(variable)
        name = self.domain.entry_name(entry)
        if self.is_number:
            return name
        pool = self.domain.pool_list[entry]
        if self.domain.kind != "permutation":
            member = brief(pool[offset])
            return f"{name} == {member}" if self.domain.kind == "element" else f"{member} in {name}"
        earlier, later = Triangles(0, len(pool)).elements(offset)
        return f"{name}[{brief(pool[earlier])}] < {name}[{brief(pool[later])}]"

    def read(self, values: Vec) -> Value:
        """The decision's value, from its variables' whole values."""
        domain = self.domain
        if domain.kind in ("int", "real"):
            return domain.of_cells([*values.tolist()])
        ones = values.compare(operator.eq, 1)
        if domain.kind == "bool":
            return domain.of_cells(ones.tolist())
        chosen = np.flatnonzero(ones)
        cuts = np.searchsorted(chosen, self.offsets).tolist()
        local = (chosen - np.repeat(self.offsets[:-1], np.diff(cuts))).tolist()
        cells: list[Value] = []
        for entry, pool in enumerate(domain.pool_list):
            mine = local[cuts[entry] : cuts[entry + 1]]
            if domain.kind == "subset":
                cells.append(Subset(pool, mine))
            elif domain.kind == "element":
                cells.append(pool[mine[0]] if len(mine) == 1 else UNASSIGNED)
            else:
                earlier, later = np.triu_indices(len(pool), 1)
                losers = np.where(ones[self.offsets[entry] : self.offsets[entry + 1]], later, earlier)
                order = np.argsort(np.bincount(losers, minlength=len(pool)), kind="stable")
                cells.append(Permutation(pool, order.tolist()))
        return domain.of_cells(cells)

    def write(self, value: Value) -> Vec:
        """Its variables' values. Those of an unassigned entry are 0."""
        domain, cells = self.domain, self.domain.cells(value)
        if self.is_number:
            return Vec.of([0 if cell is UNASSIGNED else number(cell) for cell in cells])
        flags = np.zeros(self.size, np.int64)
        for offset, pool, cell in zip(self.offsets.tolist(), domain.pool_list, cells):
            if cell is UNASSIGNED:
                continue
            if domain.kind == "element":
                flags[offset + pool.position(cell)] = 1
            elif domain.kind == "subset":
                flags[offset : offset + len(pool)] = expect(cell, Subset).flags()
            else:
                earlier, later = np.triu_indices(len(pool), 1)
                places = np.array(expect(cell, Permutation).cells)
                flags[offset : offset + len(earlier)] = places[earlier] < places[later]
        return Vec(flags)
