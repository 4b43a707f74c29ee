"""Pictures with sliders: ipywidgets under a kernel, and ready-drawn frames in the static book."""

import base64
import json
from collections.abc import Callable, Sequence
from html import escape
from itertools import product
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.axes import Axes

from .style import png, styled
from .tables import building, label, show_widget

Draw = Callable[..., Axes | Sequence[Axes]]
Image = tuple[str, str]  # its address and its alt text


def explore(draw: Draw, **sliders: Sequence[Any]) -> None:
    """Show `draw(**values)`, one panel or several, with a slider for each keyword.

    Each slider starts in the middle. Panels sit side by side, or stack on a narrow screen.
    """
    start = [len(values) // 2 for values in sliders.values()]
    labels = [[label(value) for value in values] for values in sliders.values()]

    def frame(places: Sequence[int]) -> list[Image]:
        with styled():
            drawn = draw(
                **{name: sliders[name][i] for name, i in zip(sliders, places, strict=True)}
            )
            return [
                (
                    "data:image/png;base64," + base64.b64encode(png(ax)).decode(),
                    str(ax.figure.get_label()),
                )
                for ax in ([drawn] if isinstance(drawn, Axes) else drawn)
            ]

    if building():
        display({"text/html": _static(frame, list(sliders), labels, start)}, raw=True)
        return
    picture = ipywidgets.HTML(_panels(frame(start)))
    controls = [
        ipywidgets.SelectionSlider(
            options=[(text, place) for place, text in enumerate(texts)],
            value=first,
            description=name,
            continuous_update=False,
        )
        for name, texts, first in zip(sliders, labels, start, strict=True)
    ]

    def redraw(_: object) -> None:
        try:
            picture.value = _panels(frame([control.value for control in controls]))
        except Exception as error:  # a widget would leave the old picture standing
            picture.value = f'<pre role="alert">{escape(repr(error))}</pre>'
            raise

    for control in controls:
        control.observe(redraw, "value")
    names = f" with sliders for {', '.join(sliders)}" if sliders else ""
    show_widget(ipywidgets.VBox([*controls, picture]), f"Run this cell for a picture{names}.")


def _panels(images: Sequence[Image]) -> str:
    width = "flex:1 1 290px;min-width:0;max-width:430px;height:auto;border-radius:4px"
    tags = "".join(f'<img src="{src}" alt="{escape(alt)}" style="{width}">' for src, alt in images)
    return f'<div style="display:flex;flex-wrap:wrap;align-items:start;gap:8px">{tags}</div>'


def _static(
    frame: Callable[[Sequence[int]], list[Image]],
    names: list[str],
    labels: list[list[str]],
    start: list[int],
) -> str:
    """Every frame, and range inputs that the book's `explore.js` wires to them."""
    images: dict[Image, int] = {}
    frames = {
        ",".join(map(str, places)): [
            images.setdefault(image, len(images)) for image in frame(places)
        ]
        for places in product(*(range(len(texts)) for texts in labels))
    }
    shown = _panels([list(images)[index] for index in frames[",".join(map(str, start))]])
    inputs = "".join(
        f'<label><span>{escape(name)}</span><input type="range" min="0" max="{len(texts) - 1}" '
        f'value="{first}"><output>{escape(texts[first])}</output></label>'
        for name, texts, first in zip(names, labels, start, strict=True)
    )
    data = json.dumps({"labels": labels, "frames": frames, "images": list(images)}).replace(
        "<", "\\u003c"
    )
    script = f'<script type="application/json">{data}</script>' if names else ""
    return f'<div class="explore">{inputs}{shown}{script}</div>'
