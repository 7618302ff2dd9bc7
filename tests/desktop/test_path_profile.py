import numpy as np
import pytest
from PySide6.QtWidgets import QFileDialog

from strikeline_app.desktop.widgets.path_profile import PathProfile
from tests.desktop.driving import press
from tests.stored_runs import uniform_run


def shown(qtbot, run, *bins):
    qtbot.addWidget(panel := PathProfile())
    panel.resize(320, 480)
    panel.show()
    panel.show_path(run, "chalk", np.array([run.grid.xy(*bin) for bin in bins]))
    qtbot.waitUntil(lambda: not panel.task.busy)
    return panel


def test_a_path_shows_bands_and_the_flipped_angle_and_exports_them(qtbot, tmp_path, monkeypatch):
    panel = shown(qtbot, uniform_run(tmp_path), (2, 2), (12, 9), (40, 9))
    angle, flipped = (curve.getData()[1] for curve in panel.crossing.curves)
    assert angle[0] + flipped[0] == pytest.approx(90) and np.isnan(angle[-1])
    assert panel.intensity.curves[0].getData()[1][0] == pytest.approx(0.05)
    assert "standard deviation" in panel.remark.text() and not panel.grab().isNull()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "well"), ""))
    press(qtbot, panel, "Export CSV…")
    assert (tmp_path / "well.csv").read_text() == panel.path.csv()


@pytest.mark.parametrize(
    ("maps", "start", "words", "exports"),
    [
        ({"strike": 30, "anisotropy": 0.02}, 0, "Only joint", True),
        ({"strike": 30, "anisotropy": 0.02}, 50, "misses", False),
        ({"vpvs": 1.7}, 0, "no maps of fractures", False),
    ],
)
def test_the_panel_says_why_it_has_no_bands_or_no_curves(qtbot, tmp_path, maps, start, words, exports):
    panel = shown(qtbot, uniform_run(tmp_path, maps), (start, 2), (start + 9, 9))
    assert words in panel.remark.text() and panel.export.isEnabled() == exports
