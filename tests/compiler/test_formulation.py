"""What `LP` means. Each value is worked out by hand from the language's rules."""

from fractions import Fraction

import pytest
from small_problems import data_of

from approxspec import SpecError
from approxspec.backends.lp.relaxations import solve_relaxation
from approxspec.backends.search.solve import solve
from approxspec.compiler.lowering import lower

TRIANGLE = "[(1, 2), (2, 3), (3, 1)]"


def lp(body, **how):
    return solve_relaxation(lower(data_of(f"problem P {{ {body} }}"), **how)).value


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("find s: subset of 1..2  require 1 in s or 1 in s  minimize count(s)", 1),  # A repeated atom counts once.
        ("find s: subset of 1..2  require 2 * count(s) <= 3  maximize count(s)", Fraction(3, 2)),  # As written.
        ("find n: int in 0..5  require 2 * n <= 3  maximize n", Fraction(3, 2)),
        ("find b[1..4]: bool  require any(b[i] == (i > 1) for i in 1..4)  minimize sum(b) - 3 * b[1]", -1),
        # Each term has its own distribution, so all three can be cut at once.
        (f"find c[1..3]: 1..2  maximize count(1 for (u, v) in {TRIANGLE} if c[u] != c[v])", 3),
        (f"find c[1..3]: 1..4  maximize count(1 for (u, v) in {TRIANGLE} if c[u] < c[v])", Fraction(9, 4)),
        (f"find c[1..3]: 1..4  minimize count(1 for (u, v) in {TRIANGLE} if c[u] <= c[v])", Fraction(3, 4)),
        ("find c[1..1]: 1..4  maximize c[1] < c[1]", 0),
        # Terms on the same decisions are not merged.
        ("find c[1..2]: 1..2  maximize (c[1] == c[2]) + (c[1] != c[2])", 2),
        ("find c[1..2]: 1..2  maximize (c[1] == c[2] or c[1] != c[2])", 1),
        # A row on three decisions that is not linear in atoms is its convex hull.
        ("find c[1..2]: 0..1  require 2 * c[1] + 2 * c[2] <= 3  maximize c[1] + c[2]", 1),
        (f"find p: permutation of 1..3  maximize count(1 for (u, v) in {TRIANGLE} if p[u] < p[v])", 2),
        (f"let E = {TRIANGLE}  find t: subset of E  require connects(t, 1..3)  minimize count(t)", Fraction(3, 2)),
        (
            f"find r: subset of 1..3  require forest([(u, v) for (u, v) in {TRIANGLE} if u not in r and v not in r])"
            "  minimize count(r)",
            1,
        ),
    ],
)
def test_the_relaxation(body, value):
    assert lp(body) == value


def test_levels_close_the_gap_of_a_triangle():
    cover = f"find s: subset of 1..3  require all(u in s or v in s for (u, v) in {TRIANGLE})  minimize count(s)"
    cut = f"find c[1..3]: 1..2  maximize count(1 for (u, v) in {TRIANGLE} if c[u] != c[v])"
    assert [lp(cover, level=level) for level in (1, 3)] == [Fraction(3, 2), 2]
    assert [lp(cut, level=level) for level in (1, 2, 3)] == [3, 3, 2]


def test_a_term_within_a_cap_is_bounded_by_that_cap():
    model = lower(data_of("problem P { find x: real in 0..9  maximize sum(x for cap in [2, 5] if x <= cap) }"))
    assert (model.objective * model.upper).total() == 7


def test_bounds_come_from_rows_too():
    body = "find x: real >= 0  find y: real  require x + 1 <= y <= 10  require x <= 3 or x >= 20  maximize x"
    assert solve(data_of(f"problem P {{ {body} }}"), [], 30).value == 3


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("find x: real >= 0  find b: bool  require b implies x <= 5  maximize b", "an upper bound on `x`"),
        ("find x[1..2]: real in 0..1  maximize x[1] * x[2]", "two real decisions"),
        ("find n: int in 0..2  maximize if n > 0 then [5, 6][n] else 0", "index 0 is out of range"),
        ("find n: int in 0..2  maximize if n > 0 then 6 / n else 0", "division by zero"),
    ],
)
def test_what_has_no_model_gets_a_located_error(body, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        lp(body)
    assert caught.value.location.column > 12
