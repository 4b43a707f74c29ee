"""A test of a learner's sweeps against its own round-by-round loop."""

from collections.abc import Iterator
from itertools import chain
from random import Random

from .._support import checks, progress
from .._support.checks import Number
from ..markets import Market
from ..mechanisms import Offer
from ..simulation import LearnerClass, build, name_of
from ..simulation.play import MAX_ROUNDS, play
from ..simulation.subclasses import Sweeps
from ..sweeps import Sweep
from .markets import hard_market, spelled


class _Counting(Market):
    skipped = 0

    def skip(self, sweep: Sweep) -> int:
        repeats = super().skip(sweep)
        self.skipped += repeats * len(sweep.offers)
        return repeats


def _offers(transcript: list[Sweep]) -> Iterator[Offer]:
    return chain.from_iterable(each.at(k) for each in transcript for k in range(each.repeats))


def check_sweeps(
    learner: LearnerClass,
    sellers: int,
    buyers: int,
    T: Number = 300,
    *,
    tries: int = 100,
    seed: int = 0,
) -> int:
    """Play hard markets with sweeps and without, and compare every offer.

    Parameters:
        learner (class): A learner class for fixed markets, as for `simulate`.
        sellers (int): The number of sellers.
        buyers (int): The number of buyers.
        T (int): The number of rounds of each game.
        tries (int): How many markets to play.
        seed (int): A whole number that fixes the markets.

    Returns:
        The number of rounds that the sweeps skipped.

    Raises:
        ValueError: At the first offer that differs, or if no round was ever skipped.

    Examples:
        >>> ts.check_sweeps(ts.OneToManySearch, 1, 2, T=100, tries=20) > 0
        True
    """
    shape = [checks.whole(n, "traders a side", 1, checks.MAX_TRADERS) for n in (sellers, buyers)]
    T, tries = checks.whole(T, "T", 1, MAX_ROUNDS), checks.whole(tries, "tries", 1, 10**7)
    name, rng, skipped = name_of(learner), Random(checks.seed(seed)), 0
    with progress.bar(tries, f"sweeps of {name}", "markets") as bar:
        for _ in range(tries):
            drawn = hard_market(shape[0], shape[1], T, rng)
            market = _Counting(drawn.costs, drawn.values)
            where = f"on {spelled(drawn)} with T={T}"
            try:
                fast, slow = (build(learner, market, T, seed) for _ in range(2))
                runs = play(fast, market, T, Sweeps.of(fast)), play(slow, market, T, False)
            except Exception as error:
                error.add_note(f"check_sweeps was playing {where}")
                raise
            for t, (swept, played) in enumerate(zip(*map(_offers, runs), strict=True), 1):
                if swept != played:
                    fault = f"{name} posts {swept} with its sweeps, but {played} without"
                    raise ValueError(f"round {t}: {fault}, {where}")
            skipped += market.skipped
            bar.update()
    if not skipped:
        raise ValueError(f"{name} skipped no round on {tries} markets, so nothing was tested")
    return skipped
