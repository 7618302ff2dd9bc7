"""A legend on a line of its own, for plots too narrow to hold one."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from strikeline_app.desktop import theme
from strikeline_app.desktop.widgets.lifetime import hold
from strikeline_app.desktop.widgets.plot import Colour

_SAMPLE, _GAP = 22, 18


class Key(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        hold(self)
        self.entries: Sequence[tuple[str, Colour, str]] = ()
        self.remark = ""
        self.setFixedHeight(QFontMetrics(self.font()).height() + 2)

    def show_entries(self, entries: Sequence[tuple[str, Colour, str]], remark: str = "") -> None:
        """Each entry is a name, a colour and a kind of line. The remark stands at the right."""
        self.entries, self.remark = entries, remark
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        area, metrics = self.rect(), QFontMetrics(self.font())
        painter.setFont(self.font())
        x, y = 6.0, area.center().y()
        for name, colour, line in self.entries:
            painter.setPen(theme.pen(colour, 2, line))
            painter.drawLine(QLineF(x, y, x + _SAMPLE, y))
            painter.setPen(theme.colour("ink"))
            painter.drawText(area.adjusted(x + _SAMPLE + 6, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name)
            x += _SAMPLE + 6 + metrics.horizontalAdvance(name) + _GAP
        painter.setPen(theme.colour("muted"))
        remark = metrics.elidedText(self.remark, Qt.TextElideMode.ElideRight, int(area.width() - x))
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, remark)
