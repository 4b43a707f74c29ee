"""Drives a rule that counts rounds. Its last rounds stay open, so that answers may come late."""

import math
from typing import Any, NamedTuple

RULES = "NudgedClearing", "Tatonnement"
OPEN = 8  # the rounds with answers that stay open, and likewise those with none
Memory = dict[str, Any]  # what the rule keeps, and the guess for each trader's number


class Round(NamedTuple):
    """The last four lists have an entry for each trader, sellers first. Prices are in ticks."""

    number: int
    traders: list[list[int]]  # each side's numbers, which are never used again
    level: float  # the rule's, before it chose these prices
    names: list[Any]
    prices: list[int | None]
    listed: list[bool]
    answers: list[bool | None]

    @property
    def silent(self) -> bool:
        return self.answers.count(None) == len(self.answers)


class Log:
    """The open rounds, each with the rule's memory before it. A change replaces the whole list."""

    def __init__(self, rule: Any, top: int, settings: dict[str, float]) -> None:
        self.rule, self.top, self.settings = rule, top, settings
        self.open: list[tuple[Memory, Round]] = []

    def _learner(self, memory: Memory, traders: list[list[int]]) -> Any:
        learner = self.rule(*map(len, traders), 1, (0, self.top), **self.settings)
        vars(learner).update({key: memory[key] for key in memory.keys() & learner.kept})
        if guesses := dict(memory.get("guesses", ())):
            learner.guesses[:] = [guesses.get(i, learner.level) for side in traders for i in side]
        return learner

    def _after(self, memory: Memory, played: Round) -> Memory:
        (sellers, buyers), learner = played.traders, self._learner(memory, played.traders)
        # If late answers have moved the level since, to shift it again would set it swinging.
        stale = played.level != (level := learner.level) and not learner.step
        if played.silent or (stale and not played.listed):
            return memory
        learner.propose()
        if played.listed:
            learner.listed[:], learner.step = played.listed, learner.step or stale * learner.margin
        learner.observe(played.answers[: len(sellers)], played.answers[len(sellers) :])
        learner.level = level if stale else learner.level
        guesses = zip(sellers + buyers, map(float, getattr(learner, "guesses", ())), strict=False)
        return {key: getattr(learner, key) for key in learner.kept} | {"guesses": list(guesses)}

    def standing(self, names: list[Any], traders: list[list[int]]) -> Round:
        """The round that is on offer. It is a new one, unless nothing has happened."""
        memory = self._after(*self.open[-1]) if self.open else {}
        number = self.open[-1][1].number if self.open else 0
        level, offer = (learner := self._learner(memory, traders)).level, learner.propose()
        ticks = offer.mapped(math.floor).seller_prices + offer.mapped(math.ceil).buyer_prices
        prices = [tick if 0 <= tick <= self.top else None for tick in ticks]
        listed = list(map(bool, getattr(learner, "listed", ())))
        new = Round(number, traders, level, names, prices, listed, [None] * len(names))
        if not self.open or new != self.open[-1][1]:
            rounds = [*self.open, (memory, new._replace(number=number + 1))]
            heard = [k for k, (_, each) in enumerate(rounds) if not each.silent]
            silent = [k for k, (_, each) in enumerate(rounds) if each.silent]
            first = heard[-OPEN - 1] + 1 if len(heard) > OPEN else 0
            self.open = [x for k, x in enumerate(rounds) if k >= first and k not in silent[:-OPEN]]
        return self.open[-1][1]

    def waiting(self) -> list[Any]:
        rows = (zip(x.names, x.prices, x.answers, strict=True) for _, x in self.open[-1:])
        return [name for name, p, said in next(rows, ()) if p is not None and said is None]

    def hear(self, number: int | None, prices: dict[Any, Any], answers: dict[Any, bool]) -> bool:
        """Add answers to the latest open round with these prices, if any, and replay from there."""
        rounds = self.open.copy()
        for k, (memory, played) in reversed(list(enumerate(rounds))):
            posted = dict(zip(played.names, played.prices, strict=True))
            if number in (None, played.number) and prices.items() <= posted.items():
                said = [*map(answers.get, played.names, played.answers)]
                rounds[k] = memory, played._replace(answers=said)
                for later in range(k + 1, len(rounds)):
                    rounds[later] = self._after(*rounds[later - 1]), rounds[later][1]
                self.open = rounds
                return True
        return False
