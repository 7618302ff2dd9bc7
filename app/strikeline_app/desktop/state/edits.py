"""Edits that must change several keys to leave the job valid."""

from typing import Any

from strikeline_app.desktop.state.document import JobDocument
from strikeline_app.desktop.state.settings import Keys


def remove_horizon(document: JobDocument, name: str) -> None:
    """The zones that it bounds go with it."""
    edits: dict[Keys, Any] = {("zones", zone): None for zone, bounds in document.job.zones.items() if name in bounds}
    document.set_many(edits | {("horizons", name): None}, f"Remove {name}")
