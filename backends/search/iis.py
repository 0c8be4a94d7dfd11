"""Takes an infeasible model, and gives an irreducible infeasible subsystem (IIS) of its required rows, by a deletion
filter on blocks of halving size (Chinneck).
"""

import copy
import math
import time
from dataclasses import replace
from enum import Enum

import numpy as np

from ...certificates.formulations import strengthened
from ...compiler.binding.instance import State
from ...compiler.evaluation.environment import Scope
from ...compiler.evaluation.row_sources import RowSource
from ...compiler.ir.linear_exprs import FALSE, TRUE
from ...compiler.lowering import Model, lower
from ...compiler.lowering.ground_problem import Grounded, Requirement
from ...compiler.runtime.vectors import Array
from ...grammar.errors import SpecError
from .incumbent import SearchState
from .portfolio import Portfolio

Feasibility = Enum("Feasibility", "FEASIBLE INFEASIBLE UNKNOWN")


class _Masked(Grounded):
    """Only the kept rows, with only the bounds that those imply."""

    def __init__(self, whole: Grounded, kept: Array) -> None:
        self._kept = {each.source.condition: kept[each.first :][: len(each.literals)] for each in whole.requirements}
        super().__init__(whole.data, derive=True)

    def _rows(self, source: RowSource, scope: Scope, first: int) -> Requirement:
        rows = super()._rows(source, scope, first)
        if len(kept := self._kept[source.condition]) != len(rows.literals):
            raise SpecError("the rows depend on the derived bounds")
        return replace(rows, literals=np.where(kept, rows.literals, TRUE))


def _part(model: Model, kept: Array) -> Model:
    if model.grounded.derived:
        return lower(model.data, compact=True, grounded=_Masked(model.grounded, kept))
    stays = np.append(kept, True)  # The origin -1 is the last.
    rows = np.flatnonzero(stays[model.origin])
    lazy = [family for family in model.lazy if stays[family.origin]]
    flags = {name: getattr(model, name)[rows] for name in ("equal", "strict", "origin")}
    grounded = copy.copy(model.grounded)
    grounded.literals = np.where(kept, grounded.literals, TRUE)
    return replace(model, grounded=grounded, rows=model.rows.take(rows), lazy=lazy, **flags)


def _can_hold(model: Model, rows: list[int], deadline: float) -> Feasibility:
    kept = np.zeros(len(model.grounded.literals), bool)
    kept[rows] = True
    try:
        part = _part(model, kept)
    except SpecError:
        return Feasibility.UNKNOWN
    grounded, literals = part.grounded, part.grounded.literals[kept]

    def judge(state: State) -> float:
        try:
            for name, domain in model.data.domains.items():
                domain.validated(state[name])
        except SpecError:
            return math.inf
        values = grounded.circuit.values(grounded.write(state), int(literals.max(initial=0)) >> 1)
        return 0 if (values.take(literals >> 1).floats() != literals & 1).all() else math.inf

    search = SearchState(strengthened(replace(part, objective=part.objective * 0, constant=0)), judge)
    Portfolio(search, deadline).run()
    if search.incumbent is not None:
        return Feasibility.FEASIBLE
    return Feasibility.INFEASIBLE if search.gap_closed or search.exhausted else Feasibility.UNKNOWN


def find_iis(model: Model, deadline: float) -> tuple[tuple[str, ...], bool]:
    """For an infeasible compact model: the rows' names, and whether each was shown to be needed."""
    grounded = model.grounded
    if not grounded.derived and (false := np.flatnonzero(grounded.literals == FALSE)).size:
        rows = [int(false[0])]
    else:
        rows = list(range(len(grounded.literals)))
    size, minimal = len(rows), True
    while size:
        end = len(rows)
        while end > 0:
            if (left := deadline - time.monotonic()) <= 0:
                return tuple(map(grounded.row_name, rows)), False
            rest = rows[: max(end - size, 0)] + rows[end:]
            holds = _can_hold(model, rest, time.monotonic() + left / 3)
            rows, end = rest if holds is Feasibility.INFEASIBLE else rows, end - size
            minimal &= holds is not Feasibility.UNKNOWN or size > 1
        size = max(min(size, len(rows)) // 2, int(size > 1))
    return tuple(map(grounded.row_name, rows)), minimal
