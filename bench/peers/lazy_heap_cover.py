"""Greedy set cover on an OR-Library `rail` file, with a lazy heap, as one would write it by hand."""

import heapq
import json
import sys
from pathlib import Path

numbers = list(map(int, Path(sys.argv[1]).read_text().split()))
costs, members, at = [], [], 2
for _ in range(numbers[1]):
    costs.append(numbers[at])
    members.append(set(numbers[at + 2 : at + 2 + numbers[at + 1]]))
    at += 2 + numbers[at + 1]

heap = [(cost / len(each), s) for s, (cost, each) in enumerate(zip(costs, members)) if each]
heapq.heapify(heap)
covered, value = set(), 0
while heap:
    key, s = heapq.heappop(heap)
    if gain := len(members[s] - covered):
        if costs[s] / gain > key:
            heapq.heappush(heap, (costs[s] / gain, s))
        else:
            covered |= members[s]
            value += costs[s]
print(json.dumps({"value": value}))
