"""Markets that move, against the exact engine and brute force."""

import io
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import twosided as ts
from twosided.algorithms.built_in import FIXED_RULES, contextual_rules

NAN = float("nan")


def drawn(seed, T=12, shape=(3, 4), away=0.3):
    """Types in tenths, so that there are many ties."""
    rng = np.random.default_rng(seed)
    sides = [rng.integers(11, size=(T, n)) / 10 for n in shape]
    return ts.ChangingMarket(*(np.where(rng.random(x.shape) < away, NAN, x) for x in sides))


def exactly(market, t, offer, objective="gft", matching="worst"):
    """The best and the gain of round t, by the exact engine, with those who are away left out."""
    rows = market.costs[t], market.values[t]
    here = [np.flatnonzero(~np.isnan(row)) for row in rows]
    if not all(map(len, here)):
        return 0, 0
    fixed = ts.Market(*(row[seats].tolist() for row, seats in zip(rows, here)))
    sides = zip((offer.seller_prices, offer.buyer_prices), here)
    offer = ts.Offer(*([prices[i] for i in seats] for prices, seats in sides))
    best = fixed.optimal_gft if objective == "gft" else fixed.optimal_profit
    return best, fixed.gain(offer, objective, matching)


def halves(game):
    game.post({1: 0.3, 3: 0.3}, 0.7)
    game.keep(0.5)


@pytest.mark.parametrize("matching", ["worst", "uniform"])
@pytest.mark.parametrize("objective", ["gft", "profit"])
def test_each_round_is_scored_as_the_exact_engine_scores_it(objective, matching, monkeypatch):
    monkeypatch.setattr("twosided.simulation.changing_runs.BATCH", 35)
    offers = [ts.Offer([0.3, None, 0.3], [0.7] * 4), *[ts.Offer([0.5] * 3, [0.5] * 4)] * 11]
    for market in map(drawn, range(10)):
        run = ts.simulate(halves, market, 12, objective=objective, matching=matching)
        rounds = [exactly(market, t, offer, objective, matching) for t, offer in enumerate(offers)]
        lost = [float(best - gain) for best, gain in rounds]
        assert [each["regret"] for each in run.records()] == pytest.approx(lost)
        assert run.optimum == pytest.approx(float(sum(best for best, _ in rounds) / 12))


@pytest.mark.parametrize("seed", range(30))
def test_the_best_fixed_price_is_the_best_of_all(seed):
    market = drawn(seed, T=1 + seed % 7, away=seed % 3 / 4)

    def gains(price):
        offer = ts.Offer([price] * 3, [price] * 4)
        return float(sum(exactly(market, t, offer)[1] for t in range(len(market.periods))))

    price, total = market.best_fixed_price()
    assert total == pytest.approx(gains(price)) == max(gains(k / 20) for k in range(21))


def test_the_best_fixed_price_may_be_a_single_point_or_gain_nothing():
    price, gains = ts.ChangingMarket([[0, 0.6, 0.6]], [[1, 1, 0.6]]).best_fixed_price()
    assert (price, gains) == (0.6, pytest.approx(1.4))
    assert ts.ChangingMarket([[0.9], [NAN]], [[0.1], [1]]).best_fixed_price() == (0.5, 0)


@pytest.mark.parametrize("rule", [*FIXED_RULES.values(), ts.Tatonnement, ts.NudgedClearing])
def test_every_rule_plays_and_on_still_types_loses_what_it_does_on_a_market(rule):
    shape = next(each for each in [(3, 4), (1, 4), (1, 1)] if rule.fits(*each))
    costs, values = [0.11, 0.62, 0.62][: shape[0]], [0.93, 0.91, 0.62, 0.2][: shape[1]]
    still = ts.simulate(rule, ts.ChangingMarket([costs] * 60, [values] * 60), 60)
    assert still.regret == pytest.approx(
        float(ts.simulate(rule, ts.Market(costs, values), 60).regret)
    )
    assert (still.restarts, still.bound) == (0, None)
    moving = ts.simulate(rule, drawn(0, 200, shape, away=0.1), 200)
    assert (moving.restarts > 0) == (rule in FIXED_RULES.values())


def test_a_search_starts_afresh_after_a_contradiction():
    market = ts.ChangingMarket([[0.1], [0.6], [0.6], [0.6]], [[0.9]] * 4)
    run = ts.simulate(ts.OptimisticBinarySearch, market, 4)
    assert [each["seller_price"] for each in run.records()] == [0.5, 0.5, 0.5, 0.75]
    assert (run.restarts, run.regret) == (1, pytest.approx(0.6))


@pytest.mark.parametrize("rule", contextual_rules().values())
def test_contextual_rules_play_in_the_markets_units(rule):
    rows, noise = ts.random_contexts(80, 2), np.random.default_rng(0).normal(0, 2, (2, 80, 1))
    types = rows @ [[10], [-20]], rows @ [[30], [10]]
    fixed = ts.ContextualMarket([10, -20], [30, 10], rows, price_limit=50)
    still, noisy = (ts.ChangingMarket(*each, (-50, 50), rows) for each in (types, types + noise))
    assert ts.simulate(rule, still, 80).regret == pytest.approx(ts.simulate(rule, fixed, 80).regret)
    assert (
        ts.simulate(rule, noisy, 80).regret
        < ts.simulate(lambda g: g.keep(None), noisy, 80).regret * 2
    )


def test_a_learner_is_told_who_is_here_and_who_is_new():
    seen = []

    class Watching(ts.Tatonnement):
        def propose(self):
            seen.append((self.present.sellers, self.present.new_sellers))
            return super().propose()

    ts.simulate(Watching, ts.ChangingMarket([[0, NAN], [NAN, 0], [0, 0]], [[1]] * 3), 3)
    assert seen == [((1, 0), (0, 0)), ((0, 1), (0, 1)), ((1, 1), (1, 0))]


def test_compare_gives_the_share_lost_on_any_executor():
    rules, market = [halves, ts.NudgedClearing, ts.RationedSearch], drawn(1)
    rows = ts.compare(rules, [market], [5, 12])
    with ProcessPoolExecutor(2) as pool:
        assert ts.compare(rules, [market], [5, 12], executor=pool) == rows
    assert all(r["share_lost"] == pytest.approx(r["regret"] / r["T"] / r["optimum"]) for r in rows)
    assert pickle.loads(pickle.dumps(market)).best_fixed_price() == market.best_fixed_price()


def test_bad_input_is_named(monkeypatch):
    for arguments, words in [
        (([[0], [0, 0]], [[1], [1]]), "costs is ragged: row 1"),
        (([[0], [0]], [[1]]), "costs has 2 rows, but values 1"),
        (([0, 0], [1, 1]), "a row for each round"),
        (([[0]], [[1, 7]]), r"values\[0\]\[1\] is 7.0, outside the price range 0 to 1"),
        ((pd.DataFrame([0, 0]), pd.DataFrame([1, 1], index=[1, 0])), "rows in different orders"),
        (([[0]], [[np.inf]]), "outside the price range"),
        (([["low"]], [[1]]), "costs must hold numbers"),
        (([[0]], [[1]], (0, 1), [[1], [1]]), "but contexts 2"),
        ((np.zeros((1, 10_001)), [[1]]), "10,001 sellers, above the limit"),
        ((np.broadcast_to(0.0, (10**5, 10**4)), [[1]]), "rounds × traders is"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            ts.ChangingMarket(*arguments)
    with pytest.raises(ValueError, match="T is 13, but the market has only 12 rounds"):
        ts.compare([lambda game: 1 / 0], [drawn(0)], [5, 13])
    with pytest.raises(ValueError, match="unless it is given contexts"):
        ts.simulate(ts.EllipsoidSearch, drawn(0), 5)


def test_the_types_are_copied_as_they_were_typed():
    costs = np.array([[0.6]], np.float32)
    market = ts.ChangingMarket(costs, pd.DataFrame([[0.6, None]], dtype="Float64"))
    costs[0] = 1
    assert np.isnan(ts.ChangingMarket(np.ma.array([[0]], mask=True), [[1]]).costs).all()
    assert ts.simulate(lambda game: game.keep(0.6), market, 1).records()[0]["trades"] == 1


def test_those_who_come_once_share_seats():
    costs = np.full((6, 12_000), NAN)
    for t in range(6):
        costs[t, 2000 * t : 2000 * (t + 1)] = t / 10
    assert ts.ChangingMarket(costs, [[1]] * 6).costs.tolist() == [[t / 10] * 2000 for t in range(6)]


ORDERS = """day,id,side,price,quantity
2,a,sell,11,20
1,a,sell,10,10
1,x,buy,30,14
1,b,sell,12,10
2,y,buy,25,10
3,y,buy,26,10
"""


def test_a_dated_table_keeps_its_traders_on_their_seats():
    market = ts.ChangingMarket.from_csv(io.StringIO(ORDERS), period="day", trader="id", lot=10)
    np.testing.assert_equal(market.costs, [[10, 12], [11, 11], [NAN, NAN]])
    assert market.values.tolist() == [[30], [25], [26]] and market.price_range == (10, 30)
    assert [side.tolist() for side in market._new] == [[[0, 0], [0, 1], [0, 0]], [[0], [1], [0]]]
    assert ts.simulate(ts.NudgedClearing, market, 3).records(3)[0]["regret"] == 0

    frame = pd.read_csv(io.StringIO(ORDERS)).drop(columns="id")
    once = ts.ChangingMarket.from_table(frame, period="day", lot=10)
    assert once._new[1].tolist() == [[0], [1], [1]] and once.periods == (1, 2, 3)
    with pytest.warns(UserWarning, match="under half of lot=25 were left out, and they hold 54%"):
        ts.ChangingMarket.from_table(frame, period="day", lot=25)


def test_curves_and_pairs_are_read_for_each_period():
    curves = {"period": [1, 1, 1, 2, 2], "side": ["sell", "sell", "buy", "sell", "buy"]}
    curves |= {"price": [2, 1, 5, 1, 6], "quantity": [3, 1, 1, 1, 2]}
    market = ts.ChangingMarket.from_table(curves, cumulative=True)
    np.testing.assert_equal(np.sort(market.costs), [[1, 2, 2], [1, NAN, NAN]])
    pairs = ts.ChangingMarket.from_table({"period": [2, 1], "cost": [1, 2], "value": [None, 5]})
    np.testing.assert_equal([pairs.costs, pairs.values], [[[2], [1]], [[5], [NAN]]])


def read(periods):
    """The periods, from the last to the first, each with a seller whose cost is its place."""
    table = {"period": [*periods[::-1], periods[0]], "price": [*range(len(periods))][::-1] + [99]}
    return ts.ChangingMarket.from_table(table | {"side": ["sell"] * len(periods) + ["buy"]})


DAYS = pd.to_datetime(["1999-12-09", "1999-12-31", "2000-01-02", "2000-02-01", "2000-02-13"])
FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%Y%m%d", "%y%m%d", "%d%m%Y"]
FORMATS += ["%d-%b-%y", "%B %d, %Y", "%a %d %b %Y", "%Y/%m/%d %H:%M", "%Y-%m-%dT%H:%M:%SZ"]


@pytest.mark.parametrize(
    "periods",
    [
        *(list(DAYS.strftime(form)) for form in FORMATS),
        list(DAYS),
        list(DAYS.date),
        list(DAYS.to_numpy()),
        list(DAYS.to_period("D")),
        [991231, 103, 201],
        ["-1", "2", "10", "10.5"],
        ["day 2", "Day 10"],
        ["Q4 2025", "Q1 2026"],
        ["2025-W52", "2026-W01"],
        ["Nov 2025", "Feb 2026"],
        ["11/2025", "02/2026"],
        ["Feb", "April", "Aug"],
        ["9:30", "10:00", "1:15 PM"],
        ["2026-01-09", "1st Feb 2026", "13/02/2026"],
        ["2026-10-25 02:30+02:00", "2026-10-25 02:15+01:00"],
        ["01/02/2026", "01/03/2026"],  # either reading gives this order
    ],
    ids=str,
)
def test_periods_are_put_in_time_order_however_they_are_spelled(periods):
    assert read(periods).costs.ravel().tolist() == list(range(len(periods)))


def test_two_spellings_of_one_day_are_one_round():
    assert read(["2026-01-05", "5 Jan 2026", "2026-01-06"]).shape == (2, 1)


@pytest.mark.parametrize(
    "periods, words",
    [
        (
            ["01/02/2026", "02/01/2026"],
            "row 0: the date '02/01/2026' is ambiguous.*day or the month",
        ),
        (["13/01/2026", "01/14/2026"], "some dates have the day first"),
        (["30 Dec", "2 Jan"], "no year"),
        (["2026-01-05", "2026-02-31"], "row 0: the period '2026-02-31' is no date"),
        (["spring", "autumn"], "is no date"),
        ([1, None], "row 0: the period is empty"),
    ],
)
def test_periods_that_cannot_be_ordered_are_refused(periods, words):
    with pytest.raises(ValueError, match=words):
        read(periods)
