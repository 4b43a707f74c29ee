"""What a year on a `Platform` loses, and how long its calls take."""

from functools import partial
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import twosided as ts
from measure import duration, ratio, seconds
from twosided.teach.shop import DAYS, Shop

RULES = [ts.BisectThenSegment, ts.RationedSearch, ts.BalancedSegmentedPricing]
RULES += [ts.ScaledProfitSearch, ts.FictitiousMarketSearch]


def year(shop):
    for _ in range(DAYS):
        shop.day(missing=0.01)


def slowest_calls(shop):
    platform, slowest = shop.platform, 0
    for _ in range(DAYS):
        slowest = max(slowest, seconds(platform.propose))
        prices = platform.propose()
        platform.observe(prices, shop.answers(prices, missing=0.01))
        if not platform.waiting:
            break
    with TemporaryDirectory() as folder:
        platform.save(path := Path(folder, "platform.json"))
        return slowest, seconds(lambda: ts.Platform.load(path).propose())


def calls():
    """The median call over twelve rounds, for the rules that count them."""
    for rule in ts.NudgedClearing, ts.Tatonnement:
        times = []
        for n in 1000, 10_000:
            shop, taken = Shop(rule, n), []
            for _ in range(12):
                proposing = seconds(shop.platform.propose)
                prices = shop.platform.propose()
                observe = partial(shop.platform.observe, prices, shop.answers(prices))
                taken.append((proposing, seconds(observe)))
            times.append([median(each) for each in zip(*taken, strict=True)])
        for call, small, large in zip(("propose", "observe"), *times, strict=True):
            row = {"n = 1,000": duration(small), "n = 10,000": duration(large)}
            yield {"rule": rule.__name__, "call": call, **row, "ratio": ratio(large / small)}


def years():
    for rule in RULES:
        shops = [Shop(rule, 50, seed) for seed in range(20)]
        longest = max(seconds(partial(year, shop)) for shop in shops)
        calls = [slowest_calls(Shop(rule, 500, seed, ties=seed == 2)) for seed in range(3)]
        proposing, loading = map(max, zip(*calls, strict=True))
        yield {
            "rule": rule.__name__,
            "year's loss": f"{mean(shop.share_lost for shop in shops):.2%}",
            "year's time": duration(longest),
            "propose, 500": duration(proposing),
            "load, 500": duration(loading),
        }
