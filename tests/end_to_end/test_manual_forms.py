"""Every form of the language, every command and every flag that the manual shows is run.

A form is a piece of inline code in docs/language.md. It must occur in manual_forms.spec, which runs here, or in one of
the manual's own specs, which test_docs.py runs. Upper-case words, single letters, `…` and the `PLACEHOLDERS` stand for
any piece of code; a literal stands for any of its kind; every other word must be there as it is written.
"""

import itertools
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import distributed
import pytest

import approxspec
from approxspec.cli.main import main
from approxspec.grammar.tokens import RESERVED

HERE, DOCS = Path(__file__).parent, Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r"^```(\w*)[^\n]*\n(.*?)^```$", re.MULTILINE | re.DOTALL)
TOKEN = re.compile(r'"[^"]*"|\d+(?:\.\d+)?(?:e-?\d+)?|\w+|\.\.|->|[=!<>]=|\S')
PLACEHOLDERS = {"args", "bag", "body", "filter", "hi", "key", "lo", "name", "next", "parent", "pattern", "value", "…"}
CLOSERS = {"(": ")", "[": "]", "{": "}"}


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def inline_code(text):
    return list(dict.fromkeys(re.findall(r"`([^`]+)`", BLOCK.sub("", text).replace("\\|", "|"))))


def is_placeholder(word):
    return word in PLACEHOLDERS or re.fullmatch(r"[a-z]|(?!(ALG|OPT|LP)$)[A-Z]+", word)


def variants(form):
    """With and without each `[optional part]`. A list of keywords, built-ins or operators gives each alone."""
    form = form.replace("in source", "in SOURCE")
    words = form.split()
    is_plain = all(re.fullmatch(r"\w+|[-+*/]", word) and not is_placeholder(word) for word in words)
    if is_plain and (len(words) > 3 or RESERVED.isdisjoint(words)):
        return words
    parts = re.split(r" \[((?:for|if|default|with|of|else|:) [^\]]*)\]", form)
    return [" ".join(each) for each in itertools.product(*[("", p) if i % 2 else (p,) for i, p in enumerate(parts)])]


def starts_with(code, form):
    if not form or not code:
        return not form
    word = form[0]
    if not is_placeholder(word):
        alike = word[0] == code[0][0] == '"' or (word[0].isdigit() and code[0][0].isdigit())
        return (alike or word == code[0]) and starts_with(code[1:], form[1:])
    depth = 0
    for end, token in enumerate(code[: 400 if word == "…" else 25], 1):
        depth += (token in CLOSERS) - (token in CLOSERS.values())
        if depth < 0 or (depth == 0 and word != "…" and token in ("solve", "verify", "worst", "algorithm")):
            break
        if depth == 0 and starts_with(code[end:], form[1:]):
            return True
    return False


def missing_forms(manual, specs):
    code = TOKEN.findall(re.sub(r"#.*", "#", specs))
    forms = [TOKEN.findall(each) for form in inline_code(manual) for each in variants(" ".join(form.split()))]
    return [
        " ".join(form)
        for form in forms
        if not any(
            starts_with(code[at : at + 500], form)
            for at in range(len(code))
            if starts_with(code[at : at + 1], form[:1])
        )
    ]


def test_the_forms_run_and_give_their_values():
    results = approxspec.load(HERE / "manual_forms.spec").run()
    assert not [result for result in results if not result.ok or getattr(result, "verdict", None) == "tested"]
    text = (HERE / "manual_forms.spec").read_text()
    declared = re.findall(r"^(?:algorithm|instance|family|lemma|reduction|function) (\w+)", text, re.MULTILINE)
    assert not [name for name in declared if len(re.findall(rf"\b{name}\b", text)) < 2], "these never run"


def test_every_form_of_the_language_is_run():
    manual = page("language.md")
    specs = [text for kind, text in BLOCK.findall(manual) if kind == "spec"]
    missing = missing_forms(manual, "\n".join([*specs, (HERE / "manual_forms.spec").read_text()]))
    assert not missing, "add to manual_forms.spec:\n" + "\n".join(missing)


@pytest.mark.parametrize(
    "form",
    [
        'from "a" as "b" unless e',
        "relax(depth = r)",
        "median(S)",
        "sum median",
        "degree(E, v, w)",
        "solve I [with A] twice",
    ],
)
def test_a_new_form_is_noticed(form):
    code = 'instance i: P from "a" as "b" solve i with a relax(level = 2) sum(degree(E, 1))'
    assert missing_forms(f"`{form}`", code) and not missing_forms("`solve I [with A]`, `relax(level = r)`", code)


SPEC = """use VertexCover
algorithm own for VertexCover { assign cover = everything(V) }
instance small: VertexCover { edges = [(1, 2), (2, 3)] }
solve small
"""
CLAIMS = """use VertexCover
family tiny: VertexCover { V = 1..3  any edges in graphs(V)  any weight }
verify pay_edges on tiny: ALG <= 2 * OPT and ALG >= OPT
verify rounding on tiny: ALG <= OPT expect refuted
"""
FILES = {
    "own.spec": SPEC,
    "own.py": "import approxspec\n@approxspec.function\ndef everything(items): return items",
    "claims.spec": CLAIMS,
    "star.csv": "1,2\n1,3\n1,4\n",
    "odd.txt": "é!b!poids\nx!y!1,500\n",
    "untidy.spec": "use   VertexCover",
}
# A line, its exit code, and a text that it prints or writes to the file that it names last. They run in order.
COMMANDS = [
    ("list", 0, "VertexCover: "),
    ("show Knapsack", 0, "problem Knapsack {"),
    ("tour", 0, "refuted"),
    ("fmt --check untidy.spec", 1, "not formatted"),
    ("fmt untidy.spec", 0, "use VertexCover\n"),
    ("run own.spec --plugin own.py --tolerance 0.1 --seed 3 --time-limit 30", 0, "optimal: 1,"),
    ("solve own.spec --plugin own.py --instance small --algorithm own --no-bound", 0, "feasible: 3, no certified"),
    ("solve VertexCover star.csv --set 'weight=[9, 1, 1, 2]' --json", 0, '"value": "4"'),
    ("solve VertexCover --set edges=@star.csv --table cover -o out.csv", 0, "cover\n1\n"),
    ("solve VertexCover star.csv --report out.html", 0, "optimal: 1,"),
    ("solve VertexCover star.csv --limit bytes=3", 2, "--limit bytes="),
    ("solve VertexCover star.csv --prove --certificate proof.json", 0, "by certificate"),
    ("check proof.json VertexCover star.csv", 0, "valid: value 1, optimal"),
    ("compile VertexCover star.csv --relax -o out.lp", 0, "cover.4"),
    ("solve MaxDiCut odd.txt --format csv --header --delimiter ! --decimal , --encoding cp1252", 0, "optimal: 1.5,"),
    ("solve VertexCover book.xlsx --sheet second", 0, "cover = {7}"),
    ("verify claims.spec --algorithm rounding --counterexample found.spec", 0, "refuted"),
    ("run found.spec", 1, "refuted"),
    ("verify claims.spec --algorithm pay_edges --jobs 2 --checkpoint kept --smt2 queries --explain", 0, "proved"),
    ("verify claims.spec --algorithm pay_edges --cluster {cluster}", 0, "proved"),
]


def test_the_commands_run(tmp_path, monkeypatch, capfd):
    import openpyxl

    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="cp1252")
    book = openpyxl.Workbook()
    book.active.append([1, 1])
    book.create_sheet("second").append([7, 7])
    book.save("book.xlsx")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        for line, code, text in COMMANDS:
            words = shlex.split(line.format(cluster=local.scheduler_address))
            assert main(words) == code, (line, capfd.readouterr())
            written = Path(words[-1]).read_text() if Path(words[-1]).is_file() else ""
            assert text in "".join(capfd.readouterr()) + written, line
    assert all(Path(name).exists() for name in ("out.html", "kept")) and list(Path("queries").iterdir())


def test_the_language_server_answers():
    body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}})
    words = [sys.executable, "-m", "approxspec", "lsp"]
    done = subprocess.run(
        words, input=f"Content-Length: {len(body)}\r\n\r\n{body}".encode(), capture_output=True, timeout=60
    )
    assert b'"hoverProvider"' in done.stdout


def test_every_command_and_flag_is_run():
    manual, lines = page("commands.md"), [shlex.split(line) for line, _, _ in COMMANDS]
    cells = re.findall(r"^\| (.*?) \|", manual.partition("\n## ")[0], re.MULTILINE)
    commands = {form.split()[0] for cell in cells for form in inline_code(cell)}
    assert commands == {"lsp", *(words[0] for words in lines)}
    flags = {word for form in inline_code(manual) for word in form.split() if re.fullmatch(r"--?[a-z][-\w]*", word)}
    assert "--prove" in flags and not flags.difference(*lines)
