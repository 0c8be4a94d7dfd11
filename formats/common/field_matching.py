"""What a file offers, and which given each offer fills: by name first, then by shape."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...grammar.errors import Location
from .cells import quoted
from .schema import Column, Need, Nested, Part, Reading, Slot
from .synonyms import own_names, plain

_MOST_MATCHINGS = 20_000


@dataclass(frozen=True)
class Field:
    """One column on offer. `domain` is the first name of the offered set that its labels are from.

    A `spare` field fills only a slot that has one of its names, and a `quiet` one goes unused without remark.
    """

    names: tuple[str, ...]
    kind: str
    column: Column
    locate: Callable[[int], Location]
    domain: str | None = None
    spare: bool = False
    quiet: bool = False


@dataclass(frozen=True)
class Offer:
    """Data that could fill one given. Offers that share one of their `facts` are alternatives."""

    names: tuple[str, ...]
    shape: str
    fields: tuple[Field, ...]
    facts: tuple[str, ...] = ()
    spare: bool = False


@dataclass
class Content:
    offers: list[Offer]
    notes: list[str] = field(default_factory=list)


def set_offer(names: tuple[str, ...], column: Column, where: Location) -> Offer:
    return Offer(names, "set", (Field(names, "label", column, lambda _: where),), spare=True)


def scalar_offer(names: tuple[str, ...], column: Column, where: Location, spare: bool = True) -> Offer:
    return Offer(names, "scalar", (Field(names, "number", column, lambda _: where),), names[:1], spare)


def vector_offer(domain: str, keys: Column, value: Field, spare: bool = False) -> Offer:
    axis = Field((domain,), "label", keys, value.locate, domain)
    return Offer(value.names, "indexed", (axis, value), value.names[:1], spare)


@dataclass(frozen=True)
class _Match:
    need: Need
    offer: Offer
    fields: tuple[Field | None, ...]

    @property
    def named(self) -> bool:
        return plain(self.need.name) in self.offer.names

    @property
    def domains(self) -> set[tuple[str, str]]:
        pairs = zip(self.need.slots, self.fields)
        return {(slot.domain, found.domain) for slot, found in pairs if slot.domain and found and found.domain}


def fill(format: str, content: Content, needs: Sequence[Need]) -> Reading:
    """The parts that the content has for these needs."""
    sets = {offer.names[0]: offer for offer in content.offers if _is_base_set(offer)}
    choices = [
        [match for offer in content.offers if not _is_base_set(offer) and (match := _match(need, offer))]
        for need in needs
    ]
    matchings = islice(_matchings([options for options in choices if options], []), _MOST_MATCHINGS)
    best = max(matchings, key=lambda matches: _score(matches, sets))
    parts: dict[str, Part | Nested] = {match.need.name: _part(match.fields) for match in best}
    domains = dict(pair for match in best for pair in match.domains)
    for need in needs:
        if need.shape == "set" and need.name not in parts and not need.slots[0].domain:
            named = (name for name, offer in sets.items() if plain(need.name) in offer.names)
            if (source := domains.get(need.name) or next(named, None)) in sets:
                parts[need.name] = _part(sets[source or ""].fields)
    return Reading(format, parts, content.notes + list(_remarks(best, content.offers)))


def _is_base_set(offer: Offer) -> bool:
    return offer.shape == "set" and offer.fields[0].domain is None


def _match(need: Need, offer: Offer) -> _Match | None:
    if need.shape != offer.shape:
        return None
    if plain(need.name) not in offer.names:
        is_base_set = need.shape == "set" and not need.slots[0].domain
        if offer.spare or is_base_set or (need.shape == "scalar" and need.optional):
            return None
    if need.shape == "table":
        fields = _table_fields(need, offer.fields)
        # The binder reports a missing value, such as a weight. Without its labels, it is another table.
        missing = [slot for slot, found in zip(need.slots, fields) if found is None and not slot.optional]
        dropped = [found for found in offer.fields[:2] if not any(found is used for used in fields)]
        if any(found.kind != "number" for found in dropped):
            return None
        if not any(fields[:2]) or any(slot.kind != "number" for slot in missing):
            return None
        return _Match(need, offer, fields)
    if len(need.slots) == len(offer.fields) and all(map(_suits, need.slots, offer.fields)):
        return _Match(need, offer, offer.fields)
    return None


def _suits(slot: Slot, offered: Field) -> bool:
    return slot.kind == offered.kind or ((slot.kind, offered.kind) == ("label", "number") and not slot.domain)


def _table_fields(need: Need, offered: Sequence[Field]) -> tuple[Field | None, ...]:
    chosen: dict[int, int] = {}
    tests: tuple[Callable[[Slot, str, Field], bool], ...] = (
        lambda slot, name, found: name == found.names[0] and _suits(slot, found),
        lambda slot, name, found: name in found.names and (_suits(slot, found) or slot.kind == "number"),
        lambda slot, name, found: not found.spare and _suits(slot, found),
    )
    # Ends go by position: `table(v: V, w: V)` must not be turned round by its names.
    for index, (slot, found) in enumerate(zip(need.slots[:2], offered)):
        if found.kind == "label" and not found.spare and slot.kind in ("label", "number"):
            chosen[index] = index
    for test in tests:
        for index in sorted(range(len(need.slots)), key=lambda i: need.slots[i].optional):
            name = next(iter(own_names(need, index)), "")
            free = (i for i, found in enumerate(offered) if i not in chosen.values())
            fitting = next((i for i in free if test(need.slots[index], name, offered[i])), None)
            if index not in chosen and fitting is not None:
                chosen[index] = fitting
    return tuple(offered[chosen[index]] if index in chosen else None for index in range(len(need.slots)))


def _matchings(choices: list[list[_Match]], made: list[_Match]) -> Iterator[list[_Match]]:
    if not choices:
        yield made
        return
    facts = {fact for match in made for fact in match.offer.facts}
    for match in choices[0]:
        domains = match.domains.union(*(other.domains for other in made))
        if facts.isdisjoint(match.offer.facts) and len(dict(domains)) == len(domains):
            yield from _matchings(choices[1:], [*made, match])
    yield from _matchings(choices[1:], made)


def _score(matches: list[_Match], sets: dict[str, Offer]) -> tuple[int, ...]:
    domains = {pair for match in matches for pair in match.domains}
    return (
        sum(match.named or not match.need.optional for match in matches),
        sum(match.named for match in matches),
        sum(plain(ours) in sets[theirs].names for ours, theirs in domains if theirs in sets),
        len(matches),
        sum(plain(match.need.name) == match.offer.names[0] for match in matches),
    )


def _part(fields: Sequence[Field | None]) -> Part:
    first = next(found for found in fields if found)
    columns = tuple(found.column if found else None for found in fields)
    return Part(columns, lambda row, slot: (fields[slot] or first).locate(row))


def _remarks(matches: list[_Match], offers: Sequence[Offer]) -> Iterator[str]:
    used = {fact for match in matches for fact in match.offer.facts}
    for match in matches:
        if not match.named:
            yield f"`{match.need.name}` takes the file's {quoted(match.offer.names[0])}"
        for offered in match.offer.fields:
            slot = next((slot for slot, found in zip(match.need.slots, match.fields) if found is offered), None)
            if slot is None and not offered.quiet:
                yield f"ignored the file's column {quoted(offered.names[0])}"
            elif slot and match.need.shape == "table" and offered.kind != "label" and not _knows(offered, slot):
                yield f"`{slot.name}` takes the file's column {quoted(offered.names[0])}"
    for offer in offers:
        if not offer.spare and used.isdisjoint(offer.facts):
            used.update(offer.facts)
            yield f"ignored the file's {quoted(offer.names[0])}"


def _knows(offered: Field, slot: Slot) -> bool:
    name = plain(slot.name)
    return name in offered.names or (name == "w" and "weight" in offered.names)
