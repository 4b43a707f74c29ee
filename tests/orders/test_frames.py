"""pandas and numpy, in and out."""

import json
import pickle
import warnings
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
import pytest

import twosided as ts

MARKET = ts.Market([0.1, 0.3], [0.9, 0.25])
SELLERS = pd.DataFrame({"km": [0.5], "rain": [0.1]})
BUYERS = pd.DataFrame({"km": [0.6], "rain": [0.7]})
RIDES = pd.DataFrame(np.random.default_rng(0).uniform(0, [20, 5], (50, 2)), columns=["km", "rain"])
UNITS = {"feature_limits": {"km": 20, "rain": 5}, "price_limit": 20}


def test_a_table_is_not_read_as_its_labels():
    table = pd.DataFrame([[0.2, 0.4]])
    with pytest.raises(TypeError, match="costs must be a list, not a table"):
        ts.Market(table, [1])
    learner = ts.Bisection(2, 2, 10)
    learner.propose()
    with pytest.raises(TypeError, match="sellers must be a list, not a table"):
        learner.observe(pd.DataFrame([[True, False]]), [True, True])
    with pytest.raises(TypeError, match=r"sellers\[1\] must be True or False, got nan"):
        learner.observe([1.0, float("nan")], [True, True])
    learner.observe(pd.Series([1.0, 1.0]), np.float32([1, 0]))
    assert learner.propose().seller_prices[0] == 0.25


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float16"])
def test_short_floats_are_what_was_typed(dtype):
    assert ts.Market(pd.Series([0.1, 0.3], dtype=dtype), np.float32([0.9, 0.25])) == MARKET


def test_named_features_are_matched_by_name():
    plain = ts.ContextualMarket(
        [0.5, 0.1], [0.6, 0.7], RIDES.to_numpy(), feature_limits=[20, 5], price_limit=20
    )
    back = ["rain", "km"]
    limits = {"rain": 5, "km": 20}
    mixed = ts.ContextualMarket(
        SELLERS, BUYERS[back].iloc[0], RIDES[back], feature_limits=limits, price_limit=20
    )
    runs = [ts.simulate(ts.EllipsoidSearch, market, 50) for market in (plain, mixed)]
    assert runs[0].records() == runs[1].records()
    ride = RIDES[back].iloc[3]
    assert np.array_equal(mixed.types(ride), plain.types(ride[::-1].to_numpy()))
    assert runs[1].learner.propose(ride) == runs[0].learner.propose(RIDES.to_numpy()[3:4])

    with pytest.raises(ValueError, match="named in different orders"):
        ts.ContextualMarket([[0.5, 0.1]], BUYERS, RIDES[back], **UNITS)
    with pytest.raises(ValueError, match="do not match"):
        ts.ContextualMarket(SELLERS, BUYERS, RIDES.set_axis(["wind", "km"], axis=1), **UNITS)
    with pytest.warns(UserWarning, match="by position: 'km' as 'cost_km'"):
        assert ts.ContextualMarket(SELLERS.add_prefix("cost_"), BUYERS, RIDES, **UNITS).d == 2


@pytest.mark.filterwarnings("error")
def test_names_match_in_any_case_and_others_get_a_warning_that_can_be_settled():
    rates, ride = {"km": 1, "minutes": 0.1}, {" Minutes": 10, "KM": 3}
    limits = {"feature_limits": {"MINUTES": 20, "Km": 5}, "price_limit": 9}
    market = ts.ContextualMarket(rates, rates, {"Minutes": [10, 0], "KM": [3, 1]}, **limits)
    assert market.types(ride)[0] == [4] and market.contexts.tolist() == [[3, 10], [1, 0]]
    live, twin = (ts.simulate(ts.EllipsoidSearch, market, 2).learner for _ in range(2))
    assert live.propose(ride) == twin.propose([3, 10])
    for ask in market.types, live.propose:
        with pytest.warns(UserWarning, match="'tolls' as 'minutes'.* as a list") as warned:
            ask({"km": 3, "tolls": 10})
        assert warned[0].filename == __file__


def test_a_live_learner_keeps_the_first_order_of_names():
    twins = [ts.EllipsoidSearch(1, 1, 100, d=2) for _ in range(2)]
    for t, (_, ride) in enumerate((RIDES[:6] / 30).iterrows()):
        offers = twins[0].propose(ride[:: (-1) ** t]), twins[1].propose(ride.to_numpy())
        assert offers[0] == offers[1]
        for twin in twins:
            twin.observe([False], [True])


def test_answers_to_a_replaced_offer_are_refused():
    learner = ts.EllipsoidSearch(1, 1, 100, d=2)
    old, new = learner.propose([1, 0]), learner.propose([0, 1])
    assert old == new
    with pytest.raises(ValueError, match="a later offer has replaced it"):
        learner.observe([True], [False], offer=old)
    learner.observe([True], [False], offer=new)
    assert np.allclose(learner.sets[0].center, [0, -1 / 3])


def test_results_on_their_way_out():
    run = ts.simulate(ts.FictitiousMarketSearch, MARKET, 30)
    records = json.loads(json.dumps(run.records(exact=False)))
    assert [r["total_regret"] for r in records] == list(map(float, run.regret_at(np.arange(1, 31))))
    assert pd.DataFrame(records).regret.dtype == float and type(records[0]["trades"]) is int
    for number in run.regret, run.regret_at(3), run.bound, run.optimum, MARKET.optimal_gft:
        for spec in ".5f", ">12,.3f", ".3%", ".3g", ".2e":
            assert format(number, spec) == format(float(number), spec)
        plain = Fraction(number)
        assert (f"{number}", repr(number), hash(number)) == (str(plain), repr(plain), hash(plain))
        assert pickle.loads(pickle.dumps(number)) == plain
    assert f"{ts.Market([0], [10**400], (0, 10**400)).optimal_gft:.1f}" == f"{10**400}.0"


class Dice(ts.Learner):
    def __init__(self, top=1, **settings):
        super().__init__(**settings)
        self.top = top

    def propose(self):
        return self.post(self.top * self.rng.random())

    def observe(self, sellers, buyers):
        pass


def test_seeds_and_labels():
    rules = [Dice, partial(Dice, top=0.5), Dice, ts.Bisection]
    records = ts.compare(rules, [MARKET], [20], seeds=range(3))
    assert [r["learner"] for r in records[::3]] == ["Dice", "Dice(top=0.5)", "Dice #2", "Bisection"]
    alone = [(k, float(ts.simulate(Dice, MARKET, 20, seed=k).regret)) for k in range(3)]
    assert [(r["seed"], r["regret"]) for r in records[:3]] == alone and alone[0][1] != alone[1][1]
    assert ts.compare([Dice], [MARKET], [20], seed=2) == records[2:3]
    with pytest.raises(ValueError, match="not both"):
        ts.compare([Dice], [MARKET], [20], seed=2, seeds=[1])


@pytest.mark.parametrize("ids", [[1, 2, 3], [307, 12, 95]])
def test_two_files_that_are_joined_need_no_warning(ids):
    offers = pd.DataFrame({"producer": ["G1", "G2", "G3"], "price": [5, 9, 20], "side": "sell"})
    bids = pd.DataFrame({"load_id": ids, "price": [60, 40, 8], "side": "buy"})
    with warnings.catch_warnings(action="error"):
        assert ts.Market.from_table(pd.concat([offers, bids])).optimal_gft == 55 + 31
    with pytest.warns(UserWarning, match="'hour'"):
        ts.Market.from_table(pd.concat([offers.assign(hour=[1, 1, 2]), bids]))
