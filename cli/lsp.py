"""The language server: errors as you type, hover, go to definition, completion and formatting.

It reads specs, and never runs an algorithm or a plugin. On opening and saving, it marks the lines that are not proved.
"""

import asyncio
import re
from collections.abc import Container, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path
from pygls.workspace import PositionCodec

from ..compiler.loader import Program, analyse, library_names, used_path
from ..compiler.typecheck.name_lookup import VALUES
from ..compiler.typecheck.signatures import BUILTINS, STEPS, Builtin, Step
from ..compiler.typecheck.static_scope import Binding, Findings
from ..compiler.typecheck.symbol_table import word_for
from ..grammar import syntax as s
from ..grammar.errors import Location, Span, SpecError
from ..grammar.formatter import format_spec
from ..grammar.tokens import RESERVED, SOFT_KEYWORDS, TEXT, WORD, source_of
from .proof_marks import Mark, unproved_lines

Meaning = s.Node | Binding | Builtin | Step | str
_Kind = lsp.CompletionItemKind
_Named = s.Given | s.Find | s.Let | s.Vary | s.Var | s.Function
_SHOWN_LINES = 20


class Document:
    """One open file. While it does not parse, completion draws on `known`, the last version that did."""

    def __init__(
        self, uri: str, text: str, functions: Container[str], codec: PositionCodec, earlier: "Document | None"
    ) -> None:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        self.uri, self.name, self.raw, self._codec = uri, path or uri, text, codec
        self.text = source_of(text, self.name).text
        self._lines = self.text.split("\n")
        self.program: Program | None = None
        try:
            self.program, self.findings = analyse(text, self.name, functions, Path(path).parent if path else None)
        except SpecError as error:
            self.findings = Findings([error])
        self.known: Program | None = self.program or (earlier.known if earlier else None)
        self.marks: list[Mark] = []

    def _position(self, place: Location, ahead: int = 0) -> lsp.Position:
        before = place.text[: max(place.column, 1) - 1 + ahead]
        return lsp.Position(max(place.line, 1) - 1, self._codec.client_num_units(before))

    def _range(self, span: Span) -> lsp.Range:
        return lsp.Range(self._position(span.location), self._position(Span(span.source, span.end, span.end).location))

    def _offset(self, position: lsp.Position) -> int:
        row = min(position.line, len(self._lines) - 1)
        column = units = 0
        for character in self._lines[row]:
            units += self._codec.client_num_units(character)
            if units > position.character:
                break
            column += 1
        return sum(len(line) + 1 for line in self._lines[:row]) + column

    def diagnostics(self) -> Iterator[lsp.Diagnostic]:
        for error in self.findings.errors:
            yield self._diagnostic(error, lsp.DiagnosticSeverity.Error)
        for error in self.findings.unknown_functions:
            yield self._diagnostic(error, lsp.DiagnosticSeverity.Warning)
        for mark in self.marks:
            text = self._lines[mark.line - 1].rstrip()
            place = Location(self.name, mark.line, 1, text)
            where = lsp.Range(self._position(place, len(text) - len(text.lstrip())), self._position(place, len(text)))
            yield lsp.Diagnostic(where, mark.message, lsp.DiagnosticSeverity.Warning, source="approxspec")

    def _diagnostic(self, error: SpecError, severity: lsp.DiagnosticSeverity) -> lsp.Diagnostic:
        message = f"{error.cause}\nfix: {error.fix}" if error.fix else error.cause
        place = error.location or Location(self.name)
        if use := self.findings.failed_uses.get(error):
            where = self._range(use.span)
            message = message if place.file == self.name else f"{place}: {message}"
        else:
            word = re.match(rf"{TEXT}|\w+|.?", place.text[max(place.column, 1) - 1 :])
            where = lsp.Range(self._position(place), self._position(place, word.end() if word else 0))
        return lsp.Diagnostic(where, message, severity, source="approxspec")

    def _meaning(self, position: lsp.Position) -> tuple[Span, Meaning] | None:
        offset = self._offset(position)
        found: list[tuple[Span, Meaning]] = list(self.findings.mentions)
        for item in self.program.file.items if self.program else ():
            for node in item.walk() if item.span.start <= offset <= item.span.end else ():
                if isinstance(node, s.Ref) and node.linked is not None:
                    found.append(
                        (Span(node.span.source, node.span.start, node.span.start + len(node.name)), node.linked)
                    )
                elif isinstance(node, s.Use):
                    found.append((node.span, node))
                elif isinstance(node, s.Name) and node.id in VALUES:
                    found.append((node.span, VALUES[node.id]))
        under = [(span, meaning) for span, meaning in found if span.start <= offset <= span.end]
        return min(under, key=lambda pair: (pair[0].end == offset, pair[0].end - pair[0].start), default=None)

    def hover(self, position: lsp.Position) -> lsp.Hover | None:
        found = self._meaning(position)
        if found is None or isinstance(found[1], s.Use):
            return None
        return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, _describe(found[1])), self._range(found[0]))

    def definition(self, position: lsp.Position) -> lsp.Location | None:
        _, meaning = self._meaning(position) or (None, None)
        node = meaning.node if isinstance(meaning, Binding) else meaning
        if not isinstance(node, s.Node):
            return None
        if isinstance(node, s.Use):
            if node in self.findings.failed_uses.values() and not node.is_file:
                return None
            return lsp.Location(_uri(used_path(node)), lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0)))
        source = node.span.source
        is_here = source.name == self.name or source.path is None
        return lsp.Location(self.uri if is_here else _uri(Path(source.name)), self._range(node.span))

    def completions(self, position: lsp.Position) -> list[lsp.CompletionItem]:
        offset = self._offset(position)
        line = self.text[self.text.rfind("\n", 0, offset) + 1 : offset]
        before = re.sub(TEXT, "''", line)
        if "#" in before or '"' in before:
            return []
        if re.search(r"\buse\s+\w*$", before):
            lemmas = [each.name for each in self.known.declared.all(s.Lemma)] if self.known else []
            return [lsp.CompletionItem(name, kind=_Kind.Module) for name in (*lemmas, *library_names())]
        declarations = list(self.known.declared) if self.known else []
        nodes = [node for declaration in declarations for node in declaration.walk()]
        if re.search(r"\bOPT\.\w*$", before):
            decided = [each for each in self._members(offset) if isinstance(each, s.Find | s.Let)]
            problems = [member for each in declarations if isinstance(each, s.Problem) for member in each.members]
            return [lsp.CompletionItem(each.name, kind=_Kind.Field) for each in decided if each in problems]
        if re.search(r"(?<!\.)\.\w*$", before) and not re.search(r"\bsource\.\w*$", before):
            columns = [column for node in nodes if isinstance(node, s.TableType) for column in node.columns]
            return list({c.name: lsp.CompletionItem(c.name, kind=_Kind.Field) for c in columns}.values())
        candidates = [(word, _Kind.Variable, "") for word in re.findall(WORD, re.sub(r"\w*$", "", before))]
        candidates += [(word, _Kind.Keyword, "") for word in sorted(RESERVED | SOFT_KEYWORDS)]
        candidates += [(name, _Kind.Constant, doc) for name, doc in VALUES.items()]
        candidates += [(name, _Kind.Function, each.doc) for name, each in (BUILTINS | STEPS).items()]
        candidates += [(each.name, _Kind.Class, word_for(each)) for each in declarations]
        candidates += [(each.name, _Kind.Variable, each.span.text.partition("\n")[0]) for each in self._members(offset)]
        return list({o[0]: lsp.CompletionItem(o[0], kind=o[1], detail=o[2] or None) for o in candidates}.values())

    def _members(self, offset: int) -> list[_Named]:
        """The named members of the item at this offset, and of the declarations that it refers to."""
        items = [item for item in self.known.file.items if item.span.start <= offset] if self.known else []
        owners: list[s.Node] = list(items[-1:])
        for owner in owners:
            linked = [child.linked for child in owner.children() if isinstance(child, s.Ref)]
            owners += [each for each in linked if each is not None and each not in owners]
        children = [child for owner in owners for child in owner.children()]
        around = [step for step in s.steps_within(children) if step.span.start <= offset <= step.span.end]
        children += [inner for step in around for block in s.blocks_of(step) for inner in block]
        return [child for child in children if isinstance(child, _Named)]

    def formatted(self) -> list[lsp.TextEdit]:
        if self.program is None or (text := format_spec(self.text, self.name)) == self.text:
            return []
        whole = self._range(Span(self.program.file.source, 0, len(self.text)))
        return [lsp.TextEdit(whole, text.replace("\n", "\r\n") if "\r\n" in self.raw else text)]


def _uri(path: Path) -> str:
    return from_fs_path(str(path.resolve())) or path.resolve().as_uri()


def _describe(meaning: Meaning) -> str:
    if isinstance(meaning, str):
        return meaning
    if isinstance(meaning, Builtin):
        return f"{_code(meaning.signature)}\n{meaning.doc}"
    if isinstance(meaning, Step):
        arguments = ", ".join(f"{name} = …" for name in meaning.arguments)
        return f"{_code(f'{meaning.name}({arguments})' if arguments else meaning.name)}\n{meaning.doc}"
    if not isinstance(meaning, Binding):
        return _code(meaning.span.text)
    if getattr(meaning.node, "name", None) == meaning.name and not isinstance(meaning.node, s.Pattern):
        return _code(meaning.node.span.text)
    columns = f" ({', '.join(meaning.kind.columns)})" if meaning.kind.columns else ""
    return _code(f"{meaning.name}: {meaning.kind}{columns}")


def _code(text: str) -> str:
    """A fenced block that no backticks in the text can end."""
    lines = text.split("\n")
    shown = "\n".join(lines if len(lines) <= _SHOWN_LINES else [*lines[:_SHOWN_LINES], "  …"])
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", shown))])
    return f"{fence}approxspec\n{shown}\n{fence}"


def _version() -> str:
    try:
        return version("approxspec")
    except PackageNotFoundError:
        return "unknown"


class _Diagnostics:
    """Keeps the open documents, and publishes what is wrong with each."""

    def __init__(self, server: LanguageServer, functions: Container[str], prover: Executor) -> None:
        self.server, self.functions, self.prover = server, functions, prover
        self.documents: dict[str, Document] = {}

    def refresh(self, uri: str) -> Document:
        held = self.server.workspace.get_text_document(uri)
        self.documents[uri] = Document(uri, held.source, self.functions, held.position_codec, self.documents.get(uri))
        self._publish(self.documents[uri])
        return self.documents[uri]

    def _publish(self, document: Document) -> None:
        version = self.server.workspace.get_text_document(document.uri).version
        self.server.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(document.uri, list(document.diagnostics()), version)
        )

    def prove(self, document: Document) -> None:
        """In the background. An edit replaces the document, which ends the work and drops its result."""

        def is_current() -> bool:
            return self.documents.get(document.uri) is document

        def finished(future: asyncio.Future[list[Mark]]) -> None:
            if not future.cancelled() and is_current() and future.result():
                document.marks = future.result()
                self._publish(document)

        if document.program is not None and not document.findings.errors:
            work = asyncio.get_running_loop().run_in_executor(self.prover, unproved_lines, document.program, is_current)
            work.add_done_callback(finished)


def _follow_edits(server: LanguageServer, diagnostics: _Diagnostics) -> None:
    documents = diagnostics.documents

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: lsp.DidOpenTextDocumentParams) -> None:
        diagnostics.prove(diagnostics.refresh(params.text_document.uri))

    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: lsp.DidChangeTextDocumentParams) -> None:
        diagnostics.refresh(params.text_document.uri)

    @server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: lsp.DidSaveTextDocumentParams) -> None:
        # Any of them may use the saved file, which goes first.
        for uri in sorted(documents, key=lambda each: each != params.text_document.uri):
            diagnostics.prove(diagnostics.refresh(uri))

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: lsp.DidCloseTextDocumentParams) -> None:
        documents.pop(params.text_document.uri, None)
        server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(params.text_document.uri, []))


def _answer_requests(server: LanguageServer, documents: Mapping[str, Document]) -> None:
    @server.feature(lsp.TEXT_DOCUMENT_HOVER)
    def hover(params: lsp.HoverParams) -> lsp.Hover | None:
        document = documents.get(params.text_document.uri)
        return document.hover(params.position) if document else None

    @server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
    def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
        document = documents.get(params.text_document.uri)
        return document.definition(params.position) if document else None

    @server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=["."]))
    def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        document = documents.get(params.text_document.uri)
        return document.completions(params.position) if document else []

    @server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
    def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
        document = documents.get(params.text_document.uri)
        return document.formatted() if document else []


def serve() -> None:
    """Speak the Language Server Protocol on standard input and output, until the editor leaves."""
    from ..backends.registry import registered_names

    server = LanguageServer("approxspec", _version(), text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
    with ThreadPoolExecutor(max_workers=1) as prover:
        diagnostics = _Diagnostics(server, registered_names(), prover)
        _follow_edits(server, diagnostics)
        _answer_requests(server, diagnostics.documents)
        try:
            server.start_io()
        finally:
            diagnostics.documents.clear()  # So that no proof is waited for.
