"""A problem with its data as terms: takes an instance, and gives its objective and any of its required rows."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from ...grammar.errors import LimitError, SpecError
from ..binding.instance import Instance
from ..evaluation.row_sources import RowSource
from ..runtime.numbers import Rational
from ..runtime.values import Value
from .entailment import inequalities
from .guarded_values import Unsupported, number
from .terms import ZERO, Limit, Node, Term, all_of, conjuncts, implies, ratio
from .translation import Environment, Translator
from .unknowns import Unknowns


class Specification:
    """`known_ranges` are as for `Unknowns`."""

    def __init__(self, data: Instance, known_ranges: Mapping[int, tuple[Limit, Limit]] | None = None) -> None:
        self.data, self.sources = data, data.row_sources
        self.unknowns = Unknowns(data.domains, known_ranges or {})
        self._names = Environment(data.scope, {})
        self._translator = Translator(self.unknowns.values, keeps_order=False)

    def _exactly(self, translate: Callable[[Translator], Term]) -> Term:
        term = translate(self._translator)
        if self._translator.is_exact:
            return term
        self._translator = Translator(self.unknowns.values, keeps_order=True)
        return translate(self._translator)

    def cost(self) -> Term:
        """The objective, negated if it is maximised."""
        if (objective := self.data.problem.objective) is None:
            return ZERO
        value = self._exactly(lambda translator: number(translator.value(objective.value, self._names)))
        return value.scaled(self.data.problem.sign)

    def required(self, source: RowSource, items: Sequence[Value | None] = ()) -> Term:
        """A truth of every solution: that the rows at these items hold. None stands for every item of its binder."""

        def rows(translator: Translator) -> Iterator[Term]:
            if source.generator is None:
                yield translator.truth(source.condition, self._names)
                return
            for guard, names, _ in translator.bindings(source.generator, self._names, items):
                yield implies(guard, translator.truth(source.generator.body, names))

        return self._exactly(lambda translator: _conjunction(list(rows(translator))))

    def implied_ranges(self) -> dict[int, tuple[Limit, Limit]]:
        """By bound propagation on the linear rows, for as long as some node gains a bound that it lacked."""
        rows = []
        for source in self.sources:
            try:
                rows += [term for fact in conjuncts(self.required(source)) for term, _ in inequalities(fact)]
            except (Unsupported, SpecError) as error:  # It may need the very bounds that are sought.
                if isinstance(error, LimitError):
                    raise
        limits = {node: list(node.range[:2]) for row in rows for node in row.coefs}
        lacking = math.inf
        while lacking > (lacking := sum(isinstance(limit, float) for pair in limits.values() for limit in pair)):
            for row in rows:
                _propagate(row, limits)
        nodes = enumerate(each.node for each in self.unknowns.variables)
        return {at: (limits[node][0], limits[node][1]) for at, node in nodes if node in limits}


def _conjunction(truths: list[Term]) -> Term:
    return truths[0] if len(truths) == 1 else all_of(truths)


def _propagate(row: Term, limits: dict[Node, list[Limit]]) -> None:
    """From `row <= 0`: each summand is at most the negated least value of the others."""
    least: dict[Node, Rational] = {}
    for node, coef in row.coefs.items():
        if not isinstance(limit := limits[node][coef < 0], float):
            least[node] = coef * limit
    whole = sum(least.values(), row.const)
    for node, coef in row.coefs.items():
        if len(least) + (node not in least) == len(row.coefs):
            bound = ratio(least.get(node, 0) - whole, coef)
            if step := node.range.step:
                bound = step * (bound // step if coef > 0 else -(-bound // step))
            limits[node][coef > 0] = (min if coef > 0 else max)(limits[node][coef > 0], bound)
