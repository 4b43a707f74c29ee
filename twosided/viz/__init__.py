"""The book's pictures, tables and sliders. Not a stable interface.

All but the tables and the board need the `notebooks` extra.
"""

from .._support.optional import installed
from ..teach.board import LOST
from .screen import regret_by_round
from .tables import Link, Sampled, label, states, table, trace

if installed("numpy", "matplotlib", "PIL", "anywidget"):
    from .activities import activities, try_it
    from .frames import Board
    from .mechanics import ledger, loss_by_price, nested, staircase
    from .pictures import curves, growth, named, played, regret_curves
    from .retired import beliefs, explore, matching, source
    from .sliders import figure, step_through
    from .style import BUYER, COLOURS, SELLER, bound_line, line, panel
else:
    from .screen import step_through

    def __getattr__(name: str) -> object:
        raise AttributeError(
            f"viz.{name} needs matplotlib and anywidget, which are in the notebooks extra and not "
            "in the browser; viz.table, states, step_through and regret_by_round work here"
        )


__all__ = ["Link", "Sampled", "label", "states", "table", "trace"]
__all__ += ["Board", "activities", "figure", "regret_by_round", "step_through", "try_it"]
__all__ += ["BUYER", "COLOURS", "LOST", "SELLER", "bound_line", "line", "panel"]
__all__ += ["curves", "growth", "named", "played", "regret_curves"]
__all__ += ["ledger", "loss_by_price", "nested", "staircase"]
__all__ += ["beliefs", "explore", "matching", "source"]
