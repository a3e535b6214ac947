"""The built site in Chromium, served on loopback. `make browser-test` runs this."""

import re
import shutil
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT, running

from snowlib.builder import findings
from snowlib.report.project import Project

SITE = ROOT / "_build" / "html"
PAGES = sorted(path.relative_to(SITE).as_posix() for path in (SITE / "book").rglob("*.html"))
CITIES = {name: city for name, city in findings.gather(Project(ROOT)).items() if "levels" in city}
PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container, dl.py").forEach(node => node.remove());
    return copy.textContent;
}"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    assert PAGES, "Build the book first, with `make book`."
    with running(partial(Quiet, directory=SITE)) as url, sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        yield url, playwright.chromium.launch(executable_path=path).new_context(viewport={"width": 390, "height": 800})


@pytest.fixture
def visit(site):
    """Opens a page, and afterwards fails on any error, failed request or request to another host."""
    url, context = site
    page, problems = context.new_page(), []
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("response", lambda response: response.status >= 400 and problems.append(response.url))
    page.route(
        lambda address: not address.startswith(url), lambda route: problems.append(route.request.url) or route.abort()
    )
    yield lambda path: page.goto(f"{url}/{path}") and page
    page.close()
    assert problems == []


@cache
def anchors(path):
    return set(re.findall(r'id="([^"]+)"', path.read_text("utf-8")))


@pytest.mark.parametrize("path", PAGES or ["index.html"])
def test_a_page_is_whole(visit, site, path):
    page = visit(path)
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)
    assert page.locator("mjx-merror, .stderr, .traceback, article .text_plain, article img:not([alt])").count() == 0
    assert not re.search(r"\bnan\b|\binf\b|\\[a-z]+\{|\$\$|\{cite", page.locator("article.bd-article").evaluate(PROSE))
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator(".snow-scroll").count() == page.locator("a[download][href^='data:text/csv']").count()
    for link in page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)"):
        if link.startswith(site[0]):
            target, anchor = SITE / unquote(urlparse(link).path[1:]), unquote(urlparse(link).fragment)
            assert target.is_file(), link
            assert not anchor or anchor in anchors(target), link


def test_the_front_page_is_reached_and_formulas_are_typeset(visit):
    expect(visit("index.html").locator("article h1")).to_contain_text("How extreme")
    expect(visit("book/methods/block_maxima.html").locator("mjx-container").first).to_be_visible()


def test_search_finds_a_chapter(visit):
    expect(
        visit("search.html?q=madogram").locator("#search-results a", has_text="Extremes over a region").first
    ).to_be_visible()


@pytest.mark.parametrize("name", CITIES)
def test_the_calculator_agrees_with_the_library_both_ways(visit, name):
    page, level = visit(f"book/{name}/summary.html"), CITIES[name]["levels"][-1]
    answer = page.locator(".snow-calculator output")

    def ask(field, value):
        page.fill(f"input[name={field}]", str(value))
        return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", answer.text_content().replace(",", ""))]

    period, estimate, _, lower, upper = ask("period", level["period"])
    assert [estimate, lower, upper] == pytest.approx([level[key] for key in ("estimate", "lower", "upper")], abs=0.06)
    assert ask("amount", level["estimate"])[1] == pytest.approx(period, rel=0.02)
    assert ask("amount", level["upper"])[3] == pytest.approx(period, rel=0.02)
    ask("amount", -1)
    expect(answer).to_contain_text("above zero")
