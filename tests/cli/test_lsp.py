"""The language server, in its own process, as an editor's client meets it."""

import asyncio
import sys

import pytest
from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

import approxspec
from approxspec.backends import registry
from approxspec.cli.proof_marks import unproved_lines
from approxspec.compiler.loader import load_text

BASE = """problem Cover {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real
  find cover: subset of V
}
"""
TEXT = """use "base.spec"
algorithm mine for Cover {
  relax
  assign cover = {v for v in V if "😀😀" != v and weight[v] > harmonic(2)}
}
"""


class Editor:
    def __init__(self, folder):
        self.base = folder / "base.spec"
        self.base.write_text(BASE)
        self.id = lsp.TextDocumentIdentifier((folder / "my file.spec").as_uri())
        self.loop = asyncio.new_event_loop()
        self.client = LanguageClient("test", "1")
        self.published = asyncio.Queue()
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self.published.put_nowait(params))
        self.wait(self.client.start_io(sys.executable, "-c", "from approxspec.cli.lsp import serve; serve()"))
        self.ask("initialize", lsp.InitializeParams(lsp.ClientCapabilities()))
        self.tell("text_document_did_open", lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(self.id.uri, "", 0, "")))
        self.wait(self.published.get())

    def wait(self, awaitable):
        return self.loop.run_until_complete(asyncio.wait_for(awaitable, 60))

    def ask(self, method, params):
        return self.wait(getattr(self.client, f"{method}_async")(params))

    def tell(self, method, params):
        async def send():
            getattr(self.client, method)(params)

        self.wait(send())

    def type(self, text):
        self.text = text
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        versioned = lsp.VersionedTextDocumentIdentifier(1, self.id.uri)
        self.tell("text_document_did_change", lsp.DidChangeTextDocumentParams(versioned, [change]))
        return list(self.wait(self.published.get()).diagnostics)

    def at(self, marker):
        lines = self.text[: self.text.index(marker)].split("\n")
        return lsp.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)

    def hover(self, marker):
        return self.ask("text_document_hover", lsp.HoverParams(self.id, self.at(marker)))

    def definition(self, marker):
        return self.ask("text_document_definition", lsp.DefinitionParams(self.id, self.at(marker)))

    def complete(self, marker):
        return {
            item.label for item in self.ask("text_document_completion", lsp.CompletionParams(self.id, self.at(marker)))
        }

    def format(self):
        return self.ask(
            "text_document_formatting", lsp.DocumentFormattingParams(self.id, lsp.FormattingOptions(2, True))
        )


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    editor = Editor(tmp_path_factory.mktemp("specs"))
    yield editor
    editor.ask("shutdown", None)
    editor.tell("exit", None)
    editor.wait(editor.client.stop())
    editor.loop.close()


def test_errors_come_and_go(editor):
    first, second = editor.type(TEXT.replace("weight", "wieght").replace("(2)", "(2, 3)").replace("\n", "\r\n"))
    assert first.range == lsp.Range(editor.at("wieght"), editor.at("[v]"))
    assert first.severity == lsp.DiagnosticSeverity.Error
    assert "did you mean `weight`" in first.message
    assert second.range.start == editor.at("harmonic")
    (syntax,) = editor.type(TEXT[:-2])
    assert "never closed" in syntax.message
    assert editor.type(TEXT) == []


def test_a_function_that_a_plugin_may_bring_is_a_warning(editor):
    (warning,) = editor.type(TEXT.replace("harmonic", "plugged_in"))
    assert warning.severity == lsp.DiagnosticSeverity.Warning
    (error,) = editor.type("problem P { minimize plugged_in(1) }")
    assert error.severity == lsp.DiagnosticSeverity.Error


def test_an_error_in_a_used_file_shows_at_the_use(editor):
    editor.base.with_name("bad.spec").write_text("\n\nproblem P { minimize x }")
    (error,) = editor.type('\nuse "bad.spec"')
    assert error.range.start == editor.at("use")
    assert "bad.spec:3:22" in error.message


def test_hover(editor):
    editor.type(TEXT)
    assert "given weight[V]: real" in editor.hover("weight").contents.value
    assert "1 + 1/2" in editor.hover("armonic").contents.value
    assert "tolerance" in editor.hover("relax").contents.value
    assert "find cover" in editor.hover("Cover").contents.value
    assert editor.hover("lgorithm") is None


def test_definition(editor):
    editor.type(TEXT)
    for marker, line in [("weight", 3), ("Cover", 0), ("cover =", 4), ("base.spec", 0)]:
        found = editor.definition(marker)
        assert (found.uri, found.range.start.line) == (editor.base.as_uri(), line)
    local = editor.definition("v and")
    assert (local.uri, local.range.start) == (editor.id.uri, editor.at("v in V"))


def test_completion_works_while_the_text_does_not_parse(editor):
    editor.type(TEXT)
    editor.type(TEXT.replace("relax", "let x = e.? + ! # ~"))
    assert editor.complete("?") == {"u", "v"}
    assert {"weight", "cover", "argmin", "guarantee", "OPT"} <= editor.complete("! #")
    assert editor.complete("~") == set()


def test_variables_and_functions_are_known(editor):
    steps = (
        "function twice(k) { return 2 * k }\n for v in V { var seen = 0\n seen += twice( seen)\n show V >= OPT.cover }"
    )
    assert not editor.type(TEXT.replace("relax", steps))
    assert {"seen", "twice", "invariant", "var"} <= editor.complete("show")
    assert editor.complete("cover }") == {"cover"}
    for use, line in (("seen)", 3), ("seen +=", 3), ("twice( ", 2), ("cover }", 4)):
        found = editor.ask("text_document_definition", lsp.DefinitionParams(editor.id, editor.at(use)))
        assert found.range.start.line == line


def test_formatting(editor):
    editor.type(TEXT.replace("  ", "\t").replace("\n", "\r\n"))
    (edit,) = editor.format()
    assert edit.new_text == TEXT.replace("\n", "\r\n")
    assert edit.range == lsp.Range(lsp.Position(0, 0), lsp.Position(5, 0))
    editor.type("problem {")
    assert not editor.format()


PROOF = """use "base.spec"
algorithm all_of_them for Cover {
  var size = 0
  for v in V {
    invariant size == count(done)
    size += 2
  }
  cover = V
  guarantee count(cover) == count(V)
}
family every_graph: Cover { any V  any edges  any weight }
verify all_of_them on every_graph
"""


def saved(editor):
    """What is published at once."""
    editor.tell("text_document_did_save", lsp.DidSaveTextDocumentParams(editor.id))
    return list(editor.wait(editor.published.get()).diagnostics)


def test_a_line_that_is_not_proved_is_marked_on_saving(editor):
    assert editor.type(PROOF) == saved(editor) == []
    (mark,) = editor.wait(editor.published.get()).diagnostics
    assert mark.range == lsp.Range(editor.at("invariant"), editor.at("\n    size += 2"))
    assert mark.severity == lsp.DiagnosticSeverity.Warning
    assert mark.message.startswith("not proved: `invariant size == count(done)` is kept by a round\nwhere ")
    assert "size = 0" in mark.message
    assert editor.type(PROOF.replace("+= 2", "+= 1")) == []


def test_the_marks_of_an_earlier_text_are_dropped(editor):
    assert editor.type(PROOF) == saved(editor) == []
    assert editor.type(PROOF.replace("+= 2", "+= 1").replace("cover = V", "cover = {}")) == saved(editor) == []
    (mark,) = editor.wait(editor.published.get()).diagnostics
    assert mark.range.start == editor.at("guarantee")


def test_a_line_of_a_used_file_is_marked_at_the_statement_on_opening(editor):
    proof, _, statement = PROOF.rpartition("verify")
    (editor.base.parent / "proof.spec").write_text(proof)
    other = lsp.TextDocumentItem(
        (editor.base.parent / "other.spec").as_uri(), "", 0, f'use "proof.spec"\nverify{statement}'
    )
    editor.tell("text_document_did_open", lsp.DidOpenTextDocumentParams(other))
    assert not editor.wait(editor.published.get()).diagnostics
    (mark,) = editor.wait(editor.published.get()).diagnostics
    assert mark.range.start.line == 1
    assert "proof.spec:5: not proved" in mark.message
    editor.tell("text_document_did_close", lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(other.uri)))
    assert not editor.wait(editor.published.get()).diagnostics


def test_a_python_function_in_a_proof_is_not_run(monkeypatch, tmp_path):
    monkeypatch.setattr(registry, "_users", {})

    @approxspec.function
    def leaves_a_trace(x):
        (tmp_path / "trace").touch()
        return x

    text = BASE + PROOF.partition("\n")[2].replace("+= 2", "+= leaves_a_trace(1)")
    (mark,) = unproved_lines(load_text(text, functions=registry.registered_names()), lambda: True)
    assert "`leaves_a_trace` is a Python function" in mark.message
    assert not (tmp_path / "trace").exists()
