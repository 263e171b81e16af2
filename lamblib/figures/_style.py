"""The one style of all figures. It is applied to each figure, never to matplotlib as a whole."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
LAMB = "#0072B2"
LION = "#D55E00"
HAVEN = "#009E73"
INK = "#222222"
# Series differ in dash and marker as well as colour, so that they survive grey print.
COLOURS = (LAMB, LION, HAVEN, "#CC79A7", "#E69F00", "#56B4E9", "#777777")
DASHES: tuple[Any, ...] = (
    "-",
    "--",
    "-.",
    (0, (1, 1)),
    (0, (6, 1.5, 1, 1.5, 1, 1.5)),
    (0, (8, 2)),
    (0, (2, 2)),
)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

_SCREEN_DPI = 96
_SHARPNESS = 1.75
_SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
    # An opaque white ground keeps a figure legible in the dark theme.
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "savefig.transparent": False,
}


class Picture(Figure):
    """A matplotlib figure that shows itself in a notebook without pyplot."""

    def __repr__(self) -> str:
        return "<Picture>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        image = io.BytesIO()
        with matplotlib.rc_context(_SETTINGS):
            self.savefig(
                image, format="png", dpi=_SCREEN_DPI * _SHARPNESS, metadata={"Software": None}
            )
        return image.getvalue(), {"width": round(self.get_figwidth() * _SCREEN_DPI)}


@contextmanager
def canvas(width: float = 5.6, height: float = 3.5) -> Iterator[Picture]:
    """An empty picture, in inches, with the book's style in force inside the block."""
    with matplotlib.rc_context(_SETTINGS):
        yield Picture(figsize=(width, height), layout="constrained")
