"""A platform whose rule counts rounds, and a search that cannot finish."""

import json
import warnings
from decimal import Decimal
from pathlib import Path
from random import Random

import numpy as np
import pytest

import moving_markets
import twosided as ts

CASES = Path(__file__).parent.parent / "cases"
both = pytest.mark.parametrize("rule", [ts.NudgedClearing, ts.Tatonnement])


def opened(rule, **settings):
    return ts.Platform(rule, range(6), range(6, 12), (-20, 500), "0.05", **settings)


def said(prices, day):
    """Types near 110 that are drawn anew each day. Numbers below 6 sell."""
    types = {name: Random(f"{name} {day}").uniform(100, 120) for name in prices}
    return {i: (p >= types[i]) == (i < 6) for i, p in prices.items() if p is not None}


def run(platform, days):
    seen = []
    for day in days:
        seen.append(prices := platform.propose())
        platform.observe(prices, said(prices, day))
    return seen


@both
@pytest.mark.parametrize("name", ["ties+noise", "walk 1 narrow", "replace 7 narrow", "unequal"])
def test_a_live_year_loses_what_a_simulated_one_does(rule, name):
    drawn = moving_markets.market(name, seed=20_000)
    market = ts.ChangingMarket(drawn.costs.round(2), drawn.values.round(2), (0, 100))
    platform, offers = ts.Platform(rule, [], [], (0, 100), "0.01"), []
    for t, row in enumerate(np.hstack([market.costs, market.values])):
        m, here = market.shape[0], np.flatnonzero(~np.isnan(row)).tolist()
        for i in set(platform.sellers + platform.buyers) - set(here):
            platform.leave(i)
        for i in sorted(set(here) - {*platform.sellers, *platform.buyers}):
            platform.join(i, "seller" if i < m else "buyer")
        prices = platform.propose()
        posted = {i: float(p) for i, p in prices.items() if p is not None}
        assert all(
            p % Decimal("0.01") == 0 <= p <= 100 for p in prices.values() if p is not None
        ), t
        platform.observe(
            prices, {i: row[i] <= p if i < m else row[i] >= p for i, p in posted.items()}
        )
        sides = range(m), range(m, len(row))
        offers.append([{k: posted.get(i) for k, i in enumerate(side, 1)} for side in sides])
        paid, asked = ([p for p in side.values() if p is not None] for side in offers[-1])
        assert max(paid, default=0) <= min(asked, default=100)

    lost = 0
    for t, sides in enumerate(offers):
        costs, values = (
            sorted(
                (
                    sign * x
                    for x, p in zip(row, side.values())
                    if p is not None and sign * x <= sign * p
                ),
                reverse=True,
            )
            for sign, row, side in zip((1, -1), (market.costs[t], market.values[t]), sides)
        )
        lost += sum(map(sum, zip(costs, values)))
    simulated = ts.simulate(rule, market, 365)
    assert 1 + lost / (365 * simulated.optimum) == pytest.approx(
        simulated.regret / (365 * simulated.optimum), abs=0.01
    )


@both
def test_it_opens_at_the_start_price_and_a_newcomer_moves_nobody_far(rule):
    margin = {"margin": 1} if rule is ts.NudgedClearing else {}
    assert set(opened(rule, start_price=110, **margin).propose().values()) == (
        {108, 112} if margin else {110}
    )
    run(platform := opened(rule), range(60))
    platform.leave(0)
    platform.join(-1, "seller")
    platform.forget(7)
    assert all(95 < price < 125 for price in platform.propose().values())


@both
@pytest.mark.parametrize("sent", [lambda prices: prices, dict], ids=["itself", "a copy"])
def test_batches_add_up_and_a_retry_or_silence_changes_nothing(rule, sent):
    tidy, messy = opened(rule, start_price=90), opened(rule, start_price=90)
    for day in range(30):
        prices = messy.propose()
        assert prices == tidy.propose()
        tidy.observe(tidy.propose(), answers := said(prices, day))
        first, second = ({i: answers[i] for i in answers if i % 2 == k} for k in (0, 1))
        messy.observe(sent(prices), dict.fromkeys(answers))
        assert messy.propose() == prices
        for batch in first, first, second:
            messy.observe(sent(prices), batch)
            assert sent is not dict or set(messy.waiting) == set(second) - set(batch)
            if sent is not dict:
                messy.propose()
        messy.observe(sent(prices), answers)


@both
@pytest.mark.parametrize("lag, prompt", [(1, 0), (1, 6), (3, 0), (3, 9)])
def test_late_answers_are_used_and_very_late_ones_are_not(rule, lag, prompt):
    platform, late = opened(rule), [({}, {})] * lag
    first = platform.propose()
    for day in range(150):
        answers = said(prices := platform.propose(), day)
        platform.observe(prices, {i: answers[i] for i in answers if i < prompt})
        platform.observe(*late.pop(0))
        late.append((prices, {i: answers[i] for i in answers if i >= prompt}))
        assert day < 100 or all(90 < price < 130 for price in prices.values())
    before = platform.propose()
    with pytest.warns(UserWarning, match="no open round has these prices"):
        platform.observe(first, said(first, 0))
    assert platform.propose() == before


def test_the_late_answer_of_one_who_has_left_still_counts():
    platform = ts.Platform(ts.Tatonnement, ["s"], ["b"], (0, 80), 1)
    prices = platform.propose()
    platform.leave("b")
    platform.join("c", "buyer")
    platform.observe(prices, {"s": False, "b": True})
    assert platform.propose() == {"s": 50, "c": 50}


def test_a_silent_side_does_not_move_tatonnement():
    platform = opened(ts.Tatonnement)
    platform.observe(prices := platform.propose(), dict.fromkeys(range(6), True))
    assert platform.propose() == prices


@both
def test_a_reloaded_platform_proposes_the_same_prices_for_ever_after(rule, tmp_path):
    kept, reloaded = (opened(rule, start_price=300, step=None) for _ in range(2))
    for day in range(40):
        prices = kept.propose()
        if day % 2:  # or else it is saved before it has proposed
            assert reloaded.propose() == prices
        for part in 0, 1:
            reloaded.save(tmp_path / "state.json")
            reloaded = ts.Platform.load(tmp_path / "state.json")
            for platform in kept, reloaded:
                platform.observe(
                    prices, {i: x for i, x in said(prices, day).items() if i % 2 == part}
                )
        for platform in (kept, reloaded) * (day % 7 == 3):
            platform.leave(platform.buyers[0])
            platform.join(100 + day, "buyer")
    assert run(kept, range(30)) == run(reloaded, range(30))
    assert json.loads((tmp_path / "state.json").read_text())["version"] == 2


def test_a_file_of_version_2_opens():
    fresh = opened(ts.NudgedClearing, start_price=90)
    run(fresh, range(3))
    assert run(ts.Platform.load(CASES / "platform-2.json"), range(20)) == run(fresh, range(20))


def test_what_does_not_apply_is_refused():
    with pytest.raises(ValueError, match="known does not apply"):
        opened(ts.NudgedClearing).known(0)
    for rule, settings, words in [
        (ts.RationedSearch, {"start_price": 110}, "RationedSearch takes no start_price"),
        (ts.Tatonnement, {"margin": 1}, "margin"),
        (ts.Tatonnement, {"start_price": 501}, "start_price must lie in the price range, got 501"),
        (ts.NudgedClearing, {"margin": 1, "step": 2}, "step=2 needs a margin"),
        (ts.NudgedClearing, {"seed": 1}, "seed"),
        (ts.NudgedContextualClearing, {}, "rule must be one of"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            opened(rule, **settings)


@pytest.mark.parametrize("every, told", [(2, 1), (40, 0)])
def test_a_search_that_cannot_finish_says_so_once(every, told, tmp_path):
    platform = opened(ts.BisectThenSegment)
    with warnings.catch_warnings(record=True, action="always") as found:
        for day in range(1, 250 if every > 2 else 40):
            platform.observe(prices := platform.propose(), said(prices, 0))
            platform.save(tmp_path / "state.json")
            platform = ts.Platform.load(tmp_path / "state.json")
            if day % every == 0:
                platform.join(100 + day, "buyer")
    assert ["use NudgedClearing" in str(each.message) for each in found] == [True] * told
    assert json.loads((tmp_path / "state.json").read_text())["version"] == 1
