"""Line icons in the theme's colours, sharp at any scale."""

from functools import cache

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from strikeline_app.desktop import theme


def application_icon() -> QIcon:
    return QIcon(str(theme.RESOURCES / "icons" / "strikeline.svg"))


def icon(name: str, role: str = "muted") -> QIcon:
    """An icon of `strikeline_resources/icons` in the present theme. Use `theme.follow` to keep it so."""
    return _icon(name, theme.colour(role).name(), theme.current().faint)


def pixmap(name: str, size: int, role: str = "muted", ratio: float = 2.0) -> QPixmap:
    drawn = _draw(name, theme.colour(role).name(), round(size * ratio))
    drawn.setDevicePixelRatio(ratio)
    return drawn


@cache
def _icon(name: str, tint: str, disabled: str) -> QIcon:
    made = QIcon()
    for size in (16, 32, 64):
        drawn = _draw(name, tint, size)
        made.addPixmap(drawn)
        made.addPixmap(drawn, QIcon.Mode.Selected)
        made.addPixmap(_draw(name, disabled, size), QIcon.Mode.Disabled)
    return made


def _draw(name: str, tint: str, size: int) -> QPixmap:
    drawn = QPixmap(QSize(size, size))
    drawn.fill(Qt.GlobalColor.transparent)
    with QPainter(drawn) as painter:
        QSvgRenderer(QByteArray(theme.glyph(name, tint).encode())).render(painter)
    return drawn
