"""A chapter's check of what its prose says."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any

from .text import label


class NoLongerHolds(AssertionError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return str(self).splitlines()


@contextmanager
def claims() -> Iterator[Callable[..., None]]:
    """Gives `claim(sentence, holds, **sliders)`, which tries `holds` at every position.

    At the end of the block, a note lists the sentences that failed. Under pytest, and so under
    nbval, it is an error.
    """
    failed = []

    def claim(sentence: str, holds: Callable[..., object], **sliders: Sequence[Any]) -> None:
        for values in product(*sliders.values()):
            at = dict(zip(sliders, values, strict=True))
            where = [f"{name} = {label(value)}" for name, value in at.items()]
            try:
                if holds(**at):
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
