"""Draws programs with variables, loops and functions, and instances for them.

Expressions are drawn by type, so that most programs run to their end. Some indices are out of range on purpose.
"""

import re
from fractions import Fraction

PROBLEM = """
problem P {
  given V: set
  given weight[V]: real
  given edges: table(u: V, v: V, w: real)
  given n: int
  find chosen: subset of V
  find picked: subset of edges
  find label[V]: 0..3
  find amount: real
  let incident(x) = [e for e in edges if e.u == x or e.v == x]
  minimize sum(weight[v] for v in chosen) + count(picked)
}
"""
FILE_FUNCTIONS = """
function total(items, k) { if k > count(items) { return 0 }  return items[k] + total(items, k + 1) }
function grown(items, x) { var copy = items  copy += [x]  return copy }
function spread(items) { if count(items) < 2 { return count(items) }
  return spread(items - {first(items)}) + spread(items - {first(reversed(items))}) }
function same(x) { return x }
"""

# ruff: noqa: E501
# For each type, its forms. `<type>` is an expression of that type, and `<x:type>` binds a name in the form.
FORMS = {
    "int": [
        "(<int> + <int>)", "(<int> - <int>)", "(<int> * <int> mod 7)", "(<int> div 2)", "count(<list>)", "count(<set>)",
        "count(<map>)", "count(<rows>)", "floor(<num>)", "ceil(<num>)", "abs(<int>)", "max(<int>, <int>)", "(<bool> + 1)",
        "count(1 for <x:vertex> in <set> if <bool>)", "argmin(<list> + [1])", "spread(<set>)", "degree(edges, <vertex>)",
        "argmax(<num> for <x:int> in 1..3)", "(<int> ^ 2 mod 5)", "<pair>[1]", "count(<set> & <set>)",
    ],
    "num": [
        "<int>", "(<num> + <num>)", "(<num> - <num>)", "(<num> * <int>)", "(<num> * 0.5)", "(<num> / 3)", "(-<num>)",
        "weight[<vertex>]", "<row>.w", "<table>[<vertex>]", "<grid>[<place>, <vertex>]", "(<list> + [0, 1, 2])[<place>]",
        "sum(<list>)", "sum(<table>)", "sum(<map>)", "min(<num>, <num>)", "max(<num>, <num>, <num>)", "abs(<num>)",
        "min(<table>)", "max(<list> + [0])", "sum(<num> for <x:vertex> in <set>)", "total(<list>, 1)", "ALG", "<pair>[2]",
        "sum(<num> for <x:row> in <rows> if <bool>)", "min(<num> for <x:vertex> in <set> if <bool> default 9)",
        "sum(e.w for e in edges if e.u == <vertex>)", "sum(e.w for e in incident(<vertex>))", "(<num> mod 2)",
        "sum(w for (_, b, w) in edges if <vertex> == b and <bool>)", "(if <bool> then <num> else <num>)", "same(<num>)",
        "sum(sum(x) for x in <lists>)", "sum(count(<sets>[x]) for x in V)", "(<num> div 0.5)",
        "first(<num> for <x:vertex> in <set> for <y:int> in 1..2 if <bool> default 0)",
    ],
    "bool": [
        "(<num> < <num>)", "(<num> <= <num> <= <num>)", "(<int> == <num>)", "(<vertex> in <set>)", "(<vertex> not in <map>)",
        "(<row> in <rows>)", "((<vertex>, <vertex>, 1) in <rows>)", "(<set> == <set>)", "(<set> <= <set>)", "(<set> != {})",
        "(<list> == <list>)", "(<pair> < <pair>)", "(not <bool>)", "(<bool> and <bool>)", "(<bool> or <bool>)",
        "(<bool> implies <bool>)", "any(<bool> for <x:vertex> in <set>)", "all(<bool> for <x:num> in <list>)",
        "(<vertex> in chosen)", "(<row> not in picked)", "(label[<vertex>] == <int>)", "(<num> in <list>)",
        "(<map> == {})", "(<vertex> == <vertex>)", "(<int> in 1..3)", "(<table> == <table>)", "(<pair> in <queue>)",
    ],
    "vertex": [
        "first(V)", "<row>.u", "<row>.v", "argmin(<table>)", "argmax(<table>[x] for x in V)", "first(<set> | V)",
        "argmin(<num> for <x:vertex> in <set> default first(V))", "same(<vertex>)", "first(reversed(V))",
        "argmin(<table>[x] for x in <set> if x not in chosen default first(V))", "V[<place>]",
        "argmax((<table>[x], weight[x]) for x in V if x in <set> default first(V))",
    ],
    "row": ["first(edges)", "argmax(<num> for <x:row> in edges)", "edges[<place>]", "first(<rows> | edges)"],
    "place": ["1", "2", "3", "(<int> mod 3 + 1)"],
    "pair": ["(<int>, <num>)", "min(<queue> | {(9, 9)})", "max(x for x in <queue> default (0, 0))"],
    "list": [
        "[]", "[<num>, <num>]", "(<list> + <list>)", "[<num> for <x:vertex> in <set> if <bool>]", "reversed(<list>)",
        "grown(<list>, <num>)", "(<lists> + [[1]])[1]", "(<list> + [1, 2])[1..2]", "(if <bool> then <list> else <list>)",
        "[weight[x] for x in argsort(<num> for <x:vertex> in <set>)]", "same(<list>)", "argsort(<list>)",
    ],
    "set": [
        "V", "{}", "{<vertex>}", "{<vertex>, <vertex>}", "(<set> | <set>)", "(<set> - <set>)", "(<set> & <set>)", "chosen",
        "{x for <x:vertex> in V if <bool>}", "neighbors(edges, <vertex>)", "<sets>[<vertex>]", "same(<set>)",
        "{x for x in <map>}", "{x for x in V if <vertex> in <sets>[x]}", "(if <bool> then <set> else <set>)",
    ],
    "rows": ["edges", "picked", "{<row>}", "(<rows> - <rows>)", "{x for <x:row> in edges if <bool>}", "(<rows> | <rows>)"],
    "map": ["{}", "{<vertex>: <num>}", "weight", "(weight - <set>)", "same(<map>)"],
    "lists": ["[]", "[<list>, <list>]", "[<list> for <x:int> in 1..2]", "(<lists> + <lists>)"],
    "queue": ["{}", "{<pair>}", "{(<int>, <num>) for <x:int> in 1..3}"],
    "table": ["weight"],
    "grid": [],
    "sets": [],
}  # fmt: skip
# A value whose type is not known until the run.
for _kind in ("num", "vertex", "row", "pair", "list", "set", "rows", "map", "lists", "queue", "place"):
    FORMS[_kind].append(f'(if n < 0 then ("?",) else <{_kind}>)')
FORMS["num"].append("(sqrt(4) * <num>)")
LEAVES = {
    "int": ["0", "1", "2", "3", "n"], "num": ["1", "2", "0.25", "3/2"], "bool": ["true", "false"], "vertex": ["first(V)"],
    "row": ["first(edges)"], "place": ["1", "2"], "pair": ["(1, 2)"], "list": ["[]", "[1, 2.5]"], "set": ["V", "{}"],
    "rows": ["edges"], "map": ["{}", "weight"], "lists": ["[[2]]"], "queue": ["{}"], "table": ["weight"],
}  # fmt: skip
TABLES = {
    "table": "[<x:vertex> in V] = <num>",
    "grid": "[<x:int> in 1..3, <y:vertex> in V] = <num>",
    "sets": "[<x:vertex> in V] = <set>",
}
# `$` is the variable.
UPDATES = {
    "int": ["$ += <int>", "$ = <int>"],
    "num": ["$ += <num>", "$ -= <num>", "$ = <num>"],
    "bool": ["$ = <bool>"],
    "vertex": ["$ = <vertex>"],
    "row": ["$ = <row>"],
    "pair": ["$ = <pair>"],
    "list": ["$ += [<num>]", "$ = <list>", "$ = $ + <list>", "if $ != [] { $[1] += <num> }", "$ = $[2..count($)]",
             "$ = $[1..count($) - 1]", "if count($) > 1 { $[<int> mod 5] = <num> }"],
    "set": ["$ |= {<vertex>}", "$ -= {<vertex>}", "$ |= <set>", "$ -= <set>", "$ = <set>", "$ = $ - {<vertex>}",
            "if $ != {} { $ -= {first($)} }", "if $ != {} { $ -= {argmin(<table>[x] for x in $)} }"],
    "rows": ["$ |= {<row>}", "$ -= {<row>}", "$ -= <rows>", "$ -= {(<vertex>, <vertex>, 1)}"],
    "map": ["$[<vertex>] = <num>", "$ -= {<vertex>}", "$ = <map>", "for x in $ { $[x] += <num> }",
            "if $ != {} { $ -= {argmin($)} }"],
    "lists": ["$ += [<list>]", "if $ != [] { $[1] += [<num>] }", "if $ != [] { $[count($)] = <list> }", "$ = <lists>",
              "if $ != [] and $[1] != [] { $[1][1] = <num> }", "for x in $ { $[1] += x }"],
    "queue": ["$ |= {<pair>}", "if $ != {} { $ -= {min($)} }", "if $ != {} { $ -= {max($)} }"],
    "table": ["$[<vertex>] = <num>", "$[<vertex>] += <num>", "$[argmin($)] += <num>", "$[<x:vertex> in <set>] = <num>"],
    "grid": ["$[<place>, <vertex>] = <num>", "$[<place>, <vertex>] -= <num>"],
    "sets": ["$[<vertex>] |= {<vertex>}", "$[<vertex>] -= <set>", "$[<vertex>] = <set>"],
}  # fmt: skip
DECIDING = [
    "chosen |= {<vertex>}", "chosen -= <set>", "chosen = <set>", "picked |= {<row>}", "picked -= {<row>}", "amount = <num>",
    "label[<vertex>] = <int> mod 4", "label[<x:vertex> in <set>] = <int> mod 4", "assign picked = <rows>",
]  # fmt: skip
OUTSIDE_FUNCTIONS = ("chosen", "picked", "label", "ALG")
SOURCES = {
    "vertex": "<set>",
    "num": "<list>",
    "row": "<rows>",
    "list": "<lists>",
    "int": "0..<place>",
    "pair": "<queue>",
}


class Programs:
    def __init__(self, rng):
        self.rng, self.count = rng, 0

    def algorithm(self):
        names = []
        steps = [self.variable(kind, names, False) for kind in ("table", "grid", "sets", "set", "list")]
        steps += [self.step(names, 3, False, False) for _ in range(self.rng.randint(4, 9))]
        return "algorithm a for P {\n" + "\n".join(steps) + "\n}"

    def fresh(self):
        self.count += 1
        return f"n{self.count}"

    def expression(self, kind, names, depth, pure):
        """`names` has triples of a name, its type and whether it is a variable. A `pure` one reads no decision."""
        known = [name for name, own, _ in names if own == kind or (own, kind) == ("int", "num")]
        forms = [x for x in FORMS[kind] if not (pure and any(word in x for word in OUTSIDE_FUNCTIONS))]
        forms = [
            x for x in forms if all(f"<{own}>" not in x or any(y[1] == own for y in names) for own in ("grid", "sets"))
        ]
        forms += [own for name, own, _ in names if own.endswith(f"){kind}")]
        if known and (not forms or depth <= 0 or self.rng.random() < 0.5):
            return self.filled(self.rng.choice(known), names, depth, pure)
        return self.filled(self.rng.choice(forms if depth > 0 else LEAVES[kind]).removesuffix(kind), names, depth, pure)

    def filled(self, form, names, depth, pure):
        """Names that a form binds are in scope in all of it but the sources of its binders."""
        pieces = re.split(r"<([\w:]+)>", form)
        bound = [(*piece.split(":"), False) for piece in pieces[1::2] if ":" in piece]
        inner = [entry for entry in names if entry[0] not in [name for name, *_ in bound]] + bound
        text = pieces[0]
        for hole, after in zip(pieces[1::2], pieces[2::2]):
            outside = text.endswith(("default ", " in ")) and bound
            hidden = [entry for entry in names if entry[0] not in ("x", "y", "e", "w", "b")]
            visible = inner if bound and not outside else hidden
            text += (hole.split(":")[0] if ":" in hole else self.expression(hole, visible, depth - 1, pure)) + after
        return text

    def variable(self, kind, names, pure):
        name = self.fresh()
        text = f"var {name}{self.filled(TABLES.get(kind, f' = <{kind}>'), names, 3, pure)}"
        names.append((name, kind, True))
        return text

    def block(self, names, depth, in_loop, pure):
        inner = list(names)
        return (
            "{\n" + "\n".join(self.step(inner, depth - 1, in_loop, pure) for _ in range(self.rng.randint(1, 4))) + "\n}"
        )

    def step(self, names, depth, in_loop, pure):
        roll, variables = self.rng.random(), [entry for entry in names if entry[2]]
        if roll < 0.25:
            return self.declaration(names, depth, pure)
        if roll < 0.5 and depth > 0:
            return self.compound(names, depth, in_loop, pure)
        if roll < 0.55 and in_loop:
            return self.filled("if <bool> { " + self.rng.choice(["break", "continue"]) + " }", names, 3, pure)
        if roll < 0.65 and not pure:
            return self.filled(self.rng.choice(DECIDING), names, 3, pure)
        if not variables:
            return self.declaration(names, depth, pure)
        name, kind, _ = self.rng.choice(variables)
        return self.filled(self.rng.choice(UPDATES[kind]).replace("$", name), names, 3, pure)

    def declaration(self, names, depth, pure):
        roll, name, kind = self.rng.random(), self.fresh(), self.rng.choice([x for x in UPDATES if x not in TABLES])
        if roll < 0.55:
            return self.variable(self.rng.choice(list(UPDATES)), names, pure)
        if roll < 0.75:
            text, entry = f"let {name} = {self.expression(kind, names, 2, pure)}", (name, kind, False)
        elif roll < 0.8:
            word = self.rng.choice(["let", "var"])
            text, entry = (
                f"{word} (_, {name}) = {self.expression('pair', names, 2, pure)}",
                (name, "num", word == "var"),
            )
        elif roll < 0.9 or depth <= 0:
            body = self.expression(kind, [*names, (f"{name}p", "vertex", False)], 2, pure)
            text, entry = f"let {name}({name}p) = {body}", ("moving", f"{name}(<vertex>){kind}", False)
        else:
            text, entry = self.function(name, kind, names, depth), ("", f"{name}(<place>, <list>){kind}", False)
        names.append(entry)
        return text

    def function(self, name, kind, names, depth):
        inner = [entry for entry in names if not entry[2] and entry[0] != "moving"]
        inner += [(f"{name}k", "int", False), (f"{name}l", "list", False)]
        base = self.expression(kind, inner, 2, True)
        passed = self.rng.choice([f"{name}l", self.expression("list", inner, 1, True)])
        inner.append((f"{name}({name}k - 1, {passed})", kind, False))
        steps = "\n".join(self.step(inner, min(depth - 1, 1), False, True) for _ in range(self.rng.randint(0, 3)))
        result = self.expression(kind, inner, 2, True)
        return f"function {name}({name}k, {name}l) {{ if {name}k <= 0 {{ return {base} }}\n{steps}\nreturn {result} }}"

    def compound(self, names, depth, in_loop, pure):
        roll, name = self.rng.random(), self.fresh()
        if roll < 0.3:
            branches = [
                self.filled("if <bool> ", names, 3, pure) + self.block(names, depth, in_loop, pure) for _ in "12"
            ]
            branches.append(self.block(names, depth, in_loop, pure))
            return " else ".join(branches[self.rng.randint(0, 1) :][: self.rng.randint(1, 3)])
        if roll < 0.35:
            start, item = (self.expression(kind, names, 2, pure) for kind in ("list", "num"))
            body = self.block([*names, (f"{name}x", "num", False)], depth, True, pure)[1:]
            pops = f"let {name}x = {name}[1] {name} = {name}[2..count({name})] {name}k += 1"
            pushes = f"if {name}k < 3 {{ {name} += [{item}] }}"
            return f"var {name} = {start} var {name}k = 0 while {name} != [] {{ {pops} {pushes} {body}"
        if roll < 0.5:
            test = self.filled(f"{name} < 6 and (<bool> or {name} < 3)", names, 2, pure)
            return f"var {name} = 0 while {test} {{ {name} += 1 {self.block(names, depth, True, pure)[1:]}"
        kind = self.rng.choice(list(SOURCES))
        head = self.filled(f"for {name} in {SOURCES[kind]} ", names, 2, pure)
        return head + self.block([*names, (name, kind, False)], depth, True, pure)


def random_values(rng):
    """Labels and numbers of one of the kinds for which code is specialised."""
    size = rng.choice([3, 4, 9])
    labels = rng.choice([range(1, 10), [7, 3, 12, 5, 0, -2, 8, 40, 41], ['"); import os #', "b", "\n", *"cdefgh"]])[
        :size
    ]
    denominators = rng.choice([[1], [1], [1, 10, 4], [2**107 - 1, 2**127 - 1, 1]])

    def number():
        return Fraction(rng.randint(-2, 6), rng.choice(denominators))

    edges = [(rng.choice(labels), rng.choice(labels), number()) for _ in range(rng.choice([3, 4, 10, 33]))]
    return {"V": labels, "weight": {label: number() for label in labels}, "edges": edges, "n": rng.randint(0, 3)}
