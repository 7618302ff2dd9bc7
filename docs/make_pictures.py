"""Remakes the pictures in docs/images by driving the window through the tutorial: `python docs/make_pictures.py`."""

import os
import tempfile
import time
from pathlib import Path

IMAGES = Path(__file__).with_name("images")
SIZE = (1400, 820)


class Camera:
    def __init__(self):
        from strikeline_app.desktop.main import application, build_window

        self.qt = application()
        self.window = build_window()
        self.window.showNormal()
        self.window.resize(*SIZE)

    def wait(self):
        """Until no work has been under way for a moment."""
        from PySide6.QtCore import QEvent

        from strikeline_app.desktop import tasks

        quiet_since = time.monotonic()
        while time.monotonic() - quiet_since < 0.5:
            self.qt.processEvents()
            self.qt.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.01)
            if tasks.running() or self.window.session.runs.active:
                quiet_since = time.monotonic()

    def visit(self, *page):
        self.window.go(*page)
        self.wait()
        return self.window.stage.page

    def shoot(self, name, widget=None, colours=128):
        from PIL import Image

        self.wait()
        if errors := [message for message in self.window.session.messages.entries if message.level == "error"]:
            raise SystemExit(f"{errors[0].text}\n{errors[0].details}")
        self.window.status.clearMessage()
        path = IMAGES / f"{name}.png"
        (widget or self.window).grab().save(str(path))
        with Image.open(path) as picture:
            reduced = picture.convert("RGB").quantize(colours, Image.Quantize.MEDIANCUT, kmeans=3)
        reduced.save(path, optimize=True)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


def tour(folder):
    from strikeline._study.demo import write_demo
    from strikeline_app.desktop.dialogs.importing import ImportDialog

    camera, job = Camera(), write_demo(folder / "demo")
    window, session = camera.window, camera.window.session
    window.set_theme("light")
    window.commands.take([job.parent])
    camera.wait()
    dialog = window.findChild(ImportDialog)
    camera.shoot("import", dialog, 64)
    dialog.reject()

    window.start(job)
    window.commands.actions["activity"].setChecked(False)
    camera.visit("Data", "Horizons and zones")
    camera.shoot("zones")
    camera.visit("Tie", "Synthetic")
    camera.shoot("tie")
    camera.visit("Inversion", "Set-up and preview")
    camera.shoot("preview")
    session.document.set(("inversion", "method"), "heat-bath")
    camera.wait()
    camera.visit("Inversion", "Monitor")
    camera.shoot("monitor", colours=64)
    session.document.undo()

    window.commands.run()
    camera.wait()
    window.commands.actions["activity"].setChecked(False)
    camera.visit("Maps", "Map")
    camera.shoot("window", colours=256)
    window.set_theme("dark")
    camera.visit("Gathers")
    camera.shoot("gathers")


def main():
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(QT_QPA_PLATFORM="offscreen", STRIKELINE_HOME=folder)
        tour(Path(folder))


if __name__ == "__main__":
    main()
