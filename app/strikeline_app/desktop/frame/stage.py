"""The middle of the window, where one workspace shows at a time, and the settings panel that goes with it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QTabBar, QWidget

from strikeline_app.desktop.state.session import Session
from strikeline_app.desktop.widgets.controls import column, framed, row
from strikeline_app.desktop.workspaces.base import Workspace
from strikeline_app.desktop.workspaces.registry import Page, pages_of


class Stage(QWidget):
    turned = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.workspace = ""
        self._built: dict[Page, tuple[Workspace, QScrollArea]] = {}
        self._last: dict[str, Page] = {}
        self.tabs = QTabBar(expanding=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._tab_row = framed(row(self.tabs, None), "tools")
        self._pages = QStackedWidget()
        self.settings = QStackedWidget()
        self.settings.setMinimumWidth(250)
        self.setLayout(column(self._tab_row, self._pages, spacing=0))
        self.tabs.currentChanged.connect(lambda index: self._turn_to(pages_of(self.workspace)[index]))

    @property
    def page(self) -> Workspace | None:
        return self._built[self._last[self.workspace]][0] if self.workspace in self._last else None

    def go(self, workspace: str, title: str = "") -> None:
        """Show a page: by default, the one last seen in that workspace."""
        pages = pages_of(workspace)
        if not pages:
            return
        page = next((page for page in pages if page.title == title), self._last.get(workspace, pages[0]))
        self.tabs.blockSignals(True)
        if workspace != self.workspace:
            while self.tabs.count():
                self.tabs.removeTab(0)
            for each in pages:
                self.tabs.addTab(each.title)
        self.workspace = workspace
        self.tabs.setCurrentIndex(pages.index(page))
        self.tabs.blockSignals(False)
        self._tab_row.setVisible(len(pages) > 1)
        self._turn_to(page)

    def step(self, by: int) -> None:
        if self.tabs.count():
            self.tabs.setCurrentIndex((self.tabs.currentIndex() + by) % self.tabs.count())

    def discard_pages(self) -> None:
        """Nothing of one project is to show in the next."""
        for view, scroller in self._built.values():
            view.task.cancel()
            for stack, widget in ((self._pages, view), (self.settings, scroller)):
                stack.removeWidget(widget)
                widget.deleteLater()
        self._built.clear()
        self._last.clear()

    def _turn_to(self, page: Page) -> None:
        if page not in self._built:
            view = page.load()(self._session)
            scroller = QScrollArea(widgetResizable=True)
            scroller.setWidget(view.settings)
            self._built[page] = view, scroller
            self._pages.addWidget(view)
            self.settings.addWidget(scroller)
        self._last[page.workspace] = page
        view, scroller = self._built[page]
        self._pages.setCurrentWidget(view)
        self.settings.setCurrentWidget(scroller)
        if not self.tabs.hasFocus():
            view.setFocus()
        self.turned.emit()
