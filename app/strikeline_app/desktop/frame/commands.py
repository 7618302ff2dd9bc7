"""The window's menus and shortcuts, and what they do."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from strikeline._base.version import __version__
from strikeline_app.desktop import icons, theme
from strikeline_app.desktop.dialogs import prompts
from strikeline_app.desktop.frame.project_files import finish_typing
from strikeline_app.desktop.tasks import Failure
from strikeline_app.desktop.widgets.controls import literal
from strikeline_app.desktop.widgets.figure import Figure
from strikeline_app.desktop.workspaces.registry import WORKSPACES

if TYPE_CHECKING:
    from strikeline_app.desktop.frame.window import MainWindow

_WITHOUT_A_PROJECT = ("new", "open", "demo", "import", "import_folder", "quit", "theme", "about")
_ABOUT = (
    f"Strikeline {__version__}\n\nFracture direction and strength from wide-azimuth seismic and well logs.\n\n"
    "MIT licence. Built with Qt for Python (LGPL) and pyqtgraph, and set in Inter (SIL Open Font License)."
)


class Commands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.actions: dict[str, QAction] = {}
        self._file_menu()
        self._edit_menu()
        self._view_menu()
        self._menu = window.menuBar().addMenu("&Run")
        self._add("run", "&Run the inversion", self.run, "F5", "play")
        self._add("cancel", "&Cancel all runs", self._session.runs.cancel_all, "Shift+F5", "stop")
        self._menu = window.menuBar().addMenu("&Help")
        self._add("about", "&About Strikeline", lambda: prompts.show_text(window, "About", Failure(_ABOUT)))
        self._session.run_requested.connect(self.run)
        self._session.import_requested.connect(self.import_files)
        self._session.export_requested.connect(self.export)
        for signal in (self._session.runs.progressed, self._session.runs.chosen_changed):
            signal.connect(self.enable)

    def enable(self) -> None:
        document, runs = self._session.document, self._session.runs
        possible = {"cancel": runs.active, "export": runs.chosen is not None}
        for name, edit in (("undo", document.undo_label), ("redo", document.redo_label)):
            possible[name] = edit is not None
            self.actions[name].setText(f"&{name.capitalize()}" + (f": {literal(edit)}" if edit else ""))
        for name, action in self.actions.items():
            action.setEnabled(name in _WITHOUT_A_PROJECT or (self._window.has_project and possible.get(name, True)))

    def run(self) -> None:
        """A run is stored beside its job, which must therefore have a file."""
        finish_typing()
        session = self._session
        if not (session.has_seismic and session.job.wells):
            self._window.go("Inversion")
        elif session.document.path is not None or self._window.files.save_as():
            session.runs.submit(session.project, session.out, session.scheduler or None)

    def export(self) -> None:
        from strikeline_app.desktop.dialogs.export import ExportDialog

        ExportDialog(self._session, self._window).open()

    def demo(self) -> None:
        raise NotImplementedError

    def import_files(self) -> None:
        raise NotImplementedError

    def import_folder(self) -> None:
        raise NotImplementedError

    def take_later(self, paths: list[Path]) -> None:
        raise NotImplementedError

    def _file_menu(self) -> None:
        window, files = self._window, self._window.files
        self._menu = window.menuBar().addMenu("&File")
        self._add("new", "&New project", files.new, "Ctrl+N")
        self._add("open", "&Open project…", files.ask_to_open, "Ctrl+O")
        self._recent = self._menu.addMenu("Open &recent")
        self._menu.aboutToShow.connect(self._list_recent)
        self._add("demo", "Try the &demo…", self.demo)
        self._menu.addSeparator()
        self._add("save", "&Save", files.save, "Ctrl+S", "save")
        self._add("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S")
        self._menu.addSeparator()
        self._add("import", "&Import files…", self.import_files, "Ctrl+I", "import")
        self._add("import_folder", "Import a &folder…", self.import_folder, "Ctrl+Shift+I")
        self._add("relocate", "Find &moved files…", files.ask_to_relocate)
        self._add("reload", "Read the files a&gain", self._session.reload, "Ctrl+R")
        self._menu.addSeparator()
        self._add("export", "&Export maps and volumes…", self.export, "Ctrl+E", "export")
        self._add("picture", "Save &picture…", partial(self._on_figure, Figure.ask_to_save), "Ctrl+P", "picture")
        self._menu.addSeparator()
        self._add("quit", "&Quit", window.close, "Ctrl+Q")

    def _edit_menu(self) -> None:
        document = self._session.document
        self._menu = self._window.menuBar().addMenu("&Edit")
        self._add("undo", "&Undo", document.undo, "Ctrl+Z", "undo")
        self._add("redo", "&Redo", document.redo, "Ctrl+Shift+Z; Ctrl+Y", "redo")
        self._menu.addSeparator()
        self._add("copy", "&Copy picture", partial(self._on_figure, Figure.copy), "Ctrl+Shift+C")

    def _view_menu(self) -> None:
        window = self._window
        self._menu = window.menuBar().addMenu("&View")
        for number, name in enumerate(WORKSPACES, 1):
            self._add(name, name, partial(window.go, name), f"Ctrl+{number}", name.lower())
        self._add("next_page", "Next page", partial(window.stage.step, 1), "Ctrl+Tab")
        self._add("previous_page", "Previous page", partial(window.stage.step, -1), "Ctrl+Shift+Tab")
        self._menu.addSeparator()
        self._add("fit", "Show &everything", partial(self._on_figure, Figure.reset_view), "Ctrl+0", "fit")
        self._menu.addSeparator()
        for name, text, keys, icon in (
            ("tree", "&Project tree", "Ctrl+B", "panel-left"),
            ("activity", "&Jobs and messages", "Ctrl+J", "panel-bottom"),
            ("settings", "&Settings", "Ctrl+,", "panel-right"),
        ):
            action = self._add(name, text, None, keys, icon)
            action.setCheckable(True)
            action.setIconVisibleInMenu(False)
            action.toggled.connect(window.show_panels)
        self._menu.addSeparator()
        self._add("theme", "Light or dark &theme", self._switch_theme, "Ctrl+T", "theme")

    def _add(self, name: str, text: str, do: Callable[[], Any] | None, keys: str = "", icon: str = "") -> QAction:
        action = self.actions[name] = QAction(text, self._window)
        action.setShortcuts(QKeySequence.listFromString(keys))
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(text.replace("&", "").rstrip("…") + (f" ({shortcut})" if keys else ""))
        if do is not None:
            action.triggered.connect(lambda: do())
        if icon:
            theme.follow(action, lambda: action.setIcon(icons.icon(icon)))
        self._menu.addAction(action)
        return action

    def _list_recent(self) -> None:
        self._recent.clear()
        for job in self._window.preferences.recent:
            action = self._recent.addAction(literal(str(job)))
            action.triggered.connect(lambda _=False, job=job: self._window.files.open(job))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _switch_theme(self) -> None:
        self._window.set_theme("light" if theme.current() is theme.DARK else "dark")

    def _on_figure(self, do: Callable[[Figure], Any]) -> None:
        page = self._window.stage.page
        if page is not None and (figure := page.figure_in_use()) is not None:
            do(figure)
        else:
            self._window.status.showMessage("This page shows no picture.", 4000)
