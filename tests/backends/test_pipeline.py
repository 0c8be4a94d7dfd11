"""Each step, against a plain reading of its definition."""

import itertools
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_problems import every_state, linear_problem

import approxspec
from approxspec.api.inputs import Inputs
from approxspec.backends.pipeline import Infeasible, Oracle, execute, mean
from approxspec.backends.pipeline.local_search import improve
from approxspec.backends.registry import Refusal
from approxspec.compiler.lowering.ground_problem import ground

seeds = st.integers(0, 10**9)
COVER = """problem P {
  given V: set  given edges: table(u: V, v: V)  given weight[V]: real >= 0 default 1
  find cover: subset of V
  require covered: all(u in cover or v in cover for (u, v) in edges)
  minimize sum(weight[v] for v in cover) }"""
PACKING = """problem P {
  given V: set  given edges: table(u: V, v: V)  given weight[V]: real >= 0 default 1
  find chosen: subset of V
  require all(not (u in chosen and v in chosen) for (u, v) in edges)
  maximize sum(weight[v] for v in chosen) }"""
LABELS = """problem P {
  given V: set  given edges: table(u: V, v: V)  given weight[V]: real >= 0 default 1
  find label[V]: 1..3
  maximize sum(weight[u] * (label[u] < label[v]) + (label[u] + u <= 2 * label[v]) for (u, v) in edges)
    - count(1 for (u, v) in edges if label[u] + label[v] == 4)
    + max(label[v] * weight[v] for v in V) }"""
LOCAL = """problem Q {
  given V: set  given edges: table(u: V, v: V)  given weight[V]: real  given live: subset of edges  given need: int
  find y[V]: real >= 0  require all(y[e.u] + y[e.v] >= need for e in live)
  minimize sum(weight[v] * y[v] for v in V) }"""
PATH = {"V": [1, 2, 3], "edges": [(1, 2), (2, 3)], "weight": {1: 2, 2: 3, 3: 2}}


def prepared(problem, steps, values, earlier=""):
    program = approxspec.loads(f"{problem}\n{earlier}\nalgorithm a for P {{ {steps} }}")._program
    problem = program.problems["P"]
    return program.algorithms(problem)["a"], Inputs(problem, values=values).bind()[0], {}


def run(*arguments, seed=0):
    return execute(*prepared(*arguments), Oracle(seed))


def random_graph(seed, most=12):
    rng = random.Random(seed)
    vertices = list(range(1, rng.randint(2, most) + 1))
    edges = [(rng.choice(vertices), rng.choice(vertices)) for _ in range(rng.randint(0, 2 * len(vertices)))]
    return {"V": vertices, "edges": edges, "weight": {v: rng.randint(0, 5) for v in vertices}}


@settings(max_examples=40)
@given(
    seeds,
    st.sampled_from(["gain(v)", "count(1 for (a, b) in edges if v in {a, b} and count({a, b} & cover) == 0)"]),
)
def test_greedily_adds_what_a_full_rescan_would(seed, gain):
    graph, cover = random_graph(seed), []

    def gained(v):
        return sum(v in edge and not set(edge) & set(cover) for edge in graph["edges"])

    while candidates := [v for v in graph["V"] if gained(v)]:
        cover.append(min(candidates, key=lambda v: Fraction(graph["weight"][v], gained(v))))
    found = run(COVER, f"greedily add v to cover by min weight[v] / {gain} if {gain} > 0", graph).state["cover"]
    assert [found.pool[position] for position in found.chosen] == cover


@settings(max_examples=30)
@given(seeds)
def test_fits_and_dropping(seed):
    graph, kept = random_graph(seed), set()
    for v in sorted(graph["V"], key=lambda v: -graph["weight"][v]):
        kept |= set() if any(set(edge) <= kept | {v} for edge in graph["edges"]) else {v}
    assert set(run(PACKING, "greedily add v to chosen by max weight[v] if fits(v)", graph).state["chosen"]) == kept
    dropping = "assign cover = V  greedily drop v from cover by max weight[v] if fits(v)"
    assert set(run(COVER, dropping, graph).state["cover"]) == set(graph["V"]) - kept


def test_a_condition_on_the_whole_subset_is_looked_at_again():
    problem = "problem P { given edges: table(u: int, v: int)  find tree: subset of edges }"
    steps = "greedily add e to tree by min gain(e) if hops(tree, e.u, e.v) > 200"
    assert len(run(problem, steps, {"edges": [(v, (v + 1) % 120) for v in range(120)]}).state["tree"]) == 119


def test_a_candidate_that_was_refused_comes_back():
    problem = "problem P { find s: subset of 1..3  require 1 in s implies 3 in s  require count(s) <= 2 }"
    assert set(run(problem, "greedily add v to s by min [1, 3, 2][v] if fits(v)", {}).state["s"]) == {1, 3}


@settings(max_examples=40)
@given(seeds, st.booleans())
def test_local_ratio_and_prune(seed, as_sum):
    graph, cover = random_graph(seed), []
    left = dict(graph["weight"])
    for edge in map(set, graph["edges"]):
        if not edge & set(cover):
            pay = min(left[v] for v in edge)
            left.update({v: left[v] - pay for v in edge})
            cover += sorted(v for v in edge if not left[v])
    for v in reversed(list(cover)):
        if all(set(edge) & set(cover) - {v} for edge in graph["edges"]):
            cover.remove(v)
    problem = COVER.replace("u in cover or v in cover", "(u in cover) + (v in cover) >= 1") if as_sum else COVER
    assert set(run(problem, "local_ratio  prune", graph).state["cover"]) == set(cover)


@pytest.mark.parametrize(
    ("row", "cut"),
    [("acyclic(kept)", [(2, 3)]), ("forest(kept)", [(2, 3)]), ("longest_path(kept) < 2", [(1, 2), (2, 3)])],
)
def test_local_ratio_on_rows_of_a_graph(row, cut):
    problem = f"""problem P {{ given arcs: table(u: 1..3, v: 1..3, w: real)  find cut: subset of arcs
      let kept = [a for a in arcs if a not in cut]  require {row}  minimize sum(a.w for a in cut) }}"""
    found = run(problem, "local_ratio  prune", {"arcs": [(1, 2, 2), (2, 3, 1), (3, 1, 5)]}).state["cut"]
    assert [row.cells[:2] for row in found] == cut


def distance(domains, one, other):
    changed = 0
    for name, domain in domains.items():
        for a, b in zip(domain.cells(one[name]), domain.cells(other[name])):
            if domain.kind == "permutation":
                moved = [[x for x in a.order if x != e] == [x for x in b.order if x != e] for e in a.order]
                changed += 0 if a == b else 1 if any(moved) else 2
            else:
                changed += len(set(a) ^ set(b)) if domain.kind == "subset" else a != b
    return changed


@settings(max_examples=60)
@given(seeds, st.integers(1, 3))
def test_improve_ends_where_no_near_solution_is_better(seed, radius):
    data = linear_problem(seed)
    feasible = [state for state in every_state(data) if data.violation(state) is None]
    for start in random.Random(seed).sample(feasible, min(len(feasible), 1)):
        state, sign = dict(start), data.problem.sign
        improve(ground(data), state, radius)
        cost = sign * data.objective(state)
        assert data.violation(state) is None and cost <= sign * data.objective(start)
        assert all(
            sign * data.objective(each) >= cost for each in feasible if distance(data.domains, state, each) <= radius
        )


@settings(max_examples=25)
@given(seeds)
def test_the_mean_is_exact_and_derandomize_reaches_it(seed):
    graph, draw = random_graph(seed, 4), "draw label[v] = i with probability [1/2, 1/3, 1/6][(i + v) mod 3 + 1]"
    algorithm, data, _ = prepared(LABELS, draw, graph)
    expected = 0
    for state in every_state(data):
        chances = [[Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)][(i + v) % 3] for v, i in state["label"].entries()]
        expected += list(itertools.accumulate(chances, lambda a, b: a * b))[-1] * data.objective(state)
    assert mean(algorithm, data, {}, Oracle()).value == expected
    assert mean(*prepared(LABELS, draw + "  let seen = label[1]", graph), Oracle()).value == expected
    assert data.objective(run(LABELS, draw + "  derandomize", graph).state) >= expected


def test_a_rare_infeasible_outcome_is_found():
    with pytest.raises(Infeasible, match="covered: u = 1, v = 2") as caught:
        mean(*prepared(COVER, "draw v in cover with probability 1 - 1e-30", PATH), Oracle())
    assert caught.value.run.data.violation(caught.value.run.state)


def test_the_seed_decides_the_coins():
    graph = {"V": list(range(40)), "edges": []}
    runs = [set(run(COVER, "draw v in cover with probability 1/2", graph, seed=s).state["cover"]) for s in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


@approxspec.function
def one_of_two(first, second):
    return approxspec.choose([first, second], [Fraction(1, 4), Fraction(3, 4)])


@approxspec.function
def exactly_a_third(weight):
    return {2} if weight[2] / 10 + 1 / (5 * weight[2] * weight[1]) == Fraction(1, 3) else {1, 2, 3}


@pytest.mark.parametrize(
    ("steps", "earlier", "value"),
    [
        ("sample r in 1..2 with probability r / 3  assign cover = if r == 1 then {2} else {1, 3}", "", Fraction(11, 3)),
        ("assign cover = one_of_two({2}, V)", "", 6),
        ("assign cover = exactly_a_third(weight)", "", 3),
        ("guess h in V { assign cover = {h} }", "", 3),
        ("guess h in V { relax(subject_to = h in cover and count(cover) <= 1)  assign cover = {h} }", "", 3),
        ("best of b, b", "algorithm b for P { assign cover = one_of_two({2}, V) }", Fraction(21, 4)),
        ("best of b(n = 1), b(n = 3)", "algorithm b for P { given n: int  assume n > 1  assign cover = 1..n }", 7),
        ("while count(cover) < 2 { assign cover = cover | {count(cover) + 1} }", "", 5),
        ("relax  assign cover = {v for v in V if sum(dual(covered[e]) for e in edges if v in {e.u, e.v}) == 3}", "", 3),
        ("relax  assign cover = if frac(2 * count(cover) + 1) == LP then {2} else V", "", 3),
        ("relax(level = 2)  assign cover = {v for v in V if frac(v in cover and 1 not in cover) == 1}", "", 3),
        (
            "relax(Q)  assign cover = {v for v in V if frac(y[v]) * LP >= 4}",
            "problem Q { given V: set  find y[V]: real in 0..1  require y[1] + y[3] >= 2  minimize sum(y) + 2 }",
            4,
        ),
        (
            "relax(Q, live = {e for e in edges if e.u == 2}, need = 3)  assign cover = if LP == 6 then V else {2}",
            LOCAL,
            7,
        ),
        ("guess k in 1..3 { relax(Q, live = edges, need = k)  assign cover = {2, frac(y[2])} }", LOCAL, 3),
        ("assign cover = V  improve", "", 3),
        ("assign cover = {1, 3}  improve(radius = 2)", "", 4),
        ("assign cover = {1, 3}  improve(radius = 3)", "", 3),
    ],
)
def test_values_on_a_path(steps, earlier, value):
    assert mean(*prepared(COVER, steps, PATH, earlier), Oracle()).value == value


@pytest.mark.parametrize(
    ("problem", "steps", "cause"),
    [
        (PACKING, "local_ratio", "covering"),
        (LABELS, "draw label[v] = i with probability 1/2", "sum to 1.5, not 1"),
        (LABELS, "draw label[v] = i with probability [2, -1, 0][i]", "negative"),
        (LABELS, "assign label[v in V] = label[3] + 1", "not assigned"),
        (LABELS, "assign label[v in V] = 4", r"`label\[1\]` is 4"),
        (LABELS, "improve", "not assigned"),
        (COVER, "while true { assign cover = V }", "changed no decision"),
        (COVER, "relax  assign cover = {v for v in V if frac(v in cover and 1 in cover) > 0}", "linear in atoms"),
    ],
)
def test_a_step_that_makes_no_sense_is_a_located_error(problem, steps, cause):
    with pytest.raises(approxspec.SpecError, match=cause) as caught:
        run(problem, steps, PATH)
    assert caught.value.location.text.startswith("algorithm a")


@pytest.mark.parametrize(
    ("expression", "sixths"),
    [
        ("b == true", 2),
        ("false == b", 4),
        ("b != false", 2),
        ("b == 0", 4),
        ("c <= 2", 3),
        ("c != 1", 5),
        ("c in {1, 3}", 4),
        ("c * c", 36),
        ("(c > 1) + 2 * (if b then 1 else 0)", 9),
    ],
)
def test_frac_of_a_function_of_one_decision_is_its_mean(expression, sixths):
    problem = """problem P { find b: bool  find c: 1..3  find n: int
      require 3 * b + n >= 1 and 6 * (c == 1) + n >= 1 and 3 * (c == 2) + n >= 1 and n >= 0
      minimize b + (c < 3) + 9 * n }"""
    steps = f"relax  assign b = true  assign c = 3  assign n = 6 * frac({expression})"
    assert run(problem, steps, {}).state["n"] == sixths


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("live = edges", "needs the given `need`"),
        ("live = edges, need = 1/2", "`need` is 0.5"),
        ("live = edges, need = 1, V = {1}", "`edges` of Q depends on `V`"),
        ("live = edges, need = 1, spare = 1", "no parameter `spare`"),
    ],
)
def test_local_data_for_a_relaxation_is_checked(arguments, cause):
    with pytest.raises(approxspec.SpecError, match=cause) as caught:
        run(COVER, f"relax(Q, {arguments})", PATH, LOCAL)
    assert caught.value.location.text.startswith("algorithm a")


def test_a_failed_assume_refuses_and_names_the_witness():
    with pytest.raises(Refusal, match="v = 2"):
        run(COVER, "assume all(degree(edges, v) <= 1 for v in V)", PATH)
