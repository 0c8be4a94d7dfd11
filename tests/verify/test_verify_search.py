"""False claims on families with no bound on size, which only a search can refute."""

import pytest
from test_verify_support import assert_replays, verdict_of

from approxspec.verify import driver

HITTING = """problem Hitting {
  given U: set  given w[U]: real >= 0 default 1  given triples: table(a: U, b: U, c: U)
  find H: subset of U  require all(a in H or b in H or c in H for (a, b, c) in triples)  minimize sum(w[u] for u in H)
}
algorithm paying for Hitting { local_ratio }
family every: Hitting { any U  any triples  any w }
"""
CENTRES = """problem Centres {
  given P: set  given d[P, P]: real >= 0
  assume all(d[p, p] == 0 and d[p, q] == d[q, p] for p in P for q in P)
  assume all(d[p, r] <= d[p, q] + d[q, r] for p in P for q in P for r in P)
  find c: P  minimize max(d[p, c] for p in P)
}
algorithm first for Centres { assign c = P[1] }
family metrics: Centres { any P  any d  assume count(P) >= 4 }
"""


def test_a_climb_finds_a_nearly_tight_instance():
    assert_replays(verdict_of(HITTING + "verify paying on every: ALG <= 2.9 * OPT"))


@pytest.mark.parametrize("ratio", [1.2, 1.9])
def test_instances_are_found_where_chance_breaks_an_assume(ratio):
    assert_replays(verdict_of(f"{CENTRES}verify first on metrics: ALG <= {ratio} * OPT"))


MATCHING = """problem Match { given V: set  given edges: table(u: V, v: V, w: real >= 0)
  assume all(e.u != e.v for e in edges)
  find M: subset of edges  require all(degree(M, v) <= 1 for v in V)  maximize sum(e.w for e in M) }
algorithm a for Match { greedily add e to M by max e.w if fits(e) }
family every: Match { any V  any edges }
verify a on every: 1.9999 * ALG >= OPT"""
MACHINES = """problem S { given J: set  given m: int >= 1  given size[J]: real >= 0  find at[J]: 1..m
  let load(i) = sum(size[j] for j in J if at[j] == i)  minimize max(load(i) for i in 1..m) }
algorithm a for S { assign at[j in J] = argmin(load(i) for i in 1..m) }
family every: S { any J  any m  any size }
verify a on every: ALG <= 1.4999 * OPT"""


@pytest.mark.parametrize(("text", "name", "size"), [(MATCHING, "edges", 3), (MACHINES, "J", 3)])
def test_small_sizes_are_searched_path_by_path(text, name, size, monkeypatch):
    """With no random instance, which would seldom be this tight."""
    monkeypatch.setattr(driver, "METHODS", (driver._by_small_sizes,))
    monkeypatch.setattr(driver.Search, "_try", lambda *_: None)
    result = verdict_of(text, time_limit=120)
    assert (result.verdict, len(result.counterexample.data[name])) == ("refuted", size)
