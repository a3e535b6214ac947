"""A summary's calculator."""

import json
import re

import pytest
from playwright.sync_api import expect
from support import ROOT

import snowlib as sl

CITIES = {name: city for name, city in sl.load_book(ROOT).cities.items() if "levels" in city}
ODD_INPUTS = [
    ("amount", "", "above zero"),
    ("amount", "-1", "above zero"),
    ("amount", "0.001", "Nearly every winter"),
    ("amount", "2", "Nearly every winter"),
    ("amount", "1e300", "rarer than once in 1,000 years"),
    ("period", "1", "more than 1 year"),
    ("period", "-5", "more than 1 year"),
    ("period", "1.01", "Nearly every winter"),
    ("period", "1e6", "Even the 1,000-year"),
]


def ask(page, field, value):
    page.fill(f"input[name={field}]", str(value))
    return page.locator(".snow-calculator output").text_content()


def numbers(text):
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text.replace(",", ""))]


@pytest.mark.parametrize("name", CITIES)
def test_the_calculator_agrees_with_the_library_both_ways(visit, name):
    page, level = visit(f"book/{name}/summary.html"), CITIES[name]["levels"][-1]
    period, estimate, _, lower, upper, years, chance = numbers(ask(page, "period", level["period"]))
    assert [estimate, lower, upper] == pytest.approx([level[key] for key in ("estimate", "lower", "upper")], abs=0.06)
    assert 0.8 < chance / 100 / (1 - (1 - 1 / period) ** years) <= 1  # all the winters share one unknown law
    assert numbers(ask(page, "amount", level["estimate"]))[1] == pytest.approx(period, rel=0.02)
    assert numbers(ask(page, "amount", level["upper"]))[3] == pytest.approx(period, rel=0.02)


def test_any_input_gets_a_sensible_answer(visit):
    page = visit("book/example/summary.html")
    for field, value, words in ODD_INPUTS:
        assert words in ask(page, field, value)
    for amount in range(1, 200, 3):
        assert not re.search("NaN|Infinity|undefined|under 1.1", ask(page, "amount", amount))


def test_a_stored_page_with_no_noun_or_chances_still_works(visit):
    page = visit("book/example/summary.html")
    grid = {"unit": "in", "periods": [1.1, 10, 1000], "noLimit": 50}
    grid["stations"] = [{"estimate": [0, 0, 30], "lower": [0, 0, 20], "upper": [0, 1, 9000]}]
    older = f"<form class='snow-calculator' data-grid='{json.dumps(grid)}'><select name='station'><option>A</select>"
    page.set_content(f"{older}<input name='amount' type='number'><input name='period' type='number'><output></output>")
    page.add_script_tag(path=ROOT / "book/_static/calculator.js")
    page.evaluate("document.dispatchEvent(new Event('DOMContentLoaded'))")
    expect(page.locator("output")).to_contain_text("next to nothing")
    assert ask(page, "period", 1000) == "The 1,000-year storm is 30.0 in (95% interval: 20.0 to no limit)."
