"""Keeps Python's collector away from graphics that Qt still uses.

The collector empties an item's attributes before Qt destroys it. Qt then calls the item's Python methods as its
layout falls apart, and their errors crash PySide. So such objects are held until Qt itself has destroyed them.
"""

import atexit

import shiboken6
from PySide6.QtCore import QObject

_held: list[QObject] = []


def hold(item: QObject) -> None:
    _held[:] = [*filter(shiboken6.isValid, _held), item]


@atexit.register
def _destroy_all() -> None:
    for item in sorted(_held, key=lambda item: not (shiboken6.isValid(item) and item.isWidgetType())):
        if shiboken6.isValid(item):
            shiboken6.delete(item)
