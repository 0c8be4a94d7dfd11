"""Takes an instance, and writes its model as an LP, MPS or SMT-LIB file, or gives it as text for people."""

from dataclasses import dataclass
from pathlib import Path

from ...compiler.binding.instance import Instance
from ...compiler.ir.gates import GraphTest
from ...compiler.lowering import lower
from ...compiler.lowering.ground_problem import Grounded, ground
from ...grammar.errors import SpecError
from .explicit_model import made_explicit
from .lp import lp_chunks
from .mps import mps_chunks
from .readable import readable, remarks
from .smtlib import circuit_script, linear_script


@dataclass(frozen=True)
class Written:
    columns: int
    rows: int
    notes: tuple[str, ...] = ()
    text: str | None = None


def _remarks_if_linear(grounded: Grounded, data: Instance) -> tuple[str, ...]:
    """An SMT script needs no linear model, so the lack of one is no error."""
    try:
        return tuple(remarks(lower(data, grounded=grounded)))
    except SpecError:
        return ()


def export_model(data: Instance, path: Path | None, suffix: str, relax: bool) -> Written:
    """`suffix` is `.lp`, `.mps` or `.smt2`. Without a path, the result holds the readable form."""
    grounded = ground(data)
    grounded.require_rational()
    if path and suffix == ".smt2" and not relax and not any(isinstance(b, GraphTest) for b in grounded.circuit.blocks):
        path.write_text(circuit_script(grounded), encoding="ascii")
        return Written(grounded.circuit.base - 1, len(grounded.literals), _remarks_if_linear(grounded, data))
    model = lower(data, grounded=grounded)
    if path is None:
        return Written(model.size, len(model.rows), text=readable(model, relax))
    explicit = made_explicit(model, relax)
    notes = (*explicit.notes, *remarks(model))
    if suffix == ".smt2":
        path.write_text(linear_script(explicit), encoding="ascii")
    else:
        notes += ("the format has no `<`, so strict rows are written with `<=`",) if explicit.strict.any() else ()
        with path.open("wb") as file:
            file.writelines((lp_chunks if suffix == ".lp" else mps_chunks)(explicit))
    return Written(explicit.size, len(explicit.rows), notes)
