"""A view box with a left and a bottom axis.

It stands in for pyqtgraph's PlotItem, which spends most of its time in building a menu and axes that we never show.
"""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QGraphicsGridLayout, QSizePolicy


class _Axis(pg.AxisItem):
    least_step = 0.0  # 1 for an axis of whole numbers

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0, tickTextOffset=3, tickAlpha=255)
        self.setTickDensity(1.3 if side in ("left", "right") else 1.0)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        """Far enough apart that the numbers never touch."""
        levels = super().tickSpacing(minVal, maxVal, size)
        if self.logMode or self._tickSpacing is not None or not levels or size <= 0 or minVal == maxVal:
            return levels
        metrics, span = QFontMetrics(self.font()), abs(maxVal - minVal)
        wanted = min(levels[0][0], span / 5)  # one number alone gives no scale
        decade = 10.0 ** np.floor(np.log10(wanted))
        for spacing in (step * decade for step in (1, 2, 5, 10, 20, 50, 100) if step * decade > 0.99 * wanted):
            ticks = [(round(end / spacing) + k) * spacing for end in (minVal, maxVal) for k in (0, 1)]
            widest = max(map(metrics.horizontalAdvance, self.tickStrings(ticks, 1, spacing)))
            if spacing / span * size > (widest + 6 if self.orientation == "bottom" else metrics.height()):
                break
        return [(max(spacing, self.least_step), 0), *levels[1:]]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """In full, as map coordinates must be; pyqtgraph turns to exponents from 10,000."""
        if self.logMode or not 1e-6 < spacing * scale < 1e9:
            return super().tickStrings(values, scale, spacing)
        return [f"{round(value * scale, 9) + 0.0:.10g}".replace("-", "−") for value in values]


class Axes(pg.GraphicsWidget):
    """The view is in row 2 and column 1 of `layout`. Rows 0 and 1, and the column to its right, are free."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.items: list[Any] = []
        self.legend: Any = None
        self.vb = pg.ViewBox(parent=self, enableMenu=False)
        self.layout = _grid()
        self.setLayout(self.layout)
        self.layout.addItem(self.vb, 2, 1)
        self._axes = {side: _Axis(side) for side in ("bottom", "left")}
        for axis, place in zip(self._axes.values(), ((3, 1), (2, 0)), strict=True):
            axis.linkToView(self.vb)
            self.layout.addItem(axis, *place)
            axis.setZValue(0.5)  # over the view
            axis.setFlag(axis.GraphicsItemFlag.ItemNegativeZStacksBehindParent)

    @property
    def curves(self) -> list[Any]:
        """The lines and points among the items."""
        return [item for item in self.items if isinstance(item, (pg.PlotCurveItem, pg.ScatterPlotItem))]

    def getAxis(self, side: str) -> _Axis:
        return self._axes[side]

    def addItem(self, item: Any, *, ignoreBounds: bool = False) -> None:
        self.items.append(item)
        self.vb.addItem(item, ignoreBounds=ignoreBounds)

    def removeItem(self, item: Any) -> None:
        if item in self.items:
            self.items.remove(item)
            self.vb.removeItem(item)
            if self.legend is not None:
                self.legend.removeItem(item)


def _grid() -> QGraphicsGridLayout:
    grid = QGraphicsGridLayout()
    grid.setContentsMargins(1, 1, 1, 1)
    grid.setSpacing(0)
    for row in (0, 2, 3):  # a free row or column would take room if it had a stretch
        grid.setRowPreferredHeight(row, 0)
        grid.setRowMinimumHeight(row, 0)
        grid.setRowStretchFactor(row, 100 if row == 2 else 1)
    for column in (0, 1):
        grid.setColumnPreferredWidth(column, 0)
        grid.setColumnMinimumWidth(column, 0)
        grid.setColumnStretchFactor(column, 100 if column == 1 else 1)
    return grid
