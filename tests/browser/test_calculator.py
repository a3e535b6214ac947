"""A summary's calculator."""

import re

import pytest
from playwright.sync_api import expect
from support import ROOT

import snowlib as sl

CITIES = {name: city for name, city in sl.load_book(ROOT).cities.items() if "levels" in city}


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
