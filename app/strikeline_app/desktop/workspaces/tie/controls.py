"""The sliders and buttons with which a tie is adjusted."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from strikeline_app.desktop.state.tie_trial import TieTrial
from strikeline_app.desktop.widgets.controls import Slider, button, column, label, row, tip


class _Dial(QWidget):
    """A slider beside a number that can be typed."""

    def __init__(
        self, title: str, reach: float, step: float, unit: str, tooltip: str, moved: Callable[[float], None]
    ) -> None:
        super().__init__()
        self.slider = Slider(-reach, reach, step, 0, "")
        self.number = QDoubleSpinBox(suffix=unit, decimals=1, singleStep=2 * step)
        self.number.setKeyboardTracking(False)
        self.number.setRange(-2000, 2000)
        self.number.setFixedWidth(84)
        self.number.setAccessibleName(title)
        caption = label(title)
        caption.setFixedWidth(42)
        self.setLayout(row(caption, self.slider, self.number, spacing=0))
        self.setToolTip(tip(tooltip))
        self.slider.moved.connect(moved)
        self.number.valueChanged.connect(moved)

    def show_value(self, value: float) -> None:
        self.slider.set_value(value)
        with QSignalBlocker(self.number):
            self.number.setValue(value)


class TieControls(QWidget):
    def __init__(self, trial: TieTrial, stretch_automatically: Callable[[], None]) -> None:
        super().__init__()
        self._trial = trial
        self.shift = _Dial(
            "Shift", 60, 0.25, " ms", "Bulk shift: positive delays the synthetic (Up, Down)", self._shift
        )
        self.phase = _Dial("Phase", 180, 2.5, "°", "The wavelets' phase, for all wells ([ and ])", self._rotate)
        self.phase.number.setRange(-360, 360)
        self.adding = button(
            "Add knots", lambda: None, tooltip="While this is on, a click on the traces adds a knot (K)"
        )
        self.adding.setCheckable(True)
        self.stretcher = button(
            "Fit", stretch_automatically, tooltip="Find knots that improve the tie with gentle changes of velocity"
        )
        self.clearer = button("Clear", lambda: trial.change(knots=()), tooltip="Remove all knots")
        self.automatic = button(
            "Automatic", trial.make_automatic, tooltip="Let the data choose the bulk shift and the phase"
        )
        self.reverter = button("Revert", trial.revert, tooltip="Go back to the job's tie (Esc)")
        self.accepter = button(
            "Accept",
            trial.accept,
            primary=True,
            tooltip="Put this tie in the job, and estimate the wavelets anew (Enter)",
        )
        self.status = label(role="muted", wrap=True)
        knots = row(self.adding, self.stretcher, self.clearer)
        self.setLayout(
            column(self.shift, self.phase, knots, row(self.automatic, self.reverter, self.accepter), self.status)
        )

    def follow(self, shift_is_set: bool, phase_is_set: bool) -> None:
        now, modified = self._trial.now, self._trial.modified
        self.shift.show_value(now.shift)
        self.phase.show_value(now.phase)
        self.clearer.setEnabled(bool(now.knots))
        self.reverter.setEnabled(modified)
        self.accepter.setEnabled(modified)
        self.automatic.setEnabled(modified or shift_is_set or phase_is_set)
        sources = ("set in the job" if stated else "automatic" for stated in (shift_is_set, phase_is_set))
        self.status.setText(
            "On trial: runs use it once accepted." if modified else "Shift {}; phase {}.".format(*sources)
        )

    def _shift(self, value: float) -> None:
        self._trial.change(shift=value)

    def _rotate(self, value: float) -> None:
        self._trial.change(phase=value)
