"""The atlas's look-up: its numbers are the library's, and it can be used in every way that the page offers."""

import re
import warnings
from urllib.parse import unquote

import numpy as np
import pytest
from playwright.sync_api import expect
from support import ROOT

import snowlib as sl
from snowlib.atlas import place
from snowlib.atlas.neighbours import Place

PAGE = "book/atlas/atlas.html"
PERIODS = [2, 5, 10, 25, 50, 100, 500]


@pytest.fixture
def page(visit):
    return visit(PAGE)


def ask(page, text, elevation=None):
    page.get_by_label("Town, or latitude").fill(text)
    if elevation is not None:
        page.get_by_label("Elevation (m)").fill(str(elevation))
    page.get_by_role("button", name="Look up").click()
    return page.locator(".atlas-status")


def shown(page):
    cells = page.locator(".atlas-result td").all_text_contents()
    return np.array([re.findall(r"[\d.]+", cell) for cell in cells], float)


def position(page):
    return [float(part) for part in page.get_by_label("Town, or latitude").input_value().split(",")]


def agrees(page, fit):
    table = fit.durations(PERIODS).sort_values("period", kind="stable")
    np.testing.assert_allclose(shown(page), table[["estimate", "lower", "upper"]], atol=0.06, rtol=0.001)


def atlas_at(*where, **options):
    with warnings.catch_warnings(action="ignore", category=sl.DoubtfulFitWarning):
        return sl.atlas_at(*where, **options)


def test_the_table_is_the_librarys(page):
    for where in [(42.9, -78.7, 200), (39.25, -106.29, 3100), (39.32, -120.37, 2100), (33.75, -84.39, 300)]:
        expect(ask(page, f"{where[0]}, {where[1]}", where[2])).to_contain_text(f"at {where[2]:,} m")
        agrees(page, atlas_at(*where))


def test_a_town_brings_its_elevation_and_the_download_says_what_was_asked(page):
    expect(ask(page, "leadville colorado")).to_contain_text(re.compile(r"Leadville, CO, at 3,\d{3} m"))
    page.get_by_label("Unit").select_option("cm")
    rows = unquote(page.locator(".atlas-result a").get_attribute("href")).splitlines()
    assert len(rows) == 1 + 4 * len(PERIODS)
    agrees(page, atlas_at(*map(float, rows[1].split(",")[:3]), unit="cm"))


def test_a_town_is_found_as_people_write_it_and_namesakes_are_offered(page):
    for text, town in {"saint louis": "St. Louis, MO", "New York": "New York City, NY"}.items():
        expect(ask(page, text).locator("strong")).to_have_text(town)
    ask(page, "Portland").get_by_role("button", name="Portland, ME").click()
    expect(page.locator(".atlas-status strong")).to_have_text("Portland, ME")


def test_a_refusal_says_why_and_leaves_no_table(page):
    for text, elevation, reason in [
        ("43.65, -79.38", None, "outside the contiguous United States"),
        ("42.9, 78.7", None, "west is negative"),
        ("Anchorage, AK", None, "No town"),
        ("", None, "Type a town"),
        ("Denver", 5280, "number of metres"),
    ]:
        expect(ask(page, text, elevation)).to_contain_text(reason)
        assert page.locator(".atlas-result table").count() == 0


def test_a_doubtful_elevation_is_flagged(page):
    expect(ask(page, "44.27, -71.3", 1900)).to_contain_text("extrapolates")
    expect(ask(page, "39.25, -106.29")).to_contain_text("The elevation of Leadville, CO, nearby, is assumed")


def test_a_click_and_the_arrow_keys_move_the_place(page):
    picture = page.locator(".atlas-map")
    box = picture.bounding_box()
    picture.click(position={"x": box["width"] * 8.5 / 58.5, "y": box["height"] * 0.8 * 10 / 25.5})
    latitude, longitude = position(page)
    assert (latitude, longitude) == pytest.approx((39.5, -116.5), abs=0.3)
    expect(page.locator(".atlas-status")).to_contain_text("nearest stations is assumed")
    agrees(page, place.answer(sl.load_atlas(), Place(latitude, longitude, np.nan), "in", "snowfall", None))
    picture.press("ArrowRight")
    picture.press("Shift+ArrowUp")
    assert position(page) == pytest.approx([latitude + 0.1, longitude + 0.5])
    assert page.url.endswith(PAGE)


def test_it_works_from_a_file_and_fits_a_phone(site):
    page = site[1].new_page()
    page.goto((ROOT / "_build/html" / PAGE).as_uri())
    page.get_by_label("Town, or latitude").fill("Duluth")
    page.keyboard.press("Enter")
    expect(page.locator(".atlas-status strong")).to_have_text("Duluth, MN")
    assert page.locator(".atlas-result .snow-scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert len(page.locator(".snow-atlas").get_attribute("data-grid")) < 1_500_000
    page.close()
