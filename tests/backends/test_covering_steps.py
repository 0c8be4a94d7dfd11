"""`greedily`, `prune` and `local_ratio`, on each form of row, against their definitions read plainly."""

import random
from fractions import Fraction

import pytest
from test_pipeline import prepared

from approxspec.backends.pipeline import Oracle, execute, greedy, run_state
from approxspec.compiler.evaluation.environment import STATE, Form
from approxspec.compiler.evaluation.evaluator import bindings, evaluate, holds
from approxspec.compiler.runtime.values import Subset
from approxspec.grammar import limits
from approxspec.grammar.parser import parse_expression

CLAUSES = [
    "all(u in S or v in S for (u, v) in edges)",
    "all(v in S or any(u in S for u in neighbors(edges, v)) or w[v] == 0 for v in V if v > 1)",
]
SUMS = [
    "all(count(u for u in S if u in neighbors(edges, v) or u == v) >= min(2, degree(edges, v)) for v in V if v < 3)",
    "sum(w[v] for v in S) > sum(w) / 2 - 1",
    "all(not (u in S) + 2 * (v in S) + (1 in S) < 1 for (u, v) in edges)",
]
LINKS = "[(edges[v].u, edges[v].v) for v in S]"
CONNECTIONS = [f"connects({LINKS}, {{1, 2, 3}})", f"all(connects({LINKS}, {{v, v + 1}}) for v in 1..3)"]
OTHERS = [
    "all(u not in S or v not in S for (u, v) in edges)",
    "all(u in S implies v in S for (u, v) in edges)",
    "sum(w[v] for v in S) <= 7/2",
    "sum(w[v] * 10^20 for v in S) < 4 * 10^20",
    "all(sum((w[u] - 2) * (u - v) for u in S) < v for v in 1..3)",
    "count(S) == 3",
    "count(e for e in edges if e.u in S or e.v in S) >= 4",
    "all((u in S and v in S) or 1 + u mod count(V) in S for (u, v) in edges)",
    "all(not (u in S and (v in S or 2 in S)) for (u, v) in edges)",
    "max(w[v] for v in S default 0) * count(S) <= 6",
    f"forest({LINKS})",
    f"acyclic({LINKS})",
    f"not connects({LINKS}, {{1, 2}})",
]
RULES = [
    "min w[v] / gain(v) if gain(v) > 0",
    "max gain(v) / (w[v] + 1) if gain(v) >= 1",
    "min -gain(v) if gain(v) != 0",
    "max (w[v] - 2) * gain(v) if gain(v) > 0",
    "min gain(v) if gain(v) > 0",
    "max w[v] if fits(v)",
    "min (gain(v) - w[v])^2 if fits(v) or v == 2",
    "max (fits(v), gain(v), -w[v]) if count(S) != 5",
    "min gain(1 + v mod count(V)) + (1 in S) * w[v] if not fits(v) or gain(v) != 1",
    "max sqrt(w[v]) + gain(v) if v mod 3 > 0 or fits(v)",
]


def instance(rng, rows):
    size = rng.randint(4, 8)
    ends = range(1, rng.choice([4, size]) + 1)
    edges = [(rng.choice(ends), rng.choice(ends)) for _ in range(size)]
    values = {"V": list(range(1, size + 1)), "edges": edges, "w": [Fraction(rng.randint(0, 6), 2) for _ in range(size)]}
    text = f"""problem P {{ given V: set  given edges: table(u: V, v: V)  given w[V]: real  find S: subset of V
      {" ".join(f"require {each}" for each in rows)}  minimize sum(w[v] for v in S) }}"""
    return text, values


def truths(data, chosen):
    scope, found = {**data.scope, STATE: {"S": Subset(data.scope["V"], chosen)}}, []
    for source in data.row_sources:
        rows = source.generator
        for _ in bindings(rows.binders if rows else (), scope):
            if not (rows and rows.condition) or holds(rows.condition, scope):
                found.append(holds(rows.body if rows else source.condition, scope))
    return found


def by_rescanning(data, chosen, adding, rule):
    direction, key, condition = rule[:3], *map(parse_expression, rule[4:].split(" if ", 1))

    def changes(call, scope):
        position = evaluate(call.arguments[0], scope) - 1
        after = {*chosen, position} if adding else {*chosen} - {position}
        return list(zip(truths(data, chosen), truths(data, after)))

    forms = {"gain": Form(lambda *x: changes(*x).count((False, True)))}
    forms["fits"] = Form(lambda *x: (True, False) not in changes(*x))
    while True:
        scope = {**data.scope, **forms, STATE: {"S": Subset(data.scope["V"], chosen)}}
        left = [v for v in data.scope["V"] if (v - 1 in chosen) != adding and holds(condition, {**scope, "v": v})]
        if not left:
            return chosen
        pick = {"min": min, "max": max}[direction](left, key=lambda v: evaluate(key, {**scope, "v": v})) - 1
        chosen = [*chosen, pick] if adding else [each for each in chosen if each != pick]


def outcome(text, steps, values):
    algorithm, data, _ = prepared(text, steps, values)
    run = execute(algorithm, data, {}, Oracle())
    return run, list(run.state["S"].chosen)


@pytest.mark.parametrize("row", CLAUSES + SUMS + CONNECTIONS + OTHERS)
def test_greedily_picks_what_a_full_rescan_would(row):
    rng = random.Random(row)
    for rule in RULES:
        text, values = instance(rng, [row, *rng.sample(CLAUSES + SUMS + OTHERS, rng.random() < 0.3)])
        adding = rng.random() < 0.75
        start = [at for at in range(len(values["V"])) if rng.random() < (0.1 if adding else 0.9)]
        step = f"greedily {'add v to' if adding else 'drop v from'} S by {rule}"
        run, chosen = outcome(text, f"assign S = {{v + 1 for v in {start}}}  {step}", values)
        assert chosen == by_rescanning(run.data, start, adding, rule), (text, values, start, step)


@pytest.mark.parametrize("row", CLAUSES + SUMS[:2] + CONNECTIONS)
def test_prune_drops_what_a_full_recheck_would(row):
    rng = random.Random(row)
    for _ in range(10):
        text, values = instance(rng, [row])
        fill = "greedily add v to S by max w[v] if v != 4"
        run, kept = outcome(text, fill, values)
        for position in kept[::-1]:
            rest = [each for each in kept if each != position]
            kept = kept if (True, False) in zip(truths(run.data, kept), truths(run.data, rest)) else rest
        assert outcome(text, f"{fill}  prune", values)[1] == kept


def test_local_ratio_pays_a_sum_until_it_holds():
    rng = random.Random(0)
    for _ in range(20):
        text, values = instance(rng, ["all(count(v for v in S if v mod k != 0) >= 2 for k in [2, 3, 9])"])
        left, chosen, paid = dict(enumerate(values["w"])), [], []
        for k in (2, 3, 9):
            while sum((at + 1) % k != 0 for at in chosen) < 2:
                payers = [at for at in left if (at + 1) % k and at not in chosen]
                paid.append(min(left[at] for at in payers))
                left |= {at: left[at] - paid[-1] for at in payers}
                chosen += [at for at in payers if not left[at]]
        run, found = outcome(text, "local_ratio", values)
        assert (found, [Fraction(x, run.bounds[0].scale) for x in run.bounds[0].amounts]) == (chosen, paid)


@pytest.mark.parametrize("row", CLAUSES)
def test_a_small_cover_needs_no_grounding_and_agrees_with_it(row, monkeypatch):
    def result(text, values):
        run, chosen = outcome(text, "assign S = {3}  local_ratio  prune", values)
        payments = run.bounds[0]
        return chosen, payments.rows, [Fraction(amount) / payments.scale for amount in payments.amounts]

    cases = [instance(random.Random(seed), [row, "1 in S or 2 in S"]) for seed in range(15)]
    with monkeypatch.context() as patch:
        patch.delattr(Oracle, "grounded")
        small = [result(*case) for case in cases]
    monkeypatch.setattr(run_state, "small_cover", lambda data: None)
    assert small == [result(*case) for case in cases]


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        ("all(any(s in S for s in 1..n if x in {0, s}) for x in 0..n)", "min v / gain(v)^2 if gain(v) > 0"),
        ("sum(1000^(v < n / 2) for v in S) < 999", "min v if fits(v)"),
        ("sum(1000^(v < n / 2) * 10^30 for v in S) < 10^33", "min v if fits(v)"),
        ("not (n in S and any(v < 99 for v in S))", "min (v + 100) mod n * (v < n) if fits(v)"),
    ],
)
def test_the_number_of_trials_is_linear(row, rule, monkeypatch):
    problem = f"problem P {{ given n: int  find S: subset of 1..n  require {row} }}"
    trials, position = [], greedy._Greedy._position
    monkeypatch.setattr(greedy._Greedy, "_position", lambda self, value: trials.append(value) or position(self, value))
    assert len(outcome(problem, f"greedily add v to S by {rule}", {"n": 200})[1]) >= 100
    assert len(trials) <= 6 * 200


CLIQUES = [
    "let order = [v for v in V]  let apart = [(order[i], order[j]) for i in 1..count(V) for j in i + 1..count(V)"
    " if order[j] not in neighbors(edges, order[i])]  let most = count(apart)  find S: subset of V"
    "  require joined: all(u not in S or v not in S for (u, v) in apart)",
    "find S: subset of V  require joined: all(u == v or v in neighbors(edges, u) for u in S for v in S)",
    "find S: subset of V"
    "  require joined: all(v in S and u in S implies v in neighbors(edges, u) for u in V for v in V if u < v)",
]


@pytest.mark.parametrize("rows", CLIQUES)
def test_rows_on_all_pairs_are_not_listed(rows):
    rng = random.Random(0)
    edges = [(rng.randrange(25), rng.randrange(25)) for _ in range(400)] + [(v, v + 1) for v in range(2000)]
    problem = f"problem P {{ given V: set  given edges: table(u: V, v: V)  {rows}  require count(S) <= 50 }}"
    near, clique = {*edges, *((v, u) for u, v in edges)}, []
    for v in range(2001):
        clique += [v] if all((u, v) in near for u in clique) else []
    with limits.overridden({"model": 100_000, "items": 100_000, "work": 100_000}):
        run, chosen = outcome(problem, "greedily add v to S by min v if fits(v)", {"V": range(2001), "edges": edges})
        assert chosen == clique and len(clique) > 3 and run.data.violation(run.state) is None
        assert run.data.violation({"S": Subset(run.data.scope["V"], [1500, 99, 100])}) == "joined: u = 99, v = 1500"
