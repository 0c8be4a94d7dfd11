"""The built-in functions and steps. A new one needs one line here, and its meaning in the evaluator."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Builtin:
    """`takes` has a type for each argument, and `gives` one for the result; see `static_types.NAMED`.

    The last `optional` arguments may be left out. `place` says where a call may stand.
    """

    signature: str
    takes: tuple[str, ...]
    gives: str
    doc: str
    optional: int = 0
    repeats: bool = False
    place: str = "anywhere"

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0]

    def accepts(self, count: int) -> bool:
        return len(self.takes) - self.optional <= count and (self.repeats or count <= len(self.takes))


@dataclass(frozen=True)
class Step:
    """`arguments` maps each name to its type. `takes_problem` allows the name of a problem among them."""

    name: str
    doc: str
    arguments: dict[str, str] = field(default_factory=dict)
    takes_problem: bool = False


def _open(signature: str, takes: tuple[str, ...], gives: str, doc: str) -> Builtin:
    """One that may have several right answers. What a problem means must not depend on which is given."""
    return Builtin(signature, takes, gives, doc, place="outside problems")


_ONE, _MANY, _ENDS = ("number",), ("collection",), ("collection", "any", "any")

# `items` is a generator or a collection.
_BUILTINS = (
    Builtin("sum(items)", ("items",), "number", "The sum; 0 over nothing."),
    Builtin("count(items)", ("items",), "number", "How many items there are, true or not."),
    Builtin("min(items)", ("items",), "any", "The least item, or the least of several arguments.", repeats=True),
    Builtin("max(items)", ("items",), "any", "The greatest item, or the greatest of several arguments.", repeats=True),
    Builtin("all(items)", ("items",), "truth", "Whether every item is true."),
    Builtin("any(items)", ("items",), "truth", "Whether some item is true."),
    Builtin("argmin(key for x in S)", ("items",), "any", "The earliest x with the least key."),
    Builtin("argmax(key for x in S)", ("items",), "any", "The earliest x with the greatest key."),
    Builtin("argsort(key for x in S)", ("items",), "list", "Every x, by rising key; ties keep their order."),
    Builtin("first(items)", ("items",), "any", "The first item. A generator stops there."),
    Builtin("reversed(C)", _MANY, "list", "The items as a list, last first."),
    Builtin("abs(x)", _ONE, "number", "The absolute value."),
    Builtin("floor(x)", _ONE, "number", "The greatest integer that is at most x."),
    Builtin("ceil(x)", _ONE, "number", "The least integer that is at least x."),
    Builtin("harmonic(n)", _ONE, "number", "1 + 1/2 + … + 1/n."),
    Builtin("sqrt(x)", _ONE, "number", "The square root, compared exactly.", place="outside problems"),
    Builtin("ln(x)", _ONE, "number", "The natural logarithm, compared exactly.", place="outside problems"),
    Builtin("exp(x)", _ONE, "number", "e to the power x, compared exactly.", place="outside problems"),
    Builtin("subsets(S, k)", (*_MANY, *_ONE), "collections", "The subsets of S; with k, those of size k.", optional=1),
    Builtin("bags(S, k)", (*_MANY, *_ONE), "collections", "The multisets of size k from S."),
    Builtin("graphs(V)", _MANY, "collections", "Every simple undirected graph on V, as pairs."),
    Builtin("digraphs(V)", _MANY, "collections", "Every directed graph on V without loops, as pairs."),
    Builtin("dags(V)", _MANY, "collections", "Every acyclic directed graph on V, as pairs."),
    Builtin("trees(V)", _MANY, "collections", "Every spanning tree on V, as pairs."),
    Builtin("degree(E, v)", (*_MANY, "any"), "number", "The edge ends at v; a loop counts twice."),
    Builtin("neighbors(E, v)", (*_MANY, "any"), "collection", "The vertices that share an edge with v."),
    Builtin("distance(E, s, t)", _ENDS, "number", "The length of a shortest path from s to t."),
    Builtin("path(E, s, t)", _ENDS, "collection", "The rows of the path from s to t in a tree."),
    Builtin("forest(E)", _MANY, "truth", "Whether the edges hold no cycle."),
    Builtin("acyclic(A)", _MANY, "truth", "Whether the arcs hold no directed cycle."),
    Builtin("connects(E, T)", _MANY * 2, "truth", "Whether the edges join all of T."),
    Builtin("longest_path(A)", _MANY, "number", "The arcs on a longest directed path."),
    Builtin("hops(E, s, t)", _ENDS, "number", "The fewest edges on a path from s to t."),
    Builtin("edge_connectivity(E, s, t)", _ENDS, "number", "The most edge-disjoint paths from s to t."),
    Builtin("node_connectivity(E, s, t)", _ENDS, "number", "The most paths from s to t that share no other vertex."),
    Builtin("circuit(next)", _MANY, "truth", "Whether following `next` visits all of its keys in one cycle."),
    Builtin("components(V, E)", _MANY * 2, "sets", "The connected components of V, as sets, by their first vertex."),
    Builtin("tree_decomposition(V, E)", _MANY * 2, "list", "Pairs of a bag and its parent's place, parents first."),
    _open("spanning_tree(E)", _MANY, "rows", "The rows of a least spanning forest."),
    _open("shortest_path(E, s, t)", _ENDS, "rows", "The rows along a shortest path from s to t."),
    _open("matching(E)", _MANY, "rows", "The rows of a heaviest matching."),
    _open("perfect_matching(E)", _MANY, "rows", "The rows of a lightest perfect matching."),
    _open("min_cut(A, s, t)", _ENDS, "set", "The side of s in a minimum cut of these arcs."),
    _open("max_flow(A, s, t)", _ENDS, "list", "A maximum flow, as (tail, head, amount) for each arc."),
    _open("euler_tour(E, s)", (*_MANY, "any"), "list", "The vertices of a walk from s to s that uses each edge once."),
    Builtin('read("file")', ("text",), "any", "The data in a file, whose path is relative to the spec file."),
    Builtin("frac(x)", _ONE, "number", "The value of an atom or a linear expression in the relaxation.", place="relax"),
    Builtin("dual(LABEL[index])", ("row label",), "number", "An optimal multiplier of a named row.", place="relax"),
    Builtin("gain(v)", ("any",), "number", "How many false rows v would make true.", place="greedily"),
    Builtin("fits(v)", ("any",), "truth", "Whether every true row would stay true with v.", place="greedily"),
)

_STEPS = (
    Step(
        "relax",
        "Solves the relaxation, or another problem on shared or passed givens, to an optimal vertex.",
        {"subject_to": "truth", "tolerance": "number", "level": "number"},
        takes_problem=True,
    ),
    Step("derandomize", "Replaces the `draw` before it by conditional expectations."),
    Step("local_ratio", "Lets each false covering row pay the least residual cost among its elements."),
    Step("prune", "Drops each element that is not needed, the last added first."),
    Step(
        "improve", "Changes up to `radius` decisions at once while that is feasible and better.", {"radius": "number"}
    ),
)

BUILTINS = {builtin.name: builtin for builtin in _BUILTINS}
STEPS = {step.name: step for step in _STEPS}
