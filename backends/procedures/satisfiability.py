"""Sviridenko's rounding for MAX SAT with a limit on the true variables."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from ...compiler.runtime.numbers import Rational
from ..registry import procedure

_MOST_NEGATED = 3


@procedure()
def derandomized_draws(shares: Sequence[Any], clauses: Sequence[Any], draws: int) -> list[Any]:
    """`shares` pairs each variable with its LP value. Each draw takes the one that leaves the least mean loss.

    A clause fails if no draw hits its positive variables and each negated one is hit. By inclusion and exclusion that
    is a signed sum of terms "no draw hits this set", which stays short as only three negated variables are counted.
    """
    chance = {variable: Fraction(share) / draws for variable, share in shares if share > 0}
    terms: list[tuple[Rational, list[Any], Rational]] = []
    for clause in clauses:
        if set(clause.positive).isdisjoint(clause.negative) and all(each in chance for each in clause.negative):
            negated = sorted(clause.negative, key=chance.__getitem__)[:_MOST_NEGATED]
            for size in range(len(negated) + 1):
                for missed in combinations(negated, size):
                    avoided = [each for each in (*clause.positive, *missed) if each in chance]
                    terms.append(((-1) ** size * clause.weight, avoided, 1 - sum(map(chance.__getitem__, avoided))))
    drawn = []
    for later in reversed(range(draws)):
        saved: dict[Any, Rational] = dict.fromkeys(chance, 0)
        for weight, avoided, miss in terms:
            amount = weight * miss**later
            for variable in avoided:
                saved[variable] = saved[variable] + amount
        drawn.append(max(saved, key=saved.__getitem__))
        terms = [term for term in terms if drawn[-1] not in term[1]]
    return list(dict.fromkeys(drawn))
