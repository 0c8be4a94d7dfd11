"""Small problems from text, and their optima by brute force."""

import itertools

from approxspec.backends.registry import lookup
from approxspec.compiler.binding.binder import DataBinder
from approxspec.compiler.loader import load_library, load_text
from approxspec.compiler.runtime.values import Permutation, Subset
from approxspec.formats.common.schema import ReadOptions


def problem(body):
    """A problem whose givens all have defaults."""
    return DataBinder(load_text(f"problem P {{ {body} }}", "test.spec").problems["P"]).finish()


def library(name, path):
    program = load_library(name, _Registered())
    filling = DataBinder(program.problems[name], lookup)
    filling.read(path, ReadOptions())
    return filling.finish(), list(program.algorithms(program.problems[name]).values())


class _Registered:
    def __contains__(self, name):
        return lookup(name) is not None


def _cells(domain, entry):
    if domain.kind == "bool":
        return [False, True]
    if domain.kind == "int":
        low, high = sorted(limit.at(entry) for _, limit in domain.bounds)
        return range(low, high + 1)
    pool = domain.pool_list[entry]
    places = range(len(pool))
    if domain.kind == "subset":
        return [Subset(pool, some) for size in range(len(pool) + 1) for some in itertools.combinations(places, size)]
    return list(pool) if domain.kind == "element" else [Permutation(pool, p) for p in itertools.permutations(places)]


def states(data):
    options = [
        [domain.of_cells(list(cells)) for cells in itertools.product(*(_cells(domain, e) for e in range(domain.size)))]
        for domain in data.domains.values()
    ]
    return (dict(zip(data.domains, values)) for values in itertools.product(*options))


def optimum(data):
    values = [data.objective(state) for state in states(data) if data.violation(state) is None]
    return (min if data.problem.sign == 1 else max)(values, default=None)


def integer_program(rng):
    """Often badly scaled: huge numbers, tiny ones, and near ties."""
    scale = rng.choice([1, 1, "1e12", "1e-9", "1e30", "1e400"])
    base = rng.choice([0, 0, 1, "1e12", "1e20"])

    def number():
        return f"({rng.randint(-3, 3)} * {base} + {rng.randint(-5, 9)} * {rng.choice([1, scale])})"

    def total():
        return " + ".join(f"{number()} * x[{i}]" for i in (1, 2, 3, 4))

    rows = [
        f"require {total()} {rng.choice(['<=', '>=', '<', '<=', '!='])} {number()}" for _ in range(rng.randint(1, 3))
    ]
    goal = rng.choice(["minimize", "maximize"])
    return f"find x[1..4]: int in -1..2 {' '.join(rows)} {goal} {total()} + {number()}"


def graph_problem(rng):
    edges = [(rng.randint(1, 5), rng.randint(1, 5), rng.randint(-1, 6)) for _ in range(rng.randint(4, 8))]
    head = f"given E: table(u: 1..5, v: 1..5, w: real) default {edges} "
    left = "[e for e in E if e.u not in x and e.v not in x]"
    goal = f"{rng.choice(['minimize', 'maximize'])} sum(e.w for e in x)"
    rows = [
        "connects(x, {1, 2, 3})",
        "connects(x, {1, 2}) and connects([e for e in E if e not in x], {2, 4})",
        "connects(x, {1, 2, 3}) and forest(x) and count(x) >= 3",
        "count(x) > 2 implies connects(x, {1, 4})",
        "not connects(x, {1, 2})",
        "acyclic(x)",
        "not forest(x)",
        "longest_path(x) <= 2",
        "longest_path(x) >= 2",
        "hops(x, 1, 2) <= 2",
        "edge_connectivity(x, 1, 2) >= 2",
        "node_connectivity(x, 1, 2) >= 2",
        "edge_connectivity(x, 1, 2) < 2",
    ]
    order = "maximize sum(e.w for e in E if e.u <= size and e.v <= size and p[e.u] < p[e.v])"
    return head + rng.choice(
        [
            *(f"find x: subset of E require {row} {goal}" for row in rows),
            *(
                f"find x: subset of 1..5 require {row} minimize sum(v for v in x)"
                for row in (f"forest({left})", f"acyclic({left})", f"longest_path({left}) < 2")
            ),
            f"let size = 5 find p: permutation of 1..5 {order}",
            f"let size = 3 find p: permutation of 1..6 {order}",
            "find x: subset of 1..5 require all(e.u not in x or e.v not in x for e in E) maximize count(x)",
        ]
    )
