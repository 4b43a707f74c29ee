"""Run under the first release, it writes `in-use.pickle`."""

import pickle
import sys

import twosided as ts

market = ts.ContextualMarket([[0.1, 0.2]], [[0.7, 0.6]], ts.random_contexts(20, 2))
found = {"market": market, "run": ts.simulate(ts.EllipsoidSearch, market, 20)}
found["fixed run"] = ts.simulate(ts.Bisection, ts.Market([0, 0.5], [1, 1]), 20)
for rule in ts.EllipsoidSearch, ts.CertifiedEllipsoidSearch, ts.SteinerGFT, ts.SteinerProfit:
    found[rule.__name__] = learner = rule(1, 1, 100, d=2)
    learner.observe(*market.answer(learner.propose([1, 0]), [1, 0]))
with open(sys.argv[1], "wb") as file:
    pickle.dump(found, file)
