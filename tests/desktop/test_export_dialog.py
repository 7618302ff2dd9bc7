import pytest
import segyio
from PySide6.QtCore import Qt

from strikeline_app.desktop.dialogs.export import ExportDialog
from tests.desktop.driving import PATIENCE_MS, press
from tests.desktop.looking import copy_of, true_run


def dialog_on(qtbot, session, job):
    session.open(job)
    qtbot.waitUntil(lambda: not session.runs.listing.busy)
    dialog = ExportDialog(session)
    dialog.open()
    for box in (dialog.wells, dialog.report):
        qtbot.keyClick(box, Qt.Key.Key_Space)
    return dialog


def export(qtbot, dialog, folder):
    dialog.folder.setText(str(folder))
    press(qtbot, dialog, "Export")
    qtbot.waitUntil(lambda: not dialog.task.busy, timeout=PATIENCE_MS)
    return dialog.message.text()


def test_what_is_ticked_is_written_and_can_be_kept_in_the_job(qtbot, session, tiny, tmp_path):
    job = copy_of(tiny, tmp_path)
    run = true_run(tiny, job)
    dialog = dialog_on(qtbot, session, job)
    dialog.formats.tick(["csv", "zmap"])
    dialog.zones.tick(["lower"])
    dialog.maps.tick(["strike"])
    press(qtbot, dialog.volumes, "None")
    dialog.volumes.list.findItems("Vp/Vs", Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Checked)
    qtbot.keyClick(dialog.keep, Qt.Key.Key_Space)

    assert export(qtbot, dialog, tmp_path / "out").startswith("4 files written")
    maps = tiny.read_maps(tmp_path / "out", "lower")
    assert maps["strike"] == pytest.approx(run.map("strike", "lower"), nan_ok=True, rel=1e-5)
    assert "vpvs" not in maps
    with segyio.open(tmp_path / "out" / "volumes" / "vpvs.sgy", ignore_geometry=True) as file:
        assert file.trace.raw[:] == pytest.approx(run.volume("vpvs")[run.grid.live], rel=1e-5)
    kept = session.job.export
    assert (kept.maps, kept.zones, kept.volumes, kept.report) == (("csv", "zmap"), ("lower",), ("vpvs",), False)
    dialog.close()


def test_mistakes_are_explained_and_leave_the_dialog_and_the_job_as_they_were(qtbot, session, tiny, tmp_path):
    job = copy_of(tiny, tmp_path)
    true_run(tiny, job)
    dialog = dialog_on(qtbot, session, job)
    assert "Choose a folder" in export(qtbot, dialog, " ")
    assert "job.toml" in export(qtbot, dialog, job / "under a file")
    for ticks in (dialog.maps, dialog.volumes):
        press(qtbot, ticks, "None")
    assert "Nothing is ticked" in export(qtbot, dialog, tmp_path / "out")
    assert not (tmp_path / "out").exists()
    assert not session.document.modified
    dialog.close()


def test_an_unfinished_run_cannot_be_exported(qtbot, session, tiny, tmp_path):
    job = copy_of(tiny, tmp_path)
    true_run(tiny, job, blocks=slice(1))
    dialog = dialog_on(qtbot, session, job)
    assert not dialog.start.isEnabled()
    assert "finished run" in dialog.message.text()
    dialog.close()
