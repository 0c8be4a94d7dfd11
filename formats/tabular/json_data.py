"""JSON: an object with one key per given."""

import json
import re
from collections.abc import Sequence
from typing import Any

from ...grammar.errors import Location, SpecError, suggest
from ...grammar.limits import enforce
from ..common.cells import number, quoted
from ..common.document import Document
from ..common.schema import Nested, Reading, Schema
from ..common.synonyms import plain

_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[\[\]{}]|-?Infinity|NaN')
_COLON = re.compile(r"\s*:")


def json_value(document: Document) -> Any:
    """The value, with exact numbers."""
    _keys(document)
    return _parse(document)


def read_json(document: Document, schemas: Sequence[Schema], alone: bool) -> Reading:
    reading = _parts(document, schemas, alone)
    for schema in schemas:
        part = reading.parts.get(schema.name)
        if schema.shape == "table" and isinstance(part, Nested) and isinstance(part.value, list):
            _match_columns([row for row in part.value if isinstance(row, dict)], schema, reading.notes)
    return reading


def _match_columns(rows: list[dict[str, Any]], schema: Schema, notes: list[str]) -> None:
    """Mends the letter case of keys, and drops spare ones. A key that looks misspelt stays, to be refused."""
    names = [column.name for column in schema.columns]
    keys = dict.fromkeys(key for row in rows for key in row)
    for key in [key for key in keys if key not in names]:
        having = [row for row in rows if key in row]
        lacking = [name for name in names if not all(name in row for row in having)]
        alike = [name for name in names if plain(name) == plain(key)]
        if len(alike) == 1 and not any(alike[0] in row for row in having):
            for row in having:
                row[alike[0]] = row.pop(key)
        elif not alike and not suggest(key, lacking) and {*map(plain, keys)} & {*map(plain, names)}:
            notes.append(f"ignored column {quoted(key)}")
            for row in having:
                del row[key]


def _parts(document: Document, schemas: Sequence[Schema], alone: bool) -> Reading:
    keys = _keys(document)
    value, start = _parse(document), document.word(0, 0)
    names = [schema.name for schema in schemas]
    if alone and not (isinstance(value, dict) and isinstance(value.get(names[0]), list | dict)):
        is_wrapped = schemas[0].shape == "scalar" and isinstance(value, dict) and names[0] in value
        return Reading("json", {names[0]: Nested(value[names[0]] if is_wrapped else value, start)})
    if not isinstance(value, dict):
        tables = [schema.name for schema in schemas if schema.shape == "table"]
        if len(tables) != 1 or not isinstance(value, list):
            raise SpecError("expected an object with one key per given", start, f"the givens are {', '.join(names)}")
        return Reading("json", {tables[0]: Nested(value, start)})
    reading = Reading("json", {})
    for key, item in value.items():
        alike = [name for name in names if plain(name) == plain(key) and name not in (*value, *reading.parts)]
        if key in names or len(alike) == 1:
            reading.parts[key if key in names else alike[0]] = Nested(item, document.at(keys[key]))
        else:
            hint = suggest(key, set(names) - set(value))
            reading.notes.append(f"ignored the key {quoted(key)}" + (f": {hint}" if hint else ""))
    return reading


def _parse(document: Document) -> Any:
    try:
        return json.loads(document.text, parse_float=number, parse_int=number)
    except json.JSONDecodeError as error:
        raise SpecError(f"this is not JSON: {error.msg.lower().removesuffix(' at')}", document.at(error.pos)) from None
    except RecursionError:
        raise SpecError("the JSON is nested too deeply", Location(document.name)) from None


def _keys(document: Document) -> dict[str, int]:
    """The offsets of the outermost keys. Refuses what `json` lets pass: NaN, a repeated key, any depth."""
    outermost: dict[str, int] = {}
    levels: list[dict[str, int]] = []
    deepest = 0
    for match in _TOKEN.finditer(document.text):
        token = match[0]
        if token in "[{":
            levels.append({} if levels else outermost)
            if len(levels) > deepest:
                deepest = len(levels)
                enforce("nesting", deepest, document.at(match.start()))
        elif token in "]}":
            del levels[-1:]
        elif token[0] != '"':
            raise SpecError(f"`{token}` is not a number", document.at(match.start()))
        else:
            text = _text(document, match) if "\\" in token else token[1:-1]
            is_key = levels and _COLON.match(document.text, match.end())
            if is_key and levels[-1].setdefault(text, match.start()) != match.start():
                raise SpecError(f"the key {quoted(text)} is given twice", document.at(match.start()))
    return outermost


def _text(document: Document, match: re.Match[str]) -> str:
    try:
        text: str = json.loads(match[0])
        text.encode()
    except ValueError:
        raise SpecError("this text is not closed, or has a bad escape", document.at(match.start())) from None
    return text
