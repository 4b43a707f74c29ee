"""A rule that could go live: named traders, whole ticks, missing answers and a saved state."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral
from typing import Any

from .._support import checks
from .._support.checks import Number, brief
from ..algorithms.search import Search
from ..mechanisms import BUYERS, NAMES, SELLERS
from . import files
from .driver import RULES, Driver, Known, narrowed
from .grid import Grid

Name = str | int


class Platform:
    """Drives a built-in fixed-market rule, with no horizon, at prices that are whole ticks.

    Its whole state is the ticks that each trader's type can still be, so its prices depend on those
    alone. A call that raises an error changes nothing. It is for one thread at a time.

    Parameters:
        rule (class): A built-in learner class for fixed markets.
        sellers (list): The sellers' names: text or whole numbers, each used once across both sides.
        buyers (list): The buyers' names.
        price_range (pair of numbers): A pair (low, high) that holds every type. Both are multiples
            of the tick.
        tick (number or str): The smallest step of a price, such as ``"0.01"``.

    Attributes:
        sellers: The sellers' names, as a tuple.
        buyers: The buyers' names, as a tuple.

    Examples:
        >>> platform = ts.Platform(ts.RationedSearch, ["s"], ["b"], (0, 100), tick="0.01")
        >>> accepts = {"s": lambda price: price >= 20, "b": lambda price: price <= 30}
        >>> while platform.waiting:
        ...     prices = platform.propose()
        ...     answers = {name: accepts[name](p) for name, p in prices.items() if p is not None}
        ...     changed = platform.observe(prices, answers)
        >>> platform.propose()
        {'s': Decimal('25.00'), 'b': Decimal('25.00')}
        >>> platform.known("b")
        (Decimal('25.00'), Decimal('49.99'))
        >>> platform.join("c", "buyer")
        >>> platform.forget("b")
        >>> platform.leave("c")
        >>> platform.save("platform.json")
        >>> ts.Platform.load("platform.json").buyers
        ('b',)
    """

    def __init__(
        self,
        rule: type[Search],
        sellers: Iterable[Name],
        buyers: Iterable[Name],
        price_range: tuple[Number, Number],
        tick: Number,
    ) -> None:
        if not any(rule is each for each in RULES.values()):
            raise TypeError(
                f"rule must be one of the classes {', '.join(RULES)}, got {brief(rule)}"
            )
        self._rule, self._grid = rule, Grid(price_range, tick)
        self._known: tuple[dict[Name, Known], ...] = ({}, {})
        self._driver: Driver | None = None
        for side, names in zip(NAMES, (sellers, buyers), strict=True):
            for name in checks.listed(names, f"{side}s", checks.MAX_TRADERS):
                self.join(name, side)

    @property
    def sellers(self) -> tuple[Name, ...]:
        return tuple(self._known[SELLERS])

    @property
    def buyers(self) -> tuple[Name, ...]:
        return tuple(self._known[BUYERS])

    @property
    def waiting(self) -> tuple[Name, ...]:
        """The traders whose answers the search needs next. It is empty once prices are final."""
        pairs = zip(self._prices().items(), self._ranges(), strict=True)
        if not self._driver or self._driver.learner.settled:
            return ()
        return tuple(
            name
            for (name, tick), known in pairs
            if tick is not None
            and narrowed(self._side(name), known, tick, True) not in (known, None)
        )

    def known(self, name: Name) -> tuple[Decimal, Decimal]:
        """What a trader's answers have shown.

        Parameters:
            name (str or int): The trader.

        Returns:
            The lowest and the highest type that fit them, as Decimals.
        """
        low, high = self._known[self._side(name)][name]
        return self._grid.price(low), self._grid.price(high)

    def propose(self) -> dict[Name, Decimal | None]:
        """Choose the prices. Asking again gives the same ones, until something is learned.

        Returns:
            A dict from each name to a Decimal, or to None for no offer.
        """
        ticks = self._prices()
        prices = {k: None if k is None else self._grid.price(k) for k in set(ticks.values())}
        return {name: prices[k] for name, k in ticks.items()}

    def observe(self, prices: Mapping[Name, Any], answers: Mapping[Name, Any]) -> list[Name]:
        """Learn from answers, which may be late. Anyone may be left out.

        Parameters:
            prices (dict): What `propose` returned for these answers, in this round or an earlier
                one.
            answers (dict): A dict from a name to whether it accepted. None, NaN and ``pd.NA`` are
                no answer. Leave out those who had no offer. One who has since left is passed over.

        Returns:
            A list of the traders who have contradicted their earlier answers, or the price range.
            Each is learned anew, from this answer on.

        Raises:
            ValueError: If an answer comes from an unknown name, or from a trader who had no offer,
                or if a name has two prices.
        """
        for label, given in ("prices", prices), ("answers", answers):
            if not hasattr(given, "items") or hasattr(given, "columns"):
                raise TypeError(f"{label} must be a dict with names as keys, got {brief(given)}")
        facts, posted = [], dict[Name, Any]()
        for key, price in prices.items():
            if (name := self._name(key)) in posted and str(posted[name]) != str(price):
                raise ValueError(f"{brief(name)} is in prices twice; pass one round at a time")
            posted[name] = price
        for key, answer in answers.items():
            name = self._name(key)
            if name in posted and not self._has(name):  # it has left since
                continue
            side = self._side(name)
            if checks.is_missing(answer):
                continue
            if checks.is_missing(posted.get(name)):
                raise ValueError(f"{brief(name)} has answered, but was made no offer in prices")
            tick = self._grid.ticks(posted[name], f"the price of {brief(name)}")
            facts.append((side, name, tick, checks.truth(answer, f"the answer of {brief(name)}")))

        contradicted, top, known = [], self._grid.top, tuple(map(dict, self._known))
        for side, name, tick, accepted in facts:
            old = known[side][name]
            if (new := narrowed(side, old, tick, accepted)) is None:
                # One who refuses the best price of all is put at that end of the range.
                new = narrowed(side, (0, top), tick, accepted) or (tick, tick)
                contradicted.append(name)
                self._driver = self._driver if new == old else None
            known[side][name] = new
        self._known = known  # in one step, so that an interrupt leaves the call undone or done
        return contradicted

    def join(self, name: Name, side: str) -> None:
        """Add a trader, of whom nothing is known yet.

        Parameters:
            name (str or int): A name that is not in use.
            side (str): ``"seller"`` or ``"buyer"``.

        Raises:
            ValueError: If the name is in use, or the rule cannot play the larger market.
        """
        index = NAMES.index(checks.choice(side, "side", NAMES))
        if isinstance(name, bool) or not isinstance(name, str | Integral):
            raise TypeError(f"a name must be text or a whole number, got {brief(name)}")
        if self._has(name):
            raise ValueError(f"the name {brief(name)} is given twice")
        shape = [max(1, len(known) + (i == index)) for i, known in enumerate(self._known)]
        checks.whole(shape[index], f"the number of {side}s", 1, checks.MAX_TRADERS)
        if not self._rule.fits(*shape):
            raise ValueError(
                f"{self._rule.__name__} needs {self._rule.needs}, so {brief(name)} cannot join"
            )
        self._driver = None
        self._known[index][str(name) if isinstance(name, str) else int(name)] = 0, self._grid.top

    def leave(self, name: Name) -> None:
        """Remove a trader. While a side is empty, nobody gets an offer.

        Parameters:
            name (str or int): The trader.
        """
        side, self._driver = self._side(name), None
        del self._known[side][name]

    def forget(self, name: Name) -> None:
        """Learn a trader anew, because its type may have changed.

        Parameters:
            name (str or int): The trader.
        """
        side, self._driver = self._side(name), None
        self._known[side][name] = 0, self._grid.top

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the state as JSON. If that fails halfway, the file stays as it was.

        Parameters:
            path (str or path): The file to write.
        """
        grid = self._grid
        state = {
            "rule": self._rule.__name__,
            "price_range": [str(grid.price(0)), str(grid.price(grid.top))],
            "tick": str(grid.tick),
        }
        sides = {
            f"{side}s": [[name, *map(str, self.known(name))] for name in known]
            for side, known in zip(NAMES, self._known, strict=True)
        }
        files.write(path, state | sides)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Platform:
        """Open a file that `save` wrote, in this release or an earlier one.

        Parameters:
            path (str or path): The file to read.

        Returns:
            A `Platform` that proposes the same prices as the one that was saved.

        Raises:
            ValueError: If the file is damaged, or has a newer format.
        """
        state = files.read(path)
        try:
            sides = state["sellers"], state["buyers"]
            sellers, buyers = ([row[0] for row in side] for side in sides)
            platform = cls(
                RULES[state["rule"]], sellers, buyers, state["price_range"], state["tick"]
            )
            for known, side in zip(platform._known, sides, strict=True):
                for name, *ends in side:
                    low, high = (platform._grid.ticks(end, "a type") for end in ends)
                    known[name] = low, checks.whole(high, "the highest tick", low, high)
        except (LookupError, TypeError, ValueError) as error:
            raise files.damaged(path, f"{type(error).__name__}: {error}") from None
        return platform

    def _has(self, name: Any) -> bool:
        return any(name in known for known in self._known)

    def _name(self, key: Any) -> Any:
        """JSON turns the name 1 into "1"."""
        number = isinstance(key, str) and re.fullmatch("0|-?[1-9][0-9]{0,999}", key)
        return int(key) if number and not self._has(key) else key

    def _side(self, name: Name) -> int:
        for side, known in enumerate(self._known):
            if isinstance(name, str | Integral) and name in known:
                return side
        raise ValueError(f"no trader has the name {brief(name)}")

    def _ranges(self) -> list[Known]:
        return [*self._known[SELLERS].values(), *self._known[BUYERS].values()]

    def _prices(self) -> dict[Name, int | None]:
        names, shape = self.sellers + self.buyers, (len(self.sellers), len(self.buyers))
        if not all(shape):
            return dict.fromkeys(names)
        # Put back only once it has finished, so that an interrupt leaves no half-played round.
        driver, self._driver = self._driver or Driver(self._rule, shape, self._grid.top), None
        ticks = driver.question(self._ranges())
        self._driver = driver
        return dict(zip(names, ticks, strict=True))

    def __repr__(self) -> str:
        shape = f"{len(self.sellers)} by {len(self.buyers)}"
        return f"<Platform: {self._rule.__name__}, {shape}, tick {self._grid.tick}>"
