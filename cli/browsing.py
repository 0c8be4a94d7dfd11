"""The commands that solve nothing of the user's: `list`, `show`, `fmt`, `lsp` and `tour`."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..api.catalogue import entries
from ..api.reports.text_report import printable
from ..api.settings import Settings
from ..api.spec import load, loads
from ..formats.common.decoding import decode, read_text
from ..grammar.errors import SpecError
from ..grammar.formatter import format_spec
from . import files
from .console import Console

_TOUR = """\
problem VertexCover {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1

  find cover: subset of V
  require covered: all(u in cover or v in cover for (u, v) in edges)
  minimize sum(weight[v] for v in cover)
}

algorithm pay_edges for VertexCover {
  local_ratio
  prune
  guarantee ALG <= 2 * OPT
}

algorithm cheapest_first for VertexCover {
  greedily add v to cover by min weight[v] if gain(v) > 0
  guarantee ALG <= 2 * OPT
}

instance office: VertexCover {
  edges = [("door", "hall"), ("hall", "lab"), ("hall", "roof"), ("lab", "roof")]
  weight = {"door": 1, "hall": 2.5, "lab": 1, "roof": 4}
}

family small_graphs: VertexCover {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
  any weight  # Every real weight at once, not a sample.
}

solve office
verify pay_edges on small_graphs
verify cheapest_first on small_graphs expect refuted
"""


def _tour(_: Namespace, console: Console) -> int:
    print(f"A spec with a solve, a proof and a counterexample:\n\n{_TOUR}\nRunning it:\n")
    spec = loads(_TOUR)
    for result in spec._results(list(spec._program.statements), Settings(progress=console.progress)):
        console.show(result)
        if not result.ok:
            return console.exit_code
    print("\nNext: `approxspec list` shows the library, and `approxspec run FILE.spec` runs a spec of your own.")
    return console.exit_code


def _list(options: Namespace, _: Console) -> int:
    for entry in entries():
        if options.json:
            algorithms = [{"name": each.name, "guarantees": each.guarantees} for each in entry.algorithms]
            fields = {"name": entry.name, "source": entry.source, "summary": entry.summary, "algorithms": algorithms}
            scopes = {each.name: each.scopes for each in entry.algorithms}
            print(json.dumps({"kind": "problem", "ok": True, "seconds": 0, **fields, "scopes": scopes}))
            continue
        print(f"{entry.name}: {entry.summary}")
        for each in entry.algorithms:
            claims = (f"{claim} [{scope}]" for claim, scope in zip(each.guarantees, each.scopes))
            print(f"  {each.name:<24} {'; '.join(claims)}".rstrip())
    return 0


def _show(options: Namespace, _: Console) -> int:
    print(printable(load(options.problem)._program.file.source.text.expandtabs()), end="")
    return 0


def _fmt(options: Namespace, console: Console) -> int:
    unformatted = False
    for name in options.files or ["-"]:
        try:
            text = decode(sys.stdin.buffer.read(), "<stdin>", None) if name == "-" else read_text(Path(name))
            formatted = format_spec(text, "<stdin>" if name == "-" else name)
            unformatted = unformatted or formatted != text
            if name == "-" and not options.check:
                sys.stdout.write(formatted)
            elif formatted != text:
                if not options.check:
                    files.write(name, formatted)
                print(printable(f"{'not formatted' if options.check else 'formatted'}: {name}"))
        except SpecError as error:
            console.refuse(error)
    return console.exit_code or int(options.check and unformatted)


def _lsp(*_: object) -> int:
    from .lsp import serve

    serve()
    return 0


COMMANDS: dict[str, Callable[[Namespace, Console], int]] = {
    "list": _list,
    "show": _show,
    "fmt": _fmt,
    "lsp": _lsp,
    "tour": _tour,
}
