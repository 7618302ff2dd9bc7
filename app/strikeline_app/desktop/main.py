"""Starting the window."""

import gc
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from strikeline._base.version import __version__
from strikeline_app.desktop import tasks
from strikeline_app.desktop.frame.start_page import application_icon
from strikeline_app.desktop.frame.window import MainWindow


def application() -> QApplication:
    made = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(made, QApplication)
    made.setApplicationName("Strikeline")
    made.setApplicationVersion(__version__)
    made.setDesktopFileName("strikeline")
    made.setWindowIcon(application_icon())
    return made


def open_window(job: Path | None) -> int:
    """Show the window, on a job if one is given, until it is closed. Returns the exit status."""
    qt = application()
    window = MainWindow()

    def tell(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        failure = tasks.Failure.of(error)
        if failure.details:
            sys.__excepthook__(kind, error, trace)
        window.session.messages.fail(failure)

    sys.excepthook = tell
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Collected in a worker, a widget would be destroyed off the GUI thread, which crashes Qt.
    gc.disable()
    collector = QTimer(window, interval=200)
    collector.timeout.connect(lambda: gc.collect(1))
    collector.start()
    window.show()
    QTimer.singleShot(0, lambda: window.start(job))
    status = qt.exec()
    tasks.stop_all()
    return status
