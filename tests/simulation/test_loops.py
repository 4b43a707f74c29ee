"""A function of `game` is a rule, wherever a class is one."""

from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial

import pytest

import twosided as ts
from twosided import teach

TIED = ts.Market([0, 0.6, 0.6], [1, 1, 0.6])
ADVERSARIES = [ts.SinglePriceAdversary(), ts.MismatchAdversary(), ts.WindowAdversary(6, 7)]


def bisection(game):
    low, high = game.price_range
    enough = (high - low) / game.T
    while high - low > enough:
        price = (low + high) / 2
        supply, demand = map(len, game.post(price))
        if supply == demand:
            game.keep(price)
        low, high = (price, high) if supply < demand else (low, price)
    game.keep((low + high) / 2)


@pytest.mark.parametrize("market", [TIED, ts.Market([20], [70, 70], (-5, 100)), *ADVERSARIES])
def test_a_loop_runs_as_the_class_that_posts_its_offers(market):
    for T, skip in (1, True), (300, False), (300, True), (2**300, True):
        ours, theirs = (ts.simulate(r, market, T, skip=skip) for r in (bisection, ts.Bisection))
        assert ours.records(1, min(T, 400)) == theirs.records(1, min(T, 400))
        assert (ours.regret, ours.lower_bound) == (theirs.regret, theirs.lower_bound)
    assert isinstance(ours, ts.Run) and repr(ours).startswith("<Run of bisection:")


@pytest.mark.parametrize("objective", ["gft", "profit"])
def test_the_searches_for_a_worst_case_take_a_loop(objective):
    for search in partial(ts.worst_case, T=50, tries=30), partial(ts.exact_worst_case, T=9):
        ours, theirs = (search(r, 2, 1, objective=objective) for r in (bisection, ts.Bisection))
        assert ours.regret == theirs.regret > 0
    kept = ts.exact_worst_case(lambda game: game.keep(0.25), 1, 1, T=10**6)
    assert kept.regret == 750_000


def test_compare_takes_loops_on_any_executor():
    with ProcessPoolExecutor(2) as pool:
        rows = ts.compare([bisection, ts.Bisection], [TIED], [10, 10**20], executor=pool)
    assert [row["learner"] for row in rows[::2]] == ["bisection", "Bisection"]
    assert [row["regret"] for row in rows[:2]] == [row["regret"] for row in rows[2:]]


def test_a_loop_is_told_the_seed_and_cannot_play_past_the_end():
    def stubborn(game):
        for _ in range(3):
            try:
                game.keep(game.seed)
            except BaseException:
                continue
        game.post(0.5)

    pair = ts.Market([0.25], [0.75])
    assert ts.simulate(stubborn, pair, 100, seed=1).records(100)[0]["seller_price"] == 1
    assert teach.regret(stubborn, pair, 100) == teach.play(stubborn, pair, 100)[-1].regret == 50


def test_a_faulty_loop_is_named():
    def short(game):
        game.post(0.5)

    def segmented(game):
        game.keep({1: Fraction(1, 2)})

    for rule, market, words in [
        (short, TIED, "short returned after 1 of 9 rounds"),
        (lambda game: game.keep(0.6, 0.5), TIED, "budget balance"),
        (segmented, ts.MismatchAdversary(), "round 1: the offer is 'segmented'"),
        (short, ts.ContextualMarket([0], [1], [[1]] * 9), "short does not fit"),
    ]:
        with pytest.raises(ValueError, match=words):
            ts.simulate(rule, market, 9)
    prices = iter(range(10**6))
    with pytest.raises(ValueError, match="not deterministic"):
        ts.exact_worst_case(lambda game: game.keep(next(prices) / 10**6), 1, 1, 5)
