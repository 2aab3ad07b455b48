"""Draws the figures of the chirphop command: `plot.py OUTPUT < figure.json`.

The command carries this file inside it, so it imports nothing from the package.
"""

import json
import sys
from typing import Any

import numpy as np
from matplotlib.figure import Figure


def draw_curves(axes: Any, figure: dict[str, Any]) -> None:
    """`curves` maps each label to its `x` and `y`, and perhaps `interval` and `dashed`."""
    for label, curve in figure["curves"].items():
        x, y = np.array(curve["x"]), np.array(curve["y"], float)
        if figure.get("log"):
            y[y <= 1e-8] = np.nan
        (line,) = axes.plot(x, y, "--" if curve.get("dashed") else "o-", markersize=4, label=label)
        if "interval" in curve:
            low, high = np.transpose(curve["interval"])
            axes.fill_between(x, low, high, where=~np.isnan(y), color=line.get_color(), alpha=0.15)
    if figure.get("log"):
        axes.set_yscale("log")
    axes.grid(True, which="both", alpha=0.3)
    axes.legend(fontsize="small")


def draw(figure: dict[str, Any], path: str) -> None:
    """Every figure has a `kind`, a `title`, and the axes' labels `x` and `y`."""
    painter, size = {"curves": (draw_curves, (8, 5))}[figure["kind"]]
    canvas = Figure(figsize=size, dpi=110, layout="constrained")
    axes = canvas.subplots()
    axes.set(title=figure["title"], xlabel=figure["x"], ylabel=figure["y"])
    painter(axes, figure)
    canvas.savefig(path)


if __name__ == "__main__" and sys.argv[1] != "--check":
    draw(json.load(sys.stdin), sys.argv[1])
