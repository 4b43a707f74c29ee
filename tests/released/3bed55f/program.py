"""Written for the third release. `printed.txt` is what it printed there."""

from functools import partial

import twosided as ts
from twosided import teach, viz

TIED = ts.Market([0, 0.6, 0.6], [1, 1, 0.6])


class Noted(ts.RationedSearch):
    def start(self):
        super().start()


class Logged(ts.Market):
    def answer(self, offer):
        return super().answer(offer)


def halves(game):
    game.post({1: 0.25}, 0.75, why="A first try.")
    game.keep(0.5)


print(ts.simulate(Noted, TIED, 1000), ts.simulate(Noted, TIED, 2**99))
print(ts.simulate(ts.RationedSearch, Logged([0, 0.6], [1, 0.6]), 1000))
print(ts.simulate(partial(ts.Bisection, price_range=(0, 2)), TIED, 50))
print(ts.simulate(ts.ScaledProfitSearch, ts.WindowAdversary(7, 9), 2**40, objective="gft"))
print(ts.simulate(ts.ScaledProfitSearch, ts.Market(*[range(300)] * 2, (0, 300)), 10**6).regret)
print(ts.check_sweeps(Noted, 2, 2, tries=5), ts.worst_case(Noted, 2, 2, 99, tries=20).regret)
print([now.story() for now in teach.play(halves, TIED, 9)], teach.regret(halves, TIED, 9))
rides = ts.ContextualMarket([[0.1, 0.2]] * 2, [[0.7, 0.6], [0, 0.5]], ts.random_contexts(200, 2))
print(viz.label(ts.simulate(ts.ClearingEllipsoidSearch, rides, 200).regret))
