"""One frame of a figure in three forms: HTML for a page, a PNG to store, and text to compare."""

import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.patches import Polygon
from PIL import Image

from ..teach import board, zoom
from ..teach.rounds import Round
from ..teach.text import Sampled, compared
from .screen import told
from .style import SHOWN, finished, small_png

HALF = 4.3  # inches, for a panel beside another
PAPER = "var(--pst-color-background,var(--jp-layout-color0,#fff))"
# Goes with every figure, since JupyterLab has no style sheet of ours.
STYLE = """<style>
.panels{container-type:inline-size;display:flex;flex-wrap:wrap;gap:8px;justify-content:center}
.panels>svg{flex:1 1 290px;min-width:0;max-width:460px;height:auto;stroke-linejoin:round}
.panels>svg.wide{max-width:900px}.panels>.board{flex:1 1 100%;max-width:900px}
@container (max-width:559.9px){.panels>svg.wide{display:none}}
@container (min-width:560px){.panels>svg.narrow{display:none}}
</style>"""


@dataclass
class Board:
    now: Round
    window: board.Window | None = None

    @property
    def rulers(self) -> zoom.Rulers | None:
        """With no window of its own, a round of a run is magnified as its search goes on."""
        return None if self.window or not self.now.t else zoom.rulers(self.now)

    def html(self) -> list[str]:
        return [board.html(self.now, self.window, self.rulers)]

    def text(self, sampled: bool) -> str:
        if sampled:
            return f"{board.title(self.now)} Loss {compared(Sampled(self.now.loss))}."
        return told(self.now)

    def png(self) -> bytes:
        import resvg_py

        width, top = 720, board.height(self.now)
        lines = textwrap.wrap(f"{board.title(self.now)} {self.now.story()}", 96)
        story = "".join(
            f'<text y="{top + 16 + 18 * k}" font-size="13">{escape(line)}</text>'
            for k, line in enumerate(lines)
        )
        page = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" font-size="12" '
            f'height="{top + 18 * len(lines) + 12}" font-family="DejaVu Sans">'
            f'<g transform="translate(6)"><svg x="{board.LEFT}" overflow="visible" '
            f'width="{width - board.LEFT - board.RIGHT - 12}" height="{top}">'
            f"{''.join(board.marks(self.now, self.window, self.rulers))}</svg>{story}</g></svg>"
        )
        fonts = [str(Path(matplotlib.get_data_path(), "fonts/ttf"))]
        raw = resvg_py.svg_to_bytes(
            page, background="white", skip_system_fonts=True, font_dirs=fonts, zoom=1.25
        )
        return small_png([Image.open(io.BytesIO(bytes(raw)))])


@dataclass
class Charts:
    panels: Sequence[Axes]

    @property
    def alone(self) -> bool:
        return len(self.panels) == 1 and self.panels[0].get_aspect() == "auto"

    @property
    def height(self) -> float:
        return float(max(ax.figure.bbox.height / ax.figure.dpi for ax in self.panels))

    def html(self) -> list[str]:
        half, wide = (HALF, self.height), (2 * HALF, self.height)
        if self.alone:  # drawn for both widths, so that its text keeps its size on a phone
            return [_svg(self.panels[0], wide, "wide") + _svg(self.panels[0], half, "narrow")]
        return [_svg(ax, half, "half") for ax in self.panels]

    def text(self, sampled: bool) -> str:
        """Each series' ends and mean. Of a sampled one, only its largest sizes are steady."""
        lines = []
        for ax in self.panels:
            lines.append(f"{ax.get_title()}: {ax.get_ylabel()} against {ax.get_xlabel()}")
            for name, points in _series(ax):
                if sampled:
                    x, y = (compared(Sampled(size)) for size in np.abs(points).max(axis=0))
                    lines.append(f"  {name}: up to {y} in height, and {x} across")
                else:
                    first, last, mean = (
                        "({}, {})".format(*(compared(round(x, 12) + 0) for x in point))
                        for point in (points[0], points[-1], points.mean(axis=0))
                    )
                    lines.append(f"  {name}: {first} to {last}, mean {mean}")
        return "\n".join(lines)

    def png(self) -> bytes:
        size = HALF * (1 + self.alone), self.height
        return small_png([Image.open(_saved(ax, size, "png", dpi=110)) for ax in self.panels])


def _series(ax: Axes) -> Iterator[tuple[str, Any]]:
    """The finite points of each line, set of bars and filled area that has a name."""
    found: list[tuple[Any, Any]] = [(line, line.get_xydata()) for line in ax.lines]
    for bars in ax.containers:
        if isinstance(bars, BarContainer):
            found.append((bars, list(enumerate(np.asarray(bars.datavalues)))))
    found += [(area, np.vstack([p.vertices for p in area.get_paths()])) for area in ax.collections]
    found += [(shape, shape.get_xy()) for shape in ax.patches if isinstance(shape, Polygon)]
    for artist, data in found:
        points = np.array(data, float).reshape(-1, 2)
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) and not (artist.get_label() or "_").startswith("_"):
            yield artist.get_label().removeprefix(SHOWN), points


def _saved(ax: Axes, size: tuple[float, float], kind: str, **settings: Any) -> io.BytesIO:
    raw = io.BytesIO()
    finished(ax, size).savefig(raw, format=kind, **settings)
    return raw


def _themed(colour: re.Match[str]) -> str:
    """Greys run from the page's ink to its paper, and colours lean towards the ink."""
    red, green, blue = bytes.fromhex(colour[1])
    if red == green == blue:
        grey = f"color-mix(in srgb,{PAPER} {red / 2.55:.0f}%,currentColor)"
        return ":" + {0: "currentColor", 255: PAPER}.get(red, grey)
    return f":color-mix(in srgb,#{colour[1]} 82%,currentColor)"


def _svg(ax: Axes, size: tuple[float, float], kind: str) -> str:
    alt = str(ax.figure.get_label())
    # The salt keeps ids apart: a hidden drawing's clip paths would blank a visible one's.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": kind + alt}):
        text = _saved(ax, size, "svg", facecolor="none").getvalue().decode()
    body = text[text.index('<g id="figure_1">') :]
    for pattern, short in [
        (r'<g id="[^"]*">', "<g>"),
        (r"; font-family: [^;\"]*", ""),
        (r"\s*\n\s*", " "),
        ("> <", "><"),
        (r' transform="rotate\(-0 [^"]*"', ""),
    ]:
        body = re.sub(pattern, short, body)

    def tag(found: re.Match[str]) -> str:
        return re.sub(r": #([0-9a-f]{6})", _themed, re.sub(r"(\.\d\d)\d+", r"\1", found[0]))

    box = f"0 0 {72 * size[0]:.0f} {72 * size[1]:.0f}"
    return (
        f'<svg class="{kind}" role="img" aria-label="{escape(alt)}" viewBox="{box}" '
        f'fill="currentColor">{re.sub("<[^>]*>", tag, body)}'
    )
