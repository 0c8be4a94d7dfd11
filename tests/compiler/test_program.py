import subprocess
import sys

import pytest
from syntax_trees import EXAMPLES, shape

import approxspec
from approxspec.backends.registry import registered_names
from approxspec.compiler import loader as program
from approxspec.compiler.loader import library_names, load_file, load_library, load_text
from approxspec.grammar import syntax as s
from approxspec.grammar.errors import SpecError


def module(name):
    return f"""problem {name} {{ given V: set find x: subset of V minimize count(x) }}
algorithm local_ratio for {name} {{ local_ratio }}
algorithm only_{name} for {name} {{ prune }}
family small: {name} {{ V = 1..2 }}
instance one: {name} {{ V = {{1}} }}
solve one
"""


@pytest.fixture
def library(tmp_path, monkeypatch):
    folder = tmp_path.resolve() / "library"
    folder.mkdir()
    for name in "AB":
        (folder / f"{name}.spec").write_text(module(name))
    monkeypatch.setattr(program, "LIBRARY", folder)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_reference_of_an_example_is_linked(path):
    loaded = load_file(path, {"share_costs", "cheaper_ends", *registered_names()})
    refs = [node for item in loaded.file.items for node in item.walk() if isinstance(node, s.Ref)]
    assert refs
    for ref in refs:
        assert ref.name in ("relax", "derandomize", "local_ratio", "prune", "improve") or ref.target.name == ref.name


def test_use_brings_declarations_but_no_statements(library):
    loaded = load_text("use A instance two: A {}")
    assert library_names() == ["A", "B"]
    assert list(loaded.instances) == ["one", "two"]
    assert list(loaded.algorithms(loaded.problems["A"])) == ["local_ratio", "only_A"]
    assert [each.name for each in loaded.own] == ["two"]
    assert loaded.statements == ()
    assert len(load_library("A").statements) == 1


def test_the_problem_at_hand_settles_a_shared_name(library):
    loaded = load_text("use A use B verify only_B on small solve one with only_A")
    assert loaded.statements[0].family.target.problem.target is loaded.problems["B"]
    assert loaded.statements[1].instance.target is loaded.instances_of(loaded.problems["A"])["one"]
    assert "small" not in loaded.families


@pytest.mark.parametrize("statement", ["solve one", "verify local_ratio on small", "worst OPT on small"])
def test_a_shared_name_is_an_error_where_nothing_settles_it(library, statement):
    with pytest.raises(SpecError, match=r"<text>:2:.*ambiguous.*A\.spec.*B\.spec"):
        load_text(f"use A use B\n{statement}")


def test_own_declarations_hide_used_ones(library):
    loaded = load_text("use A family small: A { V = 1..3 } use B verify only_A on small")
    assert loaded.statements[0].family.target is loaded.own[0] is loaded.families["small"]
    with pytest.raises(SpecError, match=r"for the A of .*A\.spec:1, not the one of <text>:1"):
        load_text("use A problem A {} family f: A {} verify only_A on f")


def test_only_a_users_algorithm_hides_a_built_in_step(library):
    text = """use A
    algorithm first for A { local_ratio }
    algorithm both for A { best of local_ratio, first }
    algorithm local_ratio for A { local_ratio }
    algorithm last for A { local_ratio }"""
    first, both, mine, last = load_text(text).own
    assert first.steps[0].call.linked is None
    assert both.steps[0].parts[0].target.span.source.name.endswith("A.spec")
    assert mine.steps[0].call.linked is None
    assert last.steps[0].call.target is mine


def test_relax_links_another_problem(library):
    loaded = load_text("use A use B algorithm a for A { relax(B, tolerance = 1/10) }")
    assert loaded.own[0].steps[0].other.target is loaded.problems["B"]


def test_a_diamond_shares_its_base(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "base.spec").write_text(module("P"))
    (tmp_path / "left.spec").write_text('use "base.spec" algorithm a for P { prune }')
    (tmp_path / "sub" / "right.spec").write_text('use "../base.spec" family f: P { V = {} }')
    loaded = load_text('use "left.spec" use "sub/right.spec" verify a on f', directory=tmp_path)
    assert list(loaded.problems) == ["P"]


def test_a_circle_is_named(tmp_path):
    (tmp_path / "a.spec").write_text('use "b.spec"')
    (tmp_path / "b.spec").write_text('\nuse "./a.spec"')
    with pytest.raises(SpecError, match=r"b\.spec:2:1.*a\.spec -> b\.spec -> a\.spec"):
        load_file(tmp_path / "a.spec")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("use a", "did you mean `A`"),
        ('use "A"', "without quotes"),
        ('use "\\u0000"', "no file"),
        ('use "."', "no file"),
        ("instance i: A {}", "add `use A`"),
        ("instance i: P {} problem P {}", "before it is declared"),
        ("problem P {} problem P {}", "already declared"),
        ("use A solve small", "a family, not an instance"),
        ("use A solve onne", "did you mean `one`"),
        ("use A verify only_A", "verify only_A on FAMILY"),
        ("use A algorithm a for A { a }", "cannot run itself"),
        ("use A algorithm a for A { prunee }", "did you mean `prune`"),
        ("use A use B family f: A {} verify only_B on f", "for B, not A"),
        ("use A use B family f: A {} worst ALG of only_B on f", "for B, not A"),
        ("use A use B reduction r: A -> B {} family f: B {} verify r on f", "starts from A, not B"),
        ("use A use B reduction r: A -> B {} verify r with only_A on small", "for A, not B"),
    ],
)
def test_link_errors(library, text, message):
    with pytest.raises(SpecError, match=r"<text>:1:\d+") as caught:
        load_text(text)
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_gives_the_same_tree(tmp_path, encoding, line_end):
    text = "# Größe\n" + module("Zürich")
    (tmp_path / "a.spec").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert shape(load_file(tmp_path / "a.spec").file.items) == shape(load_text(text).file.items)


def test_loading_imports_nothing_heavy():
    script = "import sys, approxspec.compiler.loader as p; p.load_file(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, EXAMPLES[0]], capture_output=True, text=True, check=True)
    assert not {"numpy", "scipy", "z3", "networkx"} & set(done.stdout.split())


@pytest.mark.parametrize("body", ["", "{}", "{ weight[v in V] = 1 }"])
def test_an_instance_states_the_format_of_its_file(tmp_path, body):
    (tmp_path / "star.csv").write_text("4 3\n2 3 4\n1\n1\n1\n")
    (tmp_path / "a.spec").write_text(f'use VertexCover instance i: VertexCover from "star.csv" as "metis" {body}')
    assert approxspec.load(tmp_path / "a.spec").solve().solution == {"cover": (1,)}
