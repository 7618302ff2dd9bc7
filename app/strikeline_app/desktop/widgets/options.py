"""Controls of how a view is drawn, for its settings panel."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QComboBox, QGridLayout, QSlider, QWidget

from strikeline_app.desktop.widgets.controls import label, literal, tip


def switch(text: str, tooltip: str, on: bool = True) -> QCheckBox:
    box = QCheckBox(literal(text))
    box.setToolTip(tip(tooltip))
    box.setChecked(on)
    return box


def options(titled: Mapping[str, QWidget], *others: QWidget) -> QWidget:
    """Controls beside their titles, and then some that need none."""
    panel = QWidget()
    grid = QGridLayout(panel)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setVerticalSpacing(4)
    grid.setColumnStretch(1, 1)
    for line, (title, control) in enumerate(titled.items()):
        control.setAccessibleName(title)
        grid.addWidget(label(title, "muted"), line, 0)
        grid.addWidget(control, line, 1)
    for line, control in enumerate(others, len(titled)):
        grid.addWidget(control, line, 0, 1, 2)
    for control in panel.findChildren(QWidget):
        if isinstance(control, QAbstractButton | QComboBox | QSlider):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, the keys still step the view
    return panel
