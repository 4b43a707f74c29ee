import json
import os
import subprocess
import sys
from decimal import Decimal
from itertools import combinations_with_replacement as multisets
from itertools import product
from random import Random
from statistics import mean

import pandas as pd
import pytest

import twosided as ts
from chapters import ROOT
from twosided.platforms import files
from twosided.platforms.driver import RULES
from twosided.teach.shop import DAYS, Shop

SAVED = ROOT / "tests/cases/platform-1.json"
each_rule = pytest.mark.parametrize("rule", RULES.values(), ids=RULES)


def answers(prices, types):
    return {
        name: price >= types[name] if name[0] == "s" else price <= types[name]
        for name, price in prices.items()
        if price is not None
    }


def final_loss(rule, costs, values, top):
    sides = [
        {f"{s}{i}": t for i, t in enumerate(side)}
        for s, side in zip("sb", (costs, values), strict=True)
    ]
    platform = ts.Platform(rule, *map(list, sides), (0, top), 1)
    for _ in range(top * len(costs + values)):  # each question removes a tick from somebody
        if platform.waiting:
            prices = platform.propose()
            platform.observe(prices, answers(prices, sides[0] | sides[1]))
        else:
            break
    assert not platform.waiting
    market, prices = ts.Market(costs, values, (0, top)), platform.propose()
    offer = ts.Offer(*([prices[name] for name in side] for side in sides))
    return getattr(market, f"optimal_{rule.objective}") - market.gain(offer, rule.objective)


def test_every_built_in_rule_can_be_driven():
    exported = [getattr(ts, name) for name in ts.__all__]
    rules = {each for each in exported if isinstance(each, type) and issubclass(each, ts.Learner)}
    assert rules - {ts.Learner} == {*RULES.values(), ts.NudgedClearing, ts.Tatonnement}


@each_rule
def test_all_but_bisection_end_with_no_loss(rule):
    rng, markets = Random(0), []
    for m, n in (1, 1), (1, 2), (2, 1), (2, 2), (3, 3), (1, 6), (7, 5):
        if rule.fits(m, n):
            if m + n < 5:
                markets += [
                    (*sides, 3) for sides in product(*(multisets(range(4), k) for k in (m, n)))
                ]
            for top in [1, 7, 100, 10_000] * 4:
                near = rng.randint(0, top - 1)
                pool = [0, top, near, near, near + 1, rng.randint(0, top)]
                markets.append((*(tuple(rng.choices(pool, k=k)) for k in (m, n)), top))
    assert any(final_loss(rule, *market) for market in markets) == (rule is ts.Bisection)


@each_rule
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:newcomers and changed answers")
def test_mishaps_in_any_order(rule, seed, tmp_path):
    rng, tick, path = Random(seed), Decimal("0.25"), tmp_path / "platform.json"
    platform, types, past, moving = ts.Platform(rule, [], [], (-5, 20), tick), {}, [], seed == 3
    for step in range(150):
        event, name = rng.random(), rng.choice([*types] or [None])
        if event < 0.08 or step < 6:
            new, before = rng.choice("sb") + str(step), platform.propose()
            try:
                platform.join(new, "seller" if new[0] == "s" else "buyer")
                types[new] = rng.randint(-20, 80) * tick
            except ValueError:
                assert not rule.fits(3, 3) and platform.propose() == before
        elif event < 0.11 and name:
            platform.leave(name)
            del types[name]
        elif event < 0.14 and name:
            platform.forget(name)
        elif event < 0.2 and name and moving:
            types[name] = rng.randint(-20, 80) * tick
        elif event < 0.3:
            platform.save(path)
            before, platform = platform.propose(), ts.Platform.load(path)
            assert platform.propose() == before

        past.append(prices := platform.propose())
        paid, asked = ([p for n, p in prices.items() if n[0] == s and p is not None] for s in "sb")
        assert set(prices) == set(types) and max(paid, default=-5) <= min(asked, default=20)
        assert all(type(p) is Decimal and p % tick == 0 and -5 <= p <= 20 for p in paid + asked)
        for posted in prices, rng.choice(past):  # today's answers, then late or repeated ones
            heard = answers(
                {n: p for n, p in posted.items() if n in types and rng.random() < 0.8}, types
            )
            known = {n: platform.known(n) for n in types}
            reported = platform.observe(posted, heard)
            assert moving or not reported
            for n, (low, high) in known.items():
                now = platform.known(n)
                assert n in reported or low <= now[0] <= now[1] <= high
                assert (moving and n not in reported) or now[0] <= types[n] <= now[1]


@pytest.mark.parametrize(
    ("rule", "most"), [(ts.RationedSearch, 0.01), (ts.ScaledProfitSearch, 0.03)]
)
def test_a_year_with_missing_answers(rule, most):
    shops = [Shop(rule, 50, seed) for seed in range(4)]
    for shop, _ in product(shops, range(DAYS)):
        shop.day(missing=0.01)
    assert mean(shop.share_lost for shop in shops) < most
    assert not any(shop.lost[-1] or shop.reported for shop in shops)


@pytest.fixture
def platform():
    platform = ts.Platform(ts.AnchoredBisection, ["s1"], ["b1", 2], (0, 100), "0.50")
    platform.observe(platform.propose(), {"s1": True, "b1": 1.0, 2: None})
    return platform


def test_a_contradiction_is_reported_and_the_rest_is_kept(platform):
    assert platform.waiting == (2,) and str(platform.propose()[2]) == "50.00"
    assert platform.observe({"b1": "20", 2: 30.5}, {"b1": False, 2: True}) == ["b1"]
    assert list(map(platform.known, ["s1", "b1", 2])) == [(0, 50), (0, 19.5), (30.5, 100)]
    assert platform.observe({"s1": 100}, {"s1": False}) == ["s1"]
    assert platform.known("s1") == (100, 100)


def made(rule=ts.Bisection, sellers="a", buyers="b", price_range=(0, 1), tick="0.1"):
    return ts.Platform(rule, list(sellers), list(buyers), price_range, tick)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.observe({2: 50}, {2: True, "x": True}), "no trader has the name 'x'"),
        (lambda p: p.observe({2: 50, "b1": None}, {2: True, "b1": False}), "made no offer"),
        (lambda p: p.observe({2: 50}, {2: True, "b1": True}), "made no offer"),
        (lambda p: p.observe({2: 50.1}, {2: True}), "whole ticks of 0.50 from 0.00 to 100.00"),
        (lambda p: p.observe({2: 50, "b1": 60}, {2: True, "b1": "no"}), "True or False"),
        (lambda p: p.observe({2: 50}, [True]), "answers must be a dict"),
        (lambda p: p.join("b1", "seller"), "given twice"),
        (lambda p: p.join("s2", "seller"), "needs one seller or one buyer, so 's2' cannot join"),
        (lambda p: p.join("b3", "both"), "side must be one of"),
        (lambda p: p.join(("b", 3), "buyer"), "text or a whole number"),
        (lambda p: p.leave([]), "no trader"),
        (lambda p: p.forget("2"), "no trader"),
        (lambda p: made(buyers="ba"), "given twice"),
        (lambda p: made(tick="0.3"), "price_range must be whole ticks of 0.3"),
        (lambda p: made(tick="1/3"), "positive decimal"),
        (lambda p: made(tick=0), "positive decimal"),
        (lambda p: made(tick="1e-20"), "the number of ticks"),
        (lambda p: made(ts.SteinerGFT), "rule must be one of"),
    ],
)
def test_an_error_changes_nothing(platform, call, message, tmp_path):
    platform.save(tmp_path / "before")
    prices = platform.propose()
    with pytest.raises((TypeError, ValueError), match=message):
        call(platform)
    platform.save(tmp_path / "after")
    assert (tmp_path / "before").read_text() == (tmp_path / "after").read_text()
    assert platform.propose() == prices


def test_a_file_of_version_1_opens_whole():
    platform = ts.Platform.load(SAVED)
    assert (platform.sellers, platform.buyers) == (("Zoë", 7), ("7", "<b>"))
    known = [tuple(map(str, platform.known(name))) for name in platform.sellers + platform.buyers]
    assert known == [
        ("-10.00", "45.00"),
        ("45.05", "100.00"),
        ("45.00", "100.00"),
        ("-10.00", "100.00"),
    ]
    assert repr(platform) == "<Platform: RationedSearch, 2 by 2, tick 0.05>"
    assert platform.propose() == {"Zoë": 72.5, 7: 72.5, "7": 72.5, "<b>": None}


def test_a_new_process_posts_the_same_prices(tmp_path):
    shop, path = Shop(ts.FictitiousMarketSearch, 20), tmp_path / "platform.json"
    for _ in range(15):
        shop.day(missing=0.05)
    shop.platform.save(path)
    code = "import sys, twosided; print(twosided.Platform.load(sys.argv[1]).propose())"
    printed = subprocess.check_output([sys.executable, "-c", code, path], text=True)
    assert printed == f"{shop.platform.propose()}\n"


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_last_state(platform, step, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    platform.save(path := tmp_path / "platform.json")
    platform.leave(2)
    monkeypatch.setattr(os, step, full)
    with pytest.raises(OSError, match="No space .*platform.json'$"):
        platform.save(path)
    assert ts.Platform.load(path).buyers == ("b1", 2) and list(tmp_path.iterdir()) == [path]


def test_a_save_syncs_the_file_and_then_its_folder(platform, tmp_path, monkeypatch):
    path, synced = tmp_path / "platform.json", []
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((os.fstat(fd).st_ino, path.exists())))
    platform.save(path)
    assert synced == [(path.stat().st_ino, False), (tmp_path.stat().st_ino, True)]
    with pytest.raises(FileNotFoundError, match="absent.platform.json'$"):
        platform.save(tmp_path / "absent/platform.json")


def test_a_damaged_or_newer_file_is_refused(tmp_path):
    path, text = tmp_path / "platform.json", SAVED.read_text()
    wrong = ["", text[:100], "[1]", "[" * 10**5, "\x80\x04", text.replace("45.05", "46.05")]
    for content in wrong:
        path.write_text(content, encoding="latin-1")
        with pytest.raises(ValueError, match="is damaged, or is not a saved Platform"):
            ts.Platform.load(path)
    state = json.loads(text)["state"]
    for change in (
        {"rule": "os.system"},
        {"sellers": [["a", "5", "4"]]},
        {"buyers": 3},
        {"tick": None},
    ):
        files.write(path, state | change)
        with pytest.raises(ValueError, match="is damaged"):
            ts.Platform.load(path)
    path.write_text(text.replace('"version": 1', '"version": 3'))
    with pytest.raises(ValueError, match="version 3, which is newer"):
        ts.Platform.load(path)


def test_late_missing_and_json_answers_are_ordinary():
    def fresh():
        return ts.Platform(ts.RationedSearch, [1, "s"], ["b", "gone", 7], (0, 100), 1)

    late, plain = fresh(), fresh()
    prices = dict.fromkeys(late.propose(), 50)
    for platform in late, plain:
        platform.leave("gone")
    stored = json.loads(json.dumps(prices))
    answers = {"gone": True, 1: True, "s": float("nan"), "b": pd.NA, "7": False}
    assert late.observe(stored, answers) == plain.observe(prices, {1: True, 7: False}) == []
    assert (late.known(1), late.known(7), late.known("b")) == ((0, 50), (0, 49), (0, 100))
    assert late.propose() == plain.propose()
    late.observe(
        pd.Series({"s": None, "b": 20.0}), pd.Series({"s": None, "b": True}, dtype="boolean")
    )
    assert late.known("b") == (20, 100)


@pytest.mark.parametrize(
    "call",
    [
        lambda x: ts.Platform(ts.Bisection, ["s"], ["b"], (0, x), 0.1),
        lambda x: ts.Market([0], [x], (0, 0.3)),
        lambda x: ts.Offer([x], [0.3]),
        lambda x: ts.Market.from_table({"cost": [0], "value": [x]}, price_range=(0, 0.3)),
    ],
)
def test_an_error_shows_the_digits_that_are_wrong(call):
    with pytest.raises(ValueError, match="0.30000000000000004"):
        call(0.1 * 3)


def test_a_name_with_two_prices_is_refused():
    platform = ts.Platform(ts.OptimisticBinarySearch, [1], ["b"], (0, 100), 1)
    log = pd.DataFrame({"price": [50, 25], "accepted": [True, None]}, index=[1, 1])
    for prices, answers in (log.price, log.accepted), ({1: 50, "1": 25}, {1: True}):
        with pytest.raises(ValueError, match="1 is in prices twice"):
            platform.observe(prices, answers)
    assert platform.known(1) == (0, 100)


def test_an_interrupt_leaves_observe_undone(monkeypatch):
    platform, seen = ts.Platform(ts.RationedSearch, ["s"], ["b"], (0, 100), 1), []

    def once(*facts):
        if seen:
            raise KeyboardInterrupt
        seen.append(facts)
        return 0, 50

    monkeypatch.setattr("twosided.platforms.platform.narrowed", once)
    with pytest.raises(KeyboardInterrupt):
        platform.observe({"s": 50, "b": 50}, {"s": True, "b": True})
    assert platform.known("s") == platform.known("b") == (0, 100)
