"""Results as one self-contained HTML page, or as a fragment for a notebook."""

from collections.abc import Sequence

from ...compiler.runtime.numbers import is_rational
from .markup import Content, Markup, tag
from .plots import picture
from .records import FINE, WRONG, Finding, Result, Solution
from .summary import amount, details, example_of, grounds, headline

_STYLE = Markup("""
.approxspec{font:15px/1.5 system-ui,sans-serif;color:#1c2430;background:#fff;border:1px solid #d8dee6;
border-radius:8px;padding:16px 20px;margin:0 auto 16px;max-width:980px;overflow-wrap:anywhere}
.approxspec h2{font:600 14px ui-monospace,monospace;margin:0;color:#4a5668}
.approxspec .answer{font-size:21px;font-weight:600;margin:4px 0 12px;color:#8a5a00}
.approxspec .fine{color:#14683a}.approxspec .wrong{color:#b3261e}
.approxspec dl{display:grid;grid-template-columns:6.5em minmax(0,1fr);gap:3px 12px;margin:12px 0}
.approxspec dt{color:#5b6779;float:none;width:auto}
.approxspec dd{margin:0;white-space:pre-wrap;font:13px/1.7 ui-monospace,monospace;float:none;width:auto}
.approxspec .pictures{display:flex;flex-wrap:wrap;gap:16px}
.approxspec .pictures svg{font-size:18px}
.approxspec figure{flex:1 1 300px;margin:0;min-width:0}
.approxspec figcaption{font-weight:600}
.approxspec svg{width:100%;height:auto;max-height:520px;font:13px system-ui,sans-serif;fill:#1c2430}
.approxspec pre{background:#f4f6f9;padding:12px;border-radius:6px;overflow-x:auto;font-size:13px}
.approxspec .proof{font:13px/1.7 ui-monospace,monospace;list-style:none;padding:0}
.approxspec .proof>li{border-top:1px solid #e6eaf0;padding:6px 0}
.approxspec .proof span,.approxspec .proof ul{color:#5b6779}
.approxspec summary{cursor:pointer;color:#5b6779}
""")


def _value_against_bound(result: Solution) -> Content:
    if result.value is None or result.bound is None or not is_rational(result.value):
        return None
    pairs = [("value", result.value, "#2563c9"), ("certified bound", result.bound, "#9aa7b8")]
    scale = max(result.value, -result.value, result.bound, -result.bound) or 1
    bars = []
    for at, (name, value, colour) in enumerate(pairs):
        y, width = 26 * at, float(max(value, -value) * 620 / scale)
        bars.append(tag("text", name, x=0, y=y + 16))
        bars.append(tag("rect", x=105, y=y + 2, width=width, height=20, rx=3, fill=colour))
        bars.append(tag("text", amount(value), x=113 + width, y=y + 16))
    return tag("svg", bars, viewBox="0 0 940 54", role="img", aria_label="The value against its certified bound")


def _figures(result: Result) -> Content:
    if isinstance(result, Solution):
        drawn = result._decisions and picture(result._givens, result._decisions)
        return [_value_against_bound(result), tag("figure", drawn) if drawn else None]
    if (example := example_of(result)) is None:
        return None
    found, figures = example._found, []
    for title, word, decisions in (
        ("The algorithm's solution", "ALG", found.solution),
        ("An optimal one", "OPT", found.optimal),
    ):
        if decisions and (drawn := picture(found.data, decisions, found.optimal if word == "ALG" else found.solution)):
            value = f": {word} = {amount(found.values[word])}" if word in found.values else ""
            figures.append(tag("figure", tag("figcaption", title + value), drawn))
    return tag("div", figures, class_="pictures")


def _proof(result: Result) -> Content:
    """The proved conditions. The others stand among the result's lines."""
    steps = [step for step in result.proof if step.proved] if isinstance(result, Finding) else []
    parts = []
    for title, routine in (("What is proved, and from what", False), ("That no step fails", True)):
        items = [
            tag(
                "li",
                tag("span", f"{step.file}:{step.line} "),
                step.claim,
                tag("ul", [tag("li", line) for line in grounds(step)]),
            )
            for step in steps
            if step.routine == routine
        ]
        if items:
            is_open = "" if result.ok and not routine else None
            parts.append(tag("details", tag("summary", title), tag("ol", items, class_="proof"), open=is_open))
    return parts


def _section(result: Result, unfolded: bool) -> Markup:
    tone = {FINE: "fine", WRONG: "wrong"}.get(result.exit_code, "")
    lines = [*details(result, 200 if unfolded else 30), *([("error", result.error)] if result.error else [])]
    example = example_of(result)
    sources = [
        ("The problem", result._source, unfolded),
        ("A file that replays it", example.spec if example else "", False),
    ]
    return tag(
        "section",
        tag("h2", result.statement),
        tag("p", headline(result), class_=f"answer {tone}"),
        _figures(result),
        tag("dl", [[tag("dt", name), tag("dd", text)] for name, text in lines]),
        _proof(result),
        [
            tag("details", tag("summary", title), tag("pre", text.expandtabs(2)), open="" if is_open else None)
            for title, text, is_open in sources
            if text
        ],
        class_="approxspec",
    )


def fragment(result: Result) -> str:
    return tag("style", _STYLE) + _section(result, False)


def page(results: Sequence[Result]) -> str:
    sources = [result._source for result in results]
    head = [
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">'),
        Markup(
            """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
        ),
        tag("title", results[0].statement if len(results) == 1 else "approxspec report"),
        tag("style", Markup("body{background:#eef1f5;margin:0;padding:20px 10px}"), _STYLE),
    ]
    body = [_section(result, sources.index(result._source) == at) for at, result in enumerate(results)]
    return "<!doctype html>\n" + tag("html", tag("head", head), tag("body", body), lang="en") + "\n"
