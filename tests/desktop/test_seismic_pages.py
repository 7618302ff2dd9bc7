import shutil

import numpy as np
import pytest

from strikeline_app.desktop.workspaces.data.conditioning import ConditioningPage
from strikeline_app.desktop.workspaces.data.sectors import SectorsPage
from strikeline_app.desktop.workspaces.inversion.checks import ChecksPage
from tests.desktop.driving import PATIENCE_MS, finish_runs, press, settle, show
from tests.formats.segy_files import lattice, waves, write


@pytest.fixture
def job(tiny, tmp_path):
    return shutil.copytree(tiny.folder, tmp_path / "survey") / "job.toml"


@pytest.mark.parametrize("page", [SectorsPage, ConditioningPage, ChecksPage])
def test_an_empty_project_says_what_to_do(qtbot, session, page):
    session.open(None)
    assert show(qtbot, page(session)).state == "empty"


def test_the_polar_plot_follows_the_sectors_and_reads_out_their_fold(qtbot, session, tmp_path):
    angles, azimuths = (axis.ravel() for axis in np.meshgrid([10, 30], [20, 25, 30, 80, 140]))
    write(tmp_path / "g.sgy", waves(10, 20), lattice([0] * 10, [0] * 10) | {37: ("i", angles), 233: ("i", azimuths)})
    (tmp_path / "job.toml").write_text('[seismic]\ngathers = "g.sgy"\nheaders = { angle = 37, azimuth = 233 }\n')
    session.open(tmp_path / "job.toml")
    page = show(qtbot, SectorsPage(session))
    assert page.plots[1].table.fold.shape == (5, 2)

    session.document.set(("seismic", "sectors"), [[0, 60], [60, 120], [120, 180]], "Sectors")
    settle(qtbot, page).grab()
    assert [page.plots[1].readout(*at).split()[-1] for at in ((0.3, 0.6), (-0.3, -0.6), (-0.3, 0.6))] == ["3", "3", "1"]
    assert "Mean azimuths: 25°, 80°, 140°" in page.summary.text()


def test_conditioning_is_previewed_at_the_cursor_and_switched_on_in_one_step(qtbot, session, job, tiny):
    session.open(job)
    page = show(qtbot, ConditioningPage(session))
    session.cursor.set_bin(4, 5)
    found = settle(qtbot, page).shown
    np.testing.assert_array_equal(found.before, tiny.survey.data[4, 5][:, found.time.within(tiny.survey.time)])
    assert 0 < np.abs(found.after - found.before).max() < 0.2 * np.abs(found.before).max()
    np.testing.assert_array_equal(page.after.traces[1], found.after[4])  # the nearest angle of the second sector

    press(qtbot, page, "Azimuthal part")
    np.testing.assert_allclose(page.before.traces[:6].sum(axis=0), 0, atol=0.01)
    page.switch_on.click()
    assert session.job.conditioning.align and session.job.conditioning.balance
    assert settle(qtbot, page).switch_on.isHidden()


def test_checks_show_the_runs_findings_and_can_be_made_on_demand(qtbot, session, job):
    session.open(job)
    quick = {("checks", "blind_wells"): "never", ("export", "wells"): False, ("export", "report"): False}
    session.document.set_many(quick | {("export", "maps"): ["csv"], ("export", "volumes"): False}, "Quick")
    session.runs.submit(session.project, session.out)
    finish_runs(qtbot, session)
    page = show(qtbot, ChecksPage(session))
    assert "no room" in page.control_note.text() and page.wells.isHidden()
    page.name.setCurrentIndex(1)
    np.testing.assert_array_equal(
        settle(qtbot, page).map.picture.layer.values, session.runs.chosen.map("noise", "upper")
    )

    session.document.set(("checks", "blind_wells"), None, "Auto")
    press(qtbot, settle(qtbot, page), "Check the job now")
    qtbot.waitUntil(lambda: page.wells.rowCount() == 2, timeout=PATIENCE_MS)
    assert (page.wells.text(1, 0), page.wells.text(1, 3)) == ("W2", "not logged")
