"""Small problems drawn from the grammar, and brute force over their solutions."""

import itertools
import math
import random
import re
from fractions import Fraction

from approxspec.api.inputs import Inputs
from approxspec.compiler.evaluation.environment import STATE
from approxspec.compiler.loader import load_text
from approxspec.compiler.lowering import lower
from approxspec.compiler.runtime.values import Permutation, Subset
from approxspec.grammar.errors import SpecError

GIVENS = """
  given V: set default 1..3
  given names: set default {"a", "b", "c"}
  given cost[v in V]: real default [2, -1, 1/2][v]
  given far[u in V, v in V]: int default (u * v * v) mod 4
  given rank[names]: int default 1
  given edges: table(u: V, v: V, w: real default 1) default [(1, 2, 3), (2, 3), (3, 1, 0.5), (2, 1, -2), (3, 3)]
  let head(T) = argmin(0 for v in T default 1)
  let weigh(T) = sum(cost[v] for v in T)
  let lead(T) = head(T | {2})
  let twice(z) = z + z
"""
DECISIONS = {
    "s": "find s: subset of V",
    "t": "find t: subset of edges",
    "b": "find b[1..2]: bool",
    "n": "find n: int in -2..3",
    "m": "find m[1..2]: int in 0..2",
    "c": "find c[V]: 1..3",
    "d": "find d[v in 1..2]: v..3",
    "k": "find k: names",
    "p": "find p: permutation of V",
    "f": "find f[1..2]: subset of 1..2",
}
SIZES = {"s": 8, "t": 32, "b": 4, "n": 6, "m": 9, "c": 27, "d": 6, "k": 3, "p": 6, "f": 16}
# Each form is a template. N is a number, B a truth, S a set of vertices, E some edges, X a vertex, I a known vertex,
# K a constant, Z a set that is mostly empty, and M a number that may be infinite.
FORMS = {
    "N": """N + N; N - N; N * N; K * N; -N; N / 2; N div 2; N div -3; N mod 3; N mod -2; abs(N);
        floor(N / 2); ceil(N / 3);
        N^2; min(N, N); max(N, N, K); (if B then N else N); B * N; B + B; count(S); count(E); cost[X]; far[X, X]; X;
        sum(N for $ in S); sum(N for $ in V if B); max(N for $ in S default K); min(N for $ in V); [N, K, N][X];
        sum(e.w for e in E); degree(E, X); harmonic(count(S)); 6 / X; 2^X; count({X, X, X}); count([X for $ in S]);
        min(longest_path(E), 3); min(hops(E, 1, 3), 2); edge_connectivity(E, 1, 2); node_connectivity(E, 1, 3);
        sum(w for (_, _, w) in E if B); (N, N)[2]; max([N, N]); N div X; count({far[$, X] for $ in V});
        min(far[I, $] for $ in S default K); max(cost[$] for $ in S default K); count(S & {I, I}); degree(E, I);
        sum(if $ == I then N else 0 for $ in V); (K + count(Z)) mod 3; abs(K - sum(N for $ in Z)); (4 * N) mod -3;
        sum(abs(K - count($$ for $$ in S if $$ == $ + 1)) for $ in V); (N mod (3/2)); N mod X; N / X; N^3; weigh(S);
        sum(cost[(1 + count($$ for $$ in S if $$ < $)) mod 3 + 1] for $ in V); twice(N); sum([N, N, K]); count(Z);
        sum(N for $ in [I, I, I]); sum(cost[$] for $ in [X, X]); max(K for $ in Z default N); count(V - S);
        min(M, K); min(M, X); distance([(1, 2, 2), (2, 3, 1), (3, 3, 1)], X, X); count(path([(1, 2), (2, 3)], X, X));
        count(subsets(1..X)); count(bags(1..X, 2)); count(graphs(1..X)) + count(dags(1..X));
        count(trees(1..X)) + count(digraphs(1..X)); count(neighbors(E, X)); first(N for $ in S if B default K);
        sum(head($) for $ in [S, S]); count(components(1..X, [(1, 1)])); K; abs(K); floor(X / 2); max(B, B);
        M + 1; 2 * max(M, M); sum(M for $ in S)""",
    "B": """N <= N; N < N; N == N; N != N; K <= N < K; B and B; B or B; not B; B implies B; B == B; X in S; X not in S;
        X < X; X <= X; X == X; X != X; all(B for $ in S); any(B for $ in S if B); S == S; S <= S;
        N in 0..2; N in {-1, 1/2};
        (X, X) == (X, 2); (N, X) < (N, X); (if B then B else B); forest(E); acyclic(E); connects(E, S); connects(E, V);
        hops(E, X, 3) <= 1; longest_path(E) < 2; longest_path(E) >= X; edge_connectivity(E, 1, 2) >= 2; X in [X, X];
        node_connectivity(E, 1, 2) < N; hops(E, 1, 2) == hops(E, 2, 3); (X, X) in {(1, 2), (2, 2)}; X in 1..X;
        all($ == I implies B for $ in S); any($ == I and B for $ in S); M >= K; M > N; M == M; M <= 7; N == M;
        (if B then M else N) >= 7; max(M, X) > 5; any($ > 6 for $ in [M, N]); K < K; all(B for $ in Z);
        any(B for $ in Z); S < S; S != Z; N > K; N < K; [N, X] == [N, X];
        circuit([X, X, X]); max(hops(E, 1, $) for $ in V) <= K;
        all([B, B]); [$ for $ in S | V] == [1, 2, 3];
        any([B, B, B]); M in {1, 9}; (N, M) <= (N, N); count(Z) > K; (K + count(Z)) mod 4 == N""",
    "S": """S | S; S & S; S - S; {$ for $ in V if B}; {X for $ in S}; {X, X}; (1..X); (if B then S else S);
        neighbors(E, I); {e.u for e in E}; {X, X, X}; Z; {$ for $ in [X, I, X] if B}; ([X, X] - S)""",
    "Z": "{$ for $ in S if $ > 3}; (S & {}); (1..0); S",
    "M": """hops(E, 1, 3); hops(E, X, 2); longest_path(E); edge_connectivity(E, X, 2); (if B then M else X);
        distance([(1, 2)], 1, X)""",
    "E": "[e for e in E if e.u in S]; [(u, v, 1) for (u, v, _) in E if v not in S or B]; [($, X, 2) for $ in V]",
    "X": """(if B then X else X); argmin(N for $ in V); argmax(N for $ in S default 2); argsort(N for $ in V)[I];
        (4 - X); min(X, X); (X mod 3 + 1); head(S); lead(S); (S | V)[I]; first(S | {I}); argmin(M for $ in V);
        reversed([X, X, X])[I]; argmax((N, X) for $ in V); argmin(cost[$] > 0 for $ in S default 3); max(S | {1})""",
}
LEAVES = {
    "N": {"": "K; cost[I]", "n": "n; n", "m": "m[J]; sum(m)", "k": "rank[k]", "p": "p[I]", "f": "count(f[J])"},
    "B": {
        "": "I < I",
        "s": "I in s; I in s",
        "b": "b[J]; b[J]; any(b); b[J] == (I < I)",
        "c": "c[I] == I; c[I] < c[I]; c[I] != c[I]; c[I] + K <= c[I]; cost[c[I]] > far[c[I], I]",
        "k": 'k == "b"; k < "c"; k in {"a", "z"}',
        "p": "p[I] < p[I]; p[I] >= p[I]; p[I] == K; p[I] == p[I] + 1; p[I] - p[I] != K",
        "t": "(2, 3, 1) in t",
        "f": "J in f[J]",
        "d": "d[1] <= d[2]",
    },
    "S": {"": "V; {1, 3}", "s": "s; s; s", "f": "f[J]; f[J]"},
    "E": {"": "edges", "t": "t; t; t"},
    "Z": {"": "(1..0)", "s": "{y9 for y9 in s if y9 > 3}"},
    "M": {"": "hops(edges, 1, 4)", "t": "hops(t, 1, 3); hops(t, 1, 2); longest_path(t)"},
    "X": {"": "I", "c": "c[I]; c[I]", "d": "d[J]; d[J]", "p": "p[I]", "m": "(m[J] + 1)"},
}


def _options(text):
    return [" ".join(option.split()) for option in text.split(";")]


class _Writer:
    def __init__(self, rng, decisions):
        self.rng, self.decisions, self.count = rng, decisions, 0

    def write(self, kind, depth, bound=()):
        rng = self.rng
        if kind in "KIJ":
            known = {"K": ["0", "1", "2", "(-1)", "3", "(1/2)", "2.5"], "I": ["1", "2", "3", *bound * 3], "J": "12"}
            return rng.choice(known[kind])
        if depth > 0 and rng.random() < (0.85 if kind in "NB" else 0.5):
            form = rng.choice(_options(FORMS[kind]))
            if "e." in form:
                form = form.replace("in E", f"in {'t' if 't' in self.decisions else 'edges'}")
        else:
            form = rng.choice([x for name in ("", *self.decisions) for x in _options(LEAVES[kind].get(name, "")) if x])
        self.count += 1
        name, text, form = f"x{self.count}", "", form.replace("$$", f"w{self.count}")
        for at, letter in enumerate(form):
            if letter in "NBSEXKIJZM":
                is_source = re.search(r"( in |default |\)\[|for \$ in \[[^]]*)$", form[:at])
                inner = (*bound, name) if "$" in form and not is_source else bound
                text += f"({self.write(letter, depth - 1, inner)})"
            else:
                text += name if letter == "$" else letter
        return text


def random_problem(seed, depth=2, most_states=1000):
    rng = random.Random(seed)
    decisions = rng.sample(sorted(DECISIONS), 2)
    while math.prod(SIZES[name] for name in decisions) > most_states:
        decisions = rng.sample(sorted(DECISIONS), 2)
    writer = _Writer(rng, decisions)
    lines = [DECISIONS[name] for name in decisions]
    for _ in range(rng.randrange(3)):
        each = rng.random() < 0.3
        lines.append(
            f"require all({writer.write('B', depth, ('y',))} for y in V)"
            if each
            else f"require {writer.write('B', depth)}"
        )
    lines.append(f"{rng.choice(['minimize', 'maximize'])} {writer.write('N', depth)} + {writer.write('N', depth - 1)}")
    return "problem P {" + GIVENS + "".join(f"  {line}\n" for line in lines) + "}"


def random_real_problem(seed):
    """With reals, strict rows and bounds that only rows give. Brute force on a grid can only show a bound wrong."""
    rng = random.Random(seed)

    def number(depth):
        if not depth:
            return rng.choice(["r[1]", "r[2]", "n", "q", "b", "1", "(-1/2)", "2"])
        forms = "N + N; N - N; 2 * N; abs(N); max(N, N); min(N, N, 1); floor(N); N mod 2; n * N; T * N"
        forms += "; (if T then N else N)"
        return filled(rng.choice(_options(forms)), depth - 1)

    def filled(form, depth):
        tests = _options("N < N; N <= N; N == N; N != N; b; N > 1 or N <= N; b implies N < N")
        parts = {"N": lambda: number(depth), "T": lambda: filled(rng.choice(tests), depth)}
        return "".join(f"({parts[letter]()})" if letter in parts else letter for letter in form)

    rows = [filled("T", rng.randrange(2)) for _ in range(rng.randrange(3))]
    kind, limits = rng.choice(
        [("real in -1..2", "true"), ("real > -1 <= 2", "true"), ("real", "-1 <= q and q + b <= 2")]
    )
    lines = ["find r[1..2]: real in 0..2", "find n: int in -1..2", f"find q: {kind}", "find b: bool"]
    lines += [f"require {row}" for row in (limits, *rows)]
    return "problem P {\n" + "\n".join(lines) + f"\n{rng.choice(['minimize', 'maximize'])} {number(2)}\n}}"


def data_of(text, **values):
    """The last problem of the text, with these givens."""
    return Inputs(list(load_text(text).problems.values())[-1], values=values).bind()[0]


def _cells(domain, entry):
    if domain.kind == "real":
        return [Fraction(-9, 10), Fraction(1, 2), 2] if domain.keys is None else [0, Fraction(3, 2)]
    if domain.kind in ("bool", "int"):
        limits = [limit.at(entry) for _, limit in domain.bounds]
        return range(min(limits), max(limits) + 1) if limits else [False, True]
    pool = domain.pool_list[entry]
    positions = range(len(pool))
    if domain.kind == "subset":
        return [Subset(pool, each) for size in range(len(pool) + 1) for each in itertools.combinations(positions, size)]
    return (
        list(pool)
        if domain.kind == "element"
        else [Permutation(pool, each) for each in itertools.permutations(positions)]
    )


def every_state(data):
    values = [
        [domain.of_cells(list(cells)) for cells in itertools.product(*(_cells(domain, e) for e in range(domain.size)))]
        for domain in data.domains.values()
    ]
    return [dict(zip(data.domains, each)) for each in itertools.product(*values)]


def brute_force(data):
    """The optimum, or None if nothing is feasible."""
    values = [data.objective(state) for state in every_state(data) if data.violation(state) is None]
    return (min if data.problem.sign > 0 else max)(values, default=None)


def is_linear(data):
    """Whether it has a linear form, and a value at every state."""
    try:
        lower(data)
        for state in every_state(data):
            scope = {**data.scope, STATE: state}
            data.objective(state), [source.first_false(scope) for source in data.row_sources]
    except SpecError:
        return False
    return True


def linear_problem(seed, depth=2):
    seeds = itertools.count(seed, 1_000_003)
    return next(filter(is_linear, (data_of(random_problem(each, depth, most_states=300)) for each in seeds)))
