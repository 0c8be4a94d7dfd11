"""Takes an algorithm or a file's function, and gives its ghost steps: those that only its proof needs.

The method is program slicing on a dependence graph (Ferrante, Ottenstein and Warren, 1987), without regard to order. A
step depends on every step that sets a name which it reads, and on the step that encloses it. A loop depends on its
`break`s and `continue`s, and a function on its `return`s. A plain run takes the backward slice from the steps that have
an effect, and from those that have nothing to do with the proof. No step of that slice may read `OPT` or `done`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from ...grammar import syntax as s
from ...grammar.errors import SpecError
from .references import References, Role

CLAIMS = s.Invariant | s.Decreases | s.Show | s.UseLemma
_EFFECTS = (s.Assume, s.Invoke, s.BestOf, s.Draw, s.Sample, s.Greedily, s.Guess)
_Graph = Mapping[s.Node, Sequence[s.Node]]


class Ghosts:
    """`steps` are the ghosts, nested ones included. `references` says what each name means."""

    def __init__(self, owner: s.Algorithm | s.Function) -> None:
        self.references = References(owner)
        self._setters: dict[object, list[s.Node]] = defaultdict(list)
        self._needs: dict[s.Node, list[s.Node]] = defaultdict(list)
        top = owner.steps if isinstance(owner, s.Algorithm) else (owner,)
        every = list(s.steps_within(top))
        for step in every:
            if isinstance(step, s.Update | s.Assign) and step in self.references.meaning:
                self._setters[self.references.meaning[step]].append(step)
        self._connect(top, [])
        self.is_program = any(isinstance(step, s.Var | s.Unpack | s.Update | s.For | s.Function) for step in every)
        observed = self._observed(owner)
        self.effects = [step for step in every if self._has_effect(step)]
        readers = [step for step in every if next(self.proof_reads(step), None)]
        for_claims = _reach([step for step in every if isinstance(step, CLAIMS)], self._needs)
        proof = for_claims.keys() | _reach(readers, _reversed(self._needs)).keys()
        others = [step for step in every if step not in proof]
        # Each step of a plain run, with the effect or the claim for whose sake it is taken.
        self.needed = _reach([*self.effects, *observed, *others], self._needs)
        self.steps = frozenset(step for step in every if step not in self.needed)

    def proof_reads(self, step: s.Node) -> Iterator[s.Name]:
        """Where a step itself reads `OPT` or `done`."""
        for node in own_nodes(step):
            local = self.references.meaning.get(node)
            is_done = local is not None and local.role is Role.DONE
            if isinstance(node, s.Name) and (is_done or self.references.is_word(node, "OPT")):
                yield node

    def _has_effect(self, step: s.Node) -> bool:
        changes_decision = isinstance(step, s.Update | s.Assign) and step not in self.references.meaning
        return changes_decision or isinstance(step, _EFFECTS)

    def _observed(self, owner: s.Algorithm | s.Function) -> list[s.Node]:
        """The steps that set what a caller or a claim reads."""
        if isinstance(owner, s.Function):
            return [owner]
        read = [self.references.meaning.get(node) for claim in owner.guarantees for node in claim.walk()]
        read += [self.references.at_end.get(name) for name in owner.linked]
        return [step for local in read if local for step in (local.node, *self._setters[local])]

    def _connect(self, steps: Sequence[s.Node], enclosing: list[s.Node]) -> None:
        for step in steps:
            self._needs[step] += enclosing[-1:]
            for local in filter(None, map(self.references.meaning.get, own_nodes(step))):
                self._needs[step] += [local.node, *self._setters[local]]
            if isinstance(step, s.Jump | s.Return):
                kinds = (s.For, s.While) if isinstance(step, s.Jump) else (s.Function,)
                for left in [outer for outer in enclosing if isinstance(outer, kinds)][-1:]:
                    self._needs[left].append(step)
            for block in s.blocks_of(step):
                self._connect(block, [*enclosing, step])


def own_nodes(step: s.Node) -> Iterator[s.Node]:
    """A step and its expressions, without the steps that are nested in it."""
    nested = {inner for block in s.blocks_of(step) for inner in block}
    yield step
    for child in step.children():
        if child not in nested:
            yield from child.walk()


def _reach(starts: Iterable[s.Node], graph: _Graph) -> dict[s.Node, s.Node]:
    """Each node that can be reached, with the first start that reaches it."""
    found: dict[s.Node, s.Node] = {}
    for start in starts:
        waiting = [start]
        while waiting:
            node = waiting.pop()
            if node not in found:
                found[node] = start
                waiting += graph.get(node, ())
    return found


def _reversed(graph: _Graph) -> _Graph:
    result = defaultdict(list)
    for node, neighbours in graph.items():
        for neighbour in neighbours:
            result[neighbour].append(node)
    return result


def ghosts_of(owner: s.Algorithm | s.Function) -> Ghosts:
    return _ghosts(owner, owner.linked if isinstance(owner, s.Algorithm) else ())


@lru_cache(maxsize=256)
def _ghosts(owner: s.Algorithm | s.Function, _observed: tuple[str, ...]) -> Ghosts:
    return Ghosts(owner)


def leaks(owner: s.Algorithm | s.Function, ghost_only: Mapping[s.Node, SpecError]) -> list[SpecError]:
    """An error wherever a plain run would need `OPT` or `done`, or one of the nodes of `ghost_only`."""
    ghosts, errors = ghosts_of(owner), []
    for step in s.steps_within(owner.steps):
        if step in ghosts.needed:
            errors += [ghost_only[node] for node in own_nodes(step) if node in ghost_only]
            errors += [_leak(name, ghosts.needed[step], ghosts) for name in ghosts.proof_reads(step)]
        if isinstance(step, s.Greedily):
            fix = "only invariants, `show`, `use`, and what they alone read can stand here"
            real = [inner for inner in s.steps_within(step.steps) if _is_real(inner, ghosts)]
            errors += [SpecError("the block of `greedily` holds only ghost steps", each.span, fix) for each in real[:1]]
    return errors


def _is_real(step: s.Node, ghosts: Ghosts) -> bool:
    """Whether leaving it out would change a run. A name that nothing reads would not."""
    changes = isinstance(step, s.Update | s.Assign) and step in ghosts.needed
    return changes or step in ghosts.effects


def _leak(name: s.Name, reached: s.Node, ghosts: Ghosts) -> SpecError:
    what = "the step" if reached in ghosts.effects else "what a claim or a caller reads,"
    cause = f"`{name.id}` is not known in a run, but here it can affect {what} on line {reached.span.location.line}"
    return SpecError(cause, name.span, "use it in a claim, such as a `guarantee`, an `invariant` or a `show`")


def keep_what_is_read(statement: s.Statement) -> list[SpecError]:
    """Note which of an algorithm's names a statement reads, so that they are no ghosts. Gives the leaks that follow."""
    errors = []
    nodes = list(statement.walk())
    names = {node.id for node in nodes if isinstance(node, s.Name)}
    names |= {node.function for node in nodes if isinstance(node, s.Call)}
    named = [node.linked for node in nodes if isinstance(node, s.Ref)]
    for algorithm in [each for each in named if isinstance(each, s.Algorithm)]:
        ghosts = ghosts_of(algorithm)
        read = [name for name in ghosts.references.at_end if name in names - set(algorithm.linked)]
        if read:
            algorithm.linked += tuple(read)
            errors += leaks(algorithm, {})
    return errors
