"""The search, asked as a student would ask. One page answers most of the queries."""

import json
import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from search.passages import Page
from textbook.plain import formula

pytestmark = pytest.mark.site

FIRST_THREE = """async (query) => {
  const { find } = await import("./_static/search/find.js");
  const addresses = [];
  for (const { items } of (await find(query)).groups) {
    for await (const { address } of items) if (addresses.push(address) === 3) return addresses;
  }
  return addresses;
}"""
FIRST = {
    "Theorem 1": "06-complex-field.html#theorem-1",
    "thm 2": "08-finite-field.html#theorem-2",
    "proof of lemma 1": "06-complex-field.html#lemma-1",
    "Exercise 5.2": "05-zero-forcing.html#exercise-5-2-",
    "fig. 8.3": "08-finite-field.html#figure-8-3",
    "eq.(5.1)": "05-zero-forcing.html#equation-5-1",
    "(12)": "whole-paper.html#equation-12",
    "ch9": "09-comparison.html",
    "P.1": "primer.html#equation-p-1",
    "exercise p.1": "primer.html#exercise-p-1-",
    "W.2": "whole-paper.html#figure-w-2",
    "Assignment 3": "assignments.html#assignment-3",
    "Figure 2": "paper-map.html",
    "sweep": "api.html#cachelib.simulation.sweep",
    "max_min.symmetric_rate()": "api.html#cachelib.schemes.max_min.symmetric_rate",
    "zero forcing": "05-zero-forcing.html",
    "maxmin": "04-max-min.html",
    "optimized": "12-optimized.html",
    "license": "citing.html#licence",
}
ALIKE = [
    ("DoF", "degrees of freedom"),
    ("subpacketisation", "subpacketization"),
    ("neighbor", "neighbour"),
    ("canceled", "cancelled"),
    ("what is a null?", "null"),
    ("multicsat", "multicast"),
]


@pytest.fixture(scope="module")
def ask(lasting_visit):
    page = lasting_visit("search.html")
    return lambda query: [
        found.removeprefix("book/") for found in page.evaluate(FIRST_THREE, query)
    ]


@pytest.fixture(scope="module")
def catalogue(site):
    return json.loads((site / "_static/search/index/catalogue.json").read_text("utf-8"))


@pytest.mark.parametrize("query", FIRST)
def test_the_first_result(ask, query):
    assert ask(query)[0].startswith(FIRST[query])


@pytest.mark.parametrize("one, other", ALIKE)
def test_two_ways_of_asking_find_the_same_sections(ask, one, other):
    assert ask(one) == ask(other) != []
    assert not ask(one)[0].startswith("api.html")


def test_what_the_book_lacks_finds_nothing(ask):
    assert [ask(query) for query in ("xylophone", "Theorem 71", "???")] == [[], [], []]


def test_every_number_finds_itself(lasting_visit, catalogue):
    names = list(catalogue["numbered"])
    read = """async (names) => {
      const { readNumbers } = await import("./_static/search/numbers.js");
      return names.map((name) => readNumbers(name).names.join());
    }"""
    assert len(names) > 300
    assert lasting_visit("search.html").evaluate(read, names) == names


def test_no_result_is_in_tex(catalogue):
    assert [name for name, found in catalogue["numbered"].items() if "\\" in found["text"]] == []
    assert formula(r"\frac{\gamma_1}{\sqrt{2}} \le \binom{K}{t}") == "γ₁/√2 ≤ (K choose t)"


def test_no_result_gives_an_answer_away(tmp_path):
    (tmp_path / "one.html").write_text(
        '<article><section><h1>One</h1><section id="why"><h3>Exercise 1.1</h3><p>Why?</p><div>'
        '<details><summary>Solution</summary><div id="sum">Because.</div></details>'
        "</div></section></section></article>"
    )
    page = Page(tmp_path, "one")
    assert page.numbered("Exercise 1.1", "why").text == "Why?"
    assert page.numbered("Equation 1.1", "sum").text == "This is folded away under “Solution”."
    assert [section.text for section in page.take_sections()] == ["Why?"]


def test_every_way_in_leads_to_results_that_lead_back(visit):
    page = visit("book/citing.html")
    assert [file for _, file in page.answers if "search" in file.parts] == []
    for width, way_in in [(1280, ".search-button-field"), (375, ".search-button"), (1280, None)]:
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_load_state()
        page.click(way_in) if way_in else page.keyboard.press("ControlOrMeta+k")
        page.keyboard.type("licence\n")
        expect(page.locator("#search-results li mark").first).to_have_text(re.compile("licence"))
        page.locator("#search-results li a").first.click()
        expect(page).to_have_url(re.compile(r"/book/citing\.html#licence$"))
    assert page.problems() == []


def test_the_query_stays_text_and_more_results_unfold(visit):
    query = "<i>beam</i> $&"
    page = visit(f"search.html?q={quote(query)}")
    expect(page.locator("#search-status")).to_have_text(f"Results for “{query}”.")
    expect(page.locator(".bd-search-container input")).to_have_value(query)
    page.get_by_role("button", name="Show more").first.click()
    expect(page.locator("#search-results ul").first.locator("li")).to_have_count(20)
    assert page.problems() == []
