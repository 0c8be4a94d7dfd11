"""Draws programs with invariants and claims. Whatever is proved must hold on small instances, by a plain reading.

A claim is kept if it holds on two instances. In every other program, one is chosen that fails on a further one.
"""

import os
import random
import re
from fractions import Fraction

from deductive_support import outcome_of, search_briefly
from plain_reading import TooLong, read
from small_problems import data_of

from approxspec.compiler.evaluation.evaluator import evaluate
from approxspec.compiler.loader import load_text
from approxspec.grammar import syntax as ast
from approxspec.grammar.errors import SpecError
from approxspec.grammar.parser import parse_expression

FIRST = int(os.environ.get("APPROXSPEC_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("APPROXSPEC_SEEDS", 40)))
PROBLEM = """problem P {
  given V: set  given w[V]: real >= 0  given edges: table(u: V, v: V)  given n: int >= 0
  find S: subset of V  maximize sum(w[v] for v in S)
}
"""
START = "var a = 0  var b = n  var T = V  var t[x in V] = 0  var l = [0]"
# ruff: noqa: E501
# `@` is a vertex, and `D` the finished ones. Both need a loop round them.
FORMS = {
    "num": ["a", "a", "b", "b", "n", "0", "1", "2", "w[@]", "t[@]", "count(<set>)", "count(<set>)", "sum(t)", "sum(w)", "ALG",
            "sum(w[x] for x in <set>)", "(<num> + <num>)", "(<num> - <num>)", "2 * <num>", "min(<num>, <num>)", "count(l)",
            "max(w[x] for x in <set> default 0)", "degree(edges, @)", "l[count(l)]", "(<num> div 2)",
            "(if <bool> then <num> else <num>)"],
    "set": ["S", "S", "T", "T", "V", "D", "D", "{@}", "{}", "(<set> - <set>)", "(<set> | <set>)", "(<set> & <set>)",
            "{x for x in V if t[x] > 0}", "{x for x in V if w[x] > 1}", "neighbors(edges, @)"],
    "bool": ["<num> <= <num>", "<num> <= <num>", "<num> < <num>", "<num> == <num>", "@ in <set>", "<set> <= <set>",
             "<set> == <set>", "not (<bool>)", "(<bool> or <bool>)", "all(t[x] >= 0 for x in <set>)",
             "all(t[x] <= w[x] for x in <set>)", "any(w[x] > 0 for x in <set>)"],
    "step": ["a += <num>", "a += 1", "a = <num>", "b -= 1", "b = max(b, <num>)", "S |= {@}", "S |= {@}", "S = <set>",
             "S -= {@}", "T -= {@}", "T = <set>", "t[@] += w[@]", "t[@] = <num>", "t[x in <set>] = <num>", "l += [<num>]",
             "a = a / (<num>)"],
}  # fmt: skip


class Program:
    """Its text has a `?kind number?` for each place that takes a claim, and `claims` has candidates for each."""

    def __init__(self, rng):
        self.rng, self.claims, self.loops = rng, [], 0
        steps = [self.loop(None, None, 2), *([self.step(None, None, 1)] if rng.random() < 0.4 else [])]
        self.text = f"{START}\n{' '.join(steps)}\n{self.place('show', None, None)}"

    def draw(self, kind, vertex, done, depth=2):
        forms = [x for x in FORMS[kind] if (vertex or "@" not in x) and (done or x != "D")]
        form = self.rng.choice([x for x in forms if depth > 0 or not re.search(r"<\w", x)] or forms[:6])
        filled = re.sub(r"<(\w+)>", lambda hole: self.draw(hole[1], vertex, done, depth - 1), form)
        return filled.replace("@", vertex or "") if form != "D" else done

    def place(self, kind, vertex, done):
        self.claims.append([self.draw("bool", vertex, done, self.rng.choice([1, 1, 2])) for _ in range(5)])
        return f"?{kind} {len(self.claims) - 1}?"

    def block(self, vertex, done, depth):
        return " ".join(self.step(vertex, done, depth) for _ in range(self.rng.randint(1, 2)))

    def step(self, vertex, done, depth):
        roll = self.rng.random()
        if roll < 0.1 and depth > 0:
            return self.loop(vertex, done, depth)
        if roll < 0.2 and vertex:
            return f"if {self.draw('bool', vertex, None, 1)} {{ {self.rng.choice(['break', '!continue'])} }}"
        if roll < 0.4 and depth > 0:
            return f"if {self.draw('bool', vertex, None, 1)} {{ {self.block(vertex, done, depth - 1)} }}"
        return self.draw("step", vertex, None, self.rng.choice([1, 1, 2]))

    def loop(self, vertex, done, depth):
        """`!…!` is only for the plain reading, which keeps `done` by hand."""
        self.loops += 1
        v, own, source = f"v{self.loops}", f"done{self.loops}", self.draw("set", vertex, None, 0)
        is_for = self.rng.random() < 0.7
        head = self.place("invariant", vertex, own if is_for else None)
        body = self.block(v, own, depth - 1).replace("!continue", "continue")
        check, source = head.replace("invariant", "check"), source if source != "{}" else "V"
        # The plain reading checks before each round, and after the last unless a `break` ended it.
        after = f"!if not left{v} {{ {check} }}!"
        if is_for:
            source = self.rng.choice([source, f"argsort(w[x] for x in {source})"])
            opening = f"for {v} in {source} {{ {head} !{own} |= {{{v}}}!"
        else:
            pick = self.rng.choice([f"first(R{v})", f"argmin(w[x] for x in R{v})"])
            opening = f"var R{v} = {source} while R{v} != {{}} {{ {head} ~decreases count(R{v})~ let {v} = {pick} R{v} -= {{{v}}}"
        body = re.sub(r"\{ break \}", f"{{ !left{v} = true! break }}", body)
        return f"!var {own} = {{}} var left{v} = false! {opening} {body} }} {after}"

    def to_prove(self, kept):
        def claims(place):
            return " ".join(f"{place[1]} {self.claims[at][k]}\n" for at, k in kept if at == int(place[2]))

        text = re.sub(r"\?(\w+) (\d+)\?", claims, re.sub(r"!(?!=).*?!(?!=)", "", self.text)).replace("~", "")
        steps = re.sub(r"done\d+", "done", text)
        return f"{PROBLEM}algorithm p for P {{ {steps} }}\nfamily f: P {{ any V any w any edges any n }} verify p on f"

    def to_read(self):
        """`broken` gathers the claims that were false."""

        def checks(place):
            claims = enumerate(self.claims[int(place[1])])
            return " ".join(f"if not ({claim}) {{ broken |= {{({place[1]}, {k})}} }}\n" for k, claim in claims)

        text = re.sub(r"\?\w+ (\d+)\?", checks, re.sub(r"!(?!=)|~.*?~", "", self.text))
        spec = load_text(f"{PROBLEM}algorithm p for P {{ var broken = {{}} {text} guarantee broken == broken }}")
        return spec.declared.all(ast.Algorithm)[0]


def instance(rng, size):
    vertices = rng.sample(range(1, 9), size)
    edges = [(rng.choice(vertices), rng.choice(vertices)) for _ in range(rng.randint(0, 3) if size else 0)]
    w = {v: rng.choice([0, 1, 1, 2, Fraction(1, 2), 5]) for v in vertices}
    return data_of(PROBLEM, V=vertices, w=w, edges=edges, n=rng.choice([0, 1, 2, 7]))


def broken_on(algorithm, instances):
    """The claims that are false somewhere, or None if a run fails."""
    found = set()
    for data in instances:
        try:
            found.update(evaluate(BROKEN, read(algorithm, data)[1]))
        except (SpecError, TooLong):
            return None
    return found


BROKEN = parse_expression("broken")


def test_what_is_proved_holds_by_brute_force(monkeypatch):
    search_briefly(monkeypatch, 400)
    rng = random.Random(0)
    instances = [instance(rng, size) for size in (0, 0, *(1, 2, 3, 4) * 5)]
    proved = false = 0
    for seed in SEEDS:
        program = Program(rng := random.Random(seed))
        algorithm = program.to_read()
        seen = broken_on(algorithm, rng.sample(instances[2:], 2)) or ()
        plausible = [[(at, k) for k in range(5) if (at, k) not in seen] for at in range(len(program.claims))]
        broken = broken_on(algorithm, instances)
        misses = [each for claims in plausible for each in claims if seed % 2 and each in (broken or ())]
        kept = [each for claims in plausible for each in claims[:1]] + rng.sample(misses, min(len(misses), 1))
        holds = broken is not None and broken.isdisjoint(kept)
        is_proved = outcome_of(program.to_prove(kept)).proved
        assert holds or not is_proved, f"seed {seed}: {program.to_prove(kept)}"
        proved, false = proved + is_proved, false + (not holds)
    print(f"{len(SEEDS)} programs, {proved} proved, {false} false")
    assert proved >= len(SEEDS) / 5
    assert false >= len(SEEDS) / 5
