"""Drawing for the book. These functions draw the results they are handed and compute no physics."""

from ._charts import Line, Panel, Points, plot
from ._style import HAVEN, INK, LAMB, LION, Picture

__all__ = ["HAVEN", "INK", "LAMB", "LION", "Line", "Panel", "Picture", "Points", "plot"]
