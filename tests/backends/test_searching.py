"""The parts of a plain solve that need no solver: annealing, trying everything, ranks and dual ascent."""

import math
import random
import time
from functools import partial

import networkx as nx
import pytest
from small_problems import brute_force, linear_problem
from solving_support import optimum, problem

from approxspec.backends.search import solve as solving
from approxspec.backends.search.exhaustive import enumerate_solutions
from approxspec.backends.search.heuristics.annealing import Annealer
from approxspec.backends.search.heuristics.construction import extreme_vertices, rounded
from approxspec.backends.search.heuristics.network_design import dual_ascent
from approxspec.backends.search.incumbent import SearchState
from approxspec.backends.search.mip_driver import MipDriver
from approxspec.certificates import certificate_text, check_certificate
from approxspec.certificates.formulations import strengthened
from approxspec.certificates.proof_tree import least_cost
from approxspec.compiler.lowering import lower
from approxspec.compiler.lowering.lazy_rows import NoSuchRow
from approxspec.compiler.runtime.vectors import Vec


def search_of(data):
    return SearchState(strengthened(lower(data, compact=True)), partial(solving._cost, data))


def annealer_of(search):
    return Annealer(search, rounded(search.model, extreme_vertices(search.model)[0], 0.5), 0)


def weighted_graph(seed, size, count):
    rng = random.Random(seed)
    edges = [(v, rng.randrange(v), rng.randint(1, 50)) for v in range(1, size)]
    edges += [(rng.randrange(size), rng.randrange(size), rng.randint(1, 50)) for _ in range(count - len(edges))]
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(edges)
    return graph, f"given E: table(u: int, v: int, w: real) default {edges}  find x: subset of E "


@pytest.mark.parametrize("seed", range(80))
def test_trying_everything_agrees_with_brute_force(seed):
    data = linear_problem(seed)
    search, best = search_of(data), brute_force(data)
    assert enumerate_solutions(search, time.monotonic() + 600)
    assert search.cost == (math.inf if best is None else data.problem.sign * best)


@pytest.mark.parametrize("seed", range(40))
def test_the_annealer_knows_when_a_row_is_false(seed):
    data = linear_problem(seed)
    annealer = annealer_of(search_of(data))
    grounded = annealer.grounded
    for _ in range(30):
        if move := annealer.moves.at_random():
            annealer._make(move)
        state = grounded.read(Vec.of(annealer.tracker.values[: grounded.circuit.base]))
        assert annealer.tracker.cost == data.problem.sign * data.objective(state)
        assert bool(annealer.tracker.false) == (data.violation(state) is not None)


def test_mending_places_twenty_queens():
    rows = "all(q[i] != q[j] and abs(q[i] - q[j]) != j - i for i in 1..20 for j in i + 1..20)"
    search = search_of(problem(f"find q[1..20]: 1..20 require {rows}"))
    assert annealer_of(search).repair(time.monotonic() + 600)
    files = search.incumbent["q"].cells
    assert all(len({file + slope * rank for rank, file in enumerate(files)}) == 20 for slope in (-1, 0, 1))


def test_annealing_levels_loads_that_no_single_move_improves():
    """Longest first gives 15 on these four machines, and the optimum is 12."""
    loads = "sum([7, 7, 6, 6, 5, 5, 4, 4, 4][j] for j in 1..9 if at[j] == i) for i in 1..4"
    search = search_of(problem(f"find at[1..9]: 1..4 minimize max({loads})"))
    search.dual_bound = 12
    search.submit({"at": search.model.data.domains["at"].of_cells([1, 2, 3, 4, 3, 4, 1, 2, 1])})
    for seed in range(100):
        Annealer(search, search.incumbent, seed).anneal(time.monotonic() + 0.5)
    assert search.cost == 12


def test_a_tour_written_with_positions_is_solved():
    """The points lie on a line, so the best tour goes there and back."""
    steps = "for i in 1..7 for j in 1..7 if p[j] == p[i] + 1 or (p[i] == 7 and p[j] == 1)"
    data = problem(f"let at(i) = 3 * i mod 8 find p: permutation of 1..7 minimize sum(abs(at(i) - at(j)) {steps})")
    answer = solving.solve(data, [], 600)
    assert (answer.status, answer.value) == ("optimal", 12)


@pytest.mark.parametrize(
    ("goal", "peer"),
    [
        ("require forest(x) maximize", nx.maximum_spanning_tree),
        ("require connects(x, 0..149) minimize", nx.minimum_spanning_tree),
    ],
)
def test_spanning_trees_get_certificates(goal, peer):
    graph, head = weighted_graph(1, 150, 600)
    data = problem(f"{head} {goal} sum(e.w for e in x)")
    verdict = check_certificate(certificate_text(data, solving.solve(data, [], 600)), data)
    assert verdict.optimal and verdict.value == peer(graph).size("weight")


@pytest.mark.parametrize("seed", range(20))
def test_dual_ascent_gives_at_least_half_the_optimum_and_no_more_than_it(seed):
    data = problem(weighted_graph(seed, 6, 9)[1] + "require connects(x, {0, 3, 5}) minimize sum(e.w for e in x)")
    model = search_of(data).model
    assert optimum(data) / 2 <= least_cost(model, [dual_ascent(model, math.inf)]) <= optimum(data)


def test_a_rank_row_counts_a_spanning_forest_of_its_edges():
    edges = "let E = [(1, 2), (2, 3), (1, 3), (4, 5), (4, 4)]"
    ranks = search_of(problem(f"{edges} find x: subset of E require forest(x) maximize count(x)")).model.lazy[-1]
    assert ranks.row([0, 1, 2, 3, 4]) == (dict.fromkeys(range(5), 1), -3)
    for witness in ([0, 0], [5], [-1]):
        with pytest.raises(NoSuchRow):
            ranks.row(witness)


def test_scip_claims_no_more_than_the_optimum_however_it_is_interrupted():
    """The items fit into 20 bins. SCIP calls 21 optimal, if it is resumed after a limit that struck inside an LP."""
    sizes = [20 + (37 * i * i + 11 * i) % 61 for i in range(1, 61)]
    fits = f"all(sum({sizes}[i] for i in 1..60 if bin[i] == b) <= 150 for b in 1..30)"
    used = "count(b for b in 1..30 if any(bin[i] == b for i in 1..60))"
    search = search_of(problem(f"find bin[1..60]: 1..30 require {fits} minimize {used}"))
    driver = MipDriver(search, [], 0, math.inf)
    for seconds in (0.2, 0.5, 1, 1.5):
        driver.run(time.monotonic() + seconds)
        assert search.solver_bound <= 20 and (search.cost == 20 or not search.exhausted)
