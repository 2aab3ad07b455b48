# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the figures of the chirphop command: `plot.py OUTPUT < figure.json`.

The command carries this file inside it, so it imports nothing from the package.
"""

import io
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

COLOURS = {"decoded": "#3dff8b", "failed": "#ff5c5c"}
MARKERS = "os^Dvx+"  # one for each round of the ten colours
MOST_LABELS = 120
MIN_RATE = 1e-8  # that a logarithmic axis shows


def draw_curves(axes: Any, figure: dict[str, Any]) -> None:
    """`curves` maps each label to its `x` and `y`, and perhaps its `interval` and its `order`.

    A curve may be `dashed`, or be some single points that a paper has `stated`.
    """
    curves = figure["curves"]
    for label in sorted(curves, key=lambda label: float(curves[label].get("order", 0))):
        curve = curves[label]
        x, y = np.array(curve["x"]), np.array(curve["y"], float)
        if figure.get("log"):
            y[y <= MIN_RATE] = np.nan
        if curve.get("stated"):
            axes.plot(x, y, "k*", markersize=11, label=label, zorder=3)
            continue
        marker = MARKERS[len(axes.lines) // 10 % len(MARKERS)]
        (line,) = axes.plot(x, y, "--" if curve.get("dashed") else marker + "-", markersize=4,
                            label=label)
        if "interval" in curve:
            low, high = np.transpose(curve["interval"])
            axes.fill_between(x, low, high, where=~np.isnan(y), color=line.get_color(), alpha=0.15)
    if figure.get("log"):
        if all(np.isnan(line.get_ydata()).all() for line in axes.lines):
            axes.set_ylim(MIN_RATE, 1)  # no errors at all, so there is nothing to scale to
        axes.set_yscale("log")
    axes.grid(True, which="both", alpha=0.3)
    is_crowded = len(axes.lines) > 4
    axes.legend(fontsize="small", **({"loc": "upper left", "bbox_to_anchor": (1, 1)}
                                     if is_crowded else {}))
    if is_crowded:
        axes.figure.set_figwidth(10)


def mark_frame(axes: Any, frame: dict[str, Any], with_label: bool) -> None:
    """`box` is start, lowest frequency, length and width; a hop is start, end and frequency."""
    colour = COLOURS["failed" if frame["failed"] else "decoded"]
    start, low, length, width = np.multiply(frame["box"], [1, 1e-6, 1, 1e-6])
    axes.add_patch(Rectangle((start, low), length, width, fill=False, color=colour, linewidth=0.9,
                             linestyle="--" if frame["failed"] else "-"))
    if frame["hops"]:
        hops = np.array(frame["hops"])
        axes.plot(hops[:, :2].ravel(), hops[:, 2].repeat(2) / 1e6, color=colour, linewidth=0.6)
    if not with_label:
        return
    # A label goes under its box if the place above is taken.
    left, right = axes.get_xlim()
    is_taken = any(abs(text.xy[0] - start) < (right - left) / 14
                   and abs(text.xy[1] - low - width) < width / 3 for text in axes.texts)
    axes.annotate(frame["label"], (start, low if is_taken else low + width), color=colour,
                  fontsize=8, xytext=(0, -9 if is_taken else 3), textcoords="offset points",
                  bbox={"color": "black", "alpha": 0.6, "pad": 0.5})


def mark_captures(axes: Any, captures: list[dict[str, float]]) -> None:
    """A line at each retune, and the new centre wherever there is room for it."""
    left, right = axes.get_xlim()
    starts = [capture["start_s"] for capture in captures]
    for capture, start, end in zip(captures, starts, [*starts[1:], right]):
        axes.axvline(start, color="white", linewidth=0.6, linestyle=":")
        if end - start > (right - left) / 14:
            label = f"{capture['center_hz'] / 1e6:.9g} MHz" if capture["center_hz"] else "unknown"
            axes.annotate(label, (start, axes.get_ylim()[1]), color="white", fontsize=8,
                          xytext=(3, -11), textcoords="offset points")


def draw_spectrogram(axes: Any, figure: dict[str, Any]) -> None:
    """`quarter_db` has a column for each step of time; it spans `seconds` and `band_hz`."""
    levels = np.transpose(figure["quarter_db"]) / 4
    heard = levels[levels > -360]
    floor, top = np.percentile(heard, [30, 99.9]) if heard.size else (0, 0)
    floor = max(floor, top - 60)
    image = axes.imshow(levels - floor, origin="lower", aspect="auto", cmap="bone",
                        vmin=-2, vmax=max(top - floor, 12),
                        extent=(0, figure["seconds"], *np.divide(figure["band_hz"], 1e6)))
    axes.autoscale(False)
    axes.ticklabel_format(useOffset=False)
    axes.figure.colorbar(image, label="dB over the noise", pad=0.01)
    for frame in figure["frames"]:
        mark_frame(axes, frame, len(figure["frames"]) <= MOST_LABELS)
    mark_captures(axes, figure.get("captures", []))
    axes.legend([Line2D([], [], color=colour) for colour in COLOURS.values()], list(COLOURS),
                loc="lower right", fontsize="small", ncols=2)


def draw(figure: dict[str, Any], path: str) -> None:
    """Every figure has a `kind`, a `title`, and the axes' labels `x` and `y`."""
    kinds = {"curves": (draw_curves, (8, 5)), "spectrogram": (draw_spectrogram, (12, 6))}
    painter, size = kinds[figure["kind"]]
    canvas = Figure(figsize=size, dpi=110, layout="constrained")
    axes = canvas.subplots()
    axes.set_title(figure["title"], parse_math=False)
    axes.set(xlabel=figure["x"], ylabel=figure["y"])
    painter(axes, figure)
    # Some of matplotlib's writers hide a full disk behind errors of their own.
    picture = io.BytesIO()
    canvas.savefig(picture, format=Path(path).suffix[1:] or None)
    Path(path).write_bytes(picture.getvalue())


if __name__ == "__main__" and sys.argv[1] != "--check":
    try:
        draw(json.load(sys.stdin), sys.argv[1])
    except OSError as error:
        sys.exit(error.strerror or str(error))
