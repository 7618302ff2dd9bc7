"""A study's sheets as PNG files, drawn without a display."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import signal

from strikeline._base.arrays import Floats
from strikeline._base.files import atomic_path
from strikeline._study.sheets.panels import TIME, Curve, Graph, Image, Ink, Sheet, Traces
from strikeline._workflow.palette import colour_table

_WIDTH = 11.5  # inches
_STYLES = {"solid": "-", "dash": "--", "points": "o", "both": "o-"}
_FINER = 4  # wiggles are drawn between the samples too


def draw_sheet(path: Path, heading: str, sheet: Sheet, dpi: float = 110) -> None:
    figure = Figure(figsize=(_WIDTH, 5.4 if len(sheet.rows) == 1 else 6.6), layout="constrained")
    caption = textwrap.fill(sheet.caption, 140)
    figure.suptitle(_plain(f"{heading}\n{caption}"), x=0.01, ha="left", fontsize=10, linespacing=1.5)
    ratios = np.max([[panel.width for panel in row] for row in sheet.rows], axis=0)
    grid = figure.subplots(len(sheet.rows), len(ratios), squeeze=False, width_ratios=ratios)
    for r, row in enumerate(sheet.rows):
        for c, (axes, panel) in enumerate(zip(grid[r], row, strict=True)):
            if isinstance(panel, Image):
                _image(axes, panel, sheet.has_bar(r, c))
            elif isinstance(panel, Traces):
                _traces(axes, panel)
            else:
                _graph(axes, panel)
            if panel.y == TIME:
                axes.invert_yaxis()
            axes.set_title(_plain(panel.title), fontsize=9)
            axes.set_xlabel("" if sheet.is_above_its_like(r, c) else _plain(panel.x), fontsize=8)
            axes.set_ylabel("" if sheet.follows(r, c) else panel.y, fontsize=8)
            axes.tick_params(labelsize=8, labelleft=not sheet.follows(r, c))
    with atomic_path(path) as temporary:
        figure.savefig(temporary, dpi=dpi)


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def _colour(ink: Ink) -> str:
    return f"C{ink % 10}" if isinstance(ink, int) else {"ink": "0.1", "muted": "0.45"}[ink]


def _curve(axes: Axes, curve: Curve, width: float = 1.3) -> None:
    label = f" {_plain(curve.name)}" if curve.name else None  # a leading underscore would hide it
    axes.plot(curve.x, curve.y, _STYLES[curve.style], color=_colour(curve.ink), lw=width, ms=4, label=label)


def _graph(axes: Axes, graph: Graph) -> None:
    for curve in graph.curves:
        _curve(axes, curve)
    for level, name in graph.marks:
        axes.axhline(level, color="0.6", lw=0.6, ls=":")
        place = axes.get_yaxis_transform()
        axes.text(0.02, level, _plain(name), transform=place, va="top", fontsize=7, color="0.35", clip_on=True)
    axes.set(xlim=graph.span("x"), ylim=graph.span("y"))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.grid(color="0.92")
    if graph.legend and any(curve.name for curve in graph.curves):
        axes.legend(fontsize=7.5, loc="upper right")


def _image(axes: Axes, image: Image, with_bar: bool) -> None:
    low, high = image.limits
    drawn = axes.imshow(
        image.values,
        ListedColormap(colour_table(image.scale)),
        vmin=low,
        vmax=high,
        alpha=None if image.opacity is None else image.opacity.astype(float),
        extent=(*image.x_span, *image.y_span),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    for line in image.lines:
        _curve(axes, line, 0.6)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if with_bar:
        bar = axes.figure.colorbar(drawn, ax=axes, ticks=range(0, 181, 45) if image.scale == "cyclic" else None)
        bar.set_label(image.quantity, fontsize=8)
        bar.ax.tick_params(labelsize=8)


def _traces(axes: Axes, panel: Traces) -> None:
    sets = [(panel.traces, "0.1", 1.3 if panel.overlay is not None else 0.7), (panel.overlay, "C1", 0.7)]
    for k, (traces, colour, width) in enumerate(sets):
        if traces is not None:
            label = panel.legend[k] if panel.legend else None
            axes.add_collection(LineCollection(_wiggles(panel, traces), colors=colour, linewidths=width, label=label))
    axes.set(xlim=(-1.5, len(panel.traces) + 0.5), ylim=(panel.time.start_ms, panel.time.end_ms))
    axes.set_xticks(*zip(*panel.ticks, strict=True))
    if panel.legend:
        axes.legend(fontsize=7.5, loc="upper right", ncols=2)


def _wiggles(panel: Traces, traces: Floats) -> list[Floats]:
    places = np.flatnonzero(np.isfinite(traces).all(axis=1))
    fine = signal.resample_poly(traces[places], _FINER, 1, axis=1) / panel.amplitude
    times = panel.time.start_ms + np.arange(fine.shape[1]) * panel.time.dt_ms / _FINER
    return [np.column_stack([place + swing, times]) for place, swing in zip(places, fine, strict=True)]
