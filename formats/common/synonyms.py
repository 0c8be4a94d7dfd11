"""The usual names of columns and givens."""

import re
from collections.abc import Sequence

from .schema import Need, Slot


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


SOURCES = words("u source from tail src start origin first fromnodeid fromnode sourceid node1 vertex1 pred before")
TARGETS = words("v target to head dst dest destination end last tonodeid tonode targetid node2 vertex2 succ after")
WEIGHTS = words("w weight cost length distance dist value budget price capacity km miles")
PROFITS = words("profit value p v price gain benefit revenue utility reward worth")
SIZES = words("size weight w s volume mass duration processingtime time length p")
KEYS = words("id name label key vertex node item job element set")
VERTICES = words("v vertices vertex nodes node cities points")
EDGES = words("edges edge e")
ARCS = words("arcs arc a")


def plain(name: str) -> str:
    """A name without its case, spaces, punctuation and a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]\s*$", "", name)).casefold()


def has_ends(need: Need) -> bool:
    """Whether the rows of this given could be the edges of a graph."""
    if need.shape != "table" or len(need.slots) < 2:
        return False
    first, second = need.slots[:2]
    if first.kind == second.kind == "label":
        return True
    return first.kind == second.kind == "number" and plain(first.name) in SOURCES and plain(second.name) in TARGETS


def own_names(need: Need, index: int) -> tuple[str, ...]:
    """What the problem itself calls a slot."""
    slot = need.slots[index]
    is_value = need.shape != "table" and index == len(need.slots) - 1
    names = [plain(need.name if is_value else slot.name)]
    if need.shape != "table":
        names.append(names[0].removesuffix("s"))
    if slot.domain and [other.domain for other in need.slots].count(slot.domain) == 1:
        names += [plain(slot.domain), plain(slot.domain).removesuffix("s")]
    return tuple(name for name in names if name)


def synonyms(need: Need, index: int) -> tuple[str, ...]:
    """What other people call a slot, the likeliest first."""
    slot = need.slots[index]
    name = next(iter(own_names(need, index)), "")
    square = need.shape == "indexed" and len(need.slots) == 3 and need.slots[0].domain == need.slots[1].domain
    if index < 2 and (has_ends(need) or square):
        if name in SOURCES or name in TARGETS:
            swapped = plain(need.slots[0].name) in TARGETS and plain(need.slots[1].name) in SOURCES
            return (SOURCES, TARGETS)[index ^ swapped]
        return (SOURCES, TARGETS)[index]
    if slot.kind == "label":
        return KEYS if index == 0 else ()
    if slot.kind != "number":
        return ()
    if len(numbers(need.slots)) == 1 or (has_ends(need) and len(need.slots) == 3):
        return WEIGHTS[1:2] + (SIZES if name in SIZES and name not in WEIGHTS else ()) + WEIGHTS
    if name in SIZES[:6]:
        return SIZES[:6]
    return PROFITS if name in PROFITS else ()


def numbers(slots: Sequence[Slot]) -> list[Slot]:
    return [slot for slot in slots if slot.kind == "number"]
