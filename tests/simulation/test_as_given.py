"""A run plays what it was given, shares nothing, and reports no bound that does not hold."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from random import Random

import numpy as np
import pandas as pd
import pytest

import twosided as ts

PAIR = ts.Market([0.2031], [0.7077])


class Half(ts.Learner):
    def propose(self):
        return self.post(0.5)

    def observe(self, sellers, buyers):
        pass


def by_hand(learner, market, T):
    lost, best = 0, market.optimal_profit
    for _ in range(T):
        lost += best - market.gain(offer := learner.propose(), "profit")
        learner.observe(*market.answer(offer))
    return lost


def test_a_partials_settings_are_obeyed_or_refused():
    rule, euros = ts.OptimisticConservativeSearch, ts.Market([21], [73], (0, 100))
    for market, given in [
        (PAIR, {"T": 10**9}),
        (PAIR, {"T": 4}),
        (euros, {"price_range": (7, 90)}),
    ]:
        run = ts.simulate(partial(rule, **given), market, 100)
        learner = rule(1, 1, **{"T": 100, "price_range": market.price_range} | given)
        assert run.regret == by_hand(learner, market, 100)
        assert run.bound == (learner.bound() if learner.T >= 100 else None)
    assert ts.simulate(partial(rule, T=4), PAIR, 10**30).bound is None
    assert ts.compare([partial(Half, seed=5)], [PAIR], [1])[0]["seed"] == 5
    for given in {"seed": 5}, {"buyers": 2}:
        with pytest.raises(ValueError, match=f"{[*given][0]}="):
            ts.compare([partial(Half, **given)], [PAIR], [1], seeds=[0, 1])


class Narrowing(Half):
    def __init__(self, prior, **usual):
        self.ends = prior
        super().__init__(**usual)

    def propose(self):
        return self.post(sum(self.ends) / 2)

    def observe(self, sellers, buyers):
        if not (sellers[0] and buyers[0]):
            self.ends[sellers[0]] = sum(self.ends) / 2


def narrowing(game, prior):
    while not all(heard := game.post(sum(prior) / 2)):
        prior[bool(heard[0])] = sum(prior) / 2
    game.keep(sum(prior) / 2)


@pytest.mark.parametrize("rule", [Narrowing, narrowing])
def test_runs_share_no_keyword(rule):
    rule, market = partial(rule, prior=[0, 1]), ts.Market([0.6], [0.7])
    assert [row["regret"] for row in ts.compare([rule], [market] * 2, [20])] == [0.2, 0.2]
    assert [ts.simulate(rule, market, 20).regret for _ in range(2)] == [Fraction("0.2")] * 2
    assert ts.exact_worst_case(rule, 1, 1, 2).regret == Fraction(1, 2)


def test_what_cannot_be_copied_is_shared_with_a_warning():
    with pytest.warns(UserWarning, match="lock cannot be copied"):
        ts.simulate(partial(lambda game, lock: game.keep(0), lock=threading.Lock()), PAIR, 5)


def test_runs_share_no_source_no_adversary_and_no_market():
    class Replay:
        at = 0

        def __call__(self, play):
            self.at += 1
            return [self.at / 10]

    class Grudging(ts.Adversary):
        shape = 1, 1

        def __init__(self):
            self.seen = []

        def answer(self, offer):
            self.seen.append(offer)
            return [False], [False]

        def reveal(self):
            return ts.Market([1], [Fraction(len(self.seen), 100)])

    class Tiring(ts.Market):
        asked = 0

        def answer(self, offer):
            self.asked += 1
            return [True], [self.asked <= 3]

    rides = ts.ContextualMarket([0.2], [0.7], Replay())
    rows = ts.compare([ts.EllipsoidSearch, ts.ClearingEllipsoidSearch], [rides], [4])
    assert [row["optimum"] for row in rows] == pytest.approx([0.125, 0.125])
    adversary = Grudging()
    assert ts.simulate(Half, adversary, 4).market == ts.simulate(Half, adversary, 4).market
    with pytest.warns(UserWarning, match="departs from its costs and values"):
        assert [row["regret"] for row in ts.compare([Half], [Tiring([0], [1])], [5, 5])] == [2, 2]


def test_a_learner_does_not_draw_the_numbers_that_made_the_market():
    for seed in range(20):
        theirs = np.random.default_rng(seed)
        drawn = {each.random() for each in (theirs, *theirs.spawn(9))}
        ours = {Half(1, 1, 1, seed=seed).rng.random() for _ in range(2)}
        assert len(ours) == 1 and not ours & drawn


def test_labels_and_names_survive():
    markets = pd.Series({hour: ts.Market([0], [hour / 10]) for hour in (3, 1)})
    rows = ts.compare(pd.Series({"mine": Half}), markets, [9])
    assert [(r["learner"], r["market"], r["optimum"]) for r in rows] == [
        ("mine", 3, 0.3),
        ("mine", 1, 0.1),
    ]
    assert ts.compare(pd.Series([Half]), markets, [9])[0]["learner"] == "Half"

    trips = pd.DataFrame({"minutes": [30, 10], "km": [12, 3]})
    rates = {"km": 1, "minutes": 0.2}, {"km": 1.5, "minutes": 0.3}
    limits = {"feature_limits": {"km": 40, "minutes": 60}, "price_limit": 100}
    for given in trips, trips.to_dict("records"), trips.to_dict("list"):
        rows = pickle.loads(pickle.dumps(ts.repeated_contexts(12, given))).copy()[2:] * 1
        market = ts.ContextualMarket(*rates, rows, **limits)
        assert ts.simulate(ts.EllipsoidSearch, market, 10).optimum == pytest.approx(11.5 / 2)
    assert rows[:2].tolist() == [[30, 12], [10, 3]] and type(rows[:, ::-1]) is np.ndarray
    assert type(rows.max()) is np.float64 and ts.repeated_contexts(2, 1).tolist() == [[1], [1]]


def test_no_bound_where_the_answers_or_the_types_are_not_the_models():
    class Closed(ts.Market):
        def answer(self, offer):
            return [False], [False]

    class Redrawn(ts.Market):
        def answer(self, offer, rng=Random(0)):  # noqa: B008
            return ts.Market([rng.random()], [rng.random()]).answer(offer)

    class Noisy(ts.ContextualMarket):
        def types(self, context, rng=np.random.default_rng(0)):  # noqa: B008
            return tuple(x + rng.normal(0, 0.2, x.shape) for x in super().types(context))

    class Counting(ts.ContextualLearner):
        heard = 0

        def propose(self, context):
            return self.post(0.5)

        def observe(self, sellers, buyers):
            self.heard += sellers[0] and buyers[0]

        def bound(self):
            return self.T

    with pytest.warns(UserWarning, match="has no bound"):
        run = ts.simulate(ts.OptimisticBinarySearch, Closed([0.25], [0.75]), 1000)
    assert (run.regret, run.bound) == (500, None)
    with pytest.raises(ValueError, match="Redrawn answers with other types"):
        ts.simulate(Half, Redrawn([0.25], [0.75]), 9)
    for contexts in np.ones((300, 1)), lambda play: [1]:
        run = ts.simulate(Counting, Noisy([0.4], [0.6], contexts), 300)
        assert run.learner.heard == sum(each["trades"] for each in run.records()) < 200
        assert run.bound is None


def test_no_bound_that_the_run_refutes_and_no_second_run_of_a_users_code():
    calls = []

    class Boastful(ts.Bisection):
        def observe(self, sellers, buyers):
            calls.append(sellers)
            super().observe(sellers, buyers)

        def bound(self):
            return Fraction(1, 100)

    class Child(Boastful):
        sweep = ts.Bisection.sweep

        def start(self):
            super().start()

    class Coarse(ts.BalancedSegmentedPricing):
        tolerance = property(lambda self: Fraction(1, 4), lambda self, value: None)

    assert ts.simulate(Child, PAIR, 10**7).bound is None and len(calls) == 1
    with pytest.warns(UserWarning, match="Boastful has lost more than its bound"):
        assert ts.simulate(Boastful, ts.Market([0.6], [0.7]), 9).bound is None
    assert ts.simulate(Coarse, ts.Market([0, 0.6, 0.61], [1, 0.62, 0.6]), 10**6).bound is None


@pytest.mark.parametrize("tie", [0.1, 0.35, 0.9])
def test_clearing_search_keeps_its_bound_when_a_width_is_exactly_1_over_T(tie):
    market = ts.ContextualMarket([[0], [tie], [tie]], [[1], [1], [tie]], np.ones((256, 1)))
    run = ts.simulate(ts.ClearingEllipsoidSearch, market, 256)
    assert run.regret <= run.learner.bound()


def test_a_step_that_is_replaced_in_the_set_up_is_not_skipped():
    class Cents(ts.OptimisticConservativeSearch):
        def start(self):
            super().start()
            post = self.post
            self.post = lambda *prices: post(*(round(price, 3) for price in prices))

    fast, slow = (ts.simulate(Cents, PAIR, 3000, skip=skip) for skip in (True, False))
    assert fast.records() == slow.records()


def test_a_market_with_its_own_answers_reaches_a_long_horizon_if_they_are_steady():
    class Logged(ts.Market):
        def answer(self, offer):
            return super().answer(offer)

    class Shaded(ts.Market):
        def answer(self, offer):
            sellers, _ = super().answer(offer)
            return sellers, [offer.buyer_prices[0] <= Fraction("0.6123")]

    class Tiring(ts.Market):
        asked = 0

        def answer(self, offer):
            self.asked += 1
            return [True], [self.asked < 500]

    rule, T = ts.OptimisticConservativeSearch, 10**9
    plain, shaded = (ts.simulate(rule, m, T) for m in (PAIR, ts.Market([0.2031], [0.6123])))
    with pytest.warns(UserWarning, match="cannot be asked in each of|departs"):
        logged = ts.simulate(rule, Logged([0.2031], [0.7077]), T)
        assert (logged.regret, logged.bound) == (plain.regret, plain.bound)
        run = ts.simulate(rule, Shaded([0.2031], [0.7077]), T)
        assert run.regret == shaded.regret + T * Fraction("0.0954")
        with pytest.raises(ValueError, match="one by one"):
            ts.simulate(lambda game: game.keep(0.5), Tiring([0], [1]), T)


def test_limits_are_met_before_anything_is_played():
    with pytest.raises(ValueError, match="traders × d² is 2,000,000,000, above the limit"):
        ts.EllipsoidSearch(1000, 1000, 10, d=1000)

    class Unplayed(ts.EllipsoidSearch):
        def propose(self, context):
            raise AssertionError

    with pytest.raises(ValueError, match="contexts has only 5 rows"):
        ts.compare([Unplayed], [ts.ContextualMarket([0], [1], np.ones((5, 1)))], [5, 6])
    with pytest.raises(ValueError, match="one by one"):
        ts.compare([lambda game: 1 / 0, Half], [PAIR], [5, 10**9])


def test_an_interrupt_starts_no_more_runs():
    started = []

    def interrupted(game):
        started.append(game.seed)
        raise KeyboardInterrupt

    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt):
        ts.compare([interrupted], [PAIR], [9], seeds=range(50), executor=pool)
    assert len(started) <= 2
