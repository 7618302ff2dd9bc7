"""The workspaces in the order of the work, and their pages. A page is imported and built when first shown."""

import importlib
from dataclasses import dataclass

from strikeline_app.desktop.state.session import Session
from strikeline_app.desktop.workspaces.base import Workspace


@dataclass(frozen=True)
class Page:
    workspace: str
    title: str
    source: str  # "module:Class", within this package

    def build(self, session: Session) -> Workspace:
        module, _, name = self.source.partition(":")
        return getattr(importlib.import_module(f"{__package__}.{module}"), name)(session)


WORKSPACES = {
    "Data": "Seismic data, wells, horizons and zones",
    "Wells": "Logs, and their anisotropy",
    "Tie": "Well ties and wavelets",
    "Gathers": "Gathers, and amplitude against angle and azimuth",
    "Modelling": "What fractures would look like in the data",
    "Inversion": "Preview, run and watch an inversion",
    "Maps": "Maps and sections of the results",
}

PAGES: tuple[Page, ...] = (
    # Data
    # Wells
    # Tie
    # Gathers
    # Modelling
    # Inversion
    # Maps
)


def pages_of(workspace: str) -> list[Page]:
    return [page for page in PAGES if page.workspace == workspace]
