"""What expressions mean, by the language's own page."""

import pytest

from approxspec import SpecError
from approxspec.compiler.columnar.grounding import evaluate_in_bulk
from approxspec.compiler.evaluation.evaluator import evaluate
from approxspec.grammar.parser import parse_expression

TRUE = """
0.1 + 0.2 == 0.3
1e-5 * 100000 == 1 and 1/3 + 1/6 == 0.5
true + true == 2
"10" != 10 and "10" != "010"
-7 div 2 == -4 and -7 mod 2 == 1 and 7 mod -2 == -1 and 7.5 div 2 == 3
-2^2 == -4 and 2^-1 == 1/2 and 2^3^2 == 512
2^100 + 1 - 2^100 == 1 and sum(2^61 for _ in 1..8) == 2^64
1 <= 2 < 3 != 4
{1, 2} == {2, 1} and [1, 2] != [2, 1]
[x for x in {3, 1, 3, 2}] == [3, 1, 2]
count(4..3) == 0 and 0.5..3.5 == {1, 2, 3}
{1, 2} | {3} == 1..3 and (1..3) & {3, 4} == {3} and (1..3) - {2} == {1, 3}
(4, 5)[2] == 5 and [[1, 2], [3, 4]][2, 1] == 3 and {"a": 1}["a"] == 1
true or 1 / 0 == 1
not (false and 1 / 0 == 1) and (false implies 1 / 0 == 1) and (if true then 1 else 1 / 0) == 1
sum(x for x in {}) == 0 and all(false for x in {}) and not any(true for x in {}) and max(x for x in {} default 7) == 7
count(x > 5 for x in 1..3) == 3
any(6 / x == 6 for x in [1, 0])
argmin(x mod 2 for x in [3, 4, 2]) == 4 and argmax(x mod 2 for x in [2, 5, 3]) == 5
argsort(x mod 2 for x in [3, 4, 1, 2]) == [4, 2, 3, 1]
argmin(u * v for u in 1..2 for v in [2, 1]) == (1, 1)
first({3, 1}) == 3 and first(6 / x for x in [4, 2, 0] if x < 3) == 3 and first(x for x in 1..3 if x > 3 default 0) == 0
reversed(1..3) == [3, 2, 1] and reversed(2 * x for x in {2, 1}) == [2, 4] and first({"a": 1}) == "a"
harmonic(3) == 11/6 and floor(-1/2) == -1 and ceil(-1/2) == 0 and abs(-3) == 3
sqrt(2) * sqrt(2) == 2 and sqrt(2) + sqrt(3) == sqrt(5 + 2 * sqrt(6)) and sqrt(9/4) == 3/2
1.41421356237309504880168872420969807856967 < sqrt(2) < 1.41421356237309504880168872420969807856968
0.632 < 1 - 1 / exp(1) < 0.633 and ln(exp(2)) == 2 and floor(ln(1000)) == 6
count(subsets(1..4)) == 16 and count(subsets(1..4, 2)) == 6 and count([b for b in bags(1..3, 2)]) == 6
[count([g for g in each]) for each in [graphs(1..4), digraphs(1..3), dags(1..3), trees(1..4)]] == [64, 64, 25, 16]
count(dags(1..5)) == 29281 and [(2, 1)] in graphs({2, 1})
degree([(1, 1), (1, 2)], 1) == 3 and neighbors([(1, 2), (3, 1)], 1) == {2, 3}
distance([(1, 2, 5), (2, 3, 1/2), (3, 1, 9)], 1, 3) == 5.5 and path([(1, 2), (3, 2)], 3, 1) == [(3, 2), (1, 2)]
not forest([(1, 1)]) and not forest([(1, 2), (2, 1)]) and forest([(1, 2), (3, 2)])
acyclic([(1, 2), (1, 2)]) and not acyclic([(1, 2), (2, 1)])
connects([], {1}) and connects([], {}) and not connects([(1, 2)], {1, 3})
hops([(1, 2)], 1, 3) > 10^50 and longest_path([(1, 1)]) > 10^50 and longest_path([(1, 2), (2, 3), (1, 3)]) == 2
edge_connectivity([(1, 2), (1, 2), (2, 3), (2, 3)], 1, 3) == 2
node_connectivity([(1, 2), (1, 2), (2, 3), (2, 3), (1, 3)], 1, 3) == 2
sum(u * v for u in 1..70 for v in 1..70 if u == v or v == u + 1) == 70 * 71 * 141 / 6 + 69 * 70 * 71 / 3
count(1 for u in 1..70 for v in 1..70 if u in {v, 2 * v}) == 105
count(1 for u in 1..70 for v in 1..70 if u not in {v, 2 * v, "x", v + 1/2}) == 4900 - 105
count(1 for u in 1..70 for v in 1..70 if u not in neighbors([(w, 2 * w) for w in 1..35], v)) == 4900 - 70
""".strip().splitlines()


@pytest.mark.parametrize("reader", [evaluate, evaluate_in_bulk])
@pytest.mark.parametrize("text", TRUE)
def test_true_statements(reader, text):
    assert reader(parse_expression(text, "<test>"), {}) is True


@pytest.mark.parametrize("reader", [evaluate, evaluate_in_bulk])
@pytest.mark.parametrize(
    ("text", "cause", "column"),
    [
        ("1 + 2 / 0", "division by zero", 5),
        ("sum(6 mod x for x in 0..2)", "division by zero", 5),
        ("sum([1, 2][x] for x in 1..3)", "index 3 is out of range", 5),
        ("min(x for x in {})", "`min` of nothing", 1),
        ("hops([], 1, 2) + 1", "can only be compared", 1),
        ("9^9^9", "digits in one number", 1),
        ("count(1..10^12)", "items in one range", 7),
        ("count(subsets(1..200))", "past the limit", 7),
        ("sum(1 for a in 1..10^6 for b in 1..10^6)", "past the limit", 11),
        ('{"a": 1, "a": 2}', "stands twice", 1),
        ("path([(1, 2), (2, 3), (3, 1)], 1, 3)", "needs a tree", 1),
    ],
)
def test_errors_are_located(reader, text, cause, column):
    with pytest.raises(SpecError, match=cause) as caught:
        reader(parse_expression(text, "<test>"), {})
    assert caught.value.location.column == column
