"""Stretch knots, as lines to drag across the traces."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QObject, Qt, QTimer

from strikeline_app.desktop import theme
from strikeline_app.desktop.state.tie_trial import TieTrial
from strikeline_app.desktop.widgets.plot import Plot


class KnotLines(QObject):
    """One line on each plot for each of the trial's knots. A double click removes one."""

    def __init__(self, trial: TieTrial, plots: Sequence[Plot], parent: QObject) -> None:
        super().__init__(parent)
        self._trial, self._plots = trial, plots
        self.lines: list[list[pg.InfiniteLine]] = []  # by knot, then by plot; spare ones are hidden
        theme.follow(self, self._restyle)

    def follow(self) -> None:
        times = self._trial.knot_times()
        while len(self.lines) < len(times):
            self.lines.append([self._line(len(self.lines), plot) for plot in self._plots])
            self._restyle()
        for number, lines in enumerate(self.lines):
            for line in lines:
                line.setVisible(number < len(times))
                if number < len(times):
                    line.setValue(times[number])
            if number < len(times):
                lines[0].label.setFormat(f"{self._trial.now.knots[number][1]:+.1f} ms")

    def _line(self, number: int, plot: Plot) -> pg.InfiniteLine:
        tag: dict[str, Any] = {"label": " ", "labelOpts": {"position": 0.98, "anchors": [(1, 1), (1, 1)]}}
        line = pg.InfiniteLine(0, 0, movable=True, **(tag if plot is self._plots[0] else {}))
        line.addMarker("o", 0.03, 9)
        line.setZValue(50)
        line.setCursor(Qt.CursorShape.SizeVerCursor)
        line.setToolTip("Drag to stretch or squeeze the log. Double-click to remove.")
        line.sigDragged.connect(lambda: self._trial.move_knot(number, line.value()))
        line.sigClicked.connect(lambda _, event: self._click(number, event))
        plot.addItem(line, ignoreBounds=True)
        return line

    def _click(self, number: int, event: Any) -> None:
        event.accept()
        if event.double():
            QTimer.singleShot(0, self, lambda: self._trial.remove_knot(number))

    def _restyle(self) -> None:
        for lines in self.lines:
            for line in lines:
                line.setPen(theme.pen(1, 2))
                line.setHoverPen(theme.pen(1, 4))
            lines[0].label.fill = pg.mkBrush(theme.colour("canvas", 0.85))
            lines[0].label.setColor(theme.colour(1))
