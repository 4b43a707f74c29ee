"""Objects in mid-use. Run under a release, it writes the file that the tests load."""

import pickle
import sys

import twosided as ts

FIXED = ts.Market([0.1], [0.6, 0.6]), ts.Market([0.2], [0.7])
RIDES = ts.ContextualMarket([[1, 2]], [[3, 2.5]], ts.random_contexts(20, 2), price_limit=5)
NOT_THEN = {
    "Learner",
    "ContextualLearner",
    "NudgedClearing",
    "NudgedContextualClearing",
    "Tatonnement",
}


def offers(learner, rounds):
    """Drive a learner on, and return its prices."""
    prices = []
    for t in rounds:
        if isinstance(learner, ts.ContextualLearner):
            market, context = RIDES, [RIDES.contexts[t]]
        else:
            market, context = next(m for m in FIXED if learner.fits(*m.shape)), []
        offer = learner.propose(*context)
        learner.observe(*market.answer(offer, *context))
        prices += offer.seller_prices + offer.buyer_prices
    return prices


def in_use():
    found = {}
    for name in ts.__all__:
        rule = getattr(ts, name)
        if isinstance(rule, type) and getattr(rule, "needs", None) and name not in NOT_THEN:
            if issubclass(rule, ts.ContextualLearner):
                learner = rule(1, 1, 1000, d=2, price_limit=5)
            else:
                learner = rule(*next(m.shape for m in FIXED if rule.fits(*m.shape)), 10**6)
            offers(learner, range(3))
            found[name] = learner
    return found


if __name__ == "__main__":
    platform = ts.Platform(ts.RationedSearch, ["s"], ["a", "b"], (0, 100), "0.01")
    platform.observe(platform.propose(), {"s": True, "a": False})
    others = {
        "run": ts.simulate(ts.Bisection, ts.MismatchAdversary(), 100),
        "contextual run": ts.simulate(ts.EllipsoidSearch, RIDES, 20),
        "adversary": ts.SinglePriceAdversary(),
        "platform": platform,
    }
    with open(sys.argv[1], "wb") as file:
        pickle.dump((in_use(), others), file)
