"""The programs of ../programs/, as one would write them in Python. Usage: plain_programs.py NAME ARGUMENT…"""

import csv
import heapq
import json
import sys
from collections import defaultdict, deque


def sizes_in(path):
    with open(path) as file:
        return [round(1000 * float(row["size"])) for row in csv.DictReader(file)]


def edges_in(path):
    with open(path) as file:
        return [tuple(map(int, line.split())) for line in file]


def list_scheduling(path):
    busy, machine = [(0, i) for i in range(100)], []
    for size in sizes_in(path):
        load, free = busy[0]
        machine.append(free)
        heapq.heapreplace(busy, (load + size, free))
    return max(busy)[0] / 1000


def first_fit_decreasing(path):
    room, bins = [], []
    for size in sorted(sizes_in(path), reverse=True):
        for b, left in enumerate(room):
            if left >= size:
                room[b] -= size
                break
        else:
            b = len(room)
            room.append(1000 - size)
        bins.append(b)
    return len(room)


def items(n, capacity):
    return [1 + i * 7919 % 1009 for i in range(n + 1)], [1 + i * 104729 % min(capacity, 97) for i in range(n + 1)]


def knapsack_table(n, capacity):
    profit, size = items(n := int(n), capacity := int(capacity))
    most = [[0] * (capacity + 1) for _ in range(n + 1)]
    for i in range(1, n + 1):
        for room in range(capacity + 1):
            most[i][room] = most[i - 1][room]
            if size[i] <= room:
                most[i][room] = max(most[i][room], profit[i] + most[i - 1][room - size[i]])
    return traced_back(lambda i, room: most[i][room], profit, size, capacity)


def recurrence(n, capacity):
    profit, size = items(n := int(n), capacity := int(capacity))
    sys.setrecursionlimit(n + 100)
    known = {}

    def most(i, room):
        if i == 0:
            return 0
        if (i, room) not in known:
            without = most(i - 1, room)
            known[i, room] = without if size[i] > room else max(without, profit[i] + most(i - 1, room - size[i]))
        return known[i, room]

    return traced_back(most, profit, size, capacity)


def traced_back(most, profit, size, left):
    take = []
    for i in range(len(size) - 1, 0, -1):
        if most(i, left) > most(i - 1, left):
            take.append(i)
            left -= size[i]
    return sum(profit[i] for i in take)


def kruskal(path):
    edges = edges_in(path)
    parent, tree = {v: v for edge in edges for v in edge[:2]}, []

    def find(a):
        while parent[a] != a:
            parent[a] = parent[parent[a]]
            a = parent[a]
        return a

    for u, v, w in sorted(edges, key=lambda edge: edge[2]):
        a, b = find(u), find(v)
        if a != b:
            parent[a] = b
            tree.append(w)
    return sum(tree)


def adjacency(path):
    around = defaultdict(list)
    for u, v, w in edges_in(path):
        around[u].append((v, w))
        around[v].append((u, w))
    return around


def dijkstra(path):
    around, far = adjacency(path), {}
    queue = [(0, next(iter(around)))]
    while queue:
        length, u = heapq.heappop(queue)
        if u not in far:
            far[u] = length
            for v, w in around[u]:
                if v not in far:
                    heapq.heappush(queue, (length + w, v))
    return sum(far.values())


def breadth_first(path):
    around = adjacency(path)
    queue = deque([next(iter(around))])
    depth = {queue[0]: 0}
    while queue:
        u = queue.popleft()
        for v, _ in around[u]:
            if v not in depth:
                depth[v] = depth[u] + 1
                queue.append(v)
    return sum(depth.values())


def largest_first(path):
    around, colour = adjacency(path), {}
    for v in sorted(around, key=lambda u: -len(around[u])):
        taken = {colour[u] for u, _ in around[v] if u in colour}
        colour[v] = next(c for c in range(1, len(around) + 1) if c not in taken)
    return max(colour.values())


if __name__ == "__main__":
    print(json.dumps({"value": globals()[sys.argv[1]](*sys.argv[2:])}))
