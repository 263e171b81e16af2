"""Charts of curves and of points with error bars."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._result import Survival
from ._style import COLOURS, DASHES, INK, MARKERS, Picture, canvas


@dataclass(frozen=True)
class Line:
    """A curve.

    Attributes
    ----------
    x, y : array_like
        `y` may also be a `Survival`, or a list of them.
    label : str, optional
    style : int or "guide", optional
        Series of one number share colour, dash and marker; by default they count up from 0.
        A guide is thin and black.
    """

    x: ArrayLike
    y: Any
    label: str = ""
    _: KW_ONLY
    style: int | Literal["guide"] | None = None


@dataclass(frozen=True)
class Points(Line):
    """Markers with error bars. The other attributes are those of `Line`.

    Attributes
    ----------
    error : array_like, optional
        Half the length of each bar. A `Survival` given as `y` brings its own.
    hollow : bool, optional
    """

    _: KW_ONLY
    error: ArrayLike | None = None
    hollow: bool = False


class Panel:
    """One pair of axes.

    Parameters
    ----------
    *series : Line or Points
    x, y : str
        The axis labels.
    legend : str, optional
        Where the legend goes: a matplotlib location, or "below".
    **settings
        For ``Axes.set``: ``title``, ``xscale``, ``yscale``, ``xlim``, ``ylim`` and so on.
    """

    def __init__(self, *series: Line, x: str, y: str, legend: str = "best", **settings: Any):
        self._series = series
        self._legend = legend
        self._settings = {"xlabel": x, "ylabel": y, **settings}

    def draw(self, axes: Axes) -> None:
        """Draw on existing matplotlib axes."""
        automatic = iter(range(len(self._series)))
        drawn = [
            _draw(axes, series, next(automatic) if series.style is None else series.style)
            for series in self._series
        ]
        scales = {name: value for name, value in self._settings.items() if name.endswith("scale")}
        axes.set(**scales)  # first, since a change of scale resets the ticks
        axes.set(**{name: value for name, value in self._settings.items() if name not in scales})
        labelled = [art for art, series in zip(drawn, self._series, strict=True) if series.label]
        if labelled:
            place: dict[str, Any] = {"loc": self._legend}
            if self._legend == "below":
                place = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 2}
            axes.legend(handles=labelled, **place)


def plot(*panels: Panel, height: float = 3.5) -> Picture:
    """Draw panels side by side. `height` is in inches."""
    if not panels:
        raise ValueError("plot() got no panel; pass at least one Panel")
    with canvas(5.6 if len(panels) == 1 else 7.6, height) as picture:
        for axes, panel in zip(
            picture.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
        ):
            panel.draw(axes)
    return picture


def _draw(axes: Axes, series: Line, style: int | str) -> Any:
    number = style % len(COLOURS) if isinstance(style, int) else 0
    colour = INK if style == "guide" else COLOURS[number]
    y, error = _values_and_errors(series.y)
    if not isinstance(series, Points):
        dash, width = ((0, (4, 2)), 0.9) if style == "guide" else (DASHES[number], 1.5)
        return axes.plot(series.x, y, color=colour, ls=dash, lw=width, label=series.label)[0]
    return axes.errorbar(
        series.x,
        y,
        yerr=error if series.error is None else series.error,
        linestyle="none",
        marker=MARKERS[number],
        color=colour,
        markerfacecolor="white" if series.hollow else colour,
        elinewidth=1,
        label=series.label,
    )


def _values_and_errors(y: Any) -> tuple[Any, Any]:
    if isinstance(y, Survival):
        values, errors = np.asarray(y.value), np.asarray(y.error)
    elif isinstance(y, list | tuple) and y and isinstance(y[0], Survival):
        values, errors = np.array([(result.value, result.error) for result in y]).T
    else:
        return y, None
    # A run with no survivor gives only a limit, which is no point to draw.
    known = np.isfinite(errors)
    return np.where(known, values, np.nan), np.where(known, errors, 0) if errors.any() else None
