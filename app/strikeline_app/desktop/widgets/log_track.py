"""A track of well logs, running down in depth or time."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike

from strikeline_app.desktop.widgets.plot import Colour, Plot


class LogTrack(Plot):
    """`title` names the quantity with its unit, and `y` the vertical axis. The wheel and dragging move y alone."""

    def __init__(self, title: str, y: str = "Time (ms)") -> None:
        super().__init__(title, y=y, down=True)
        self.vb.setMouseEnabled(x=False)
        self.getAxis("bottom").setTickDensity(0.8)

    def log(self, values: ArrayLike, positions: ArrayLike, colour: Colour = 0, **style: Any) -> pg.PlotCurveItem:
        """Draw a log. `style` is that of `curve`. Update it with `setData(values, positions, connect="finite")`."""
        return self.curve(values, positions, colour, **{"width": 1.2, **style})

    def fit(self, *logs: ArrayLike) -> None:
        """Scale the track to these logs, not minding a few spikes."""
        spans = [
            np.percentile(finite, (0.2, 99.8))
            for log in logs
            if (finite := np.asarray(log, float)[np.isfinite(log)]).size
        ]
        if spans:
            low, high = float(np.min(spans)), float(np.max(spans))
            margin = 0.08 * (high - low) or 0.05 * abs(high) or 0.05
            self.set_home(x=(low - margin, high + margin))

    def readout(self, x: float, y: float) -> str:
        return f"{self._title}: {x:.5g}    {super().readout(x, y)}"
