"""The fields of each kind of result, and the exit codes. The reports read these; results.py adds the printing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from ...compiler.runtime.numbers import Infinity, Number, Rational, is_rational
from ...compiler.runtime.values import Value
from ..label_codec import Labels

if TYPE_CHECKING:
    from ...verify import verdicts as verifier

FINE, WRONG, BAD_INPUT, NO_ANSWER, INTERRUPTED = 0, 1, 2, 3, 130


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """`exit_code` is what the command line would exit with. `error` says what went wrong on the way, if anything."""

    statement: str = ""
    seconds: float = 0
    exit_code: int = NO_ANSWER
    error: str | None = None
    notes: tuple[str, ...] = ()
    _source: str = ""  # The problem's text, for reports.

    @property
    def ok(self) -> bool:
        return self.exit_code == FINE


@dataclass(frozen=True)
class Guarantee:
    """`holds` is None where the bounds at hand do not decide it."""

    claim: str
    holds: bool | None

    @property
    def _exit_code(self) -> int:
        return {True: FINE, False: WRONG, None: NO_ANSWER}[self.holds]


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(Result):
    """`bound` is certified; `solver_bound` is the solver's word. `expected` is the mean of a random algorithm."""

    problem: str
    algorithm: str | None = None
    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"] = "unknown"
    value: Number | None = None
    expected: Number | None = None
    bound: Rational | None = None
    solver_bound: Rational | None = None
    optimal_by: Literal["certificate", "solver"] | None = None
    guarantees: tuple[Guarantee, ...] = ()
    conflict: tuple[str, ...] | None = None
    certificate: str | None = None
    _expectation: Guarantee | None = None
    _decisions: Mapping[str, Value] | None = None
    _derived: Mapping[str, Value] = field(default_factory=dict)
    _givens: Mapping[str, Value] = field(default_factory=dict)
    _axes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    _labels: Labels = field(default_factory=Labels)

    @property
    def solution(self) -> dict[str, Any] | None:
        """Each decision: a set as a tuple, a row as a named tuple, anything indexed as a dict."""
        return None if self._decisions is None else self._labels.decoded(self._decisions)

    @property
    def derived(self) -> dict[str, Any]:
        """The problem's `let` constants that read decisions."""
        return self._labels.decoded(self._derived)

    @property
    def gap(self) -> Fraction | None:
        """Between the value and the certified bound, as a share of the larger."""
        if self.value is None or self.bound is None or not is_rational(self.value):
            return None
        return abs(Fraction(self.value - self.bound)) / (max(self.value, -self.value, self.bound, -self.bound) or 1)


@dataclass(frozen=True)
class Counterexample:
    """An instance, with `values` such as `ALG` and `OPT`. `spec` is a file that replays it."""

    _found: verifier.Counterexample

    @property
    def data(self) -> dict[str, Any]:
        return Labels().decoded(self._found.data)

    @property
    def values(self) -> dict[str, Any]:
        return dict(self._found.values)

    @property
    def reason(self) -> str:
        return self._found.reason

    @property
    def spec(self) -> str:
        return self._found.spec

    def __repr__(self) -> str:
        return f"Counterexample(data={self.data!r}, values={self.values!r}, reason={self.reason!r})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Finding(Result):
    """`scope` says what was covered, `reason` why the verdict is no proof, and `trusted` what a proof rests on.

    `proof` has the conditions of a proof from invariants, proved or not.
    """

    verdict: verifier.Verdict = "unknown"
    scope: str = "nothing was covered"
    reason: str | None = None
    method: str | None = None
    trusted: tuple[str, ...] = ()
    proof: tuple[verifier.ProofStep, ...] = ()
    _expectation: Guarantee | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Verification(Finding):
    """The verdict on a `claim`, with a `counterexample` if it is `refuted`."""

    claim: str = ""
    counterexample: Counterexample | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class WorstCase(Finding):
    """With the verdict `proved`, nothing is worse than `value`."""

    value: Number | Infinity | None = None
    attained: bool = False
    witness: Counterexample | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Check(Result):
    """What a certificate shows, if it is `valid`; else the `reason` why it is not."""

    valid: bool = False
    reason: str | None = None
    value: Rational | None = None
    bound: Rational | None = None
    optimal: bool = False
    infeasible: bool = False


@dataclass(frozen=True, kw_only=True, repr=False)
class Export(Result):
    """A model's size; and its readable form, if it went to no file."""

    columns: int = 0
    rows: int = 0
    model: str | None = None
