import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.desktop.driving import click_at, press, visit
from tests.desktop.looking import choose, copy_of, rest, true_run
from tests.surveys import survey_in


def opened(qtbot, window, job):
    window.files.open(job)
    return rest(qtbot, visit(qtbot, window, "Gathers"))


def true_gather(tiny, page, bin):
    return tiny.survey.data[bin][:, page.shown.gathers.time.within(tiny.survey.time)]


def test_gathers_sort_both_ways_and_keys_step_through_bins(qtbot, window, tiny):
    page = opened(qtbot, window, tiny.job)
    panel, (i, j) = page.panels["data"], window.session.cursor.bin
    assert not page.panels["synthetic"].isVisible()
    assert not page.shows["synthetic"].isEnabled()
    assert panel.traces[7:13] == pytest.approx(true_gather(tiny, page, (i, j))[1::4], rel=1e-4)
    press(qtbot, page, "Azimuth")
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Right):
        qtbot.keyClick(page.figure, key)
        rest(qtbot, page)
    assert panel.traces[5:9] == pytest.approx(true_gather(tiny, page, (i + 1, j + 3))[4:8], rel=1e-4)
    assert "20° at azimuth 45°" in panel.readout(6, page.shown.gathers.time.times[9])
    qtbot.keyClick(page.figure, "+")
    assert page.tools.gain.value == 2
    page.reach.showPopup()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(page.reach.view(), key)
    assert (page.reach.currentText(), window.session.cursor.bin) == ("3 along the inline", (i + 1, j + 3))


def test_adjacent_gathers_show_with_synthetic_and_residual_and_a_click_goes_to_one(qtbot, window, tiny, tmp_path):
    job = copy_of(tiny, tmp_path)
    true_run(tiny, job)
    page, cursor = opened(qtbot, window, job), window.session.cursor
    i, j = cursor.bin
    choose(qtbot, page, page.reach, "3 along the crossline")
    data, synthetic, residual = page.panels.values()
    assert data.traces[-1] == pytest.approx(true_gather(tiny, page, (i + 1, j))[-1], rel=1e-4)
    for panel in (synthetic, residual):
        assert panel.traces == pytest.approx(data.traces / 2, nan_ok=True, abs=2e-3 * data.amplitude)
        assert panel.amplitude == data.amplitude
    whole = page.shown.fit.amplitudes
    choose(qtbot, page, page.measured, "Synthetic")
    assert page.shown.fit.amplitudes == pytest.approx(whole / 2, abs=2e-3 * data.amplitude)
    qtbot.keyClick(page.shows["residual"], Qt.Key.Key_Space)
    assert not rest(qtbot, page).panels["residual"].isVisible()
    click_at(qtbot, synthetic, 3, page.shown.gathers.time.times[30])
    assert cursor.bin == (i - 1, j)


def test_a_click_picks_an_event_whose_amplitudes_are_plotted_three_ways(qtbot, window, tiny):
    page = opened(qtbot, window, tiny.job)
    gather, times = true_gather(tiny, page, window.session.cursor.bin), page.shown.gathers.time.times
    sample = gather.mean(axis=0).argmin()
    click_at(qtbot, page.panels["data"], 10, times[sample] + 3)
    assert rest(qtbot, page).shown.picks == pytest.approx(times[sample], abs=2.1)
    choose(qtbot, page, page.snap, "Nothing")
    window.session.cursor.set_time(times[sample])
    curves, table = rest(qtbot, page).curves, gather[:, sample].reshape(6, 4)
    assert [each.name for each in curves.by_azimuth.series] == ["10°", "20°", "30°", "40°"]
    assert np.array([each.y for each in curves.by_azimuth.series]) == pytest.approx(table.T, rel=1e-3)
    assert np.array([each.y for each in curves.by_angle.series]) == pytest.approx(table, rel=1e-3)
    assert curves.polar.series[0].y == pytest.approx(abs(table[:, 0]), rel=1e-3)
    assert "highest at azimuth" in page.summary.text()
    window.grab()


def test_a_survey_without_azimuths_is_plotted_against_angle_alone(qtbot, window, tmp_path):
    page = opened(qtbot, window, survey_in(tmp_path, azimuths=(0.0,), shape=(4, 5)).job)
    assert len(page.panels["data"].traces) == 4
    assert [plot.isVisible() for plot in (page.curves.by_angle, page.curves.polar)] == [True, False]
    assert "gradient" in page.summary.text()
    assert "azimuth" not in page.summary.text()


def test_without_seismic_data_or_with_a_bad_file_the_page_says_so(qtbot, window, tiny, tmp_path):
    window.files.new()
    assert visit(qtbot, window, "Gathers").notice.title.text() == "No seismic data yet"
    job = copy_of(tiny, tmp_path)
    (bad := next(job.parent.glob("seismic/*.sgy"))).write_bytes(b"not seismic")
    page = opened(qtbot, window, job)
    assert page.state == "error"
    assert bad.name in page.notice.hint.text()
