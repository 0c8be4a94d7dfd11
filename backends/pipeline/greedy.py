"""`greedily`. A candidate is looked at again only when something that it read has changed."""

from collections.abc import Sequence
from functools import cached_property

from ...compiler.evaluation.environment import Scope
from ...compiler.evaluation.evaluator import bind, evaluate, holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.values import Subset, Value, brief
from ...compiler.runtime.vectors import Array
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from .incremental_eval import Tracker
from .run_state import Run

_EVERYTHING = ("all", 0)
_OUT = object()
Fact = tuple[str, int]  # One element's membership, or one node of the circuit.


class _Watched(Subset):
    """A subset that notes what is read of it."""

    def __init__(self, start: Subset) -> None:
        super().__init__(start.pool, start.chosen)
        self.reads: set[Fact] = set()
        self._plain = Subset(start.pool)
        self._plain.chosen = self.chosen

    def __contains__(self, value: Value) -> bool:
        by_cells = isinstance(value, tuple) and self.pool.has_rows
        self.reads.add(_EVERYTHING if by_cells else ("member", self.pool.position(value)))
        return value in self._plain

    def __len__(self) -> int:
        self.reads.add(_EVERYTHING)
        return len(self.chosen)

    @property
    def items(self) -> Sequence[Value]:  # type: ignore[override]
        self.reads.add(_EVERYTHING)
        return self._plain.items

    def position(self, value: Value) -> int:
        self.reads.add(_EVERYTHING)
        return self._plain.position(value)

    def flags(self) -> Array:
        self.reads.add(_EVERYTHING)
        return self._plain.flags()

    def put(self, position: int, member: bool) -> None:
        self._plain.put(position, member)


class _Tournament:
    """The earliest position with the best key. It compares only keys that are in the running."""

    def __init__(self, size: int, op: str) -> None:
        self.op, self.keys = op, [_OUT] * size
        self._leaves = 1 << max(size - 1, 0).bit_length()
        self._winner = [-1] * (2 * self._leaves)
        self._stale: set[int] = set()

    def put(self, position: int, key: Value) -> None:
        self.keys[position] = key
        self._winner[self._leaves + position] = -1 if key is _OUT else position
        self._stale.add((self._leaves + position) >> 1)

    def best(self) -> int:
        winner, keys = self._winner, self.keys
        while self._stale - {0}:
            for match in sorted(self._stale):
                left, right = winner[2 * match], winner[2 * match + 1]
                later_wins = left < 0 or (right >= 0 and ops.ordered(self.op, keys[right], keys[left]))
                winner[match] = right if later_wins else left
            self._stale = {match >> 1 for match in self._stale}
        self._stale = set()
        return winner[1]


class _Greedy:
    def __init__(self, run: Run, step: ast.Greedily, scope: Scope) -> None:
        self.run, self.step, self.scope = run, step, dict(scope)
        self.adding = step.action == "add"
        self.subset = run.state[step.target] = _Watched(run.state[step.target])
        self.race = _Tournament(len(self.subset.pool), "<" if step.direction == "min" else ">")
        self.watchers: dict[Fact, set[int]] = {}
        self.unchecked: set[int] = set()
        self.fixed_keys = step.condition is not None
        self._trials: dict[int, tuple[int, int]] = {}

    @cached_property
    def tracker(self) -> tuple[Tracker, int]:
        """With the node of the pool's first element."""
        grounded = self.run.world.grounded(self.run.data)
        return Tracker(grounded, self.run.state, False), grounded.variables[self.step.target].first

    def trial(self, value: Value) -> tuple[int, int]:
        if (position := self.subset.pool.position(value)) < 0:
            raise SpecError(f"{brief(value)} is not something that `{self.step.target}` can hold")
        if position not in self._trials:
            (tracker, first), touched = self.tracker, set[int]()
            self._trials[position] = tracker.trial(first + position, int(self.adding), touched)
            self.subset.reads.update(("node", node) for node in touched)
        return self._trials[position]

    def is_candidate(self, position: int) -> bool:
        return (position in self.subset.chosen) != self.adding

    def _start(self, position: int) -> None:
        self.subset.reads, self._trials = set(), {}
        bind(self.step.pattern, self.subset.pool[position], self.scope)

    def enter(self, position: int) -> None:
        """While keys read no decision, the condition can wait until its candidate is the best."""
        if self.fixed_keys:
            self._start(position)
            try:
                key = ops.assigned(evaluate(self.step.key, self.scope))
            except LimitError:
                raise
            except SpecError:
                self.subset.reads.add(_EVERYTHING)  # The condition may be there to rule this out.
            if not self.subset.reads:
                self.unchecked.add(position)
                self.race.put(position, key)
                return
            self.fixed_keys = False
        self.check(position)

    def check(self, position: int) -> None:
        self._start(position)
        self.unchecked.discard(position)
        accepted = self.step.condition is None or holds(self.step.condition, self.scope)
        self.race.put(position, ops.assigned(evaluate(self.step.key, self.scope)) if accepted else _OUT)
        for fact in self.subset.reads:
            self.watchers.setdefault(fact, set()).add(position)

    def take(self, position: int) -> None:
        self.subset.put(position, self.adding)
        self.race.put(position, _OUT)
        touched: set[int] = set()
        if "tracker" in self.__dict__:
            self.tracker[0].change([(self.tracker[1] + position, int(self.adding))], touched)
        facts = [_EVERYTHING, ("member", position), *(("node", node) for node in touched)]
        for other in sorted(set[int]().union(*(self.watchers.pop(fact, ()) for fact in facts))):
            if self.is_candidate(other):
                self.enter(other)

    def finish(self) -> Subset:
        for position in filter(self.is_candidate, range(len(self.subset.pool))):
            self.enter(position)
        while (position := self.race.best()) >= 0:
            if position in self.unchecked:
                self.check(position)
                if self.race.keys[position] is _OUT:
                    continue
            self.take(position)
        return Subset(self.subset.pool, self.subset.chosen)


def greedily(run: Run, step: ast.Greedily, scope: Scope) -> None:
    if not isinstance(run.state[step.target], Subset):
        raise SpecError(f"`greedily` needs a subset without axes, which `{step.target}` is not")
    greedy = _Greedy(run, step, scope)
    run.trial = greedy.trial
    try:
        run.state[step.target] = greedy.finish()
    finally:
        run.trial = None
