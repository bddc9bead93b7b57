"""Draws the library's plots with matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from radverify._arrays import Array
from radverify._errors import InputError
from radverify._optional import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The title, both axes, for each series its label, x, y and stroke, and a square map of values.
RawPlot = tuple[str, dict[str, Any], dict[str, Any], list[tuple[str, Array, Array, str]], Array]

_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "markers": {"linestyle": "none", "marker": "o", "markersize": 4},
    "line_and_markers": {"marker": "o", "markersize": 4},
    "reference": {"color": "black", "linewidth": 2.5, "alpha": 0.6},
    "guide": {"color": "grey", "linestyle": ":"},
}
_MOST_PLOTS = 48


def _literal(text: str) -> str:
    return text.replace("$", r"\$")


def _draw_one(axes: Axes, plot: RawPlot) -> None:
    title, x_axis, y_axis, series, values = plot
    if values.size:
        limit = np.nanmax(np.abs(values)) or 1
        image = axes.imshow(
            values.reshape(math.isqrt(values.size), -1),
            origin="lower",
            extent=(x_axis["lower"], x_axis["upper"], y_axis["lower"], y_axis["upper"]),
            aspect="auto",
            cmap="RdBu_r",
            vmin=-limit,
            vmax=limit,
        )
        axes.figure.colorbar(image, ax=axes)
    for label, x, y, stroke in series:
        axes.plot(x, y, label=_literal(label), **_STYLES[stroke])
    axes.set_title(_literal(title), fontsize="medium")
    for name, axis in (("x", x_axis), ("y", y_axis)):
        axes.set(**{f"{name}label": _literal(axis["label"])})
        if axis["logarithmic"]:
            getattr(axes, f"set_{name}scale")("log", nonpositive="mask")
        if axis["lower"] is not None or axis["upper"] is not None:
            axes.set(**{f"{name}lim": (axis["lower"], axis["upper"])})
    if series:
        axes.legend(fontsize="small")


def draw(plots: list[RawPlot]) -> Figure:
    if not plots:
        raise InputError("this result has nothing to plot")
    if len(plots) > _MOST_PLOTS:
        raise InputError(f"{len(plots)} plots are too many for one figure; ask for fewer times")
    pyplot = require("matplotlib.pyplot", "plot")
    columns = 3 if len(plots) % 3 == 0 and len(plots) % 2 else min(len(plots), 2)
    rows = -(-len(plots) // columns)
    figure: Figure = pyplot.figure(figsize=(5 * columns, 3.4 * rows), layout="constrained")
    for index, plot in enumerate(plots):
        _draw_one(figure.add_subplot(rows, columns, index + 1), plot)
    return figure
