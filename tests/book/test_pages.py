"""The built book, in a browser."""

import re
from pathlib import Path

import pytest

from browsing import SITE, chromium
from chapters import ROOT

pytestmark = pytest.mark.browser
PAGES = re.findall(r"book/([\w-]+)", (ROOT / "_toc.yml").read_text())
WITHOUT_SLIDERS = {"which-rule", "corrections", "paper-index", "api", "benchmarks"}
WITHOUT_SLIDERS |= {"bibliography", "licences"}
NAME = "input => input.parentNode.firstChild.textContent"
CUT_OFF = """article => [...article.querySelectorAll(".cell_input pre")]
    .filter((code) => code.scrollWidth > code.clientWidth + 1).map((code) => code.textContent)"""
# What is visible of each picture, and its description.
PICTURES = """box => [...box.querySelectorAll("svg[role=img]")]
    .filter((picture) => picture.checkVisibility())
    .map((picture) => [picture.innerHTML, picture.getAttribute("aria-label")])"""
# How much of its column a figure's pictures span.
SPAN = """box => {
    const edges = [...box.querySelectorAll("svg[role=img]")]
        .filter((picture) => picture.checkVisibility()).map((p) => p.getBoundingClientRect());
    const width = Math.max(...edges.map((e) => e.right)) - Math.min(...edges.map((e) => e.left));
    return width / box.closest("article").clientWidth;
}"""
TOO_WIDE = """article => {
    article.querySelectorAll("details:not(.hide, .live)").forEach((each) => (each.open = true));
    return [...article.querySelectorAll("mjx-container[display]")]
        .filter((each) => each.firstChild.getBoundingClientRect().width > each.clientWidth + 1)
        .map((each) => each.textContent);
}"""
PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("mjx-container, pre, code, script").forEach((node) => node.remove());
    return copy.textContent;
}"""
# Table cells and slider labels whose text is about as bright as what lies behind it.
FAINT = """article => {
    const channels = (colour) => colour.match(/[0-9.]+/g).map(Number);
    const light = (colour) => channels(colour).slice(0, 3).reduce((a, b) => a + b) / 3;
    const behind = (node) => {
        const colour = getComputedStyle(node).backgroundColor;
        return channels(colour)[3] === 0 ? behind(node.parentElement) : colour;
    };
    return [...article.querySelectorAll("th, td, output, .legend, svg[role=img]")]
        .filter((node) => Math.abs(light(getComputedStyle(node).color) - light(behind(node))) < 100)
        .map((node) => node.textContent);
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.mark.parametrize("name", PAGES)
def test_page(browser, name):
    path, faults = SITE / f"book/{name}.html", []
    assert path.stat().st_size < 3_000_000
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.route(re.compile("^(?!file:|data:)"), lambda r: (faults.append(r.request.url), r.abort()))
    page.goto(path.as_uri())

    article = page.locator("article.bd-article")
    if article.locator(".math").count():
        page.evaluate("MathJax.startup.promise")
    assert article.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert not re.findall(r"\$|\\[a-z(\[]", article.evaluate(PROSE))
    links = article.locator(
        "a[href]:not([href^='https://arxiv.org/'], [href^='https://github.com/'])"
    )
    for link, anchor in links.evaluate_all("links => links.map((a) => [a.pathname, a.hash])"):
        assert not link.endswith(".ipynb") and Path(link).exists()
        assert not anchor or f'id="{anchor[1:]}"' in Path(link).read_text("utf-8"), anchor

    assert bool(article.locator("input[type=range]").count()) == (name not in WITHOUT_SLIDERS)
    for box in article.locator(".explore").all():
        assert min(len(alt) for _, alt in box.evaluate(PICTURES)) > 30
        assert box.evaluate(SPAN) > 0.55
        for slider in box.locator("input").all():
            start, seen = slider.input_value(), []
            slider.press("Home")
            for _ in range(int(slider.get_attribute("max")) + 1):
                seen.append(tuple(src for src, _ in box.evaluate(PICTURES)))
                slider.press("ArrowRight")
            assert len(set(seen)) == len(seen) > 1, "a slider left the picture unchanged"
            slider.fill(start)
            if slider.evaluate(NAME) in ("T", "n"):
                assert len(seen) >= 5
            assert slider.evaluate(NAME) != "round" or start == "0"
    assert article.evaluate(CUT_OFF) == []

    assert name != "paper-index" or article.locator("a.name").count() > 60
    if name == "api":  # it promises to keep what it shows, so it shows only what it lists
        entries = article.locator("dt[id]").evaluate_all("all => all.map((dt) => '#' + dt.id)")
        listed = article.locator("table a").evaluate_all("all => all.map((a) => a.hash)")
        assert entries and set(entries) - set(listed) == set()
    for theme in "dark", "light":
        page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        assert article.evaluate(FAINT) == []
    page.set_viewport_size({"width": 380, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 380", timeout=3000)
    assert article.evaluate(TOO_WIDE) == []
    assert faults == []
    page.close()
