"""A chapter's check of what its prose says."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any

from .._support.checks import is_truth
from .text import label


class NoLongerHolds(AssertionError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return str(self).splitlines()


def _verdict(found: object, sentence: str) -> bool:
    several = isinstance(found, list | tuple | set) and any(map(is_truth, found))
    if several or isinstance(found, Iterator) or callable(found):
        raise TypeError(f"the test of “{sentence}” gave no single verdict; does it need all()?")
    return bool(found)


@contextmanager
def claims() -> Iterator[Callable[..., None]]:
    """Gives `claim(sentence, holds, **sliders)`, which tries `holds` at every position.

    At the end of the block, a note lists the sentences that failed. Under pytest, and so under
    nbval, it is an error.
    """
    failed = []

    def claim(sentence: str, holds: Callable[..., object], **sliders: Sequence[Any]) -> None:
        if not (positions := list(product(*sliders.values()))):
            raise ValueError(f"“{sentence}” has a slider with no position, so nothing was tried")
        for values in positions:
            at = dict(zip(sliders, values, strict=True))
            where = [f"{name} = {label(value)}" for name, value in at.items()]
            try:
                if _verdict(holds(**at), sentence):
                    continue
            except (ArithmeticError, LookupError, ValueError) as error:  # as on another market
                where.append(f"{type(error).__name__}: {error}")
            failed.append(f"- “{sentence}”" + f" ({', '.join(where)})" * bool(where))
            return

    yield claim
    if failed:
        heading = "These sentences were written for the chapter's own values, and no longer hold:"
        note = "\n".join([heading, *failed])
        if "PYTEST_CURRENT_TEST" in os.environ:  # pytest sets it, and a kernel inherits it
            raise NoLongerHolds(note)
        print(note)
