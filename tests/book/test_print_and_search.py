"""The built book on paper and in a search, and its ways out to code and to notebooks."""

import json
import re

import pytest
from playwright.sync_api import expect

from browsing import SITE
from chapters import NOTEBOOKS, ROOT

pytestmark = pytest.mark.browser
expect.set_options(timeout=90_000)
# What the page is like while it is printed. This listener comes after the book's own.
ON_PAPER = """() => addEventListener("beforeprint", () => {
    const shown = (kind) => [...document.querySelectorAll(`article :is(${kind})`)]
        .filter((each) => each.checkVisibility({ opacityProperty: true }));
    const light = (each) => Math.min(...getComputedStyle(each).color.match(/[0-9]+/g));
    window.paper = {
        controls: shown("input, select, button, .hide > summary").length,
        lightest: Math.max(...shown("p, td, pre, pre span, svg[role=img]").map(light)),
        solutions: shown("#exercises details > p, #exercises .cell pre").length,
    };
})"""
SCREEN = """() => [document.documentElement.dataset.theme,
    [...document.querySelectorAll("details")].map((each) => each.open)]"""
MARKED = """() => [...CSS.highlights.get("found") ?? []]
    .map((mark) => mark.startContainer.data.slice(mark.startOffset, mark.endOffset))"""
DRAWN = """async () => {
    await MathJax.startup.promise;
    return [...document.querySelectorAll(".panels, .math")].map((each) => each.innerHTML);
}"""
FIRST = """(queries) => queries.map((query) => {
    history.replaceState(null, "", `?q=${query}`);
    const [page, , anchor] = Search._performSearch(...Search._parseQuery(query)).pop();
    return page + anchor;
})"""


@pytest.fixture
def page(site):
    """A blank page, in the dark theme."""
    address, browser = site
    page = browser.new_page(base_url=address, color_scheme="dark", reduced_motion="reduce")
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    assert faults == []
    page.close()


def search(page, query):
    page.keyboard.press("Control+k")
    page.keyboard.type(query)
    page.keyboard.press("Enter")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    return page.locator("ul.search > li")


def test_paper_is_light_with_open_solutions_and_no_controls(page):
    page.goto("/book/segmented.html")
    before = page.evaluate(SCREEN)
    page.evaluate(ON_PAPER)
    page.emulate_media(media="print")
    assert page.pdf(page_ranges="1").startswith(b"%PDF")
    paper = page.evaluate("paper")
    assert paper["controls"] == 0 and paper["lightest"] < 128
    folded = page.locator("#exercises details > p, #exercises .cell pre")
    assert paper["solutions"] == folded.count() > 3
    assert page.evaluate(SCREEN) == before and before[0] == "dark"


@pytest.mark.parametrize(
    "query, place, words",
    [
        ("Theorem 4.7", "segmented.html#theorem-4-7", "Theorem 4.7."),
        ("ts.simulate", "api.html#twosided.simulate", "learner"),
    ],
)
def test_a_name_is_found_first_and_leads_to_its_place(page, query, place, words):
    page.goto("/book/licences.html")
    first = search(page, query).first
    expect(first.locator(".context")).to_contain_text(words)
    first.locator("a").click()
    page.wait_for_url(f"**/{place}")
    expect(page.locator("p:has(> :target), dt:target")).to_be_in_viewport()


def test_so_is_every_result_of_the_index_and_every_name_of_the_reference(page):
    index = (ROOT / "book/paper-index.md").read_text("utf-8").replace("\N{NO-BREAK SPACE}", " ")
    results = re.findall(r"\[((?!Table)\w+ [\dX.]+)\]\(([\w-]+)\.ipynb(#[\w-]+)\)", index)
    places = {name: f"book/{chapter}{anchor}" for name, chapter, anchor in results}
    reference = (SITE / "book/api.html").read_text("utf-8")
    for name in re.findall(r'<dt [^>]*id="twosided\.([\w.]+)"', reference):
        places[f"ts.{name}"] = f"book/api#twosided.{name}"
    for anchor, name in re.findall(r'id="([\w-]+)"></span>\*\*`([\w.]+)', str(NOTEBOOKS["api"])):
        places[name] = f"book/api#{anchor}"
    assert len(places) > 150
    page.goto("/search.html")  # to type them all would take minutes
    assert dict(zip(places, page.evaluate(FIRST, list(places)))) == places


@pytest.mark.parametrize("query, marks", [("width", "width"), ("log log T", "log.*|t")])
def test_snippets_are_typeset_and_marks_harm_nothing(page, query, marks):
    page.goto("/book/segmented.html")
    unmarked = page.evaluate(DRAWN)
    results = search(page, query)
    ours = results.filter(has=page.locator("a[href='book/segmented.html']"))
    for result in results.first, ours:
        result.scroll_into_view_if_needed()
        expect(result.locator(".context")).to_be_visible()
    assert results.locator("mjx-container").count() and not results.locator("mjx-merror").count()
    assert not re.findall(r'\\[a-z(\[]|\{"|\w:\w+[;}]', page.locator("ul.search").inner_text())

    ours.locator("a").click()
    page.wait_for_url("**/segmented.html")
    assert page.evaluate(DRAWN) == unmarked
    words = page.evaluate(MARKED)
    assert words and all(re.fullmatch(marks, word, re.I) for word in words)
    page.keyboard.press("Escape")
    assert page.evaluate(MARKED) == []
    page.locator(".explore input").first.press("ArrowRight")
    assert page.evaluate(DRAWN) != unmarked


def test_a_page_of_code_on_a_dark_phone(page):
    page.set_viewport_size({"width": 380, "height": 700})
    page.goto("/book/paper-index.html")
    page.get_by_role("link", name="test_the_bound_holds").first.click()
    line = page.locator("pre > :target")
    expect(line).to_contain_text("def test_the_bound_holds(")
    expect(line).to_be_in_viewport()
    expect(line).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    expect(back := page.locator(".way-back a")).to_be_in_viewport()
    back.click()
    page.wait_for_url("**/book/paper-index.html")


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_a_download_links_to_no_file_beside_it(chapter):
    text = (SITE / f"_sources/book/{chapter}.ipynb").read_text("utf-8")
    assert len(json.loads(text)["cells"]) > 1
    assert not re.findall(r'(?:\]\(|href=\\")[\w./-]+\.(?:ipynb|md|zip|html)', text)
