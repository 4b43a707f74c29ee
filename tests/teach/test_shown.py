"""What is shown can be told apart, stays text, and is about the run that it names."""

import re
from fractions import Fraction
from functools import partial
from unittest import mock

import numpy as np
import pytest

import twosided as ts
from twosided import teach, viz
from twosided.teach import loops
from twosided.teach.stories import round_of
from twosided.teach.text import shown_by
from twosided.viz.frames import Charts

PAIR = ts.Market([0.2031], [0.7077])
RATES = ts.Market([1.27096], [1.27099], (1.2705, 1.2715))


def column(show, k):
    with shown_by((shown := []).append):
        show()
    return [re.split("  +", line)[k] for line in shown[0]["text/plain"].splitlines()[1:]]


def words(ax):
    return [re.sub("<[^>]*>", "", t) for t in re.findall("<text.*?</text>", Charts([ax]).html()[0])]


def test_numbers_have_enough_digits_to_be_told_apart():
    prices = ["1.271", "1.27075", "1.27088", "1.27094", "1.27097"]
    run = ts.simulate(ts.OptimisticBinarySearch, RATES, 1000)
    assert list(map(float, column(lambda: viz.trace(run, 5), 1))) == pytest.approx(
        list(map(float, prices)), abs=6e-6
    )
    rounds = teach.watch(ts.OptimisticBinarySearch, RATES, 1000, 5)
    for k in 1, 2:
        assert len(set(column(lambda: viz.states(rounds), k))) == 5
    assert "1.27075" in rounds[1].story()
    assert viz.named(RATES) == "Cost 1.27096; value 1.27099"
    rows = [{"x": x} for x in (1234.56, 1234.57, 0.1 + 0.2, 0.3, None)]
    assert column(lambda: viz.table(rows), 0) == ["1234.56", "1234.57", "0.3", "0.3", "–"]


@pytest.mark.parametrize(
    "positions",
    [[100.01, 100.02, 100.03], np.linspace(1, 3, 3), [PAIR, PAIR, RATES], [1e9, 1e9 + 1]],
)
def test_a_slider_reaches_each_of_its_positions(positions):
    seen = []
    with mock.patch("twosided.viz.sliders.show_widget") as show:
        viz.figure(lambda x: seen.append(x) or teach.posted(PAIR, 0.5), "", x=positions)
    widget = show.call_args.args[0]
    for text in widget.view["rows"][0][0]["options"]:
        widget.answer({"x": text}, "set x")
    assert seen[1:] == list(positions)


def test_labels_stay_text_in_a_chart():
    fee, run = "$5 + 10% or $6", ts.simulate(ts.Bisection, PAIR, 9)
    drawn = words(viz.regret_curves("Cost $20, value $30", {fee: run, "_mine": run}))
    assert {"Cost $20, value $30", fee, "_mine"} <= set(drawn)
    assert f"{fee}: 0" in words(viz.ledger("", {fee: run}))


def test_the_retired_pictures_follow_the_price_range():
    euros = ts.Market([20], [70], price_range=(0, 100))
    assert viz.matching(euros, ts.Offer([50], [50]), "").get_ylim() == (-6, 106)
    assert viz.beliefs(viz.played(ts.Bisection, euros, 9, 1), euros, "").get_xlim() == (-4, 104)


def test_a_story_is_told_only_of_offers_that_it_explains():
    class Third(ts.Bisection):
        def choose(self):
            return self.post(self.interval.low + self.interval.width / 3)

    class Same(ts.Bisection):
        pass

    assert teach.watch(Third, PAIR, 100, 1)[0].why == ""
    assert teach.watch(Same, PAIR, 100, 1)[0].why.startswith("Post 0.5")
    run = ts.simulate(partial(lambda game, price: game.keep(price), price=0.25), PAIR, 10)
    assert round_of(run, 3).offer.seller_prices == (Fraction(1, 4),)
    run = ts.simulate(partial(ts.Bisection, price_range=(0, 3)), PAIR, 10)
    assert round_of(run, 2).offer.seller_prices == (Fraction(3, 4),)


@pytest.mark.parametrize("name", ["MAX_ROUNDS", "MAX_POSTS"])
def test_the_limit_on_posts_can_be_set_by_either_name(name):
    with mock.patch.object(loops, name, 10), pytest.raises(ValueError, match="may post 10 times"):
        teach.play(lambda game: [game.post(0.5) for _ in range(50)], PAIR, 50)


def test_a_claim_cannot_pass_untried():
    for holds, sliders in [
        (lambda T: False, {"T": []}),
        (lambda: (x > 9 for x in range(3)), {}),
        (lambda: [False], {}),
    ]:
        with pytest.raises((TypeError, ValueError), match="“no”"), teach.claims() as claim:
            claim("no", holds, **sliders)
