"""The monitor's plots: distributions and how they narrow, the solutions, and energy and temperature."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from strikeline._base.arrays import Floats
from strikeline._inversion.attributes import describe
from strikeline._inversion.engine import MonitorFrame
from strikeline_app.desktop import theme
from strikeline_app.desktop.widgets.figure import Figure
from strikeline_app.desktop.widgets.plot import Plot

VIEWS = {"pdfs": "Distributions", "cloud": "Cross-plots"}
# Each is the first of its names that the method has.
_CROSSED = (
    ("crack_density", "tangential_weakness", "gamma"),
    ("fluid_factor", "normal_weakness", "delta_v"),
    ("axis_azimuth",),
)
_SHORT = {
    "p_impedance": ("Ip (10⁶ kg/m²s)", 1e-6),
    "s_impedance": ("Is (10⁶ kg/m²s)", 1e-6),
    "lame_lambda": ("λ (GPa)", 1e-9),
    "shear_modulus": ("μ (GPa)", 1e-9),
    "normal_compliance": ("ZN (1/TPa)", 1e12),
    "tangential_compliance": ("ZT (1/TPa)", 1e12),
    "normal_weakness": ("ΔN", 1.0),
    "tangential_weakness": ("ΔT", 1.0),
    "axis_azimuth": ("Axis azimuth (°)", 1.0),
    "density": ("ρ (g/cm³)", 1e-3),
}
_BARS = 40
_COLUMNS = 160  # of the picture of narrowing


def _scale(name: str) -> tuple[str, float]:
    return _SHORT.get(name, (describe(name).title, 1.0))


def narrowing(pdfs: Sequence[Floats], low: float, high: float) -> Floats:
    """(frames, columns): each (2, n) density, binned so that a narrow one is not missed, with its peak at 1."""
    edges = np.linspace(low, high, _COLUMNS + 1)
    rows = []
    for values, density in pdfs:
        order = np.argsort(values)
        values, density = values[order], np.nan_to_num(density[order])
        mass = np.r_[0, np.cumsum(np.diff(values) * (density[1:] + density[:-1]) / 2)]
        binned = np.diff(np.interp(edges, values, mass))
        rows.append(binned / (np.nanmax(binned, initial=0) or 1))
    return np.nan_to_num(rows)


def distributions(frames: Sequence[MonitorFrame], name: str, layer: int) -> list[Floats]:
    """(2, n) for each frame: its own density, or else the histogram of its solutions."""
    if name in frames[-1].pdfs:
        return [np.nan_to_num(frame.pdfs[name][layer]) for frame in frames]
    span = _range_of(name, np.concatenate([frame.cloud[name][layer] for frame in frames]))
    counted = (np.histogram(frame.cloud[name][layer], _BARS, span) for frame in frames)
    return [np.array([(edges[1:] + edges[:-1]) / 2, counts]) for counts, edges in counted]


def _range_of(name: str, values: Floats) -> tuple[float, float]:
    if name == "axis_azimuth":
        return 0.0, 180.0
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    return (low, high) if high > low else (low - 0.5, high + 0.5)


class MonitorFigure(Figure):
    def __init__(self) -> None:
        super().__init__("Monitor")
        self._arrangement: object = None
        self.pdfs: dict[str, Plot] = {}
        self.histories: dict[str, Plot] = {}
        self.crossings: dict[tuple[str, str], Plot] = {}

    def show_frames(self, frames: Sequence[MonitorFrame], at: int, layer: int, view: str) -> None:
        last = frames[-1]
        names = list(last.pdfs or last.cloud) if view == "pdfs" else []
        crossed = [found for group in _CROSSED if (found := next((n for n in group if n in last.cloud), None))]
        crossed = crossed if len(crossed) > 1 else list(last.cloud)[:3]
        pairs = list(combinations(crossed, 2)) if view == "cloud" else []
        cools = bool(np.isfinite(last.temperature))
        if (names, pairs, cools) != self._arrangement:
            self._arrangement = names, pairs, cools
            self._lay_out(names, pairs, cools)
        for plot in self.plots:
            plot.wipe()
        for name in names:
            self._draw_pdf(name, frames, at, layer)
        for pair in pairs:
            self._draw_cloud(pair, frames, at, layer)
        self._draw_progress(frames, at)

    def _lay_out(self, names: list[str], pairs: list[tuple[str, str]], cools: bool) -> None:
        self.wipe()
        self.pdfs, self.histories, self.crossings = {}, {}, {}
        for n, name in enumerate(names):
            pdf = self.pdfs[name] = self.add(
                Plot(_scale(name)[0], y="" if n else "Probability"), 0, n, stretch=4 + (not n)
            )
            history = self.histories[name] = self.add(Plot(y="" if n else "Iteration", down=True, grid=False), 1, n)
            pdf.getAxis("left").setTicks([[]])
            pdf.setMouseEnabled(y=False)
            history.setXLink(pdf)
            for plot in (pdf, history):
                plot.getAxis("left").setWidth(1 if n else 48)
                plot.getAxis("left").setStyle(showValues=not n)
                plot.getAxis("bottom").setTickDensity(0.8)
        for n, (x, y) in enumerate(pairs):
            self.crossings[x, y] = self.add(Plot("", _scale(x)[0], _scale(y)[0]), 0, n, stretch=1, rowspan=2)
        self._foot = self.add(pg.GraphicsLayout(), 2, 0, colspan=max(1, len(names), len(pairs)))
        self._foot.setContentsMargins(0, 0, 0, 0)
        self.energy = Plot("Energy", "Iteration", "Energy")
        self.temperature = Plot("Temperature", "Iteration", "Temperature") if cools else None
        for plot in filter(None, (self.energy, self.temperature)):
            plot.getAxis("left").setLogMode(True)
            self._foot.addItem(plot)
        for row, share in enumerate((3, 3, 4)):
            self.ci.layout.setRowStretchFactor(row, share)

    def _draw_pdf(self, name: str, frames: Sequence[MonitorFrame], at: int, layer: int) -> None:
        pdf, history, factor = self.pdfs[name], self.histories[name], _scale(name)[1]
        series = distributions(frames, name, layer)
        if not any(density.any() for _, density in series):
            pdf.set_home((0, 1), (0, 1.08))
            pdf.text(0.5, 0.5, "not in this layer", "faint", anchor=(0.5, 0.5))
            return
        series = [each * [[factor], [1]] for each in series]
        low, high = _range_of(
            name, np.concatenate([values[density > 1e-4 * density.max()] for values, density in series])
        )
        now = series[at]
        for (values, density), colour, width in ((series[0], "faint", 1.0), (now, 0, 1.8)):
            order = np.argsort(values)
            curve = pdf.curve(values[order], density[order] / (np.nanmax(density, initial=0) or 1), colour, width=width)
        curve.setFillLevel(0)
        curve.setBrush(theme.colour(0, 0.2))
        pdf.set_home((low, high), (0, 1.08))
        first, last = frames[0].iteration, frames[-1].iteration
        half = max(last - first, 1) / max(len(frames) - 1, 1) / 2
        image = pg.ImageItem(narrowing(series, low, high), levels=(0, 1))
        image.setRect(QRectF(low, first - half, high - low, last - first + 2 * half))
        shades = [theme.colour("canvas"), theme.colour(0)]
        history.keep(image, lambda: image.setColorMap(pg.ColorMap([0, 1], shades)))
        history.set_home(y=(first - half, last + half))
        history.marker(frames[at].iteration, colour="cursor", line="solid")

    def _draw_cloud(self, pair: tuple[str, str], frames: Sequence[MonitorFrame], at: int, layer: int) -> None:
        plot = self.crossings[pair]
        series = [[f.cloud[name][layer] * _scale(name)[1] for f in frames] for name in pair]
        if at:
            earlier = [np.concatenate(each[:at]) for each in series]
            plot.points(*(each[:: len(each) // 500 + 1] for each in earlier), "faint", size=3, alpha=0.5)
        plot.points(*(each[at][:: len(each[at]) // 500 + 1] for each in series), 0, size=6, alpha=0.7)
        spans = []
        for name, each in zip(pair, series, strict=True):
            low, high = _range_of(name, np.concatenate(each))
            spans.append((low - 0.03 * (high - low), high + 0.03 * (high - low)))
        plot.set_home(*spans)

    def _draw_progress(self, frames: Sequence[MonitorFrame], at: int) -> None:
        iterations = [frame.iteration for frame in frames]
        curves = [
            (self.energy, n, name, [f.energies.get(name, np.nan) for f in frames])
            for n, name in enumerate(frames[-1].energies)
        ]
        curves += [(self.temperature, 3, "", [f.temperature for f in frames])] if self.temperature else []
        for plot, colour, name, values in curves:
            if (positive := np.greater(values, 0)).any():
                plot.curve(iterations, np.log10(np.where(positive, values, np.nan)), colour, name=name)
        for plot in filter(None, (self.energy, self.temperature)):
            plot.marker(iterations[at], colour="cursor", vertical=True, line="solid")
