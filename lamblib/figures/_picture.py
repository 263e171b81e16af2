"""A figure that keeps the book's style, and the form in which a notebook saves it.

An output holds a PNG, which every front end shows, trusted or not. It also holds the line art from
which the site and the PDFs are made: SVG, compressed, under a type that front ends pass over. As
``image/svg+xml`` it would be far larger, and ``nbconvert --to pdf`` would ask for Inkscape.
"""

import base64
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from PIL import Image

from ._style import FONT, MATHS_FONT, book_style
from ._svg import compact

LINE_ART = "application/vnd.lamblib.svg+zlib"
SCREEN_DPI = 96
_PNG_DPI = 1.75 * SCREEN_DPI  # sharp on a dense screen
_PNG_COLOURS = 256  # a palette makes the PNG a third as large
_MAP_DPI = 150  # of a colour map inside line art; it is smooth, so this is enough

Bundle = tuple[dict[str, Any], dict[str, Any]]


class Picture(Figure):
    """A matplotlib figure that shows itself in a notebook without pyplot.

    Save it with ``picture.savefig("name.pdf")``, or as ``.svg`` or ``.png``.
    """

    def __repr__(self) -> str:
        return "<Picture>"

    def savefig(self, fname: Any, **options: Any) -> None:
        """Write the figure to a file. The options are those of matplotlib's ``savefig``."""
        with book_style():
            super().savefig(fname, **options)

    def draw(self, renderer: RendererBase) -> None:
        # matplotlib makes ticks as late as this, from the style that is then in force.
        with book_style():
            self._restyle_additions()
            super().draw(renderer)

    def _restyle_additions(self) -> None:
        """Bring into line what was drawn on the axes by hand, outside the book's style."""
        for text in self.findobj(Text):
            if text.get_fontfamily() == ["sans-serif"]:
                text.set_fontfamily(FONT)
                text.set_math_fontfamily(MATHS_FONT)
        for mesh in self.findobj(QuadMesh):
            mesh.set_rasterized(True)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        full_colour = io.BytesIO()
        self.savefig(full_colour, format="png", dpi=_PNG_DPI, pil_kwargs={"compress_level": 0})
        # Pillow's other methods leave bands in a colour map, or lose the rarer colours.
        image = Image.open(full_colour).convert("RGB")
        indexed = image.quantize(_PNG_COLOURS, Image.Quantize.MAXCOVERAGE)
        small = io.BytesIO()
        indexed.save(small, format="png", dpi=(_PNG_DPI, _PNG_DPI))
        return small.getvalue(), {"width": round(self.get_figwidth() * SCREEN_DPI)}

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        png, size = self._repr_png_()
        svg = io.StringIO()
        with self._layout_kept():
            self.savefig(svg, format="svg", dpi=_MAP_DPI)
        line_art = zlib.compress(compact(svg.getvalue()).encode(), level=9)
        data = {"image/png": as_base64(png), LINE_ART: as_base64(line_art)}
        return data, {"image/png": size}

    @contextmanager
    def _layout_kept(self) -> Iterator[None]:
        """Laying out takes longer than drawing, and once is enough."""
        engine = self.get_layout_engine()
        # With any engine, even "none", savefig draws twice. None means the style's, which has none.
        with book_style():
            self.set_layout_engine(None)
        try:
            yield
        finally:
            self.set_layout_engine(engine)


class _LevelPanels(ConstrainedLayoutEngine):
    """Keeps a row of panels level, even if a fixed aspect makes one of them lower."""

    def execute(self, fig: Figure) -> None:
        panels = [axes for axes in fig.axes if axes.get_subplotspec()]
        rows = {place.rowspan for axes in panels if (place := axes.get_subplotspec())}
        in_one_row = len(panels) > 1 and len(rows) == 1
        if in_one_row:
            for axes in panels:
                axes.set_anchor("N")  # before the layout, which must leave room for the titles
        super().execute(fig)
        if not in_one_row:
            return
        heights = [axes.get_position().height for axes in panels if axes.get_frame_on()]
        for axes in panels:
            if axes.get_frame_on():
                room = axes.get_position(original=True)
                axes.set_position(Bbox.from_extents(room.x0, room.y1 - min(heights), *room.max))
                axes.set_in_layout(True)  # which set_position turns off


@contextmanager
def canvas(width: float, height: float) -> Iterator[Picture]:
    """An empty picture, in inches, with the book's style in force inside the block."""
    with book_style():
        yield Picture(figsize=(width, height), layout=_LevelPanels())


def as_base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
