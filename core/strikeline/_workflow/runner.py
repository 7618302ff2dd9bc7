"""From a project to a stored and exported run."""

import json
import threading
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from strikeline._base.cores import serial_blas, usable_cores
from strikeline._base.errors import Cancelled
from strikeline._base.files import write_text
from strikeline._base.polling import polled_by
from strikeline._inversion.engine import BlockResult, MonitorFrame
from strikeline._survey.grid import Region
from strikeline._workflow import extent
from strikeline._workflow.blocks import BlockTask, block_shape
from strikeline._workflow.checks.findings import run_checks
from strikeline._workflow.checks.maps import CheckMaps
from strikeline._workflow.estimate import check_fit, estimate_run
from strikeline._workflow.events import BlockStored, Listener, Remark, Stage, Started
from strikeline._workflow.export.everything import check_export, export_run
from strikeline._workflow.export.wells import write_wells
from strikeline._workflow.fingerprint import fingerprint
from strikeline._workflow.out_folder import writing_to
from strikeline._workflow.progress import Tracker
from strikeline._workflow.project import Project
from strikeline._workflow.store import RUNS, RunWriter, StoredRun, create_run
from strikeline._workflow.summary import run_summary, tie_summary
from strikeline._workflow.threads import run_on_threads
from strikeline._workflow.ties import write_ties

_STEPS = (
    ("Indexing the seismic data", "raw_seismic"),
    ("Reading the horizons", "structure"),
    ("Reading the wells", "wells"),
    ("Checking the sectors", "seismic"),
    ("Tying the wells", "ties"),
    ("Measuring the noise", "calibration"),
    ("Preparing the inversion", "engine"),
)
_BLOCKS_WORTH_TIMING = 8


class Reporter:
    """Tells the caller of each stage and of each new warning, and stops between stages if asked to."""

    def __init__(self, project: Project, on_event: Listener | None, cancel: threading.Event | None) -> None:
        self._project = project
        self.emit: Listener = on_event or (lambda event: None)
        self.cancel = cancel or threading.Event()
        self._told: set[str] = set()

    def check(self) -> None:
        if self.cancel.is_set():
            raise Cancelled

    def stage(self, name: str) -> None:
        self.check()
        self.emit(Stage(name))

    def prepare(self, last_step: str) -> None:
        for name, step in _STEPS:
            self.stage(name)
            with polled_by(self.check):
                getattr(self._project, step)
            for warning in self._project.notes.warnings:
                if warning not in self._told:
                    self._told.add(warning)
                    self.emit(Remark(warning, warning=True))
            if step == last_step:
                return


def run_job(
    project: Project,
    out: Path,
    *,
    on_event: Listener | None = None,
    cancel: threading.Event | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    export: bool = True,
) -> StoredRun:
    """Tie, invert and export into `out`. An unfinished run of the same inputs and settings is resumed."""
    reporter = Reporter(project, on_event, cancel)
    threads = threads or usable_cores()
    check_export(project.job)
    with serial_blas():
        reporter.prepare("engine")
        area = extent.area_of(project.seismic.grid, project.job.inversion.area, project.name)
        monitor = extent.monitored_bin(project.seismic.grid, area, project.job.inversion.monitor, project.wells[0].bin)
        path = out / RUNS / f"{project.job.inversion.method}-{fingerprint(project)[:12]}"
        with writing_to(out):
            threads = _fit(project, path, out, threads, reporter)
            if not path.exists():
                _create(path, project, area, monitor, reporter)
            maps = CheckMaps.of(project.job, project.reader, project.calibration, project.engine.halo)
            task = BlockTask(project.reader, project.engine, monitor, maps)
            _invert(task, RunWriter(path), area, reporter, threads, scheduler)
            run = StoredRun(path)
            if export:
                reporter.stage("Exporting")
                for warning in export_run(run, out, project, reporter.cancel).warnings:
                    reporter.emit(Remark(warning, warning=True))
    return run


def _fit(project: Project, path: Path, out: Path, threads: int, reporter: Reporter) -> int:
    """Refuse a run that cannot fit. Returns the number of threads that memory allows."""
    reporter.stage("Estimating the cost")
    estimate = estimate_run(project, threads, timed=False)
    if estimate.blocks >= _BLOCKS_WORTH_TIMING:
        estimate = estimate_run(project, threads)
    reporter.emit(Remark(str(estimate)))
    check_fit(estimate, out, sum(file.stat().st_size for file in path.rglob("*") if file.is_file()))
    return estimate.threads


def _create(path: Path, project: Project, area: Region, monitor: tuple[int, int], reporter: Reporter) -> None:
    reporter.stage("Checking the method")
    calibration, findings = project.calibration, run_checks(project, reporter.cancel)
    for warning in findings.warnings:
        reporter.emit(Remark(warning, warning=True))
    about = {
        "job": project.job.model_dump(mode="json", exclude_none=True),
        "job_folder": str(project.folder),
        "time": {key: value if key == "samples" else float(value) for key, value in asdict(calibration.time).items()},
        "block_shape": block_shape(area, project.engine.block_size),
        "summary": findings.added_to(run_summary(project, monitor)),
    }
    grid, structure = project.seismic.grid.cropped(area), project.structure.cropped(area)
    create_run(path, grid, structure, calibration.layout, calibration.wavelets, about)


def _invert(
    task: BlockTask, run: RunWriter, area: Region, reporter: Reporter, threads: int, scheduler: str | None
) -> None:
    pending = [
        Region(block.i0 + area.i0, block.i1 + area.i0, block.j0 + area.j0, block.j1 + area.j0)
        for block in run.pending_blocks()
    ]
    reporter.stage("Inverting")
    reporter.emit(Started(run.path, len(run.blocks), len(run.blocks) - len(pending)))
    tracker = Tracker(pending, len(run.blocks), reporter.emit, reporter.cancel)

    def deliver(block: Region, result: BlockResult | None, frames: Sequence[MonitorFrame]) -> None:
        run.store(block.relative_to(area), result, frames)
        tracker.finish(block)
        reporter.emit(BlockStored(block.relative_to(area)))

    if scheduler:
        from strikeline._workflow.cluster import run_on_cluster

        run_on_cluster(task, pending, deliver, tracker, scheduler, run.path)
    else:
        run_on_threads(task, pending, deliver, tracker, threads)


def tie_job(
    project: Project, out: Path, *, on_event: Listener | None = None, cancel: threading.Event | None = None
) -> tuple[dict[str, Any], Path]:
    """Only the ties and wavelets. Returns their summary and folder: a subfolder, if `out` holds a run's results."""
    reporter = Reporter(project, on_event, cancel)
    reporter.prepare("ties")
    reporter.stage("Drawing the ties")
    summary = tie_summary(project)
    with writing_to(out):
        folder = out / "tie" if (out / RUNS).exists() else out
        write_ties(project.ties, folder)
        write_wells(project.ties, folder)
        write_text(folder / "summary.json", json.dumps(summary, indent=2, ensure_ascii=False) + "\n")
    return summary, folder
