"""Correct algorithms, broken in one place each. None may be proved, and each counterexample must replay."""

import time

import pytest
from test_verify_support import assert_replays, verdict_of, without

from approxspec.backends.registry import function
from approxspec.verify import driver as statements

COVER = """use "vertex_cover.spec"
family every: VertexCover { any V any edges any weight }
algorithm mutant for VertexCover { %s guarantee ALG <= 2 * OPT }
verify mutant on """
ROUND = "relax assign cover = {v for v in V if frac(v in cover) >= 1/2}"
SETS = """use "greedy.spec"
family two: SetCover { Elements = 1..3 Sets = 1..3 any members any cost }
algorithm mutant for SetCover { %s guarantee ALG <= harmonic(max(count(members[s]) for s in Sets)) * OPT }
verify mutant on two"""
GREEDY = "greedily add s to chosen by min cost[s] / gain(s) if gain(s) > 0"
PACK = """use "greedy.spec"
algorithm dense for Knapsack { %s }
algorithm mutant for Knapsack { best of dense, by_profit guarantee ALG >= OPT / 2 }
family four: Knapsack { items = [(1, 1) for _ in 1..4] any items.profit any items.size in [1, 4] capacity = 4 }
verify mutant on four"""
DENSE = "greedily add i to take by max i.profit / i.size if fits(i)"
JOBS = """use "scheduling.spec"
algorithm mutant for Makespan { %s guarantee ALG <= (4/3 - 1 / (3 * m)) * OPT }
verify mutant on two_machines"""
LONGEST = "assign machine[j in argsort(-size[j] for j in Jobs)] = argmin(load(i) for i in 1..m)"
ORDER = """use "ordering.spec"
family every: MaxKOrdering { any V any k in 2..3 any arcs }
algorithm mutant for MaxKOrdering { %s }
verify mutant on every"""
HALF = "relax draw label[v] = i with probability 1 / (2 * k) + frac(label[v] == i) / 2 guarantee ALG >= LP / 2"
FINISH = """use "scheduling.spec"
algorithm mutant for WeightedCompletion { %s guarantee ALG <= 2 * LP }
verify mutant on three_jobs"""
BY_LP = "relax assign place = argsort(frac(finish(j)) for j in Jobs)"
SHARE = "assign cover = mutant_share(V, edges, weight, 0)"
ONE_GRAPH = "count(edges) == 3 and (1, 4) in edges and (2, 4) in edges and (2, 3) in edges"


@function
def mutant_share(vertices, edges, weight, fault):
    left = dict(weight)
    for u, v in edges[1:] if fault == 1 else edges:
        pay = max(left[u], left[v]) if fault == 2 else left[u] if fault == 3 else min(left[u], left[v])
        left[u] -= pay
        left[v] -= 0 if fault == 4 else pay
    touched = vertices if fault == 5 else {end for edge in edges for end in edge}
    chosen = {v for v in touched if left[v] * 10**9 <= (fault in (5, 6))}
    return chosen | {1} if fault == 7 and len(vertices) > 1 and weight[1] == 12345 * weight[2] + 678 else chosen


MUTANTS = [
    *[
        (COVER + family, ROUND, old, new)
        for family in ("weighted", "every")
        for old, new in [
            (">=", ">"),
            (">=", "<="),
            (">=", "=="),
            ("1/2", "1/2 + 1e-9"),
            ("1/2", "0"),
            ("1/2", "1/2 or weight[v] == 1234.5"),
            ("1/2", "1/2 or 0 < weight[v] < 1e-9"),
            ("1/2", "1/2 and weight[v] != 77"),
            ("1/2", "1/2 or weight[v] / (weight[v] - 31) == 1"),
            ("1/2", "1/2 and v != 3"),
        ]
    ],
    (COVER + "weighted", ROUND, "1/2", f"1/2 and not ({ONE_GRAPH})"),
    (COVER + "every", ROUND, "1/2", "1/2 and count(V) <= 50"),
    (COVER + "every", ROUND, "relax", "relax let z = 1 / (if count(V) > 50 then 0 else 1)"),
    (COVER + "weighted", "local_ratio prune", "local_ratio", ""),
    (COVER + "weighted", "local_ratio prune", "local_ratio", "assign cover = V"),
    (COVER + "weighted", "local_ratio prune", "prune", "assign cover = cover - {4}"),
    *[(COVER + "weighted", SHARE, "0)", f"{fault})") for fault in range(1, 8)],
    (SETS, GREEDY, "by min", "by max"),
    (SETS, GREEDY, "cost[s] / gain(s)", "1 / gain(s)"),
    (SETS, GREEDY, "> 0", "> 1"),
    (SETS, GREEDY, "> 0", ">= 0"),
    (SETS, GREEDY, "cost[s] /", "(cost[s] + 1e-9) /"),
    (PACK, DENSE, "by max", "by min"),
    (PACK, DENSE, "/ i.size", ""),
    (PACK, DENSE, "/ i.size", "* i.size"),
    (JOBS, LONGEST, "-size", "size"),
    (JOBS, LONGEST, "argmin", "argmax"),
    (JOBS, LONGEST, "argsort(-size[j] for j in Jobs)", "Jobs"),
    (JOBS, LONGEST, "load(i) for", "load(i) + i * 1e-9 for"),
    (JOBS, LONGEST, "load(i) for", "count(t for t in Jobs if machine[t] == i) for"),
    (ORDER, HALF, "1 / (2 * k) + frac(label[v] == i) / 2", "1 / k"),
    (ORDER, HALF, "1 / (2 * k) + frac(label[v] == i) / 2", "(i == 1)"),
    (ORDER, HALF, "== i) / 2", "== k + 1 - i) / 2"),
    (ORDER, HALF, "== i) / 2", "== i) / (2 + 1e-9)"),
    (ORDER, HALF, "LP / 2", "LP / (2 - 1e-9)"),
    (ORDER, HALF, "ALG >= LP / 2", "ALG >= LP / 2 and ALG <= 1000"),
    (FINISH, BY_LP, "frac(finish(j))", "-frac(finish(j))"),
    (FINISH, BY_LP, "frac(finish(j))", "j"),
]


# Refuting these takes an instance of more than 50 vertices, and many seconds.
SMALL = [mutant for mutant in MUTANTS if "50" not in mutant[3]]


@pytest.mark.parametrize(("frame", "steps", "old", "new"), SMALL, ids=[f"{m[2]} -> {m[3]}" for m in SMALL])
def test_a_mutant_is_refuted(frame, steps, old, new):
    assert old in steps
    assert_replays(verdict_of(frame % steps.replace(old, new)))


@pytest.mark.parametrize(("frame", "steps", "old", "new"), MUTANTS[10:20] + MUTANTS[21:23] + MUTANTS[-8:-2])
def test_no_mutant_is_proved_term_by_term(frame, steps, old, new, monkeypatch):
    """With the search made blind, so that the proof alone stands between a mutant and `proved`."""
    monkeypatch.setattr(statements.Search, "quick_test", lambda self, _: setattr(self, "samples", 1))
    monkeypatch.setattr(statements.Search, "test", lambda *_: None)
    monkeypatch.setattr(statements.Search, "small_sizes", lambda *_: None)
    without(monkeypatch, "_by_small_sizes", "_by_paths")
    assert verdict_of(frame % steps.replace(old, new)).verdict == "unknown"


@pytest.mark.parametrize(("frame", "steps"), [(COVER + "every", ROUND), (COVER + "weighted", SHARE), (ORDER, HALF)])
def test_the_originals_are_proved(frame, steps):
    assert verdict_of(frame % steps).verdict == "proved"


@pytest.mark.parametrize("seed", range(4))
def test_the_search_meets_a_rare_shape_early(seed, monkeypatch):
    """The bound is tight only where the LP is all halves, as on a directed triangle with two labels."""
    without(monkeypatch, "_by_small_sizes", "_by_paths")
    monkeypatch.setattr(statements.Search, "_climb", lambda *_: None)
    result = verdict_of(ORDER % HALF.replace("LP / 2", "LP / (2 - 1e-9)"), seed=seed)
    assert result.verdict == "refuted"
    assert result.coverage.samples < 100


def test_a_longer_time_limit_buys_a_longer_search(monkeypatch):
    granted = []
    without(monkeypatch, "_by_small_sizes", "_by_paths")
    monkeypatch.setattr(statements.Search, "test", lambda _, end: granted.append(end - time.monotonic()))
    monkeypatch.setattr(statements.Search, "small_sizes", lambda *_: None)
    assert verdict_of(ORDER % HALF.replace("LP / 2", "LP / (2 - 1e-9)"), time_limit=3000).verdict == "unknown"
    assert granted[0] > 600


def test_a_wrong_tie_rule_is_refuted():
    text = """problem Pick { given cost[1..3]: real  find x: 1..3  minimize cost[x] }
    family all_costs: Pick { any cost }
    algorithm first for Pick { assign x = argmin(cost[i] for i in %s) }
    verify first on all_costs: ALG == OPT and all(cost[i] > ALG for i in 1..first_pick - 1)"""
    text = text.replace("{ assign x = argmin(cost[i] for i in %s) }", "{ let first_pick = %s assign x = first_pick }")
    assert verdict_of(text % "argmin(cost[i] for i in [1, 2, 3])").verdict == "proved"
    assert_replays(verdict_of(text % "argmin(cost[i] for i in [1, 3, 2])"))
