import pytest

from browsing import chromium, served

SCREENS = {
    "desktop": {"viewport": {"width": 1300, "height": 900}},
    "phone": {"viewport": {"width": 380, "height": 700}, "has_touch": True, "is_mobile": True},
}


@pytest.fixture(scope="module")
def site():
    with served() as address, chromium() as browser:
        yield address, browser


@pytest.fixture
def page(site, request):
    """A chapter that may ask for nothing but the site. It is on a desktop, unless one says."""
    address, browser = site
    screen = SCREENS[getattr(request, "param", "desktop")]
    context = browser.new_context(**screen, reduced_motion="reduce")  # so that it scrolls at once
    page, faults = context.new_page(), []
    page.requested = []
    context.on("request", lambda request: page.requested.append(request.url))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    page.goto(f"{address}/book/segmented.html")
    yield page
    assert faults == []
    assert all(url.startswith((address, "data:", "file:")) for url in page.requested)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    context.close()
