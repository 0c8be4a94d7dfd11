"""`greedily`: add or drop the candidate with the best key that passes the filter, until none is left.

Each evaluation notes what it read, and is repeated only when a pick changes that. Keys may move in either direction.
The filter is tested when its candidate is the best. With clauses and inequalities for rows, and keys and filters that
read only data, `gain` and `fits`, this takes O(s log s) time for s entries.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property

from ...compiler.evaluation.environment import Form, Scope
from ...compiler.evaluation.evaluator import bind, compiled, evaluate, holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Rational, is_rational
from ...compiler.runtime.values import Subset, Value, brief
from ...compiler.runtime.vectors import Array
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from .candidate_queue import CandidateQueue
from .greedy_cover import gain_power, lazy_picks
from .row_trials import ANY_PICK, Fact, LinearRows, Rows, rows_for
from .run_state import Run, Trials

_gain_power = cache(gain_power)


class _Watched(Subset):
    """A view of a subset that notes what is read of it."""

    def __init__(self, plain: Subset, reads: list[Fact]) -> None:
        self.pool, self.chosen, self._plain, self._reads = plain.pool, plain.chosen, plain, reads

    def __contains__(self, value: Value) -> bool:
        by_cells = isinstance(value, tuple) and self.pool.has_rows
        self._reads.append(ANY_PICK if by_cells else ("member", self.pool.position(value)))
        return value in self._plain

    def __len__(self) -> int:
        self._reads.append(ANY_PICK)
        return len(self.chosen)

    @property
    def items(self) -> Sequence[Value]:  # type: ignore[override]
        self._reads.append(ANY_PICK)
        return self._plain.items

    def position(self, value: Value) -> int:
        self._reads.append(ANY_PICK)
        return self._plain.position(value)

    def flags(self) -> Array:
        self._reads.append(ANY_PICK)
        return self._plain.flags()


class _Greedy:
    def __init__(self, run: Run, step: ast.Greedily, scope: Scope, start: Subset) -> None:
        self.run, self.step, self.scope = run, step, dict(scope)
        self.adding = step.action == "add"
        self.subset, self.reads = Subset(start.pool, start.chosen), list[Fact]()
        self.queue = CandidateQueue(len(start.pool), step.direction == "min")
        self.watchers: dict[Fact, set[int]] = {}
        self.fixed_keys = True  # No key has read a decision so far.
        self.accepted: set[int] = set()  # Those that have passed the filter since the last pick.
        self._key = compiled(step.key)

    @cached_property
    def rows(self) -> list[Rows]:
        run, name = self.run, self.step.target
        return rows_for(run.oracle, run.data, {**run.state, name: self.subset}, name, self.adding)

    def _position(self, value: Value) -> int | None:
        """None if it is no candidate, so that taking it would change nothing."""
        if (position := self.subset.pool.position(value)) < 0:
            raise SpecError(f"{brief(value)} is not something that `{self.step.target}` can hold")
        self.reads.append(("member", position))
        return position if self._is_candidate(position) else None

    def gain(self, value: Value) -> int:
        position = self._position(value)
        return 0 if position is None else sum(rows.gain(position, self.reads) for rows in self.rows)

    def fits(self, value: Value) -> bool:
        if (position := self._position(value)) is None:
            return True
        start = len(self.reads)
        for rows in self.rows:
            own = len(self.reads)
            if not rows.fits(position, self.reads):
                del self.reads[start:own]  # The rows that it breaks settle it alone.
                return False
        return True

    def _is_candidate(self, position: int) -> bool:
        return (position in self.subset.chosen) != self.adding

    def _start(self, position: int) -> None:
        self.reads.clear()
        bind(self.step.pattern, self.subset.pool[position], self.scope)

    def _watch(self, position: int) -> None:
        for fact in self.reads:
            if fact != ("member", position):
                self.watchers.setdefault(fact, set()).add(position)

    def _passes(self, position: int) -> bool:
        """If not, it leaves the queue until something changes that the filter read."""
        if self.step.condition is None or position in self.accepted:
            return True
        self._start(position)
        if holds(self.step.condition, self.scope):
            self.accepted.add(position)
            return True
        self.queue.put(position, None)
        self._watch(position)
        return False

    def _enter(self, position: int) -> None:
        if not self.fixed_keys and not self._passes(position):
            return
        self._start(position)
        try:
            key = ops.assigned(self._key(self.scope))
        except SpecError as error:
            self.fixed_keys = False
            if isinstance(error, LimitError) or self._passes(position):  # The filter may be there to rule this out.
                raise
            return
        if self.reads and self.fixed_keys:
            self.fixed_keys = False
            self._enter(position)
        else:
            self.queue.put(position, key)
            self._watch(position)

    def _take(self, position: int) -> None:
        self.subset.put(position, self.adding)
        self.queue.put(position, None)
        self.accepted.clear()
        changes: list[Iterable[Fact]] = [(ANY_PICK, ("member", position))]
        changes += [rows.take(position) for rows in self.__dict__.get("rows", ())]
        watchers = self.watchers
        woken = {other for facts in changes for fact in facts if fact in watchers for other in watchers.pop(fact)}
        for other in sorted(filter(self._is_candidate, woken)):
            self._enter(other)

    def _factors(self, rows: LinearRows, power: int) -> dict[int, Rational] | None:
        """Each key at a gain of 1, to be minimised. None unless all are rationals that no pick improves."""
        factors, scope = {}, {**self.scope, "gain": Form(lambda call, scope: 1)}
        sign, pool = 1 if self.step.direction == "min" else -1, self.subset.pool
        self.reads.clear()
        for position, gain in enumerate(rows.gains):
            if gain and self._is_candidate(position):
                bind(self.step.pattern, pool[position], scope)
                key = self._key(scope)
                if self.reads or not is_rational(key) or sign * power * key.numerator > 0:
                    return None
                factors[position] = key if sign > 0 else -key
        return factors

    def lazily(self) -> bool:
        """Whether the lazy heap could make all the picks."""
        power = _gain_power(self.step) if type(self.scope.get("gain")) is Form else 0
        if not power or len(self.subset.chosen) == len(self.subset.pool) * self.adding:
            return False
        rows, *others = self.rows
        if others or not isinstance(rows, LinearRows) or not rows.gains_only_fall:
            return False
        if (factors := self._factors(rows, power)) is None:
            return False
        for position in lazy_picks(rows, factors, power):
            self.subset.put(position, self.adding)
        return True

    def pick_all(self, on_pick: Callable[[Value | None], None] | None) -> None:
        for position in filter(self._is_candidate, range(len(self.subset.pool))):
            self._enter(position)
        while (position := self.queue.best()) >= 0:
            if self._passes(position):
                if on_pick is not None:
                    self._show(on_pick, self.subset.pool[position])
                self._take(position)

    def _show(self, on_pick: Callable[[Value | None], None], element: Value) -> None:
        """The callback may keep the subset, so it gets a copy."""
        state, name = self.run.state, self.step.target
        watched, state[name] = state[name], Subset(self.subset.pool, self.subset.chosen)
        on_pick(element)
        state[name] = watched


def greedily(run: Run, step: ast.Greedily, scope: Scope, on_pick: Callable[[Value | None], None] | None = None) -> None:
    """`on_pick` gets each element before it is taken, and None at the end."""
    start = run.state[step.target]
    if not isinstance(start, Subset):
        raise SpecError(f"`greedily` needs a subset without axes, which `{step.target}` is not")
    greedy = _Greedy(run, step, scope, start)
    run.state[step.target], run.trial = _Watched(greedy.subset, greedy.reads), greedy
    try:
        if on_pick is not None or not greedy.lazily():
            greedy.pick_all(on_pick)
        run.state[step.target] = greedy.subset
        if on_pick is not None:
            on_pick(None)
    finally:
        run.state[step.target], run.trial = greedy.subset, None


def _trials(run: Run, call: ast.Call) -> Trials:
    if run.trial is None:
        raise SpecError(f"`{call.function}` has a meaning only in `greedily`")
    return run.trial


def gain(run: Run, call: ast.Call, scope: Scope) -> int:
    return _trials(run, call).gain(evaluate(call.arguments[0], scope))


def fits(run: Run, call: ast.Call, scope: Scope) -> bool:
    return _trials(run, call).fits(evaluate(call.arguments[0], scope))
