"""The HTML report: as markup, and in a real browser."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

import approxspec

HOSTILE = '</text><script>document.title = "owned"</script><img src=x onerror=alert(1)>'
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
ROAD = """problem Road { given n: int  given trips: table(first: 1..n, last: 1..n, budget: real)
  find toll[1..n]: real in 0..9  let fare(t) = sum(toll[s] for s in t.first..t.last)
  maximize sum(fare(t) for t in trips if fare(t) <= t.budget) }"""
SHOP = """problem Shop { given Jobs: set  given size[Jobs]: real  find machine[Jobs]: 1..2
  minimize max(sum(size[j] for j in Jobs if machine[j] == i) for i in 1..2) }
algorithm alternate for Shop { assign machine[j in Jobs] = j mod 2 + 1  guarantee ALG == OPT }
family f: Shop { Jobs = 1..3  any size[Jobs] in 1..2 }
verify alternate on f"""


def elements(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda name, attributes: found.append((name, dict(attributes)))
    parser.feed(page)
    return found


def pictures(page):
    return [attributes["aria-label"] for name, attributes in elements(page) if name == "svg"]


@pytest.fixture(scope="module")
def hostile_page():
    return approxspec.load("VertexCover").solve([(HOSTILE, "a"), (HOSTILE, '" onload="x')]).to_html()


def test_labels_are_escaped_and_nothing_is_fetched(hostile_page):
    found = elements(hostile_page)
    assert not {"script", "img", "link"} & {name for name, _ in found}
    assert not {"src", "href", "onload", "onerror"} & {key for _, attributes in found for key in attributes}
    assert pictures(hostile_page) == ["The value against its certified bound", "The graph, with the solution marked"]


def test_the_picture_follows_the_shape_of_the_problem():
    assert "Tolls" in pictures(approxspec.loads(ROAD).solve({"n": 2, "trips": [(1, 2, 3), (2, 2, 1)]}).to_html())[-1]
    (refuted,) = approxspec.loads(SHOP).verify()
    assert pictures(refuted.to_html()) == ["The schedule"] * 2 and "An optimal one" in refuted.to_html()


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_a_browser_shows_labels_as_text(tmp_path, hostile_page):
    (tmp_path / "report.html").write_text(hostile_page, encoding="utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom" + " --no-sandbox" * (os.geteuid() == 0)
    words = [BROWSER, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "report.html").as_uri()]
    shown = subprocess.run(words, capture_output=True, text=True, timeout=120, check=True).stdout
    assert "<title>solve VertexCover</title>" in shown and "&lt;script&gt;" in shown
    assert [name for name, _ in elements(shown)].count("circle") == 3
