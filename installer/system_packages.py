"""What Linux must provide: Qt's system libraries, and Python's own `venv`. Root installs them; others are told how."""

from __future__ import annotations

import ctypes
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys

MANAGERS = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "zypper": ["zypper", "--non-interactive", "install"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}

# Each library's package on Debian and on Arch. RPM systems install by the library's own name.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
FONTS = {"apt-get": "fonts-dejavu-core", "dnf": "dejavu-sans-fonts", "zypper": "dejavu-fonts", "pacman": "ttf-dejavu"}


def provide_qt_libraries() -> None:
    if not sys.platform.startswith("linux"):
        return
    missing = [library for library in LIBRARIES if not _loads(library)]
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    if missing and manager is None:
        print(f"The window needs these libraries from your package manager: {', '.join(missing)}", file=sys.stderr)
    elif missing and manager:
        _install(manager, packages_for(manager, missing), "The window needs some system libraries")


def provide_venv_module() -> None:
    """Debian ships Python without it."""
    lacking = importlib.util.find_spec("ensurepip") is None and shutil.which("apt-get")
    package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
    if lacking and not _install("apt-get", [package], "Python's venv module is missing"):
        sys.exit(1)


def packages_for(manager: str, libraries: list[str]) -> list[str]:
    if manager in ("dnf", "zypper"):
        return [*(f"{library}()(64bit)" for library in libraries), FONTS[manager]]
    return [*sorted({LIBRARIES[library][manager == "pacman"] for library in libraries}), FONTS[manager]]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _install(manager: str, packages: list[str], reason: str) -> bool:
    commands = [["apt-get", "update"]] * (manager == "apt-get") + [[*MANAGERS[manager], *packages]]
    if os.geteuid() == 0:
        print(f"{reason}: installing {' '.join(packages)}", file=sys.stderr, flush=True)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        results = [subprocess.run(command, env=quiet, stdout=subprocess.DEVNULL) for command in commands]
        if results[-1].returncode == 0:
            return True
    print(f"{reason}. Run:\n\n    {' && '.join('sudo ' + shlex.join(c) for c in commands)}\n", file=sys.stderr)
    return False
