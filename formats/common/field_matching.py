"""Takes the candidate fields that a reader found and the givens' schemas, and gives each given its part.

It is schema matching: each assignment of candidates to givens is tried, and scored by name first and by shape next.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...grammar.errors import Location
from .cells import quoted
from .schema import Column, ColumnSchema, Nested, Part, Reading, Schema
from .synonyms import own_names, plain

_MOST_MATCHINGS = 20_000


@dataclass(frozen=True)
class Field:
    """One column of the file. `domain` is the first name of the file's set that its labels are from.

    A `spare` field fills only a column that has one of its names, and a `quiet` one goes unused without remark.
    """

    names: tuple[str, ...]
    kind: str
    column: Column
    locate: Callable[[int], Location]
    domain: str | None = None
    spare: bool = False
    quiet: bool = False


@dataclass(frozen=True)
class Candidate:
    """Data that could fill one given. Candidates that share one of their `facts` are alternatives."""

    names: tuple[str, ...]
    shape: str
    fields: tuple[Field, ...]
    facts: tuple[str, ...] = ()
    spare: bool = False


@dataclass
class Content:
    candidates: list[Candidate]
    notes: list[str] = field(default_factory=list)


def set_candidate(names: tuple[str, ...], column: Column, where: Location) -> Candidate:
    return Candidate(names, "set", (Field(names, "label", column, lambda _: where),), spare=True)


def scalar_candidate(names: tuple[str, ...], column: Column, where: Location, spare: bool = True) -> Candidate:
    return Candidate(names, "scalar", (Field(names, "number", column, lambda _: where),), names[:1], spare)


def vector_candidate(domain: str, keys: Column, value: Field, spare: bool = False) -> Candidate:
    axis = Field((domain,), "label", keys, value.locate, domain)
    return Candidate(value.names, "indexed", (axis, value), value.names[:1], spare)


@dataclass(frozen=True)
class _Match:
    schema: Schema
    candidate: Candidate
    fields: tuple[Field | None, ...]

    @property
    def named(self) -> bool:
        return plain(self.schema.name) in self.candidate.names

    @property
    def domains(self) -> set[tuple[str, str]]:
        pairs = zip(self.schema.columns, self.fields)
        return {(column.domain, found.domain) for column, found in pairs if column.domain and found and found.domain}


def fill(format: str, content: Content, schemas: Sequence[Schema]) -> Reading:
    """The parts that the content has for these schemas."""
    sets = {candidate.names[0]: candidate for candidate in content.candidates if _is_base_set(candidate)}
    choices = [
        [
            match
            for candidate in content.candidates
            if not _is_base_set(candidate) and (match := _match(schema, candidate))
        ]
        for schema in schemas
    ]
    matchings = islice(_matchings([options for options in choices if options], []), _MOST_MATCHINGS)
    best = max(matchings, key=lambda matches: _score(matches, sets))
    parts: dict[str, Part | Nested] = {match.schema.name: _part(match.fields) for match in best}
    domains = dict(pair for match in best for pair in match.domains)
    for schema in schemas:
        if schema.shape == "set" and schema.name not in parts and not schema.columns[0].domain:
            named = (name for name, candidate in sets.items() if plain(schema.name) in candidate.names)
            if (source := domains.get(schema.name) or next(named, None)) in sets:
                parts[schema.name] = _part(sets[source or ""].fields)
    return Reading(format, parts, content.notes + list(_remarks(best, content.candidates)))


def _is_base_set(candidate: Candidate) -> bool:
    return candidate.shape == "set" and candidate.fields[0].domain is None


def _match(schema: Schema, candidate: Candidate) -> _Match | None:
    if schema.shape != candidate.shape:
        return None
    if plain(schema.name) not in candidate.names:
        is_base_set = schema.shape == "set" and not schema.columns[0].domain
        if candidate.spare or is_base_set or (schema.shape == "scalar" and schema.optional):
            return None
    if schema.shape == "table":
        fields = _table_fields(schema, candidate.fields)
        # The binder reports a missing value, such as a weight. Without its labels, it is another table.
        missing = [column for column, found in zip(schema.columns, fields) if found is None and not column.optional]
        dropped = [found for found in candidate.fields[:2] if not any(found is used for used in fields)]
        if any(found.kind != "number" for found in dropped):
            return None
        if not any(fields[:2]) or any(column.kind != "number" for column in missing):
            return None
        return _Match(schema, candidate, fields)
    if len(schema.columns) == len(candidate.fields) and all(map(_suits, schema.columns, candidate.fields)):
        return _Match(schema, candidate, candidate.fields)
    return None


def _suits(column: ColumnSchema, source: Field) -> bool:
    return column.kind == source.kind or ((column.kind, source.kind) == ("label", "number") and not column.domain)


def _table_fields(schema: Schema, source: Sequence[Field]) -> tuple[Field | None, ...]:
    chosen: dict[int, int] = {}
    tests: tuple[Callable[[ColumnSchema, str, Field], bool], ...] = (
        lambda column, name, found: name == found.names[0] and _suits(column, found),
        lambda column, name, found: name in found.names and (_suits(column, found) or column.kind == "number"),
        lambda column, name, found: not found.spare and _suits(column, found),
    )
    # Ends go by position: `table(v: V, w: V)` must not be turned round by its names.
    for index, (column, found) in enumerate(zip(schema.columns[:2], source)):
        if found.kind == "label" and not found.spare and column.kind in ("label", "number"):
            chosen[index] = index
    for test in tests:
        for index in sorted(range(len(schema.columns)), key=lambda i: schema.columns[i].optional):
            name = next(iter(own_names(schema, index)), "")
            free = (i for i, found in enumerate(source) if i not in chosen.values())
            fitting = next((i for i in free if test(schema.columns[index], name, source[i])), None)
            if index not in chosen and fitting is not None:
                chosen[index] = fitting
    return tuple(source[chosen[index]] if index in chosen else None for index in range(len(schema.columns)))


def _matchings(choices: list[list[_Match]], made: list[_Match]) -> Iterator[list[_Match]]:
    if not choices:
        yield made
        return
    facts = {fact for match in made for fact in match.candidate.facts}
    for match in choices[0]:
        domains = match.domains.union(*(other.domains for other in made))
        if facts.isdisjoint(match.candidate.facts) and len(dict(domains)) == len(domains):
            yield from _matchings(choices[1:], [*made, match])
    yield from _matchings(choices[1:], made)


def _score(matches: list[_Match], sets: dict[str, Candidate]) -> tuple[int, ...]:
    domains = {pair for match in matches for pair in match.domains}
    return (
        sum(match.named or not match.schema.optional for match in matches),
        sum(match.named for match in matches),
        sum(plain(ours) in sets[theirs].names for ours, theirs in domains if theirs in sets),
        len(matches),
        sum(plain(match.schema.name) == match.candidate.names[0] for match in matches),
    )


def _part(fields: Sequence[Field | None]) -> Part:
    first = next(found for found in fields if found)
    columns = tuple(found.column if found else None for found in fields)
    return Part(columns, lambda row, index: (fields[index] or first).locate(row))


def _remarks(matches: list[_Match], candidates: Sequence[Candidate]) -> Iterator[str]:
    used = {fact for match in matches for fact in match.candidate.facts}
    for match in matches:
        if not match.named:
            yield f"`{match.schema.name}` takes the file's {quoted(match.candidate.names[0])}"
        for source in match.candidate.fields:
            column = next(
                (column for column, found in zip(match.schema.columns, match.fields) if found is source), None
            )
            if column is None and not source.quiet:
                yield f"ignored the file's column {quoted(source.names[0])}"
            elif column and match.schema.shape == "table" and source.kind != "label" and not _knows(source, column):
                yield f"`{column.name}` takes the file's column {quoted(source.names[0])}"
    for candidate in candidates:
        if not candidate.spare and used.isdisjoint(candidate.facts):
            used.update(candidate.facts)
            yield f"ignored the file's {quoted(candidate.names[0])}"


def _knows(source: Field, column: ColumnSchema) -> bool:
    name = plain(column.name)
    return name in source.names or (name == "w" and "weight" in source.names)
