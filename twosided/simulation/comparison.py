"""Every learner on every market at every horizon, on any executor."""

import copy
import math
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, as_completed
from itertools import chain, count, product
from typing import Any

from .._support import checks, progress
from .._support.checks import Number
from .._support.exact import rounded
from ..mechanisms import MATCHINGS, OBJECTIVES
from .referee import Referee
from .simulator import AnyMarket, LearnerClass, build, name_of, simulate


def compare(
    learners: Iterable[LearnerClass] | Mapping[str, LearnerClass],
    markets: Iterable[AnyMarket] | Mapping[str, AnyMarket],
    horizons: Iterable[Number],
    *,
    objective: str | None = None,
    matching: str = "worst",
    seed: int = 0,
    seeds: Iterable[int] | None = None,
    executor: Executor | None = None,
) -> list[dict[str, Any]]:
    """Play every learner on every market, at every horizon.

    Parameters:
        learners (list or dict): A list of learner classes, or a dict from labels to them. Equal
            names are told apart by their keywords, or by a number.
        markets (list or dict): A list of markets or adversaries, or a dict from labels to them.
        horizons (list of int): A list of values of T.
        objective (str): As for `simulate`. By default each learner is scored on its own, so give
            one if theirs differ.
        matching (str): As for `simulate`.
        seed (int): As for `simulate`.
        seeds (list of int): A list of seeds, in place of ``seed``. Each gives a record.
        executor (Executor): A ``concurrent.futures.Executor`` to play the runs, or None to play
            them here.

    Returns:
        A list with a dict for each learner, market, horizon and seed, in that order. Its keys are:

        - ``learner``, ``market``: their labels.
        - ``sellers``, ``buyers``, ``T``, ``log2_T``, ``objective``, ``matching``, ``seed``: the
          settings. A T too large for a float is given as text.
        - ``regret``, ``bound``, ``optimum``: those of the `Run`, as floats.
        - ``rounds_lost``: the regret divided by the optimum.

    Raises:
        ValueError: As `simulate` does. One learner that does not fit a market stops the whole call.

    Examples:
        >>> tied = ts.Market(costs=[0, 0.6, 0.6], values=[1, 1, 0.6])
        >>> for row in ts.compare([ts.Bisection, ts.RationedSearch], {"tied": tied}, [1000]):
        ...     print(row["learner"], row["market"], row["regret"])
        Bisection tied 601.0
        RationedSearch tied 6.8
    """
    checks.choice(matching, "matching", MATCHINGS)
    if executor is not None and not isinstance(executor, Executor):
        hint = "; for Dask, pass client.get_executor()" * hasattr(executor, "get_executor")
        raise TypeError(f"executor must be a concurrent.futures.Executor{hint}")
    if objective is not None:
        checks.choice(objective, "objective", OBJECTIVES)
    options = {"objective": objective, "matching": matching}
    if seeds is not None and seed:
        raise ValueError("give seed or seeds, not both")
    seeds = [seed] if seeds is None else checks.listed(seeds, "seeds")
    rules = (
        list(learners.items())
        if isinstance(learners, Mapping)
        else _labelled(checks.listed(learners, "learners"))
    )
    arenas: Iterable[tuple[Any, AnyMarket]] = (
        markets.items()
        if isinstance(markets, Mapping)
        else enumerate(checks.listed(markets, "markets"))
    )
    lengths = map(checks.horizon, checks.listed(horizons, "horizons"))
    jobs = list(product(rules, arenas, lengths, map(checks.seed, seeds)))
    for (_, learner), (_, market), T, seed in jobs:  # a misfit is refused before any time is spent
        Referee(build(learner, market, T, seed), market)

    with progress.bar(len(jobs), "compare", "runs", delay=1) as bar:
        if executor is None:
            records = []
            for job in jobs:
                records.append(_record(options, *job))
                bar.update()
            return records
        futures = [
            executor.submit(_record, options, rule, (name, _needed(market, T)), T, seed)
            for rule, (name, market), T, seed in jobs
        ]
        try:
            for future in as_completed(futures):
                future.result()
                bar.update()
        finally:
            for future in futures:
                future.cancel()
    return [future.result() for future in futures]


def _labelled(learners: list[LearnerClass]) -> list[tuple[str, LearnerClass]]:
    """Class names. Where two agree, a partial's keywords tell them apart, or else a number."""
    names, labelled = list(map(name_of, learners)), dict[str, LearnerClass]()
    for name, learner in zip(names, learners, strict=True):
        if names.count(name) > 1 and (keywords := getattr(learner, "keywords", None)):
            name += f"({', '.join(f'{key}={checks.brief(x)}' for key, x in keywords.items())})"
        labels = chain([name], (f"{name} #{k}" for k in count(2)))
        labelled[next(label for label in labels if label not in labelled)] = learner
    return list(labelled.items())


def _needed(market: Any, T: int) -> Any:
    """The market without the contexts that a run will not reach: a job is sent to its worker."""
    if hasattr(market, "contexts") and not callable(market.contexts):
        market = copy.copy(market)
        market.contexts = market.contexts[:T]
    return market


def _record(
    options: dict[str, Any],
    rule: tuple[str, LearnerClass],
    arena: tuple[Any, AnyMarket],
    T: int,
    seed: int,
) -> dict[str, Any]:
    run = simulate(rule[1], arena[1], T, seed=seed, **options)
    optimum = run.optimum
    return {
        "learner": rule[0],
        "market": arena[0],
        "sellers": run.market.shape[0],
        "buyers": run.market.shape[1],
        # pandas cannot hold a whole number beyond the floats' range in a column of numbers.
        "T": T if sys.float_info.max >= T else str(T),
        "log2_T": math.log2(T),
        "objective": run.objective,
        "matching": run.matching,
        "regret": rounded(run.regret),
        "bound": rounded(run.bound),
        "optimum": rounded(optimum),
        "rounds_lost": rounded(run.regret / optimum if optimum else None),
        "seed": seed,
    }
