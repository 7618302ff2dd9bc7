"""Opening the window from the command line, where Qt would otherwise abort without a display."""

import os
import sys
from pathlib import Path

import click

from strikeline import InputError


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM", "").startswith(("offscreen", "minimal")):
        return False
    return not sys.platform.startswith("linux") or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


def show_window(job: Path | None) -> None:
    if not (has_display() or os.environ.get("QT_QPA_PLATFORM")):
        raise InputError(
            "There is no display to open the window on. Use a desktop, or `strikeline run JOB`, which needs none."
        )
    try:
        from strikeline_app.desktop.main import open_window
    except ImportError as error:
        if error.name is None or not error.name.startswith(("Qt", "PySide6")):
            raise
        raise InputError(
            f"Qt cannot start: {error}. In a checkout, `python3 installer/launch.py` installs its system libraries; "
            "the manual's page on installing lists them."
        ) from None
    raise click.exceptions.Exit(open_window(job))
