"""Takes the dual values of a covering algorithm, and gives them as multipliers on a model's rows."""

from fractions import Fraction

import numpy as np

from ...certificates.multipliers import LazyMultiplier
from ...certificates.proof_tree import Leaf
from ...compiler.lowering import Model
from ...compiler.lowering.lazy_rows import GraphRows
from ...compiler.runtime.numbers import normalise
from ...compiler.runtime.vectors import Vec
from ..pipeline.run_state import Payments


def leaf_of(model: Model, payments: Payments) -> Leaf:
    """A payment that fits no inequality is left out. Whatever remains is valid, if weaker."""
    required = np.array(payments.rows, np.int64)
    amounts = Vec.of(payments.amounts) * Fraction(1, payments.scale)
    row_of = np.full(len(model.grounded.literals), -1)
    own = np.flatnonzero((model.origin >= 0) & ~model.equal)
    row_of[model.origin[own]] = own
    rows = row_of[required]
    rows[list(payments.witnesses)] = -1
    families = {each.origin: at for at, each in enumerate(model.lazy) if type(each) is GraphRows}
    lazy = [
        LazyMultiplier(families[payments.rows[at]], witness, normalise(amounts.at(at)))
        for at, witness in payments.witnesses.items()
        if payments.rows[at] in families
    ]
    used = np.flatnonzero((rows >= 0) & (amounts.numerators > 0))
    return Leaf(rows[used], amounts.take(used), lazy)
