"""A short round of the page in Firefox. It and geckodriver are taken from the PATH."""

import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

import twosided as ts
from browsing import served

pytestmark = pytest.mark.browser


@pytest.fixture
def firefox(monkeypatch):
    for setting in "SE_OFFLINE", "SE_AVOID_STATS":
        monkeypatch.setenv(setting, "true")
    options, driver = webdriver.FirefoxOptions(), shutil.which("geckodriver")
    options.add_argument("-headless")
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program and driver, "this test needs Firefox and geckodriver on the PATH"
    options.binary_location = program
    with served() as address, webdriver.Firefox(options, webdriver.FirefoxService(driver)) as page:
        page.set_window_size(1300, 900)
        page.get(f"{address}/book/segmented.html")
        yield page


def test_typing_undoing_playing_and_running(firefox):
    def find(activity, part):
        return firefox.find_element("css selector", f"[data-activity={activity}] {part}")

    def press(*keys, holding=None):
        hands = ActionChains(firefox, duration=0)
        hands = hands.key_down(holding) if holding else hands
        hands = hands.send_keys(*keys)
        (hands.key_up(holding) if holding else hands).perform()

    def see(activity, part, words):
        wait = WebDriverWait(firefox, 90, 0.1)
        wait.until(lambda _: words in find(activity, part).get_property("textContent"), words)

    def see_regret(costs, T):
        run = ts.simulate(ts.BalancedSegmentedPricing, ts.Market(costs, [0.9, 0.7, 0.3]), T)
        see("market", ".score", f"regret is {float(run.regret):.4g},")

    slider = firefox.find_element("css selector", ".explore input")
    before = slider.get_property("value")
    slider.send_keys(Keys.ARROW_RIGHT)
    assert slider.get_property("value") != before

    find("market", "[name=S1]").send_keys(Keys.END, "5")
    press(Keys.TAB, Keys.TAB, "0,2", Keys.ENTER)
    see_regret([0.15, 0.2, 0.3, 0.8], 1000)
    find("market", "[name=undo]").send_keys(Keys.ENTER)
    see_regret([0.15, 0.3, 0.3, 0.8], 1000)
    firefox.refresh()
    see_regret([0.15, 0.3, 0.3, 0.8], 1000)

    find("game", "summary").send_keys(Keys.ENTER)
    press(Keys.TAB, "0.75", Keys.ENTER)
    see("game", ".score", "Round 2 of 1,000")
    find("game", "[name=keep]").send_keys(Keys.ENTER)
    see("game", ".score", "Your regret is")

    find("code", "summary").send_keys(Keys.ENTER)
    see("code", ".cm-content", "from fractions")
    press(Keys.TAB, Keys.TAB)
    press("a", holding=Keys.CONTROL)
    press("6 * 7")
    for key in "axvv":  # cut it, and paste it twice
        press(key, holding=Keys.CONTROL)
    press(Keys.ENTER, holding=Keys.CONTROL)
    see("code", ".output", str(6 * 76 * 7))
