"""Which survey would see the target layer's fractures."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar

from strikeline._study.design import sweep_designs
from strikeline._study.sheets.further import design
from strikeline._study.sheets.steps import lacks_azimuths
from strikeline_app.desktop.forms.form import Form
from strikeline_app.desktop.state.session import Session
from strikeline_app.desktop.tasks import stop_event
from strikeline_app.desktop.workspaces.modelling.base import StudyPage


class DesignPage(StudyPage):
    _progressed = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.set_content(self.view)
        self.add_name()
        self.progress = QProgressBar(maximum=100, format="Sweeping: %p%")
        self.progress.setMaximumWidth(220)
        self._shown = self.toolbar.addWidget(self.progress)
        self._progressed.connect(self.progress.setValue)
        self.task.busy_changed.connect(self._shown.setVisible)
        self._shown.setVisible(False)
        self.add_settings("Design", Form(self.document, ("design",)))
        self.add_study_settings("smoothing")

    def refresh(self) -> None:
        study, report = self.document.study, self._progressed.emit
        if obstacle := lacks_azimuths(study):
            self.show_empty("No design to judge", obstacle)
            return
        self.progress.setValue(0)
        self.load_sheet(
            "Survey design",
            lambda: design(sweep_designs(study, stop_event(), lambda fraction: report(round(100 * fraction)))),
            "Inverting noisy gathers for each design…",
        )
