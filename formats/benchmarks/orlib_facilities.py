"""OR-Library facility location: `sites clients`, `capacity opening` per site, then a demand and costs per client."""

import re
from collections.abc import Sequence

import numpy as np

from ..common.cells import Ints, one_to
from ..common.document import Document
from ..common.field_matching import Candidate, Content, Field, set_candidate, vector_candidate
from ..common.number_stream import Stream
from ..common.schema import Schema
from ..common.synonyms import words

_COST = words("cost costs distance dist d c service connection assignment")
_OPENING = words("opening open openingcost fixed fixedcost f setup")


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    # The largest files have the word `capacity` in place of each capacity.
    text, unstated = re.subn("capacity", "0       ", document.text)
    stream = Stream(Document(document.name, text))
    m, n = stream.size(0), stream.size(1)
    stream.confirm(2 + 2 * m + n * (m + 1), f"{m} sites and {n} clients")
    sites, clients = one_to(m), one_to(n)
    demands = 2 + 2 * m + (clients - 1) * (m + 1)

    def values(names: tuple[str, ...], index: Ints) -> Field:
        return Field(names, "number", stream.column(index), lambda row: stream.at(int(index[row])))

    cost = values(_COST, (sites[:, None] + demands).ravel())
    site = Field(("site",), "label", np.repeat(sites, n), cost.locate, "sites")
    client = Field(("client",), "label", np.tile(clients, m), cost.locate, "clients")
    candidates = [
        set_candidate(words("sites facilities warehouses depots locations f"), sites, stream.at(0)),
        set_candidate(words("clients customers cities c d"), clients, stream.at(1)),
        vector_candidate("sites", sites, values(_OPENING, 2 * sites + 1)),
        Candidate(_COST, "indexed", (site, client, cost), ("cost",)),
        Candidate(_COST, "indexed", (client, site, cost), ("cost",)),
        vector_candidate("clients", clients, values(("demand", "demands"), demands), spare=True),
    ]
    if not unstated:
        candidates.append(vector_candidate("sites", sites, values(("capacity", "capacities"), 2 * sites), spare=True))
    return Content(candidates)
