"""What `verify` and `worst` report. Everything here is plain data, and needs no solver to import."""

from dataclasses import dataclass, field
from typing import Literal

from ..compiler.runtime.numbers import Infinity, Number
from ..compiler.runtime.values import Value

Verdict = Literal["proved", "refuted", "tested", "unknown"]
BY_INVARIANTS = "from invariants"


@dataclass(frozen=True)
class Sides:
    """Both sides of a comparison. A value is an int or a Fraction, or else an `Irrational`."""

    left: str
    left_value: Value
    op: str
    right: str
    right_value: Value


@dataclass
class Counterexample:
    """A concrete instance that went through the exact evaluator. It also serves as the witness of `worst`."""

    data: dict[str, Value]  # Each given as a language value; for a lemma, each `any` and `given`.
    values: dict[str, Number]  # `ALG`, `OPT`, `LP`, `source.OPT`, …, as far as they were needed.
    reason: str
    spec: str  # A self-contained file that `run` replays.
    sides: Sides | None = None
    steps: list[str] = field(default_factory=list)  # What the algorithm did, a line each.
    solution: dict[str, Value] | None = None  # The algorithm's decisions.
    optimal: dict[str, Value] | None = None  # The decisions of an optimal solution.
    vertices: list[dict[str, Number]] = field(default_factory=list)  # Of each `relax`: nonzero values and duals.


@dataclass(frozen=True)
class ProofStep:
    """One verification condition of a proof for every size."""

    file: str
    line: int
    claim: str
    proved: bool
    facts: tuple[str, ...] = ()  # What its proof used.
    routine: bool = False  # It says only that an expression has a value, or that a value has its type.
    state: dict[str, str] = field(default_factory=dict)  # If it is not proved: a small state that breaks it, by name.


@dataclass
class Coverage:
    structures: int = 0  # Settled, not counting those left out.
    paths: int = 0
    assumed_away: int = 0  # Structures of which no instance meets the types and every `assume`.
    infeasible: int = 0  # Structures of which no instance has a feasible solution.
    undefined: int = 0  # For `worst`: structures that give only 0/0.
    samples: int = 0  # Concrete instances that were tried apart from a proof.
    undecided: int = 0  # Structures that were tried and not settled.

    def add(self, other: "Coverage") -> None:
        for name, count in vars(other).items():
            setattr(self, name, getattr(self, name) + count)


@dataclass
class Verification:
    claim: str
    verdict: Verdict
    scope: str  # In words: the sizes, the counts, and what was left out.
    counterexample: Counterexample | None = None
    reason: str | None = None  # Why the verdict is `tested` or `unknown`.
    method: str | None = None  # "term by term", "from invariants", "path by path", "case by case" or "concrete search".
    trusted: tuple[str, ...] = ()  # What a `proved` rests on.
    coverage: Coverage = field(default_factory=Coverage)
    notes: tuple[str, ...] = ()
    proof: tuple[ProofStep, ...] = ()


@dataclass
class WorstCase:
    """With `proved`, `value` is the supremum. Else it is the worst value seen so far, or None.

    `refuted` says that the witness makes the algorithm or the expression fail.
    """

    expression: str
    verdict: Verdict
    scope: str
    value: Number | Infinity | None = None  # An int, a Fraction or an `Irrational`; `INFINITY` where there is no bound.
    attained: bool = False
    witness: Counterexample | None = None
    reason: str | None = None
    method: str | None = None
    trusted: tuple[str, ...] = ()
    coverage: Coverage = field(default_factory=Coverage)
    notes: tuple[str, ...] = ()
    proof: tuple[ProofStep, ...] = ()
