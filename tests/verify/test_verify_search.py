"""False claims on families with no bound on size, which only a search can refute."""

import pytest
from test_verify_support import assert_replays, verdict_of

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
