"""A picture of a solution, chosen by the shape of the data and the decisions: a road, a schedule or a graph."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from ...compiler.runtime.numbers import Rational, decimal_text, is_rational
from ...compiler.runtime.operators import rational, whole
from ...compiler.runtime.values import UNASSIGNED, Map, Permutation, Row, Set, Table, Value, text_of
from .markup import Content, Markup, tag

Values = Mapping[str, Value]
Spans = list[tuple[Value, Rational, Rational]]  # Each job, with its start and its end.
_WIDTH, _MOST_VERTICES, _MOST_EDGES, _MOST_LABELS, _MOST_LANES = 640, 400, 3000, 60, 60
_MARKED, _PLAIN, _AGAINST = "#2563c9", "#c3cbd6", "#d1453b"
_COLOURS = ("#8db7f2", "#f2b96b", "#8fd3a8", "#e89ac0", "#b9a5ec", "#7fd4dc", "#e6d86a", "#d9a58c")


def picture(givens: Values, decisions: Values, beside: Values | None = None) -> Markup | None:
    """`beside` is another solution, which is drawn next to this one at the same scale."""
    try:
        return (
            _road(givens, decisions)
            or _gantt(givens, decisions, beside)
            or _graph(givens, decisions)
            or _bars(decisions)
        )
    except OverflowError:  # Numbers too large to draw.
        return None


def _label(value: Value, most: int = 14) -> str:
    if isinstance(value, Fraction):
        text = decimal_text(value, 3)
    else:
        text = value if isinstance(value, str) else text_of(value, 3)
    if len(text) <= most:
        return text
    return f"{float(value):.4g}" if is_rational(value) else text[: most - 1] + "…"


def _svg(title: str, height: float, *content: Content) -> Markup:
    return tag("svg", content, viewBox=f"0 0 {_WIDTH} {height:.0f}", role="img", aria_label=title)


def _text(text: str, x: float, y: float, anchor: str = "middle") -> Markup:
    return tag("text", text, x=x, y=y, text_anchor=anchor, stroke="#fff", stroke_width=3, paint_order="stroke")


def _by_one_axis(values: Values) -> list[Map]:
    maps = [value for value in values.values() if isinstance(value, Map) and len(value.keys.axes) == 1]
    return [each for each in maps if len(each) and not any(cell is UNASSIGNED for cell in each.cells)]


def _amounts(values: Values) -> list[Map]:
    return [each for each in _by_one_axis(values) if all(is_rational(cell) and cell >= 0 for cell in each.cells)]


def _numbers(amounts: Value | None) -> dict[Value, Rational]:
    return {key: cell for key, cell in amounts.entries() if is_rational(cell)} if isinstance(amounts, Map) else {}


def _joining(givens: Values, ends: Set | None = None) -> Table | None:
    """A table whose first two columns hold members of one set."""
    sets = [ends] if ends is not None else [value for value in givens.values() if isinstance(value, Set)]
    tables = [value for value in givens.values() if isinstance(value, Table) and len(value.names) > 1]
    return next((t for t in tables for s in sets if all(row[0] in s and row[1] in s for row in t.records)), None)


def _columns(amounts: Map, height: float) -> list[Content]:
    step, top = (_WIDTH - 20) / len(amounts), max(map(rational, amounts.cells)) or 1
    drawn: list[Content] = []
    for at, (key, value) in enumerate(_numbers(amounts).items()):
        x, tall = 10 + at * step, float(value / top) * (height - 44)
        title = tag("title", f"{_label(key, 60)}: {_label(value, 60)}")
        drawn.append(
            tag("rect", title, x=x + step * 0.08, y=height - 24 - tall, width=step * 0.84, height=tall, fill=_MARKED)
        )
        if step > 28:
            drawn += [
                _text(_label(value, int(step / 7)), x + step / 2, height - 29 - tall),
                _text(_label(key, int(step / 7)), x + step / 2, height - 4),
            ]
    return [*drawn, tag("rect", x=10, y=height - 24, width=_WIDTH - 20, height=5, fill="#4a5668")]


def _bars(decisions: Values) -> Markup | None:
    amounts = [each for each in _amounts(decisions) if len(each) <= _MOST_VERTICES]
    return _svg("The decision's values", 200, _columns(amounts[0], 200)) if amounts else None


def _road(givens: Values, decisions: Values) -> Markup | None:
    """Amounts along 1..n, and under them the trips: marked where they can pay."""
    for tolls in _amounts(decisions):
        road = tolls.keys.axes[0]
        trips = _joining(givens, road) if list(road) == list(range(1, len(road) + 1)) else None
        is_graph = any(isinstance(value, Set) and value == road for value in givens.values())
        if trips is None or len(trips.names) < 3 or is_graph or len(road) > _MOST_VERTICES:
            continue
        step, lines = (_WIDTH - 20) / len(road), []
        for at, (first, last, budget, *_) in enumerate(trips.records[:_MOST_LANES]):
            start, end = whole(first) - 1, whole(last)
            fare, left, right = sum(map(rational, tolls.cells[start:end])), 10 + start * step, 10 + end * step
            colour, y = "#8fd3a8" if is_rational(budget) and fare <= budget else _PLAIN, 170 + 20 * at
            lines.append([tag("rect", x=left + 1, y=y, width=max(right - left - 2, 1), height=16, rx=8, fill=colour)])
            lines[-1].append(
                _text(f"{_label(fare)} of {_label(budget)}", min(max((left + right) / 2, 40), _WIDTH - 40), y + 13)
            )
        return _svg(
            "Tolls along the road, and each trip's fare and budget", 174 + 20 * len(lines), _columns(tolls, 160), lines
        )
    return None


def _schedule(givens: Values, decisions: Values) -> dict[Value, Spans]:
    """Jobs with a length, each on a lane or in an order."""
    for plan in _by_one_axis(decisions):
        jobs = plan.keys.axes[0]
        lengths = [each for each in _amounts(givens) if each.keys.axes[0] == jobs]
        if not lengths or len(jobs) > _MOST_EDGES or "edges" in givens or "arcs" in givens:
            continue
        length, lanes = _numbers(lengths[0]), dict[Value, list[Value]]()
        release = _numbers(givens.get("release"))
        if isinstance(plan, Permutation):
            lanes[""] = [jobs[position] for position in plan.order]
        else:
            for job, lane in sorted(plan.entries(), key=lambda entry: (len(_label(entry[1])), _label(entry[1]))):
                lanes.setdefault(lane, []).append(job)
        if len(lanes) <= _MOST_LANES:
            return {lane: _times(order, length, release) for lane, order in lanes.items()}
    return {}


def _times(order: Sequence[Value], length: Mapping[Value, Rational], release: Mapping[Value, Rational]) -> Spans:
    now: Rational = 0
    spans = []
    for job in order:
        start = max(now, release.get(job, 0))
        spans.append((job, start, now := start + length[job]))
    return spans


def _gantt(givens: Values, decisions: Values, beside: Values | None) -> Markup | None:
    if not (lanes := _schedule(givens, decisions)):
        return None
    ends = [spans[-1][2] for spans in (*lanes.values(), *_schedule(givens, beside or {}).values())]
    scale = (_WIDTH - 130) / (max(ends) or 1)
    drawn: list[Content] = []
    for row, (lane, spans) in enumerate(lanes.items()):
        y = 6 + 36 * row
        drawn += [
            _text(_label(lane, 8), 56, y + 20, "end"),
            _text(_label(spans[-1][2], 8), 68 + float(spans[-1][2] * scale), y + 20, "start"),
        ]
        for at, (job, start, end) in enumerate(spans):
            x, wide = 62 + float(start * scale), float((end - start) * scale)
            title = tag("title", f"{_label(job, 60)}: {_label(start)} to {_label(end)}")
            drawn.append(
                tag("rect", title, x=x, y=y, width=wide, height=30, fill=_COLOURS[(row + at) % 4], stroke="#fff")
            )
            drawn.append(
                tag("text", _label(job, max(int(wide / 7), 2)), x=x + wide / 2, y=y + 20, text_anchor="middle")
                if wide > 14
                else None
            )
    return _svg("The schedule", 10 + 36 * len(lanes), drawn)


def _layout(vertices: Sequence[Value], edges: Table, height: float) -> dict[Value, tuple[float, float]]:
    import networkx as nx

    graph, number = nx.empty_graph(len(vertices)), {vertex: at for at, vertex in enumerate(vertices)}
    graph.add_edges_from((number[row[0]], number[row[1]]) for row in edges.records)
    if len(vertices) > 6 and nx.is_connected(graph):
        places = nx.kamada_kawai_layout(graph)
    else:
        places = nx.circular_layout(graph) if len(vertices) < 40 else nx.spring_layout(graph, seed=0)
    points = np.array([places[at] for at in range(len(vertices))])
    low, high = points.min(axis=0), points.max(axis=0)
    points = (points - (low + high) / 2) / np.maximum(high - low, 1e-3) * (_WIDTH - 140, height - 80)
    return {vertex: (_WIDTH / 2 + x, height / 2 + y) for vertex, (x, y) in zip(vertices, points.tolist())}


def _graph(givens: Values, decisions: Values) -> Markup | None:
    """Chosen vertices and edges are marked. Under an order, the arcs that go against it are red."""
    edges = _joining(givens)
    if edges is None or len(edges) > _MOST_EDGES:
        return None
    sets = [value for value in givens.values() if type(value) is Set]
    vertices = next((each for each in sets if _joining({"": edges}, each) is not None), None)
    if not vertices or len(vertices) > _MOST_VERTICES:
        return None
    chosen = {
        (item.number,) if isinstance(item, Row) else (None, item)
        for each in decisions.values()
        if isinstance(each, Set)
        for item in each
    }
    ranks, weights = (
        [dict(m.entries()) for m in _by_one_axis(each) if m.keys.axes[0] == vertices] for each in (decisions, givens)
    )
    order = {vertex: rank for each in ranks[:1] for vertex, rank in each.items() if is_rational(rank)}
    directed = "arcs" in givens or any(isinstance(each, Permutation) for each in decisions.values())
    height, radius = 340 if len(vertices) < 8 else 500, 11 if len(vertices) < 25 else 6
    places = _layout(list(vertices), edges, height)
    drawn: list[Content] = []
    for number, (u, v, *rest) in enumerate(edges.records):
        colour = _AGAINST if directed and u in order and v in order and order[u] >= order[v] else _PLAIN
        label = _label(rest[0]) if rest and len(edges) <= 30 else ""
        drawn.append(_edge(places[u], places[v], radius, _MARKED if (number,) in chosen else colour, directed, label))
    special = {item for each in sets if each is not vertices for item in each}
    kinds = list(dict.fromkeys(ranks[0].values())) if ranks else []
    for vertex, (x, y) in places.items():
        colour = _COLOURS[kinds.index(ranks[0][vertex])] if 0 < len(kinds) <= len(_COLOURS) else "#fff"
        fill, width = _MARKED if (None, vertex) in chosen else colour, 3.5 if vertex in special else 1
        caption = _label(vertex) + "".join(f" ({_label(each[vertex])})" for each in weights[:1])
        caption += "".join(f" → {_label(each[vertex])}" for each in ranks[:1])
        title = tag("title", caption)
        drawn.append(tag("circle", title, cx=x, cy=y, r=radius, fill=fill, stroke="#1c2430", stroke_width=width))
        drawn.append(_text(caption, x, y - radius - 6) if len(vertices) <= _MOST_LABELS else None)
    return _svg("The graph, with the solution marked", height, drawn)


def _edge(
    tail: Sequence[float], head: Sequence[float], radius: float, colour: str, directed: bool, label: str
) -> Content:
    start, end, width = complex(*tail), complex(*head), 1.3 if colour == _PLAIN else 3
    if abs(end - start) < 1e-6:
        x, y = start.real + radius, start.imag + radius
        return tag("circle", cx=x, cy=y, r=radius, fill="none", stroke=colour, stroke_width=width)
    along = (end - start) / abs(end - start)
    aside = 4j * along * directed  # So that opposite arcs do not hide each other.
    start, end, middle = start + aside, end + aside - along * radius, (start + end) / 2 + 3 * aside
    tip = " ".join(f"{p.real:.1f},{p.imag:.1f}" for p in (end, end - along * (11 + 4j), end - along * (11 - 4j)))
    return [
        tag("line", x1=start.real, y1=start.imag, x2=end.real, y2=end.imag, stroke=colour, stroke_width=width),
        tag("polygon", points=tip, fill=colour) if directed else None,
        _text(label, middle.real, middle.imag + 4) if label else None,
    ]
