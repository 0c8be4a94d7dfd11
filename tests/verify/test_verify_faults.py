"""False claims that were once proved, others of their kinds, and the rechecks that catch a fault in a proof."""

from dataclasses import replace

import pytest
from test_verify_support import assert_replays, verdict_of, without

from approxspec.grammar.errors import SpecError
from approxspec.verify import driver
from approxspec.verify.optimum import concrete_opt, symbolic_lp, symbolic_opt
from approxspec.verify.optimum.optimal_vertices import Optimality


@pytest.fixture
def sweep_alone(monkeypatch):
    without(monkeypatch, "_by_short_search", "_by_long_search")
    monkeypatch.setattr(driver, "_recheck", lambda _: None)


def below(lines, claim):
    return f"""problem Below {{ given cap: real in 1..100  find x: int in 0..100  {lines} }}
    family caps: Below {{ any cap }}
    verify on caps: {claim}"""


STRICT = below("require x < cap  maximize x", "cap == 37 implies LP == cap")


def test_a_strict_row_has_one_relaxation():
    result = verdict_of(STRICT)
    assert_replays(result)
    assert (result.counterexample.data["cap"], result.counterexample.values["LP"]) == (37, 36)


@pytest.mark.parametrize(
    "lines",
    [
        "require x < cap  maximize x",
        "require not (x >= cap)  maximize x",
        "require x != cap  maximize x",
        "require cap * x < 50  maximize x",
        "maximize floor(x / 100 + cap / 200)",
        "maximize (x + cap) mod 150",
        "maximize if cap * x <= 9 then cap * x else 0",
        "find p: permutation of 1..3  require p[1] == cap  maximize x + (p[1] == 1) + (p[2] == 1)",
    ],
)
def test_rows_that_depend_on_exact_values_are_refused(lines, sweep_alone):
    result = verdict_of(below(lines, "LP <= 1000"))
    assert result.verdict == "unknown"
    assert "depend on the exact values" in result.reason


@pytest.mark.parametrize("lines", ["require x <= cap  maximize x", "find y: real  require y < cap  maximize y"])
def test_other_rows_stay_symbolic(lines):
    assert verdict_of(below(lines, "LP == cap")).verdict == "proved"


PACK = """problem Pack {
  given items: table(id: int, size: int >= 0 default 1)
  given bonus: int default 1
  given total: int default sum(i.size for i in items)
  find taken: subset of items
  require sum(i.size for i in taken) <= 1
  maximize count(taken)
}
family light: Pack { any n in 1..2  let k = 2  let size(i) = i.size  let extra(x) = bonus + x
  items = [(i,) for i in 1..n]  %s }
verify on light: OPT <= 1"""


@pytest.mark.parametrize(
    "assumption",
    [
        "sum(i[k] for i in items) <= 1",
        "sum(size(i) for i in items) <= 1",
        "total <= 1",
        "n == 1 or (2, 0) in items",
        "n == 1 or any(min(i) == 0 for i in items)",
        "n == 1 or items[2] < (2, 1)",
        "n == 1 or argmax(0 for _ in items) == (1, 0)",
        "n == 1 or extra(0) == 0",
    ],
)
@pytest.mark.parametrize("place", range(3))
def test_an_assume_means_the_same_wherever_it_stands(assumption, place, sweep_alone):
    lines = ["any items.size in 0..1", "any bonus in 0..1"]
    lines.insert(place, f"assume {assumption}")
    result = verdict_of(PACK % "  ".join(lines))
    assert (result.verdict, result.counterexample.values["OPT"]) == ("refuted", 2)


def test_an_assume_that_waits_keeps_its_names(sweep_alone):
    text = PACK % "assume abs(extra(0)) == 0  let abs(x) = 1  any bonus in 0..1  any items.size in 0..1"
    assert verdict_of(text).verdict == "refuted"


def test_an_assume_waits_for_a_column_that_adds_to_a_set(sweep_alone):
    text = """problem P { given V: set  given arcs: table(u: V, v: V default 1)
      find S: subset of V  maximize count(S) }
    family f: P { arcs = [(1, 1), (2, 1)]  assume count(V) != 2  any arcs.v in 1..3 }
    verify on f: OPT <= 2"""
    assert verdict_of(text).counterexample.values["OPT"] == 3


DESKS = """problem Desks { given Guests: set  let desks = %s  find desk[Guests]: desks
  let seated(d) = {g for g in Guests if desk[g] == d}  minimize %s }
family few: Desks { any n in 1..3  Guests = 1..n }
verify on few: OPT == %s"""


@pytest.mark.parametrize(
    ("desks", "cost", "optimum"),
    [
        ("[1, 1, 2]", "sum(count(seated(d)) for d in desks)", "n"),
        ("(1, 1, 2)", "sum(count(seated(d)) for d in desks)", "n"),
        ("[d div 2 for d in 0..2]", "sum(count(seated(d)) for d in desks)", "n"),
        ("1..2", "-(2 in min(seated(d) for d in desks))", "-(n > 1)"),
        ("1..2", "max(count(seated(d)) for d in desks)", "ceil(n / 2)"),
    ],
)
def test_symmetry_only_where_it_holds(desks, cost, optimum, sweep_alone):
    assert verdict_of(DESKS % (desks, cost, optimum)).verdict == "proved"
    assert verdict_of(DESKS % (desks, cost, f"{optimum} + 1")).verdict == "refuted"


GEARS = """problem Gears { find x: int in 0..5000  find y: int in 0..5000  find meshed: bool
  require 50000001 * x - 50000004 * y == 49992105 * meshed  maximize 10 * meshed }
family one: Gears {}
verify on one: OPT == 0"""
MANY = "problem Many { find x[1..20]: bool  maximize sum(x) }  family one: Many {}  verify on one: OPT == 20"


def test_an_optimum_that_scip_misses():
    result = verdict_of(GEARS)
    assert (result.verdict, result.counterexample.values["OPT"]) == ("refuted", 10)


def test_a_certified_optimum_is_proved():
    result = verdict_of(MANY)
    assert result.verdict == "proved"
    assert not any("SCIP" in each for each in result.trusted)


def with_answers(monkeypatch, **changes):
    solve = concrete_opt.solve
    monkeypatch.setattr(concrete_opt, "solve", lambda *some, **more: replace(solve(*some, **more), **changes))


def test_the_solvers_word_is_only_a_test(monkeypatch):
    with_answers(monkeypatch, optimal_by="solver", evidence=None)
    result = verdict_of(MANY)
    assert (result.verdict, "SCIP" in result.reason) == ("tested", True)
    assert verdict_of(MANY.replace("OPT == 20", "LP == 20")).verdict == "proved"
    assert verdict_of(MANY.replace("20", "13")).verdict == "proved"  # These solutions can be listed.


def test_a_certificate_is_checked(monkeypatch):
    monkeypatch.setattr(
        concrete_opt, "certificate_text", lambda *_: '{"format": "approxspec certificate", "version": 1}'
    )
    without(monkeypatch, "_by_short_search", "_by_long_search")
    result = verdict_of(MANY)
    assert (result.verdict, "`check` rejects" in result.reason) == ("unknown", True)


DISPATCH = """problem Dispatch { given orders: table(client: int, load: int default 3)  %s
  find sent[orders]: bool  require all(sent[o] for o in orders if %s)  minimize sum(o.load * sent[o] for o in orders) }
family twice: Dispatch { orders = [(7,), (7,)]  %s }
verify on twice: %s"""


@pytest.mark.parametrize(
    ("given", "wanted", "line", "claim"),
    [
        ("given urgent: subset of orders", "o in urgent", "any urgent", "OPT <= 3"),
        ("given urgent: subset of orders", "o in urgent", "any urgent", "orders[1] in urgent or OPT == 0"),
        ("given urgent[orders]: bool", "urgent[o]", "any urgent", "OPT != 3"),
        ("given urgent[orders, 1..2]: bool", "urgent[o, 2]", "any urgent", "OPT != 3"),
        ("given lead: orders", "o == lead", "any lead", "lead == orders[1]"),
        ("given turn: permutation of orders", "turn[o] == 1", "any turn", "turn[orders[1]] == 1"),
        ("given urgent[1..2]: subset of orders", "o in urgent[2]", "any urgent", "OPT <= 3"),
        (
            "given calls: table(order: orders)",
            "any(c.order == o for c in calls)",
            "calls = [(o,) for o in orders]",
            "OPT <= 3",
        ),
        ("", "false", "any row in orders", "row.load == 3 and row == orders[1]"),
    ],
)
def test_a_counterexample_keeps_parallel_rows_apart(given, wanted, line, claim):
    result = verdict_of(DISPATCH % (given, wanted, line, claim))
    assert_replays(result)
    assert verdict_of(result.counterexample.spec).counterexample.reason == result.counterexample.reason


def test_rows_are_picked_after_their_columns():
    lines = "any urgent  any orders.load in 3..4"
    with pytest.raises(SpecError, match="which a later line fills"):
        verdict_of(DISPATCH % ("given urgent: subset of orders", "o in urgent", lines, "OPT <= 8"))


LOCKED = """problem Shifts { given jobs: table(code: int)  find moved: subset of jobs
  minimize count(j for j in jobs if j.code == 4711 or j in moved) }
family every: Shifts { any jobs }
"""


@pytest.mark.parametrize("claim", ["OPT == 0", "all(j.code != 9000 + 1 for j in jobs)", "count(jobs) != 7"])
def test_any_methods_proof_is_tried_on_the_constants(claim, monkeypatch):
    monkeypatch.setattr(driver, "METHODS", (lambda inquiry: inquiry.accept("by decree"),))
    result = verdict_of(f"{LOCKED} verify on every: {claim}")
    assert (result.verdict, "a fault in approxspec" in result.notes[0]) == ("refuted", True)
    assert verdict_of(f"{LOCKED} verify on every: OPT <= count(jobs)").verdict == "proved"


def test_the_recheck_uses_no_symmetry(monkeypatch):
    monkeypatch.setattr(symbolic_opt, "labelled_decision", lambda _: "desk")
    result = verdict_of(DESKS % ("[1, 1, 2]", "sum(count(seated(d)) for d in desks)", "n + 1"))
    assert (result.verdict, len(result.notes)) == ("refuted", 1)


def test_a_supremum_is_rechecked(monkeypatch):
    def too_low(inquiry):
        driver._by_paths(inquiry)
        inquiry.report.supremum = replace(inquiry.report.supremum, value=2)

    monkeypatch.setattr(driver, "METHODS", (too_low,))
    text = "problem P { given c: real in 0..3  find x: bool  maximize c * x }  family f: P { any c }  worst OPT on f"
    assert verdict_of(text).verdict == "unknown"


def test_a_symbolic_lp_is_compared_with_a_concrete_one(monkeypatch, sweep_alone):
    monkeypatch.setattr(symbolic_lp, "refuse_stronger_rows", lambda *_: None)
    result = verdict_of(STRICT)
    assert (result.verdict, result.reason[:17]) == ("unknown", "a proof took `LP`")


def test_so_is_one_on_concrete_data(monkeypatch, sweep_alone):
    least_cost = Optimality.least_cost
    monkeypatch.setattr(Optimality, "least_cost", lambda self: least_cost(self) + 1)
    result = verdict_of(MANY.replace("OPT == 20", "LP == 1").replace("20", "2"))
    assert (result.verdict, result.reason) == ("unknown", "a proof took `LP` to be 1 on an instance where it is 2")
