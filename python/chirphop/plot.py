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


def columns_of(trace: list[dict[str, Any]], *keys: str) -> list[Any]:
    return [np.array([point[key] for point in trace]) for key in keys]


def draw_power(axes: Any, report: dict[str, Any]) -> None:
    time, power = columns_of(report["envelope"], "time_s", "power_dbfs")
    axes.plot(1e3 * (time + report.get("start_s", 0)), power, label="in the channel")
    if "matched" in report:
        time, matching = columns_of(report["matched"], "time_s", "power_dbfs")
        axes.plot(1e3 * time, matching, ".", markersize=3, label="of the frame itself")
        axes.legend(fontsize="small")
    if power.size:
        axes.set_ylim(bottom=max(axes.get_ylim()[0], power.max() - 80))
    axes.set(title="Power", xlabel="time (ms)", ylabel="dBFS")


def draw_ramps(axes: Any, report: dict[str, Any]) -> None:
    for name in sorted({"rise", "fall"} & report.keys(), reverse=True):
        time, power = columns_of(report[name], "time_s", "power_dbfs")
        axes.plot(1e6 * (time - time.mean()), 10 ** ((power - power.max()) / 20),
                  label=f"{name} in {1e6 * report[name + '_s']:.0f} µs")
    axes.legend(fontsize="small")
    axes.set(title="Ramps", xlabel="time (µs)", ylabel="amplitude")


def draw_frequency(axes: Any, report: dict[str, Any]) -> None:
    time, error = columns_of(report["frequency"], "time_s", "error_hz")
    axes.plot(1e3 * time, error, ".-")
    axes.ticklabel_format(useOffset=False)
    axes.set(title="Frequency error", xlabel="time (ms)", ylabel="Hz")


def draw_phase(axes: Any, report: dict[str, Any]) -> None:
    time, error = columns_of(report["phase"], "time_s", "error_deg")
    axes.plot(1e3 * time, error, ".-", markersize=3, linewidth=0.7)
    axes.set(title=f"Phase error, {report['phase_error_deg']}° RMS", xlabel="time (ms)",
             ylabel="degrees")


def draw_spectrum(axes: Any, report: dict[str, Any]) -> None:
    offset, level = columns_of(report["spectrum"], "offset_hz", "level_db")
    axes.plot(offset / 1e3, level, linewidth=0.9)
    for each in report.get("neighbours", []):
        middle, half = each["offset_hz"] / 1e3, report["frame"]["bw_hz"] / 2e3
        axes.hlines(each["level_db"], middle - half, middle + half, color="C1")
        axes.annotate(f"{'<' if each['is_noise'] else ''}{each['level_db']:.0f} dB",
                      (middle, each["level_db"]), (0, 8), textcoords="offset points",
                      ha="center", fontsize="small")
    axes.set(title="Spectrum", xlabel="offset (kHz)", ylabel="dB")


def draw_echoes(axes: Any, report: dict[str, Any]) -> None:
    for key, style in (("response", "-"), ("paths", "o")):
        delay, level = columns_of(report[key], "delay_s", "level_db")
        axes.plot(1e6 * delay, level, style)
    axes.set(title="Paths", xlabel="delay (µs)", ylabel="dB", ylim=(-50, 3))


def draw_symbols(axes: Any, report: dict[str, Any]) -> None:
    heard = np.array(report["symbols"])
    decoded = np.array(report.get("decoded_symbols", heard))
    axes.plot(decoded, ".", label="decoded" if "decoded_symbols" in report else "as heard")
    (wrong,) = np.nonzero(heard != decoded)
    if wrong.size:
        axes.plot(wrong, heard[wrong], "x", color="C3", label="as heard, and corrected")
        axes.vlines(wrong, heard[wrong], decoded[wrong], color="C3", linewidth=0.6)
    axes.legend(fontsize="small", loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False,
                borderpad=0)
    axes.set(title="Symbols", xlabel="symbol", ylabel="value")


def draw_inspection(figure: dict[str, Any]) -> Figure:
    """A panel for each part that the `report` of chirphop inspect has."""
    report = figure["report"]
    panels = [painter for painter, keys in [
        (draw_power, {"envelope"}), (draw_ramps, {"rise", "fall"}), (draw_frequency, {"frequency"}),
        (draw_phase, {"phase"}), (draw_spectrum, {"spectrum"}), (draw_echoes, {"paths"}),
        (draw_symbols, {"symbols"})] if keys & report.keys()]
    rows = (len(panels) + 1) // 2
    canvas = Figure(figsize=(11, 0.4 + 2.4 * rows), dpi=100, layout="constrained")
    canvas.suptitle(figure["title"], parse_math=False)
    for place, painter in enumerate(panels, 1):
        # The last panel takes what is left of its row.
        axes = canvas.add_subplot(rows, 2, (place, 2 * rows if place == len(panels) else place))
        axes.grid(True, alpha=0.3)
        painter(axes, report)
    return canvas


def draw_one(figure: dict[str, Any]) -> Figure:
    """`x` and `y` are the axes' labels."""
    kinds = {"curves": (draw_curves, (8, 5)), "spectrogram": (draw_spectrogram, (12, 6))}
    painter, size = kinds[figure["kind"]]
    canvas = Figure(figsize=size, dpi=110, layout="constrained")
    axes = canvas.subplots()
    axes.set_title(figure["title"], parse_math=False)
    axes.set(xlabel=figure["x"], ylabel=figure["y"])
    painter(axes, figure)
    return canvas


def draw(figure: dict[str, Any], path: str) -> None:
    """Every figure has a `kind` and a `title`."""
    canvas = draw_inspection(figure) if figure["kind"] == "inspection" else draw_one(figure)
    # Some of matplotlib's writers hide a full disk behind errors of their own.
    picture = io.BytesIO()
    canvas.savefig(picture, format=Path(path).suffix[1:] or None)
    Path(path).write_bytes(picture.getvalue())


if __name__ == "__main__" and sys.argv[1] != "--check":
    try:
        draw(json.load(sys.stdin), sys.argv[1])
    except OSError as error:
        sys.exit(error.strerror or str(error))
