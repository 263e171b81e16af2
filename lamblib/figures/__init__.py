"""Drawing for the book. These functions draw the results they are handed and compute no physics."""

from ._charts import Line, Panel, Points, plot
from ._fields import chamber, colour_map, spherical_triangle
from ._interactive import Interactive, chase_player, explore
from ._style import Picture

__all__ = [
    "Interactive",
    "Line",
    "Panel",
    "Picture",
    "Points",
    "chamber",
    "chase_player",
    "colour_map",
    "explore",
    "plot",
    "spherical_triangle",
]
