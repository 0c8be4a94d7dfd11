"""Random pipelines, claims and finite families: the verdict is that of running every instance in plain Python."""

import itertools
import random
from fractions import Fraction

import pytest
from test_verify_support import verdict_of

PROBLEM = """problem Guard {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: int in 0..2
  find x: subset of V
  require all(u in x or v in x for (u, v) in edges)
  minimize sum(weight[v] for v in x)
}"""


def covers(edges, chosen):
    return all(u in chosen or v in chosen for u, v in edges)


def greedy(key):
    def step(vertices, edges, weight, chosen):
        chosen = list(chosen)
        while gains := {v: g for v in vertices if (g := sum(v in e and not covers([e], chosen) for e in edges))}:
            chosen.append(min(gains, key=lambda v: key(weight[v], gains[v])))
        return [(1, chosen)]

    return step


def prune(vertices, edges, weight, chosen):
    for v in reversed(chosen):
        rest = [u for u in chosen if u != v]
        chosen = rest if all(covers([e], rest) == covers([e], chosen) for e in edges) else chosen
    return [(1, chosen)]


def local_ratio(vertices, edges, weight, chosen):
    left, chosen = dict(weight), list(chosen)
    for edge in edges:
        if not covers([edge], chosen):
            pay = min(left[v] for v in edge)
            left.update({v: left[v] - pay for v in edge})
            chosen += [v for v in edge if not left[v]]
    return [(1, chosen)]


def coins(vertices, edges, weight, chosen):
    outcomes = [(Fraction(1), [])]
    for v in vertices:
        p = Fraction(1, 1 + weight[v])
        outcomes = [(q * r, c + more) for q, c in outcomes for r, more in ((p, [v]), (1 - p, [])) if r]
    return outcomes


STEPS = {
    "greedily add v to x by min weight[v] / gain(v) if gain(v) > 0": greedy(Fraction),
    "greedily add v to x by min weight[v] - gain(v) if gain(v) > 0": greedy(lambda w, g: w - g),
    "greedily add v to x by max gain(v) if gain(v) > 0": greedy(lambda w, g: -g),
    "prune": prune,
    "local_ratio": local_ratio,
    "assign x = {v for v in V if weight[v] <= 1}": lambda vs, es, w, c: [(1, [v for v in vs if w[v] <= 1])],
    "assign x = V": lambda vs, es, w, c: [(1, list(vs))],
    "draw v in x with probability 1 / (1 + weight[v])": coins,
}
CLAIMS = {
    "ALG <= {c} * OPT": lambda alg, opt, total, c: alg <= c * opt,
    "ALG <= OPT + {c}": lambda alg, opt, total, c: alg <= opt + c,
    "ALG * OPT <= {c} * sum(weight)": lambda alg, opt, total, c: alg * opt <= c * total,
    "ALG != {c} or OPT == ALG": lambda alg, opt, total, c: alg != c or opt == alg,
    "ALG <= {c} * sum(weight) / 2": lambda alg, opt, total, c: alg <= c * total / 2,
}


def holds_everywhere(steps, claim, size):
    vertices = range(1, size + 1)
    pairs = list(itertools.combinations(vertices, 2))
    subsets = [set(each) for k in range(size + 1) for each in itertools.combinations(vertices, k)]
    for present in itertools.product((0, 1), repeat=len(pairs)):
        edges = list(itertools.compress(pairs, present))
        for weights in itertools.product(range(3), repeat=size):
            weight, outcomes = dict(zip(vertices, weights)), [(1, [])]
            for step in steps:
                outcomes = [(p * q, new) for p, old in outcomes for q, new in STEPS[step](vertices, edges, weight, old)]
            alg = sum(p * sum(weight[v] for v in chosen) for p, chosen in outcomes)
            opt = min(sum(weight[v] for v in each) for each in subsets if covers(edges, each))
            if not all(covers(edges, chosen) for _, chosen in outcomes) or not claim(alg, opt, sum(weights)):
                return False
    return True


def drawn(seed):
    rng = random.Random(seed)
    steps = [rng.choice(list(STEPS)) for _ in range(rng.randint(1, 3))]
    claim, c = rng.choice(list(CLAIMS)), rng.choice([Fraction(1), Fraction(3, 2), Fraction(2), Fraction(3)])
    size, weights = rng.choice([2, 3, 3]), rng.choice(["any weight", "any weight", "any weight[V] in 0..2"])
    text = f"""{PROBLEM}
    algorithm drawn for Guard {{ {" ; ".join(steps)} }}
    family small: Guard {{ V = 1..{size}  any edges in graphs(V)  {weights} }}
    verify drawn on small: {claim.format(c=f"({c})")}"""
    return text, holds_everywhere(steps, lambda *values: CLAIMS[claim](*values, c), size)


@pytest.mark.parametrize("seed", range(40))
def test_the_verdict_is_that_of_exhaustive_evaluation(seed, monkeypatch):
    if seed % 2:  # Half of them without the concrete search, which would hide a fault in the proofs.
        monkeypatch.setattr(
            "approxspec.verify.pathwise.random_testing.Search.quick_test", lambda self, _: setattr(self, "samples", 1)
        )
    text, truth = drawn(seed)
    result = verdict_of(text)
    assert result.verdict == ("proved" if truth else "refuted"), (text, result.reason)


def test_both_verdicts_are_drawn():
    assert 10 <= sum(drawn(seed)[1] for seed in range(40)) <= 30
