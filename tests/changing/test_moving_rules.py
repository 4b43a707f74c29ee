"""Tâtonnement and nudged clearing: by hand, against their theorem, and against each other."""

from functools import partial
from statistics import mean

import numpy as np
import pytest

import moving_markets
import twosided as ts
from twosided import bounds, viz


def test_a_round_of_nudged_clearing_by_hand():
    rule = ts.NudgedClearing(2, 2, 9, (0, 100), margin=5, step=2)
    rule.guesses[:] = [20, 60, 90, 40]  # quotes of 25, 65, 85 and 35
    assert rule.propose() == ts.Offer([50, 40], [50, 60])
    rule.observe([False, True], [None, False])
    assert rule.guesses.tolist() == [22, 58, 90, 40]
    with pytest.raises(ValueError, match="out of turn"):
        rule.observe([True, True], [True, True])


def test_tatonnement_by_hand():
    market = ts.Market([90, 95], [99, 99, 1], (0, 100))
    for rule, prices in [
        (partial(ts.Tatonnement, step=10, start_price=75), [75, 85, 95, 95]),
        (ts.Tatonnement, [50, 62.5, 62.5 + 50 / 3, 100]),
    ]:
        records = ts.simulate(rule, market, 4).records(exact=False)
        assert [each["seller_price"] for each in records] == pytest.approx(prices)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("d", [0, 3])
def test_the_lemmas_hold_in_every_round_and_the_theorem_in_all(d, seed):
    rng, T, m, n = np.random.default_rng(seed), 400, 3 + seed % 2, 4
    noise, step, rows = 0.01 * (seed % 3), 0.04, ts.random_contexts(T, d or 1, seed)
    steps = rng.uniform(-1, 1, (T, m + n, d or 1)).cumsum(axis=0) * 0.0005 * (seed % 4)
    start = rng.choice([0.1, 0.3, 0.3, 0.45], (m + n, d or 1))
    centres = np.einsum("tid,td->ti", start + steps, rows) if d else (start + steps)[..., 0]
    types = centres + rng.uniform(-noise, noise, centres.shape)
    path, margin = np.linalg.norm(np.diff(steps, axis=0), axis=2).sum(), noise + step
    market = ts.ChangingMarket(types[:, :m], types[:, m:], (-1 if d else 0, 1), rows)
    excesses = []

    class Checked(ts.NudgedContextualClearing if d else ts.NudgedClearing):
        def observe(self, sellers, buyers):
            guesses = self.vectors @ self.x if d else self.guesses
            signs = self.surprises(bytes(sellers + buyers), bytes([1] * (m + n)))
            assert signs.sum() == sum(buyers) - sum(sellers)
            assert (signs * (types[len(excesses)] - guesses) >= margin - 1e-12)[signs != 0].all()
            excesses.append(abs(signs.sum()))
            super().observe(sellers, buyers)

    run = ts.simulate(partial(Checked, margin=margin, step=step), market, T)
    for record, excess in zip(run.records(), excesses, strict=True):
        assert record["regret"] <= (2 if d else 1) * excess + 4 * min(m, n) * margin
    bound = (bounds.nudged_contexts if d else bounds.nudged)(m, n, T, margin, step, path)
    assert any(excesses) and run.regret <= bound


@pytest.mark.parametrize(
    "rule, sized", [(ts.Tatonnement, None), (ts.Tatonnement, "step"), (ts.NudgedClearing, "margin")]
)
def test_the_rules_work_in_the_users_units(rule, sized):
    types = np.random.default_rng(0).random((2, 50, 5))
    small, large = (
        ts.simulate(
            partial(rule, **({sized: unit / 32} if sized else {})),
            ts.ChangingMarket(*(low + unit * types), (low, low + unit)),
            50,
        ).regret
        for low, unit in [(0, 1), (-300, 1024)]
    )
    assert large == pytest.approx(1024 * small)


def test_so_does_the_contextual_rule_and_only_fixed_types_get_a_bound():
    rows, rates = ts.random_contexts(200, 2), np.array([[[0.1, 0.2]], [[0.7, 0.6]]])
    small, large = (
        ts.simulate(
            partial(ts.NudgedContextualClearing, margin=0.05 * unit),
            ts.ContextualMarket(*unit * rates, rows, price_limit=unit),
            200,
        )
        for unit in (1, 40)
    )
    assert (large.regret, large.bound) == pytest.approx((40 * small.regret, 40 * small.bound))
    assert small.bound == pytest.approx(4 * 0.05 * 200 + 4 / 0.05**2)
    assert ts.simulate(ts.NudgedClearing, ts.Market([0], [1]), 9).bound is None


def test_bad_settings_are_named():
    for rule, given, words in [
        (ts.NudgedClearing, {"margin": 0}, "margin must be above 0"),
        (ts.NudgedClearing, {"margin": 0.1, "step": 0.2}, "needs a margin that is at least"),
        (ts.NudgedClearing, {"step": 0.2}, "needs a margin"),
        (ts.Tatonnement, {"step": float("nan")}, "step must be a finite number"),
        (ts.Tatonnement, {"start_price": 2}, "start_price must lie in the price range"),
        (ts.NudgedContextualClearing, {"d": 2}, "cannot tune itself"),
    ]:
        with pytest.raises(ValueError, match=words):
            rule(2, 2, 9, **given)


def test_the_self_tuning_rule_loses_little_and_never_much_more_than_tatonnement():
    ours, theirs = (
        [moving_markets.per_cent_lost(rule, name, range(10, 18)) for name in moving_markets.NAMES]
        for rule in (ts.NudgedClearing, ts.Tatonnement)
    )
    assert mean(ours) <= 5.5 and max(np.subtract(ours, theirs)) <= 3


def test_a_list_of_runs_is_drawn_as_its_mean_in_a_band():
    markets = [ts.Market([0], [value]) for value in (0.1, 0.2, 0.3)]
    runs = [ts.simulate(lambda game: game.keep(1), market, 10) for market in markets]
    ax = viz.regret_curves("", {"idle": runs}, xscale="linear")
    assert ax.lines[0].get_xydata()[-1] == pytest.approx([10, 2])
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(2 + 2 / 3**0.5)
    with pytest.raises(ValueError, match="at least one run"):
        viz.regret_curves("", {"none": []})
