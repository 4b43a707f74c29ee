"""The pictures that need no matplotlib, and so can be drawn by a program in the page."""

from collections.abc import Sequence

from ..teach import board, zoom
from ..teach.rounds import Round
from ..teach.text import compared
from .tables import display

MOST = 200  # rounds in one stepper


def told(now: Round) -> str:
    return f"{board.title(now)} {now.story()} Loss {compared(now.loss)}.".strip()


def step_through(
    rounds: Sequence[Round], caption: str = "", window: board.Window | None = None
) -> None:
    """The board, with a slider for the round."""
    some = checked(rounds)[:MOST]
    steps = [(now.t, board.html(now, window, None if window else zoom.rulers(now))) for now in some]
    display({"text/plain": "\n".join(map(told, some)), "steps": steps})
    if len(rounds) > MOST:
        print(f"These are the first {MOST} rounds. For later ones, pass rounds[{MOST}:].")
    if caption:
        print(caption)


def regret_by_round(rounds: Sequence[Round]) -> None:
    """The total regret as the rounds go by."""
    words = f"Total regret by round, up to {compared(checked(rounds)[-1].regret)}."
    display({"text/plain": words, "text/html": board.curve(rounds)})


def checked(rounds: Sequence[Round]) -> Sequence[Round]:
    if not (isinstance(rounds, Sequence) and rounds and isinstance(rounds[0], Round)):
        raise TypeError(
            "give a list of rounds, from teach.play(loop, …) or teach.watch(learner, …)"
        )
    return rounds
