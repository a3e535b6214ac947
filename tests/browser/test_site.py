"""Every page of the built site."""

import json
import re
from functools import cache
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import expect
from support import ROOT

SITE = ROOT / "_build" / "html"
PAGES = sorted(path.relative_to(SITE).as_posix() for path in (SITE / "book").rglob("*.html"))
PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container, dl.py").forEach(node => node.remove());
    return copy.textContent;
}"""


@cache
def anchors(path):
    return set(re.findall(r'id="([^"]+)"', path.read_text("utf-8")))


@pytest.mark.parametrize("path", PAGES or ["index.html"])
def test_a_page_is_whole(visit, site, path):
    page = visit(path)
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)
    assert page.locator("mjx-merror, .stderr, .traceback, article img:not([alt])").count() == 0
    assert not re.search(
        r"\bnan\b|\binf\b|\\[a-z]+\{|\$\$|\{cite|\{glue|\{term", page.locator("article.bd-article").evaluate(PROSE)
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator(".snow-scroll").count() == page.locator("a[download][href^='data:text/csv']").count()
    for link in page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)"):
        if link.startswith(site[0]):
            target, anchor = SITE / unquote(urlparse(link).path[1:]), unquote(urlparse(link).fragment)
            assert target.is_file(), link
            assert not anchor or anchor in anchors(target), link
    if (notebook := (ROOT / path).with_suffix(".ipynb")).is_file():
        check_code(page, notebook.read_bytes())


def check_code(page, stored):
    """The code on a page, and its download, are the notebook that the tests run."""
    code = ["".join(cell["source"]).strip() for cell in json.loads(stored)["cells"] if cell["cell_type"] == "code"]
    assert [text.strip() for text in page.locator("div.cell_input pre").all_text_contents()] == code
    link = page.locator("a.btn-download-source-button").evaluate("link => link.href")
    assert page.request.get(link).body() == stored


def test_the_front_page_is_reached_and_formulas_are_typeset(visit):
    expect(visit("index.html").locator("article h1")).to_contain_text("How extreme")
    expect(visit("book/methods/block_maxima.html").locator("mjx-container").first).to_be_visible()


def test_search_finds_a_chapter(visit):
    expect(
        visit("search.html?q=madogram").locator("#search-results a", has_text="Extremes over a region").first
    ).to_be_visible()
